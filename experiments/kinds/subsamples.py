"""Heuristics against the optimum as N grows, on samples of several sizes from the same sources."""

from functools import partial
from statistics import fmean

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..analysis.cases import group
from ..analysis.results import Part
from ..analysis.titles import solver_title
from ..analysis.trends import Trend, trends
from ..page import style, words
from ..page.document import Block, Heading, Section, Tabular, folded_if_long, row
from ..page.picture import label, legend_below, panels, picture
from ..page.sheets import to_csv
from .kind import Kind

_LINEAR_BELOW = 0.01  # per cent; most gaps are 0, which a logarithmic axis cannot show
_SHIFT = 1.07  # between the marks of two solvers at one N


def section(parts: list[Part]) -> Section | None:
    found = trends(parts)
    if not found:
        return None
    caption = (
        "The excess over the proven optimum. A small mark is one set, and a line is the mean over the sets that have "
        f"that size. The axis is linear below {_LINEAR_BELOW:g}%."
    )
    drawing = picture("subsamples", caption, partial(_draw, found), height=2.8)
    tables: list[Block] = [_table(trend) for trend in found]
    blocks = [Heading("Gaps as N grows"), drawing, *folded_if_long("Each set's gaps", tables, "subsamples.csv")]
    lines = [_line(t, name, n, by_size[n]) for t in found for name, by_size in t.gaps.items() for n in sorted(by_size)]
    return Section(blocks, {"subsamples.csv": to_csv(lines)}, tables)


def _title(trend: Trend) -> str:
    return f"{trend.data}, K = {trend.sample.k}"


def _table(trend: Trend) -> Tabular:
    rows = [
        row(name, *(words.percent(by_size[n]) if n in by_size else None for n in trend.sizes))
        for name, by_size in trend.gaps.items()
    ]
    caption = (
        f"{solver_title(trend.sample)} on {_title(trend)}: the mean excess over the proven optimum. A cell is empty "
        "where the set has fewer rows, or a sample lacks an answer or a proof."
    )
    return Tabular(caption, ["Data set", *(f"N = {n}" for n in trend.sizes)], rows)


def _line(trend: Trend, name: str, n: int, gap: float) -> dict[str, object]:
    record = trend.sample
    place = {"experiment": record.experiment, "dataset": name, "n": n, "k": record.k, "label": record.label}
    return place | {"mean_gap": gap, "mean_gap_percent": 100 * gap}


def _draw(found: list[Trend], figure: Figure) -> None:
    by_panel = group(found, lambda trend: (trend.sample.experiment, _title(trend)))
    grid = panels(figure, len(by_panel), sharey=True)
    for axes, ((_, title), own) in zip(grid, by_panel.items(), strict=True):
        for index, trend in enumerate(own):
            _draw_trend(axes, trend, _SHIFT ** (index - (len(own) - 1) / 2))
        axes.set(title=label(title[0].upper() + title[1:]), xlabel="N", ylabel="Gap (%)")
        axes.set_yscale("symlog", linthresh=_LINEAR_BELOW, linscale=0.5)
        axes.yaxis.set_major_formatter("{x:g}")
        style.log_axes(axes, "x")
    grid[0].set_ylim(bottom=-_LINEAR_BELOW / 4)
    legend_below(figure, *grid)


def _draw_trend(axes: Axes, trend: Trend, shift: float) -> None:
    percents = {n: [100 * own[n] for own in trend.gaps.values() if n in own] for n in trend.sizes}
    faint = style.solver(trend.sample.label, linestyle="none", markersize=style.mark(0.55), alpha=0.35, mew=0)
    for n, own in percents.items():
        axes.plot([n * shift] * len(own), own, **faint)
    look = style.solver(trend.sample.label, label=label(solver_title(trend.sample)), zorder=3)
    axes.plot([n * shift for n in percents], list(map(fmean, percents.values())), **look)


KIND = Kind(section, files=("subsamples.csv",), figures=("subsamples",), in_paper=True)
