"""Keep a cost matrix's labels from being read as costs, where they are numbers."""

import re

import numpy as np

from ekm.solution import Floats

from ..columns.profile import Profile
from ..columns.roles import ID as AN_ID
from ..columns.signs import name_suggests_an_id
from ..columns.values import Columns
from ..doubts import Doubt
from ..grid.header import header_doubt
from ..migration import labels_for
from ..names import CLASS, LABELS, SERIAL, SITE, WEIGHT
from ..reading import Reading
from ..table import Table

_FEWEST_ROWS = 4  # with fewer, costs may count up by chance
_FEWEST_FOR_WEAK_SIGNS = 6
_SPARSEST_LABELS = 5  # small labels are at most this many times the number of rows
_POINTS_SEEN = 30
_ROUNDING = 1.01


def separate_labels(table: Table, chosen: Columns, reading: Reading) -> list[Doubt]:
    """Leave out the columns that are named as ids. Returns the doubts about those that remain, and the first row."""
    values = np.column_stack(list(chosen.features.values()))
    labelled = any(reason in ("text", "an index", AN_ID) for reason in chosen.roles.left_out.values())
    if not reading.columns and values.shape[1] > 1 and not is_hollow(values):
        _leave_out_ids(table, chosen, labelled, reading)
    if len(chosen.features) < values.shape[1]:
        values, labelled = np.column_stack(list(chosen.features.values())), True
    if min(values.shape) < 2:
        return []
    doubts = {} if is_hollow(values) else _doubts_by_name(table, chosen, labelled)
    first = next(iter(chosen.features))
    if not is_hollow(values) and _first_column_may_be_labels(table, chosen, values, labelled):
        doubts.setdefault(first, _column_doubt(table, first, "id", "the rows' labels"))
    found = [doubt for j, doubt in sorted(doubts.items()) if j not in chosen.roles.vouched]
    if reading.header is None and not any(table.names) and _first_row_may_be_labels(table, values):
        found.append(header_doubt("the first row may be labels, and not costs"))
    return found


def is_hollow(values: Floats) -> bool:
    """Square, with nothing but zeros or gaps on the diagonal."""
    return values.shape[0] == values.shape[1] and not np.nan_to_num(np.diagonal(values)).any()


def _leave_out_ids(table: Table, chosen: Columns, labelled: bool, reading: Reading) -> None:
    """These signs also hold under ``as_given``, so catalogues of format 1 depend on them."""
    columns, names = chosen.profiles(table), labels_for(reading)
    first = next(iter(columns))
    ids = [j for j, c in columns.items() if c.is_named(names.corner)]
    ids += [j for j, c in columns.items() if c.is_named(names.thing) and c.consecutive and c.rising]
    if reading.is_fresh:  # a name with one capital may be a candidate's
        nouns = {j: c for j, c in columns.items() if c.is_named(names.thing) and not c.name.istitle()}
        ids += [j for j, c in nouns.items() if _stands_out(c, columns)]
    ids = ids if 2 * len(set(ids)) <= len(columns) else []  # or that is how the candidates are named
    column = columns[first]
    is_named = column.is_named(names.thing, names.id) and not _may_name_a_site(column, columns)
    if not ids and not labelled and column.whole and column.distinct and is_named:
        ids = [first]
    for j in sorted(set(ids) - chosen.roles.vouched):
        del chosen.features[j]
        chosen.roles.leave_out(j, AN_ID)


def _stands_out(column: Profile, columns: dict[int, Profile]) -> bool:
    """Different whole numbers: under a common noun among proper names, or small where the costs are not."""
    others = [other for other in columns.values() if other is not column and len(other.known)]
    if not column.whole or not column.distinct or len(others) < 2:
        return False
    if column.name[:1].islower() and all(other.name[:1].isupper() for other in others):
        return True
    rows, usual = len(column.known), np.median([other.known.max() for other in others])
    return rows >= _FEWEST_FOR_WEAK_SIGNS and column.lies_within(0, min(_SPARSEST_LABELS * rows, usual / 1.5))


def _may_name_a_site(column: Profile, columns: dict[int, Profile]) -> bool:
    """As "Station" does beside "Harbour" and "Market", but not beside "A" and "B"."""
    others = [other for other in columns.values() if other is not column]
    return column.is_named(SITE) and not all(other.is_named(SERIAL) for other in others)


