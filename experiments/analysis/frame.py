"""A folder's results as one pandas table, with a row for each job."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

from ..running.record import Record
from .cases import Case, finished
from .results import load

if TYPE_CHECKING:
    import pandas as pd

_DERIVED = ("optimum", "gap", "best_lower_bound", "gap_to_bound", "gap_percent")


def load_results(folder: str | Path) -> "pd.DataFrame":
    """The jobs that ``ekm run`` left in ``folder``: each one's record, its gap, and a column for each option."""
    return to_frame(load(folder).cases)


def to_frame(cases: list[Case]) -> "pd.DataFrame":
    import pandas as pd

    jobs = [(case, record) for case in cases for runs in case.runs.values() for record in runs.records]
    fixed = [*(field.name for field in fields(Record)), *_DERIVED]
    columns = option_columns((record.options for _, record in jobs), taken=fixed)
    rows = [
        _row(case, record) | {columns[key]: value for key, value in record.options.items()} for case, record in jobs
    ]
    frame = pd.DataFrame(rows, columns=[*fixed, *columns.values()])
    return frame.astype(dict.fromkeys(("objective", "lower_bound", "seconds", "ari", "nmi", *_DERIVED), float))


def _row(case: Case, record: Record) -> dict[str, object]:
    result = record.objective if finished(record) else None
    gap = case.gap(result)
    derived = case.optimum, gap, case.bound, case.gap_to_bound(result), None if gap is None else 100 * gap
    return vars(record) | {"status": record.status.value} | dict(zip(_DERIVED, derived, strict=True))


def option_columns(options: Iterable[Mapping[str, object]], taken: Collection[str]) -> dict[str, str]:
    """The column of each option: its own name, or ``option_NAME`` where that is taken."""
    names = dict.fromkeys(name for own in options for name in own)
    columns: dict[str, str] = {}
    for name in names:
        column = name
        while column in taken or (column != name and column in names) or column in columns.values():
            column = f"option_{column}"
        columns[name] = column
    return columns
