"""Sets too large for a cost matrix: how far the proof got, and at what cost."""

from functools import partial

from matplotlib.figure import Figure

from ..analysis.cases import Case, group
from ..analysis.results import Part
from ..analysis.titles import experiment_title, solver_title, solver_titles
from ..page import style, words
from ..page.caveats import caveats
from ..page.document import Block, Heading, Section, Tabular, folded_if_long, row
from ..page.picture import key, label, legend_below, name_point, panels, picture
from ..page.sheets import cases_csv
from ..running.record import Outcome, Record
from ..text import counted
from .kind import Kind


def section(parts: list[Part]) -> Section:
    tables = [_table(part) for part in parts]
    cases = [case for part in parts for case in part.cases]
    blocks: list[Block] = [Heading("Large sets"), *_picture(parts)]
    blocks += folded_if_long("The gap, time and memory of each case", tables, "large.csv")
    return Section(blocks, {"large.csv": cases_csv(cases)}, [*tables], [_answer(cases)])


def _answer(cases: list[Case]) -> str:
    proven = [case.sample for case in cases if case.is_proven]
    text = f"Large sets: {len(proven)} of {counted(len(cases), 'case')} proven"
    if largest := max(proven, key=lambda record: record.n or 0, default=None):
        text += f", the largest with N = {largest.n:,}, D = {largest.d} and K = {largest.k}"
    return f"{text}."


def _picture(parts: list[Part]) -> list[Block]:
    named = [(runs.typical, part) for part in parts for case in part.cases for runs in case.runs.values()]
    bounding = {r.label for r, _ in named if r.lower_bound is not None}
    drawn = [(r, part) for r, part in named if r.label in bounding or not bounding]
    points = [(r, part.data_kind(r) if r.family else r.dataset) for r, part in drawn if r.n and r.seconds]
    caption = (
        "Time and peak resident memory against N. Lines join synthetic sets of one kind, and only a filled mark is a "
        "proof. Memory includes the interpreter and its libraries."
    )
    if len(drawn) < len(named):
        caption += " Solvers that give no bound are only in the tables."
    return [picture("large", caption, partial(_draw, _series(points)), height=3.0)] if points else []


def _table(part: Part) -> Tabular:
    notes, rows = words.Footnotes(), []
    solvers = solver_titles(part.records)
    for case in part.cases:
        for name, runs in case.runs.items():
            r, left = runs.typical, words.proof_gap(runs.typical)
            if left is None:  # a heuristic's answer, against what the others proved
                left = case.gap_to_bound(r.objective) if case.optimum is None else case.gap(r.objective)
            peak, start = r.peak_memory_bytes, r.startup_memory_bytes
            cells = row(
                notes.name(case) + (f", {solvers[name]}" if len(solvers) > 1 else ""),
                *(r.n, r.d, r.k, words.status(r) + notes.why(runs)),
                None if r.objective is None else words.objective(r.objective),
                None if left is None else words.percent(left),
                *(words.against_known(case), words.seconds(r.seconds), words.mebibytes(peak)),
                None if peak is None or start is None else words.mebibytes(max(0, peak - start)),
            )
            rows.append(cells)
    caption = (
        f"{experiment_title(part)}, by {', '.join(solvers.values())}: the gap is the most by which the objective can "
        "exceed the optimum. Known compares a proof with the known optimum. Added is the peak memory above the level "
        "at start-up."
    )
    if len(solvers) > 1:
        caption += " A heuristic shows its best seed, against the optimum or the best bound of any solver."
    header = ["Data set", "N", "D", "K", "Status", "Objective", "Gap", "Known", "Time", "Peak", "Added"]
    return Tabular(caption, header, rows, notes=[*words.credits(part.cases), *caveats(part), *notes.lines])


def _series(named: list[tuple[Record, str]]) -> list[tuple[str, list[Record]]]:
    """The name and the records of each line or lone point."""
    named = sorted(named, key=lambda pair: (not pair[0].family, pair[0].n))
    several_k = {data for data, own in group(named, lambda pair: pair[1]).items() if len({r.k for r, _ in own}) > 1}
    by_series = group(named, lambda pair: (pair[1], pair[0].k, pair[0].label, pair[0].machine))
    return [
        (f"{data}, K = {k}" if data in several_k else data, [record for record, _ in own])
        for (data, k, _, _), own in by_series.items()
    ]


def _draw(series: list[tuple[str, list[Record]]], figure: Figure) -> None:
    time, memory = panels(figure, 2)
    lines = 0
    for name, members in series:
        first = members[0]
        look = style.solver(first.label, markersize=style.mark(1.25), linestyle="none")
        time.plot([], [], **look, label=label(solver_title(first)))
        times = [(r, r.seconds or 0.0) for r in members]
        sizes = [(r, r.peak_memory_bytes / 2**20) for r in members if r.peak_memory_bytes]
        dashes = style.DASHES[lines % len(style.DASHES)]
        lines += bool(first.family)
        for axes, points in ((time, times), (memory, sizes)):
            ns, values = [r.n or 0 for r, _ in points], [value for _, value in points]
            if first.family:
                axes.plot(ns, values, color=look["color"], linestyle=dashes, label=label(name))
            elif points:
                name_point(axes, name, ns[-1], values[-1])
            for r, value in points:
                axes.plot(r.n or 0, value, **look, mfc=None if r.status is Outcome.OPTIMAL else "white")
    time.set(xlabel="N", ylabel="Time (s)")
    memory.set(xlabel="N", ylabel="Peak memory (MiB)")
    style.log_axes(time, "xy")
    memory.sharex(time)
    if any(r.peak_memory_bytes for _, members in series for r in members):
        style.log_axes(memory, "y")
    unproven = any(r.status is not Outcome.OPTIMAL for _, members in series for r in members)
    legend_below(figure, time, keys=[key("Open mark: not proven", "o")] if unproven else [])


KIND = Kind(section, files=("large.csv",), figures=("large",))
