"""The paper's Table 1, and the spread over seeds behind its cells."""

from dataclasses import replace

from ...analysis.cases import Case, gap, group, labels
from ...analysis.published import paper
from ...analysis.results import Part
from ...page import words
from ...page.caveats import caveats, usual_runs
from ...page.classes import against_classes
from ...page.document import Block, Cell, Files, Heading, Section, Tabular, row
from ...page.sheets import agreement, cases_csv
from ...running.record import Outcome
from ..kind import Kind
from .paper_layout import floats, paper_layout

_SIGNS = {"equal": "=", "in range": "~", "lower": "<", "higher": ">", None: ""}
_KEY = (
    "Ours against the paper's printed digits: = equal, < lower, > higher, ~ the paper's lies in the range of our seeds."
)


def section(parts: list[Part]) -> Section:
    by_k = [replace(part, cases=own) for part in parts for own in group(part.cases, lambda c: c.sample.k).values()]
    cases = [case for part in by_k for case in part.cases]
    tables: list[Block] = [_table(part) for part in by_k]
    files: Files = {"table1.csv": cases_csv(cases), "table1.md": tables, "table1.tex": tables}
    files |= _in_the_papers_layout(by_k)
    seeds: list[Block] = [table for part in by_k if (table := _seeds(part.cases)).rows]
    spread: list[Block] = [Heading("Spread over seeds", 3), *seeds] if seeds else []
    classes = against_classes(cases)
    return Section([Heading("Table 1"), *tables, *classes, *spread], files, [*classes, *tables])


def _in_the_papers_layout(parts: list[Part]) -> Files:
    """Variants have tables of their own, and stand for Table 1 only where there is no other."""
    reread = {part.name for part in parts if part.experiment and part.experiment.reading}
    cases = [case for part in parts for case in part.cases]
    at_papers_k = {*paper().table, *(case.name for case in cases if case.sample.k == paper().k)}

    def is_variant(case: Case) -> bool:
        return case.sample.experiment in reread or (case.name in at_papers_k and case.sample.k != paper().k)

    variants = [case for case in cases if is_variant(case)]
    tables = {
        "paper/table1.tex": paper_layout([case for case in cases if not is_variant(case)]) or paper_layout(variants),
        "paper/variants.tex": floats(group(variants, lambda case: _title([case]))),
    }
    return {name: text for name, text in tables.items() if text}


def _title(cases: list[Case]) -> str:
    sample = cases[0].sample
    return sample.experiment + ("" if sample.k is None else f", K = {sample.k}")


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
    metric = f", {min(metrics)}" if len(metrics) == 1 else ""
    caption = f"{_title(cases)}{metric}: objective (smaller is better) and time; medians where there are several seeds."
    key = [_KEY] if any(agreement(case, runs) for case in cases for runs in case.runs.values()) else []
    return Tabular(caption, ["Set", "N", "D", *columns], rows, keys=3, notes=[*key, *caveats(part), *notes.lines])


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
    if "fallback" in (record.backend or ""):
        details.append("fallback" + notes.mark(f"{label} ran on {record.backend}"))
    if len(runs.done) < len(runs.records) or len(runs.done) != usual[label]:
        details.append(f"{len(runs.done)}/{len(runs.records)} seeds{notes.why(runs)}")
    if runs.exact and not runs.proven:
        details.append("not proven")
    return Cell(words.objective(runs.median), tuple(details), bold=case.is_best(runs))


def _seeds(cases: list[Case]) -> Tabular:
    rows = []
    for case in cases:
        for label, runs in case.runs.items():
            if len(runs.records) > 1 and runs.median is not None:
                values = map(words.objective, (runs.median, runs.objectives[0], runs.objectives[-1]))
                optimum = case.optimum
                excess = None if optimum is None else words.percent(gap(runs.median, optimum))
                hits = None if optimum is None else f"{runs.hits(optimum)}/{len(runs.done)}"
                rows.append(row(case.marked_name, label, len(runs.done), *values, excess, hits))
    caption = (
        f"{_title(cases)}: the seeds that finished. The gap is the median's excess over the optimum, and a hit is a "
        "seed that reached it; both are empty where no run proved the optimum."
    )
    return Tabular(caption, ["Data set", "Solver", "Seeds", "Median", "Best", "Worst", "Gap", "Hits"], rows, keys=2)


_FILES = ("table1.csv", "table1.md", "table1.tex", "paper/table1.tex", "paper/variants.tex")
KIND = Kind(section, files=_FILES, in_paper=True)
