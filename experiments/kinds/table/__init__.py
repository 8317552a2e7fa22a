"""The paper's Table 1, and the spread over seeds behind its cells."""

from dataclasses import replace

from ekm.solvers import SOLVERS

from ...analysis.cases import Case, gap, group, labels
from ...analysis.published import paper
from ...analysis.results import Part
from ...analysis.titles import experiment_title, solver_title, solver_titles
from ...page import words
from ...page.caveats import caveats, usual_runs
from ...page.classes import against_classes
from ...page.document import Block, Cell, Files, Heading, Section, Tabular, folded_if_long, row
from ...page.sheets import agreement, cases_csv
from ...running.record import Outcome
from ...text import counted, listing
from ..kind import Kind
from .paper_layout import floats, paper_layout

_SIGNS = {"equal": "=", "in range": "~", "lower": "<", "higher": ">", None: ""}
_MOST_IN_FULL = 6  # cases; with more, a terminal gets one line for each
_METRICS = {"sqeuclidean": "squared Euclidean distance", "precomputed": "given costs"}
_KEY = (
    "Ours against the paper's printed digits: = equal, < lower, > higher, ~ the paper's lies in the range of our seeds."
)


def section(parts: list[Part]) -> Section:
    by_k = [replace(part, cases=own) for part in parts for own in group(part.cases, lambda c: c.sample.k).values()]
    cases = [case for part in by_k for case in part.cases]
    tables: list[Block] = [_table(part) for part in by_k]
    files: Files = {"table1.csv": cases_csv(cases), "table1.md": tables, "table1.tex": tables}
    files |= _in_the_papers_layout(by_k)
    seeds = [table for part in by_k if (table := _seeds(part)).rows]
    classes = against_classes(cases)
    blocks = [
        Heading("Table 1"),
        tables[0],
        *folded_if_long("Under other settings", tables[1:], "table1.md"),
        *folded_if_long("Agreement with the known classes", classes, "table1.csv"),
        *folded_if_long("Spread over seeds", seeds, "table1.csv"),
    ]
    summary = [_for_a_terminal(part, brief=len(cases) > _MOST_IN_FULL) for part in by_k]
    return Section(blocks, files, [*summary, *classes], _answer(cases))


def _answer(cases: list[Case]) -> list[str]:
    proven = [case for case in cases if case.optimum is not None]
    text = f"Table 1: the optimum is proven in {len(proven)} of {counted(len(cases), 'case')}."
    finishes = [(case, runs) for case in proven for runs in case.runs.values() if runs.done and not runs.exact]
    counts = [
        f"{title} in {sum(case.gap(runs.median) == 0 for case, runs in own)} of {len(own)}"
        for title, own in group(finishes, lambda pair: solver_title(pair[1].typical)).items()
    ]
    return [f"{text} The median run reaches it for {listing(counts, 6)}." if counts else text]


def _in_the_papers_layout(parts: list[Part]) -> Files:
    """Variants have tables of their own, and stand for Table 1 only where there is no other."""
    reread = {part.name for part in parts if part.experiment and part.experiment.reading}
    cases = [case for part in parts for case in part.cases]
    at_papers_k = {*paper().table, *(case.name for case in cases if case.sample.k == paper().k)}

    def is_variant(case: Case) -> bool:
        return case.sample.experiment in reread or (case.name in at_papers_k and case.sample.k != paper().k)

    variants = [case for case in cases if is_variant(case)]
    by_title = {_title(part): own for part in parts if (own := list(filter(is_variant, part.cases)))}
    tables = {
        "paper/table1.tex": paper_layout([case for case in cases if not is_variant(case)]) or paper_layout(variants),
        "paper/variants.tex": floats(by_title),
    }
    return {name: text for name, text in tables.items() if text}


def _title(part: Part) -> str:
    k = part.cases[0].sample.k
    return experiment_title(part) + ("" if k is None else f", K = {k}")


