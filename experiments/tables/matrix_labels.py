"""Keep a cost matrix's labels from being read as costs, where they are numbers."""

import re

import numpy as np

from ekm.solution import Floats

from .columns import Columns
from .dataset import WARNING
from .names import CLASS, CORNER, ID, JOINED_ID, SERIAL, THING, WEIGHT
from .reading import Reading
from .suspects import Profile, profiles
from .table import Table

_FEWEST_ROWS = 4  # with fewer, costs may count up by chance
_FEWEST_FOR_WEAK_SIGNS = 6
_POINTS_SEEN = 30
_ROUNDING = 1.01


def separate_labels(table: Table, chosen: Columns, reading: Reading) -> None:
    """Leave out the columns that are named as ids, and refuse or warn where the values alone suggest labels."""
    values = np.column_stack(list(chosen.features.values()))
    labelled = any(reason in ("text", "an index", "--id") for reason in chosen.left_out.values())
    if not reading.columns and values.shape[1] > 1 and not is_hollow(values):
        _leave_out_ids(table, chosen, labelled)
    if len(chosen.features) < values.shape[1]:
        values, labelled = np.column_stack(list(chosen.features.values())), True
    if min(values.shape) < 2:
        return
    if reading.header is None and not any(table.names):
        _check_first_row(table, values, chosen.notes)
    if not reading.columns and not is_hollow(values):
        _check_first_column(table, chosen, values, labelled)
        _check_names(table, chosen)


def is_hollow(values: Floats) -> bool:
    """Square, with nothing but zeros or gaps on the diagonal."""
    return values.shape[0] == values.shape[1] and not np.nan_to_num(np.diagonal(values)).any()


def _leave_out_ids(table: Table, chosen: Columns, labelled: bool) -> None:
    columns = profiles(table, chosen)
    first = next(iter(columns))
    ids = [j for j, c in columns.items() if c.is_named(CORNER) or (c.is_named(THING) and c.consecutive and c.rising)]
    ids = ids if 2 * len(ids) <= len(columns) else []  # or that is how the candidates are named
    column = columns[first]
    if not ids and not labelled and column.whole and column.distinct and column.is_named(THING, ID):
        ids = [first]
        if not column.consecutive:
            advice = f"pass --columns 1..{len(table.names)} if it is a candidate"
            chosen.notes.append(f"{WARNING}column {table.word(first)} was taken as the rows' labels; {advice}")
    for j in ids:
        del chosen.features[j]
        chosen.left_out[j] = "the rows' labels"


def _check_first_row(table: Table, values: Floats, notes: list[str]) -> None:
    flags = "pass --header or --no-header"
    doubt, row = f"the first row of {table.source} may be labels or costs; {flags}", Profile("", values[0])
    if np.diagonal(values).any() and is_hollow(values[1:]):
        raise ValueError(doubt)
    if row.whole and row.distinct and not is_hollow(values) and _mostly_fractions(values[1:_POINTS_SEEN]):
        notes.append(WARNING + doubt)
    if not is_hollow(values[1:, 1:]) or not np.array_equal(values[0, 1:], values[1:, 0]):
        return
    doubt = f"{table.source} may start with a row and a column of labels; {flags}"
    if values[0, 0]:
        raise ValueError(doubt)
    # With a 0 in the corner, labels are one more point, which only fits badly among the others.
    top, labels = values[:_POINTS_SEEN, :_POINTS_SEEN], Profile("", values[0, 1:])
    if len(top) < _FEWEST_ROWS or table.lines is None or not labels.whole or not labels.distinct or top.min() < 0:
        return
    if labels.rising and _first_point_misfits(np.sqrt(top)):  # even as squared distances
        raise ValueError(doubt)
    if _mostly_fractions(top[1:, 1:]) or (len(top) >= _FEWEST_FOR_WEAK_SIGNS and _first_point_misfits(top)):
        notes.append(WARNING + doubt)


def _first_point_misfits(distances: Floats) -> bool:
    return _obeys_triangle_inequality(distances[1:, 1:]) and not _obeys_triangle_inequality(distances)


def _obeys_triangle_inequality(distances: Floats) -> bool:
    shortest = (distances[:, :, None] + distances).min(1)
    return bool((distances <= _ROUNDING * shortest + 1).all())


def _mostly_fractions(values: Floats) -> bool:
    return bool(2 * np.count_nonzero(values % 1 > 0) > np.count_nonzero(values))


def _check_first_column(table: Table, chosen: Columns, values: Floats, labelled: bool) -> None:
    first, rest, rows = next(iter(chosen.features)), values[:_POINTS_SEEN, 1:], len(values)
    column = Profile(table.names[first], values[:, 0])
    doubt = (
        f"column {table.word(first)} of {table.source} may be labels or costs; "
        f"pass --id {first + 1} or --columns {first + 1}..{max(chosen.features) + 1}"
    )
    bare_array = table.lines is None and not any(table.names)
    counts = column.consecutive and rows >= (_FEWEST_ROWS if column.rising else _FEWEST_FOR_WEAK_SIGNS)
    if (np.diagonal(values).any() and is_hollow(values[:, 1:])) or (counts and not labelled and not bare_array):
        raise ValueError(doubt)
    if not column.whole or not column.distinct or rows < 3:
        return
    even = np.ptp(np.diff(column.known)) == 0
    in_order = column.rising and (even or rows >= _FEWEST_FOR_WEAK_SIGNS)
    in_series = [bool(re.fullmatch(SERIAL, table.names[j])) for j in chosen.features]
    odd_name = len(in_series) > 2 and all(in_series[1:]) and not in_series[0]
    unlike = column.known.min() > 2 * rest.max() or (rows >= _FEWEST_ROWS and _mostly_fractions(rest))
    if counts or (not labelled and (in_order or odd_name or unlike)):
        chosen.notes.append(WARNING + doubt)


def _check_names(table: Table, chosen: Columns) -> None:
    columns = profiles(table, chosen)
    named = {
        "--id": [j for j, c in columns.items() if c.is_named(ID, JOINED_ID, THING) and c.whole and c.distinct],
        "--weights": [j for j, c in columns.items() if c.is_named(WEIGHT)],
        "--target": [j for j, c in columns.items() if c.is_named(CLASS)],
        "--drop": [j for j, c in columns.items() if c.is_named(r"(?i)(grand )?total|sum|all|lat(itude)?")],
    }
    for flag, found in named.items():
        if len(found) == 1:
            word = table.word(found[0])
            chosen.notes.append(f"{WARNING}column {word} is used as a candidate; if it is none, pass {flag} {word}")
