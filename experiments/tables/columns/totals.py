"""Rows that may be totals or averages of the others."""

import numpy as np

from ekm.solution import Floats

from ...text import listing
from ..doubts import Doubt, Flag
from ..numbers import Mask, as_text, holds_lists, matches
from ..reading import Reading
from ..table import Table
from .values import Columns

_TOTAL = r"(grand |sub[- ]?)?(totals?|sum|summe|gesamt)"
_AVERAGE = r"(mean|average|overall)"  # ordinary categories too, so they count only in the last rows
_LABEL_COLUMNS = 5
_FEWEST_ROWS = 4
_TERMS_WITH_A_LABEL, _TERMS_WITHOUT = 2, 6  # fewer numbers than these may add up by chance
_ROUNDING = 1e-4


def total_doubts(table: Table, chosen: Columns, values: Floats, reading: Reading) -> list[Doubt]:
    if len(table) < _FEWEST_ROWS or reading.skip_footer == 0:
        return []
    totals = _totals(table, chosen, values)
    averages = _labelled(table, chosen, rf"(?i)^{_AVERAGE}\W*$")
    summaries = totals | (averages if averages.sum() == 1 else False)
    if summaries.mean() > 0.5:  # a column of such words, as in "total" on every line
        return []
    first = len(table) - int(np.argmin(summaries[::-1]))  # of the summaries that end the table
    keep = [Flag("skip_footer", 0)]
    if totals[:first].any() or (first < len(table) and table.filled_lines is None):
        places = listing(map(table.place, np.flatnonzero(summaries).tolist()), 5)
        return [Doubt(f"{places} may be totals of other rows; to leave those out, delete them", [], keep)]
    if first < len(table):
        return [Doubt(f"{table.place(first)} may sum up the rows above it", [table.skip_from(first)], keep)]
    return []


def _totals(table: Table, chosen: Columns, values: Floats) -> Mask:
    """A label such as "Total Recall" is a name, unless the row adds up too."""
    totals = _labelled(table, chosen, rf"(?i)^{_TOTAL}\W*$")
    start = 0
    for row in np.flatnonzero(_labelled(table, chosen, rf"(?i)\b{_TOTAL}\b")).tolist():
        totals[row] |= _adds_up(values[row], values[start:row], _TERMS_WITH_A_LABEL)
        start = row + 1 if totals[row] else start
    if table.lines is not None:  # an array has no row of totals
        totals[0] |= _adds_up(values[0], values[1:], _TERMS_WITHOUT)
        totals[-1] |= _adds_up(values[-1], values[:-1], _TERMS_WITHOUT)
    return totals


def _adds_up(row: Floats, others: Floats, fewest_terms: int) -> bool:
    """In at least half of the columns."""
    with np.errstate(over="ignore", invalid="ignore"):
        sums = others.sum(0, where=~np.isnan(others))
        equal = np.isclose(row, sums, rtol=_ROUNDING, atol=0) & (sums != 0)
    if equal.mean() < 0.5:
        return False
    terms = np.count_nonzero(others[:, equal], axis=0)
    return bool(terms.min() > 1 and terms.sum() >= fewest_terms)


def _labelled(table: Table, chosen: Columns, pattern: str) -> Mask:
    found = np.zeros(len(table), bool)
    for j, column in enumerate(table.columns[:_LABEL_COLUMNS]):
        if (j not in chosen.features or j in chosen.roles.categories) and not holds_lists(column):
            found |= matches(as_text(column), pattern)
    return found
