"""The forms in which a table holds costs: a matrix, a triangle, a condensed vector or a list of pairs."""

from dataclasses import replace
from math import isqrt

import numpy as np

from ekm.distances.matrix_checks import (
    FEWEST_POINTS,
    FULL_SIMILARITY,
    SIMILARITIES,
    empty_triangle,
    looks_like_similarities,
)
from ekm.solution import Floats

from ..columns.markers import marker_doubts
from ..columns.roles import ID, TARGET
from ..columns.values import Columns, choose
from ..dataset import Note, warning
from ..doubts import Doubt, DoubtError, Flag
from ..numbers import as_text, parse
from ..reading import Reading
from ..table import Table, from_array
from ..unpack import check_dense
from .labels import is_hollow, separate_labels
from .pairs import pivot
from .trips import pair_doubts

_AS_IT_IS = Flag("layout", "matrix")
_MOSTLY_POSITIVE = 0.9  # two places may coincide


def as_matrix(table: Table, reading: Reading) -> tuple[Table, Columns]:
    """The table with a row for each point, and the columns that are candidates."""
    if reading.layout == "pairs":
        return _already_whole(pivot(table, reading))
    if reading.layout != "matrix" and (doubts := pair_doubts(table, reading)):
        raise DoubtError(table.source, doubts)
    table = replace(table, names_are_data=True)
    chosen = choose(table, reading)
    if not chosen.features:
        return table, chosen
    if reading.layout == "condensed":
        return _already_whole(_expanded(table, chosen, reading))
    doubts = separate_labels(table, chosen, reading)
    chosen.roles.doubts += doubts
    if reading.layout != "matrix" and (reading.as_given or not doubts):
        _check_condensed(table, chosen)
        _complete(table, chosen, reading)
    return table, chosen


def _already_whole(table: Table) -> tuple[Table, Columns]:
    """For a matrix that was built from the file. No flag could name its columns, so no sign may question them."""
    chosen = choose(table, Reading(metric="precomputed", as_given=True))
    chosen.roles.vouched = set(chosen.features)
    return table, chosen


def _condensed_points(table: Table, chosen: Columns) -> int | None:
    """The N of a single row or column of N(N - 1)/2 values."""
    count = len(table) * len(chosen.features)
    n = (1 + isqrt(1 + 8 * count)) // 2
    return n if 1 in (len(table), len(chosen.features)) and n * (n - 1) == 2 * count else None


def _check_condensed(table: Table, chosen: Columns) -> None:
    # The order of the values cannot be seen from them, so the user must vouch for it.
    if (n := _condensed_points(table, chosen)) and n >= FEWEST_POINTS:
        finding = f"it may be the distances between {n:,} points, in the order of scipy's pdist and R's dist"
        raise DoubtError(table.source, [Doubt(finding, [Flag("layout", "condensed")], [_AS_IT_IS])])


def _expanded(table: Table, chosen: Columns, reading: Reading) -> Table:
    from scipy.spatial.distance import squareform

    if not (n := _condensed_points(table, chosen)) or chosen.weights or chosen.roles.having(TARGET):
        raise ValueError(
            f"--layout condensed needs one row or column of N(N - 1)/2 values and nothing else, "
            f"and {table.source} has {len(table):,} x {len(chosen.features):,}"
        )
    check_dense(n, n, table.source)
    matrix = squareform(np.concatenate(list(chosen.features.values())))
    square = from_array(matrix, table.source, f"{table.origin}, a condensed vector")
    doubts = marker_doubts(table, chosen, reading) if reading.is_fresh else []
    return replace(square, notes=(*table.notes, *chosen.notes), doubts=tuple(doubts), decided=table.decided)


def _complete(table: Table, chosen: Columns, reading: Reading) -> None:
    """Fill in a blank diagonal, and the half of a square that is all gaps or zeros."""
    values = np.column_stack(list(chosen.features.values()))
    gaps = np.isnan(values)
    side = empty_triangle(np.where(gaps, 0, values))
    if reading.layout == "triangle" and not side and not np.array_equal(values, values.T, equal_nan=True):
        raise ValueError(f"{table.source} is no triangle: each row must have one cost more, or fewer, than the last")
    if is_hollow(values) and len(values) > 1 and np.diagonal(gaps).all():
        np.fill_diagonal(values, 0)
        chosen.notes.append(Note("the diagonal is blank, and was taken as zeros"))
    if side:
        if not is_hollow(values) and not any((np.diagonal(values) == full).all() for full in FULL_SIMILARITY):
            raise ValueError(
                f"{table.source} looks like a triangle, but its diagonal is not zeros; add them, or pass {_AS_IT_IS}"
            )
        empty = np.tri(len(values), k=-1, dtype=bool)
        empty = empty.T if side == "upper" else empty
        values = np.where(empty, values.T, values)
        note = f"the {side} triangle is empty, so each cost was taken to hold both ways"
        sure = reading.layout == "triangle" or gaps[empty].all()
        chosen.notes.append(Note(note) if sure else warning(f"{note}; pass {_AS_IT_IS} if its zeros are costs"))
    chosen.features = dict(zip(chosen.features, values.T, strict=True))


def similarity_doubts(values: Floats, reading: Reading) -> list[Doubt]:
    if reading.layout == "matrix" or not looks_like_similarities(values):
        return []
    return [Doubt(SIMILARITIES, [], [_AS_IT_IS] if reading.layout in (None, "table") else [])]


def costs_as_points(table: Table, chosen: Columns, values: Floats, reading: Reading) -> list[Doubt]:
    """For a table that is read as points."""
    if reading.layout == "table" or reading.settled:
        return []
    if doubts := pair_doubts(table, reading):
        return doubts
    # The distances from the end of a row of points count from 0, as an id does.
    numbered = [j for j in chosen.roles.having(ID) if j in chosen.roles.by_sign and len(table) == values.shape[1] + 1]
    restored = [np.insert(values, min(j, values.shape[1]), parse(table.columns[j]).either, axis=1) for j in numbered]
    if any(map(_are_distances, [values, *restored])) or _has_its_rows_as_columns(table, chosen):
        finding = "the table may hold the distances between its rows"
        return [Doubt(finding, [Flag("metric", "precomputed")], [Flag("layout", "table")])]
    return []


def _has_its_rows_as_columns(table: Table, chosen: Columns) -> bool:
    """Whether another column lists the features' names. pandas numbers the rows and the columns of any table."""
    names = sorted(table.names[j] for j in chosen.features)
    if len(names) != len(table) or len(table) < FEWEST_POINTS or set(names) == set(map(str, range(len(table)))):
        return False
    return any(sorted(as_text(table.columns[j]).to_pylist()) == names for j in chosen.roles.left_out)


def _are_distances(values: Floats) -> bool:
    rows, columns = values.shape
    square = values[int(rows > columns) :, int(columns > rows) :]  # without a row or a column of labels
    return any(_is_distance_matrix(part) for part in (square, values[:, :-1], values[1:, 1:]))


def _is_distance_matrix(square: Floats) -> bool:
    if len(square) < FEWEST_POINTS or not is_hollow(square):
        return False
    square = np.nan_to_num(square)
    # Costs that differ by direction, such as driving times, show only in that the zeros are all on the diagonal.
    one_way = len(square) > FEWEST_POINTS and (square > 0).sum() >= _MOSTLY_POSITIVE * (square.size - len(square))
    return bool(square.any() and (one_way or np.allclose(square, square.T, atol=0) or empty_triangle(square)))
