"""How often, and by how much, each heuristic misses the proven optimum as K grows."""

from dataclasses import dataclass
from functools import partial
from statistics import fmean

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..analysis.cases import Case, finished, gap, group, labels
from ..analysis.results import Part
from ..page import style, words
from ..page.document import Block, Cell, Heading, Section, Table, row
from ..page.picture import label, legend_below, picture
from ..page.sheets import cases_csv
from .kind import Kind


@dataclass(frozen=True)
class Misses:
    cases: int
    rate: float  # the share of runs that miss; in this and the mean, each case counts once however many seeds it has
    by_every_seed: int  # cases that even the best seed misses
    mean_gap: float
    worst_gap: float


def heuristics(members: list[Case]) -> list[str]:
    exact = {label for case in members for label, runs in case.runs.items() if runs.exact}
    return [label for label in labels(members) if label not in exact]


def misses(members: list[Case], label: str) -> Misses | None:
    """Over the cases with a proven optimum that the heuristic finished; None if there are none."""
    gaps = [
        [gap(objective, case.optimum) for objective in case.runs[label].objectives]
        for case in members
        if case.optimum is not None and label in case.runs and case.runs[label].done
    ]
    if not gaps:
        return None
    return Misses(
        cases=len(gaps),
        rate=fmean(fmean(g > 0 for g in case) for case in gaps),
        by_every_seed=sum(min(case) > 0 for case in gaps),
        mean_gap=fmean(map(fmean, gaps)),
        worst_gap=max(map(max, gaps)),
    )


def section(parts: list[Part]) -> Section:
    tables: list[Block] = [_table(part) for part in parts]
    blocks: list[Block] = [Heading("Heuristics against the optimum"), *tables]
    lines = {
        name if len(parts) == 1 else f"{name}, {part.name}": line
        for part in parts
        for name in heuristics(part.cases)
        if (line := {k: found for k, cases in _by_k(part).items() if (found := misses(cases, name))})
    }
    if lines:
        caption = (
            "Left: the share of runs that miss the proven optimum. Right: their mean excess over it, hits included, on "
            "an axis that is linear below 0.1%. Each data set counts once, however many seeds it has."
        )
        blocks.insert(1, picture("study", caption, partial(_draw, lines), height=3.0))
    return Section(blocks, {"study.csv": cases_csv([case for part in parts for case in part.cases])}, tables)


def _by_k(part: Part) -> dict[int, list[Case]]:
    return dict(sorted(group((c for c in part.cases if c.sample.k), lambda case: case.sample.k or 0).items()))


def _table(part: Part) -> Table:
    columns = heuristics(part.cases)
    groups = {**{str(k): cases for k, cases in _by_k(part).items()}, "all": part.cases}
    rows = []
    for k, cases in groups.items():
        proven = sum(case.optimum is not None for case in cases)
        times = [runs.seconds for case in cases for runs in case.runs.values() if runs.proven and runs.seconds]
        proofs = Cell(f"{proven} of {len(cases)}", (f"slowest {words.seconds(max(times))}",) if times else ())
        rows.append(row(k, proofs, *(_cell(misses(cases, name)) for name in columns)))
    caption = (
        f"{part.name}: the share of runs that miss the proven optimum, their mean and worst excess over it, and the "
        "cases that even the best seed misses."
    )
    failed = group((r for r in part.records if not finished(r)), lambda r: f"{r.label}, {words.status(r)}")
    notes = [
        f"Left out ({cause}): {', '.join(dict.fromkeys(r.dataset for r in records))}; study.csv says why."
        for cause, records in failed.items()
    ]
    flagged = dict.fromkeys(case.name for case in part.cases if case.sample.fingerprint_matches is False)
    notes += [f"Fingerprint mismatch: {', '.join(flagged)}."] if flagged else []
    return Table(caption, ["K", "Proven", *columns], rows, notes=notes)


def _cell(found: Misses | None) -> Cell:
    if found is None:
        return Cell("no runs")
    gaps = f"mean {words.percent(found.mean_gap)}, worst {words.percent(found.worst_gap)}"
    return Cell(f"{words.percent(found.rate)} miss", (gaps, f"never hit: {found.by_every_seed} of {found.cases}"))


def _draw(lines: dict[str, dict[int, Misses]], figure: Figure) -> None:
    rates, gaps = figure.subplots(1, 2)
    for index, (name, line) in enumerate(lines.items()):
        rates.plot(list(line), [100 * m.rate for m in line.values()], **style.series(index), label=label(name))
        gaps.plot(list(line), [100 * m.mean_gap for m in line.values()], **style.series(index), clip_on=False)
    rates.set(ylabel="Runs that miss the optimum (%)", ylim=(-3, 103))
    gaps.set_yscale("symlog", linthresh=0.1, linscale=0.5)
    gaps.set(ylabel="Mean excess (%)", ylim=(0, max(1.0, 1.3 * gaps.get_ylim()[1])))
    gaps.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    for axes in (rates, gaps):
        axes.set_xlabel("K")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    legend_below(figure, rates)


KIND = Kind(section, files=("study.csv",), figures=("study",))