def _table(part: Part) -> Tabular:
    cases = part.cases
    notes, columns = words.Footnotes(), labels(cases)
    metrics = {case.sample.metric for case in cases if case.sample.metric}
    usual, rows = usual_runs(cases), []
    for case in cases:
        name = Cell(notes.name(case), (case.sample.metric,) if len(metrics) > 1 and case.sample.metric else ())
        cells = [_cell(case, label, usual, notes) for label in columns]
        if case.sample.status is Outcome.UNAVAILABLE:  # one reason holds for the whole row
            cells[1:] = [Cell("-")] * (len(cells) - 1)
        rows.append(row(name, case.sample.n, case.sample.d, *cells))
    metric = f", {_METRICS.get(min(metrics), min(metrics))}" if len(metrics) == 1 else ""
    caption = f"{_title(part)}{metric}: objective (smaller is better) and time; medians where there are several seeds."
    key = [_KEY] if any(agreement(case, runs) for case in cases for runs in case.runs.values()) else []
    header = ["Set", "N", "D", *map(solver_titles(part.records).__getitem__, columns)]
    return Tabular(caption, header, rows, keys=3, notes=[*key, *caveats(part), *notes.lines])


def _for_a_terminal(part: Part, brief: bool) -> Tabular:
    """The solvers have the names that a command takes."""
    table, columns = _table(part), labels(part.cases)
    table = replace(table, header=[*table.header[: table.keys], *columns])
    if not brief:
        return table
    rows = [
        row(words.flagged_name(case), case.sample.n, case.sample.d, *(_brief_cell(case, label) for label in columns))
        for case in part.cases
    ]
    caption = f"{_title(part)}: median objectives. The report has the times, and the reasons for missing results."
    return replace(table, caption=caption, rows=rows, notes=[note for note in table.notes if note == _KEY])


def _brief_cell(case: Case, label: str) -> Cell:
    runs = case.runs.get(label)
    if runs is None or runs.median is None:
        return Cell(words.status(runs.typical) if runs else "not run")
    text = f"{words.objective(runs.median)} {_SIGNS[agreement(case, runs)]}".strip()
    if runs.exact and not runs.proven:
        text += " not proven"
    return Cell(text, bold=case.is_best(runs))


def _cell(case: Case, label: str, usual: dict[str, int], notes: words.Footnotes) -> Cell:
    if label not in case.runs:
        return Cell("not run")
    runs = case.runs[label]
    record, printed = runs.typical, case.printed_for(runs)
    paper = [f"{_SIGNS[agreement(case, runs)]} paper {printed.objective}".strip()] if printed else []
    if runs.median is None:
        details = []
        if record.objective is not None:
            details = [f"had {words.objective(record.objective)}"]
        elif record.status is Outcome.SKIPPED and record.predicted_seconds:
            details = [f"needs {words.seconds(record.predicted_seconds)}"]
        return Cell(words.status(record) + notes.why(runs), (*details, *paper))
    details = [] if runs.seconds is None else [f"({words.seconds(runs.seconds)})"]
    details += paper
    usual_backend = SOLVERS[record.solver].usual_backend if record.solver in SOLVERS else None
    if usual_backend and record.backend not in (None, usual_backend):
        details.append("fallback" + notes.mark(f"{solver_title(record)} ran on {record.backend}"))
    if len(runs.done) < len(runs.records) or len(runs.done) != usual[label]:
        details.append(f"{len(runs.done)}/{len(runs.records)} seeds{notes.why(runs)}")
    if runs.exact and not runs.proven:
        details.append("not proven")
    return Cell(words.objective(runs.median), tuple(details), bold=case.is_best(runs))


def _seeds(part: Part) -> Tabular:
    rows = []
    for case in part.cases:
        for runs in case.runs.values():
            if len(runs.records) > 1 and runs.median is not None:
                values = map(words.objective, (runs.median, runs.objectives[0], runs.objectives[-1]))
                optimum = case.optimum
                excess = None if optimum is None else words.percent(gap(runs.median, optimum))
                hits = None if optimum is None else f"{runs.hits(optimum)}/{len(runs.done)}"
                rows.append(row(case.marked_name, solver_title(runs.typical), len(runs.done), *values, excess, hits))
    caption = (
        f"{_title(part)}: the seeds that finished. The gap is the median's excess over the optimum, and a hit is a "
        "seed that reached it; both are empty where no run proved the optimum."
    )
    return Tabular(
        caption, ["Data set", "Solver", "Seeds", "Median", "Best", "Worst", "Median gap", "Hits"], rows, keys=2
    )


_FILES = ("table1.csv", "table1.md", "table1.tex", "paper/table1.tex", "paper/variants.tex")
KIND = Kind(section, files=_FILES, in_paper=True)
