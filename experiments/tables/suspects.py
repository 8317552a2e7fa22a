"""Warnings about columns and rows that are used, though they may not be data: ids and totals."""

import re

import numpy as np

from ekm.solution import Floats

from ..text import listing
from .columns import Columns
from .dataset import WARNING
from .numbers import Mask, as_text, matches
from .table import Table

_ID = r"(?i:(^|[^a-z])(id|idx|index|key|no|nr|number|row|rowid|code)\.?$|^id[^a-z]|^#$)|[a-z]I[Dd]$"
_TOTAL = r"(?i)^(grand |sub[- ]?)?(totals?|sum|summe|gesamt)\b"
_AVERAGE = r"(?i)^(mean|average|overall)\b"  # ordinary categories too, so they count only in the last rows


def id_warnings(table: Table, chosen: Columns) -> list[str]:
    notes = []
    for j, values in chosen.features.items():
        if j in chosen.categories or len(values) < 3 or (values % 1 > 0).any():
            continue
        known = values[~np.isnan(values)]
        named = re.search(_ID, table.names[j]) and (
            len(np.unique(known)) == len(known) or "id" in table.names[j].lower()
        )
        if named or (len(known) > 3 and (np.diff(np.sort(known)) == 1).all()):
            word = table.label(j).removeprefix("column ")
            notes.append(f"{WARNING}column {word} looks like an id, and is used; pass --id {word} to leave it out")
    return notes


def total_warnings(table: Table, chosen: Columns, values: Floats) -> list[str]:
    if len(table) < 4 or table.filled_lines is None:
        return []
    totals = _labelled(table, chosen, _TOTAL)
    summaries = totals | _labelled(table, chosen, _AVERAGE)
    if summaries.mean() > 0.5:  # a column of such words, as in "total" on every line
        totals, summaries = np.zeros_like(totals), np.zeros_like(totals)
    with np.errstate(over="ignore", invalid="ignore"):
        adds_up = np.isclose(values[-1], np.nansum(values[:-1], axis=0), rtol=1e-4, atol=0)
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
