"""The exhaustive search beside other exact solvers: each one's time to a proof."""

from ..analysis.cases import Runs, labels
from ..analysis.results import Part
from ..analysis.titles import experiment_title, solver_titles
from ..page import words
from ..page.caveats import caveats
from ..page.document import Block, Heading, Section, Tabular, folded_if_long, row
from ..page.sheets import cases_csv
from ..running.record import Outcome, Skip
from .kind import Kind


def section(parts: list[Part]) -> Section:
    tables: list[Block] = [_table(part) for part in parts]
    sheet = cases_csv([case for part in parts for case in part.cases])
    blocks = [
        Heading("Against other exact solvers"),
        *folded_if_long("Each solver's time to a proof", tables, "exact.csv"),
    ]
    return Section(blocks, {"exact.csv": sheet}, tables)


def _table(part: Part) -> Tabular:
    notes, columns, rows = words.Footnotes(), labels(part.cases), []
    for case in part.cases:
        cells = [_cell(case.runs[label], notes) if label in case.runs else "not run" for label in columns]
        rows.append(row(notes.name(case), case.sample.n, case.sample.k, *cells))
    caption = (
        f"{experiment_title(part)}: the time to a proof, distances and model building included. A search that was "
        "predicted to pass the limit was not run, and shows what it needs."
    )
    titles = solver_titles(part.records)
    header = ["Data set", "N", "K", *(titles[label] for label in columns)]
    return Tabular(caption, header, rows, keys=3, notes=[*caveats(part), *notes.lines])


def _cell(runs: Runs, notes: words.Footnotes) -> str:
    record = runs.typical
    if runs.proven:
        return words.seconds(runs.seconds) + notes.why(runs)
    if record.status is Outcome.TIMEOUT and record.time_limit:
        return f"over {record.time_limit:g} s"
    if record.skip is Skip.OVER_BUDGET and record.predicted_seconds:
        return f"needs {words.seconds(record.predicted_seconds)}"
    return ("unproven" if runs.done else words.status(record)) + notes.why(runs)


KIND = Kind(section, files=("exact.csv",), in_paper=True)