def _first_row_may_be_labels(table: Table, values: Floats) -> bool:
    row = Profile("", values[0])
    if np.diagonal(values).any() and is_hollow(values[1:]):
        return True
    if row.whole and row.distinct and not is_hollow(values) and _mostly_fractions(values[1:_POINTS_SEEN]):
        return True
    if not is_hollow(values[1:, 1:]) or not np.array_equal(values[0, 1:], values[1:, 0]):
        return False
    if values[0, 0]:
        return True
    # With a 0 in the corner, labels are one more point, which only fits badly among the others.
    top, labels = values[:_POINTS_SEEN, :_POINTS_SEEN], Profile("", values[0, 1:])
    if len(top) < _FEWEST_ROWS or table.lines is None or not labels.whole or not labels.distinct or top.min() < 0:
        return False
    if labels.rising and _first_point_misfits(np.sqrt(top)):  # even as squared distances
        return True
    return _mostly_fractions(top[1:, 1:]) or (len(top) >= _FEWEST_FOR_WEAK_SIGNS and _first_point_misfits(top))


def _first_point_misfits(distances: Floats) -> bool:
    return _obeys_triangle_inequality(distances[1:, 1:]) and not _obeys_triangle_inequality(distances)


def _obeys_triangle_inequality(distances: Floats) -> bool:
    shortest = (distances[:, :, None] + distances).min(1)
    return bool((distances <= _ROUNDING * shortest + 1).all())


def _mostly_fractions(values: Floats) -> bool:
    return bool(2 * np.count_nonzero(values % 1 > 0) > np.count_nonzero(values))


def _first_column_may_be_labels(table: Table, chosen: Columns, values: Floats, labelled: bool) -> bool:
    rest, rows = values[:_POINTS_SEEN, 1:], len(values)
    column = Profile("", values[:, 0])
    if np.diagonal(values).any() and is_hollow(values[:, 1:]):
        return True
    if column.consecutive and rows >= (_FEWEST_ROWS if column.rising else _FEWEST_FOR_WEAK_SIGNS):
        return True
    if not column.whole or not column.distinct or rows < 3:
        return False
    columns = chosen.profiles(table)
    if _stands_out(next(iter(columns.values())), columns) and not _has_own_labels(chosen):
        return True
    if labelled:
        return False
    even = np.ptp(np.diff(column.known)) == 0
    in_order = column.rising and (even or rows >= _FEWEST_FOR_WEAK_SIGNS)
    in_series = [bool(re.fullmatch(SERIAL, table.names[j])) for j in chosen.features]
    odd_name = len(in_series) > 2 and all(in_series[1:]) and not in_series[0]
    unlike = column.known.min() > 2 * rest.max() or (rows >= _FEWEST_ROWS and _mostly_fractions(rest))
    return bool(in_order or odd_name or unlike)


def _has_own_labels(chosen: Columns) -> bool:
    """A column of text or of ids labels the rows, where an index may only count them."""
    return any(reason in ("text", AN_ID) for reason in chosen.roles.left_out.values())


def _doubts_by_name(table: Table, chosen: Columns, labelled: bool) -> dict[int, Doubt]:
    """A name that several columns have is how the candidates are named."""
    columns = chosen.profiles(table)
    first = None if labelled else next(iter(columns))
    ids = [j for j, c in columns.items() if name_suggests_an_id(c) or (c.whole and c.is_named(LABELS.id, LABELS.thing))]
    named = {
        ("id", "an id"): [j for j in ids if j == first or not _may_name_a_site(columns[j], columns)],
        ("weights", "the weights"): [j for j, c in columns.items() if c.is_named(WEIGHT)],
        ("target", "a class"): [j for j, c in columns.items() if c.is_named(CLASS)],
        ("drop", "a total"): [j for j, c in columns.items() if c.has_words("(grand )?total|sum|all")],
        ("drop", "a latitude"): [j for j, c in columns.items() if c.has_words("lat|latitude")],
        ("drop", "a longitude"): [j for j, c in columns.items() if c.has_words("lon|lng|longitude")],
    }
    return {found[0]: _column_doubt(table, found[0], *role) for role, found in named.items() if len(found) == 1}


def _column_doubt(table: Table, column: int, option: str, role: str) -> Doubt:
    return table.doubt(column, f"may be {role}, and not a candidate", option)
