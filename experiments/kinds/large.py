"""Sets too large for a cost matrix: how far the proof got, and at what cost."""

from functools import partial
from itertools import compress

from matplotlib.figure import Figure

from ..analysis.cases import finished
from ..analysis.results import Part
from ..page import style, words
from ..page.caveats import caveats
from ..page.document import Block, Heading, Section, Tabular, row
from ..page.picture import key, label, legend_below, panels, picture
from ..page.sheets import cases_csv
from ..page.titles import solver_title
from ..running.record import Record
from .kind import Kind


def section(parts: list[Part]) -> Section:
    tables: list[Block] = [_table(part) for part in parts]
    blocks: list[Block] = [Heading("Large sets"), *tables]
    cases = [case for part in parts for case in part.cases]
    named = [(runs.typical, part) for part in parts for case in part.cases for runs in case.runs.values()]
    bounding = {r.label for r, _ in named if r.lower_bound is not None}
    drawn = [(r, part) for r, part in named if r.label in bounding or not bounding]
    if series := _series([(r, part.data_kind(r) if r.family else r.dataset) for r, part in drawn if r.n and r.seconds]):
        caption = (
            "Time and peak resident memory against N. Lines join synthetic sets of one kind; an open mark is a run "
            "that was stopped before it finished. Memory includes the interpreter and its libraries."
        )
        if len(drawn) < len(named):
            caption += " Solvers that give no bound are only in the tables."
        blocks.insert(1, picture("large", caption, partial(_draw, series), height=3.0))
    return Section(blocks, {"large.csv": cases_csv(cases)}, tables)


def _table(part: Part) -> Tabular:
    notes, rows = words.Footnotes(), []
    solvers = dict.fromkeys(r.label for r in part.records)
    for case in part.cases:
        for name, runs in case.runs.items():
            r, left = runs.typical, words.proof_gap(runs.typical)
            if left is None:  # a heuristic's answer, against what the others proved
                left = case.gap_to_bound(r.objective) if case.optimum is None else case.gap(r.objective)
            peak, start = r.peak_memory_bytes, r.startup_memory_bytes
            cells = row(
                notes.name(case) + (f", {name}" if len(solvers) > 1 else ""),
                *(r.n, r.d, r.k, words.status(r) + notes.why(runs)),
                None if r.objective is None else words.objective(r.objective),
                None if left is None else words.percent(left),
                *(words.against_known(case), words.seconds(r.seconds), words.mebibytes(peak)),
                None if peak is None or start is None else words.mebibytes(max(0, peak - start)),
            )
            rows.append(cells)
    caption = (
        f"{part.name} ({', '.join(solvers)}): the gap is the most by which the objective can exceed the optimum. "
        "Known compares a proof with the known optimum. Added is the peak memory above the start-up level."
    )
    if len(solvers) > 1:
        caption += " A heuristic shows its best seed, against the optimum or the best bound of any solver."
    header = ["Data set", "N", "D", "K", "Status", "Objective", "Gap", "Known", "Time", "Peak", "Added"]
    return Tabular(caption, header, rows, notes=[*words.credits(part.cases), *caveats(part), *notes.lines])


def _series(named: list[tuple[Record, str]]) -> dict[str, list[Record]]:
    """Synthetic series first, then each real set. A name holds only what tells the series apart."""
    named = sorted(named, key=lambda pair: (not pair[0].family, pair[0].n))
    traits = [(solver_title(r), f"K = {r.k}", f"machine {r.machine}") for r, _ in named]
    varied = [len(set(column)) > 1 for column in zip(*traits, strict=True)]
    series: dict[str, list[Record]] = {}
    for (record, data), own in zip(named, traits, strict=True):
        series.setdefault(", ".join([data, *compress(own, varied)]), []).append(record)
    return series


def _draw(series: dict[str, list[Record]], figure: Figure) -> None:
    time, memory = panels(figure, 2)
    for index, (name, members) in enumerate(series.items()):
        look = style.series(index, markersize=style.mark(1.25), linestyle="-" if members[0].family else "none")
        times = [(r, r.seconds or 0.0) for r in members]
        sizes = [(r, r.peak_memory_bytes / 2**20) for r in members if r.peak_memory_bytes]
        for axes, points in ((time, times), (memory, sizes)):
            axes.plot([r.n or 0 for r, _ in points], [value for _, value in points], **look, label=label(name))
            for r, value in points:
                if not finished(r):
                    axes.plot(r.n or 0, value, **look, mfc="white")
    time.set(xlabel="N", ylabel="Time (s)")
    memory.set(xlabel="N", ylabel="Peak memory (MiB)")
    style.log_axes(time, "xy")
    memory.sharex(time)
    if any(r.peak_memory_bytes for members in series.values() for r in members):
        style.log_axes(memory, "y")
    stopped = any(not finished(r) for members in series.values() for r in members)
    legend_below(figure, time, keys=[key("Open mark: stopped unfinished", "o")] if stopped else [])


KIND = Kind(section, files=("large.csv",), figures=("large",))
