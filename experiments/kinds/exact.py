"""The exhaustive search beside other exact solvers: each one's time to a proof."""

from ..analysis.cases import Runs, labels
from ..analysis.results import Part
from ..page import words
from ..page.caveats import caveats
from ..page.document import Block, Heading, Section, Tabular, row
from ..page.sheets import cases_csv
from ..running.record import Outcome
from .kind import Kind


def section(parts: list[Part]) -> Section:
    tables: list[Block] = [_table(part) for part in parts]
    sheet = cases_csv([case for part in parts for case in part.cases])
    return Section([Heading("Against other exact solvers"), *tables], {"exact.csv": sheet}, tables)


def _table(part: Part) -> Tabular:
    notes, columns, rows = words.Footnotes(), labels(part.cases), []
    for case in part.cases:
        cells = [_cell(case.runs[label], notes) if label in case.runs else "not run" for label in columns]
        rows.append(row(notes.name(case), case.sample.n, case.sample.k, *cells))
    caption = (
        f"{part.name}: the time to a proof, distances and model building included. A search that was predicted to pass "
        "the limit was not run, and shows what it needs."
    )
    return Tabular(caption, ["Data set", "N", "K", *columns], rows, keys=3, notes=[*caveats(part), *notes.lines])


def _cell(runs: Runs, notes: words.Footnotes) -> str:
    record = runs.typical
    if runs.proven:
        return words.seconds(runs.seconds) + notes.why(runs)
    if record.status is Outcome.TIMEOUT and record.time_limit:
        return f"over {record.time_limit:g} s"
    if record.status is Outcome.SKIPPED and record.predicted_seconds:
        return f"needs {words.seconds(record.predicted_seconds)}"
    return ("unproven" if runs.done else words.status(record)) + notes.why(runs)


KIND = Kind(section, files=("exact.csv",), in_paper=True)
