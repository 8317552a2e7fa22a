"""Sets too large for a cost matrix: how far the proof got, and at what cost."""

from functools import partial
from itertools import compress

from matplotlib.figure import Figure

from ...analysis.cases import finished
from ...analysis.curves import data_kind
from ...analysis.results import Part, Results
from ...records.record import Record
from .. import style, words
from ..document import Block, Heading, Section, Table, row
from ..picture import label, legend_below, picture
from ..sheets import cases_csv


def section(results: Results) -> Section | None:
    parts = results.of("large")
    if not parts:
        return None
    tables: list[Block] = [_table(part) for part in parts]
    blocks: list[Block] = [Heading("Large sets"), *tables]
    cases = [case for part in parts for case in part.cases]
    typical = [runs.typical for case in cases for runs in case.runs.values()]
    if records := [r for r in typical if r.n and r.seconds]:
        caption = (
            "Time and peak resident memory against N. Lines join synthetic sets of one kind; an open mark is a run "
            "that was stopped before it finished. Memory includes the interpreter and its libraries."
        )
        blocks.insert(1, picture("large", caption, partial(_draw, records), height=3.3))
    return Section(blocks, {"large.csv": cases_csv(cases)}, tables)


def _table(part: Part) -> Table:
    notes, rows = words.Footnotes(), []
    solvers = dict.fromkeys(r.label for r in part.records)
    for case in part.cases:
        for name, runs in case.runs.items():
            r, left = runs.typical, words.proof_gap(runs.typical)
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
    header = ["Data set", "N", "D", "K", "Status", "Objective", "Gap", "Known", "Time", "Peak", "Added"]
    return Table(caption, header, rows, notes=[*words.credits(part.cases), *notes.lines])


def _series(records: list[Record]) -> dict[str, list[Record]]:
    """Synthetic series first, then each real set. A name holds only what tells the series apart."""
    traits = [(r.label, f"K = {r.k}", f"machine {r.machine}") for r in records]
    varied = [len(set(column)) > 1 for column in zip(*traits, strict=True)]
    series: dict[str, list[Record]] = {}
    for r, own in sorted(zip(records, traits, strict=True), key=lambda pair: (not pair[0].family, pair[0].n)):
        series.setdefault(", ".join([data_kind(r) if r.family else r.dataset, *compress(own, varied)]), []).append(r)
    return series


def _draw(records: list[Record], figure: Figure) -> None:
    time, memory = figure.subplots(1, 2, sharex=True)
    for index, (name, members) in enumerate(_series(records).items()):
        look = style.series(index, markersize=5, linestyle="-" if members[0].family else "none")
        times = [(r, r.seconds) for r in members]
        sizes = [(r, r.peak_memory_bytes / 2**20) for r in members if r.peak_memory_bytes]
        for axes, points in ((time, times), (memory, sizes)):
            axes.plot([r.n for r, _ in points], [value for _, value in points], **look, label=label(name))
            for r, value in points:
                if not finished(r):
                    axes.plot(r.n, value, **look, mfc="white")
    time.set(xlabel="N", ylabel="Time (s)")
    memory.set(xlabel="N", ylabel="Peak memory (MiB)")
    style.log_axes(time, "xy")
    if any(r.peak_memory_bytes for r in records):
        style.log_axes(memory, "y")
    legend_below(figure, time)
