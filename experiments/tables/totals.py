"""Warnings about rows that are used, though they may be totals."""

import numpy as np

from ekm.solution import Floats

from ..text import listing
from .columns import Columns
from .dataset import WARNING
from .numbers import Mask, as_text, matches
from .table import Table

_TOTAL = r"(?i)^(grand |sub[- ]?)?(totals?|sum|summe|gesamt)\b"
_AVERAGE = r"(?i)^(mean|average|overall)\b"  # ordinary categories too, so they count only in the last rows


def total_warnings(table: Table, chosen: Columns, values: Floats) -> list[str]:
    if len(table) < 4 or table.filled_lines is None:
        return []
    totals = _labelled(table, chosen, _TOTAL)
    summaries = totals | _labelled(table, chosen, _AVERAGE)
    if summaries.mean() > 0.5:  # a column of such words, as in "total" on every line
        totals, summaries = np.zeros_like(totals), np.zeros_like(totals)
    with np.errstate(over="ignore", invalid="ignore"):
        adds_up = np.isclose(values[-1], values[:-1].sum(0, where=~np.isnan(values[:-1])), rtol=1e-4, atol=0)
    summaries[-1] |= (adds_up & (np.count_nonzero(values[:-1], axis=0) > 2)).mean() >= 0.5
    first = len(table) - int(np.argmin(summaries[::-1]))  # of the summaries that end the table
    notes = []
    if above := np.flatnonzero(totals[:first]).tolist():
        notes.append(f"{WARNING}used as data, though labelled as a total: {listing(map(table.place, above), 5)}")
    if first < len(table):
        rest = "it" if first == len(table) - 1 else "it and the rows below"
        notes.append(
            f"{WARNING}{table.place(first)} looks like a total; pass {table.skip_from(first)} to leave {rest} out"
        )
    return notes


def _labelled(table: Table, chosen: Columns, pattern: str) -> Mask:
    found = np.zeros(len(table), bool)
    for j, column in enumerate(table.columns[:5]):
        if j not in chosen.features or j in chosen.categories:
            found |= matches(as_text(column), pattern)
    return found
