"""Heuristics against the optimum as N grows, on subsamples of the same sets."""

from ..analysis.results import Part
from ..analysis.trends import Trend, trends
from ..page import words
from ..page.document import Block, Heading, Section, Tabular, row
from ..page.sheets import to_csv
from .kind import Kind


def section(parts: list[Part]) -> Section | None:
    found = trends(parts)
    if not found:
        return None
    tables: list[Block] = [_table(trend) for trend in found]
    lines = [
        {"experiment": r.experiment, "dataset": name, "n": n, "k": r.k, "label": r.label, "mean_gap": gap}
        for t in found
        for r in [t.sample]
        for name, by_size in t.gaps.items()
        for n, gap in sorted(by_size.items())
    ]
    return Section([Heading("Gaps on subsamples"), *tables], {"subsamples.csv": to_csv(lines)}, tables)


def _table(trend: Trend) -> Tabular:
    sizes = sorted({n for by_size in trend.gaps.values() for n in by_size})
    rows = [
        row(name, *(words.percent(by_size[n]) if n in by_size else None for n in sizes))
        for name, by_size in trend.gaps.items()
    ]
    caption = (
        f"{trend.data}, {trend.sample.label}, K = {trend.sample.k}: the mean excess over the proven optimum. "
        "A cell is empty "
        "where the set has fewer rows, or a subsample lacks an answer or a proof."
    )
    return Tabular(caption, ["Data set", *(f"N = {n}" for n in sizes)], rows)


KIND = Kind(section, files=("subsamples.csv",), in_paper=True)
