"""The paper's Table 1, and the spread over seeds behind its cells."""

from ..analysis.cases import Case, Runs, gap, group, labels
from ..analysis.results import Part
from ..page import words
from ..page.document import Block, Cell, Files, Heading, Section, Table, row
from ..page.sheets import agreement, cases_csv
from ..records.record import Outcome
from .kind import Kind

_SIGNS = {"equal": "=", "in range": "~", "lower": "<", "higher": ">", None: ""}
_KEY = (
    "Ours against the paper's printed digits: = equal, < lower, > higher, ~ the paper's lies in the range of our seeds."
)


def section(parts: list[Part]) -> Section:
    cases = [case for part in parts for case in part.cases]
    groups = list(group(cases, lambda case: (case.sample.experiment, case.sample.k)).values())
    tables: list[Block] = [_table(members) for members in groups]
    seeds: list[Block] = [table for members in groups if (table := _seeds(members)).rows]
    files: Files = {"table1.csv": cases_csv(cases), "table1.md": tables, "table1.tex": tables}
    spread: list[Block] = [Heading("Spread over seeds", 3), *seeds] if seeds else []
    return Section([Heading("Table 1"), *tables, *spread], files, tables)


def _title(cases: list[Case]) -> str:
    sample = cases[0].sample
    return sample.experiment + ("" if sample.k is None else f", K = {sample.k}")


def _table(cases: list[Case]) -> Table:
    notes, columns = words.Footnotes(), labels(cases)
    metrics = {case.sample.metric for case in cases if case.sample.metric}
    rows = []
    for case in cases:
        name = Cell(notes.name(case), (case.sample.metric,) if len(metrics) > 1 and case.sample.metric else ())
        cells = [_cell(case, case.runs[label], notes) if label in case.runs else Cell("not run") for label in columns]
        if case.sample.status is Outcome.UNAVAILABLE:  # one reason holds for the whole row
            cells[1:] = [Cell("-")] * (len(cells) - 1)
        rows.append(row(name, case.sample.n, case.sample.d, *cells))
    metric = f", {min(metrics)}" if len(metrics) == 1 else ""
    caption = f"{_title(cases)}{metric}: objective (smaller is better) and time; medians where there are several seeds."
    key = [_KEY] if any(agreement(case, runs) for case in cases for runs in case.runs.values()) else []
    return Table(caption, ["Set", "N", "D", *columns], rows, keys=3, notes=key + notes.lines)


def _cell(case: Case, runs: Runs, notes: words.Footnotes) -> Cell:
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
    if record.solver == "pam" and record.backend not in (None, "scikit-learn-extra"):
        details.append("fallback" + notes.mark(f"pam ran on {record.backend}"))
    if len(runs.done) < len(runs.records):
        details.append(f"{len(runs.done)}/{len(runs.records)} seeds{notes.why(runs)}")
    if runs.exact and not runs.proven:
        details.append("not proven")
    return Cell(words.objective(runs.median), tuple(details), bold=case.is_best(runs))


def _seeds(cases: list[Case]) -> Table:
    rows = []
    for case in cases:
        for label, runs in case.runs.items():
            if len(runs.records) > 1 and runs.median is not None:
                values = map(words.objective, (runs.median, runs.objectives[0], runs.objectives[-1]))
                optimum = case.optimum
                excess = None if optimum is None else words.percent(gap(runs.median, optimum))
                hits = None if optimum is None else f"{runs.hits(optimum)}/{len(runs.done)}"
                rows.append(row(case.name, label, len(runs.done), *values, excess, hits))
    caption = (
        f"{_title(cases)}: the seeds that finished. The gap is the median's excess over the optimum, and a hit is a "
        "seed that reached it; both are empty where no run proved the optimum."
    )
    return Table(caption, ["Data set", "Solver", "Seeds", "Median", "Best", "Worst", "Gap", "Hits"], rows, keys=2)


KIND = Kind(section, files=("table1.csv", "table1.md", "table1.tex"), in_paper=True)
