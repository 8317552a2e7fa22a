"""Data frames and series: matching them by their labels, and refusing those whose labels show another problem.

They are known by their attributes, since the library does not import pandas. An array has no labels, so it and whatever
goes with it are matched by position.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .distances.coordinates import are_coordinates, latitude_and_longitude
from .distances.matrix_checks import looks_like_distances

Labels = Sequence[Any] | None


def row_labels(values: Any) -> Labels:
    return values.index.tolist() if hasattr(values, "iloc") else None


def column_labels(values: Any) -> Labels:
    for attribute in ("column_names", "columns"):  # an Arrow table's ``columns`` are its values
        if hasattr(type(values), attribute):
            return list(getattr(values, attribute))
    return None


def with_rows_of(X: Any, values: Any, name: str) -> Any:
    """``values``, in the order of the rows of ``X``."""
    if not (hasattr(X, "iloc") and hasattr(values, "iloc")) or X.index.equals(values.index):
        return values
    return values.iloc[_order(values.index.tolist(), X.index.tolist(), f"the index of {name}")]


def with_columns(wanted: Labels, values: Any, name: str) -> Any:
    """``values``, with these columns in this order."""
    given = column_labels(values)
    if wanted is None or given is None or given == wanted:
        return values
    order = _order(given, wanted, f"the columns of {name}")
    return values.iloc[:, order] if hasattr(values, "iloc") else np.asarray(values)[:, order]


def _order(given: Sequence[Any], wanted: Sequence[Any], what: str) -> list[int]:
    places, known = {label: place for place, label in enumerate(given)}, set(wanted)
    if missing := [label for label in wanted if label not in places]:
        cause = f"{missing[0]!r} is missing"
    elif further := [label for label in given if label not in known]:
        cause = f"the data has no {further[0]!r}"
    elif len(places) < max(len(given), len(wanted)):
        cause = "some labels repeat"
    else:
        return [places[label] for label in wanted]
    raise ValueError(
        f"{what} cannot be matched with the data's, since {cause}; give both the same labels, "
        "or pass its to_numpy() to match them by position"
    )


def latitudes_first(X: Any, candidates: Any) -> tuple[Any, Any]:
    """The latitude and longitude of each data frame that names them. Anything else stays as it is."""
    if not (_coordinates(X) and _coordinates(candidates)):
        candidates = with_columns(column_labels(X), candidates, "the candidates")
    if _coordinates(X) == [1, 0] and candidates is not None and column_labels(candidates) is None:
        raise ValueError("the data has its longitude first, so name the candidates' columns too, in a data frame")
    X, candidates = (np.asarray(rows)[:, named] if (named := _coordinates(rows)) else rows for rows in (X, candidates))
    return X, candidates


def _coordinates(rows: Any) -> list[int]:
    return latitude_and_longitude(column_labels(rows) or ())


def in_row_order(costs: Any) -> Any:
    """A matrix whose rows and columns have the same labels, with its columns in the order of its rows."""
    order = _columns_of_rows(costs)
    if order is None or order == sorted(order):
        return costs
    if _are_default(costs.columns) and np.asarray(costs)[range(len(order)), order].any():
        return costs  # its columns were never labelled, unless a diagonal of zeros shows that they were
    return costs.iloc[:, order]


def candidate_labels(costs: Any) -> Labels:
    """Of a matrix that is in the order of its rows."""
    order = _columns_of_rows(costs)
    return row_labels(costs) if order is not None and order == sorted(order) else column_labels(costs)


def _columns_of_rows(frame: Any) -> list[int] | None:
    """If rows and columns have the same labels, each row's column. A CSV file leaves the columns' labels as text."""
    if not hasattr(frame, "iloc") or frame.shape != (len(frame), len(frame)):
        return None
    rows, columns = list(map(str, frame.index)), list(map(str, frame.columns))
    if rows == columns:
        return list(range(len(rows)))
    if sorted(rows) != sorted(columns):
        return None
    return _order(columns, rows, "the columns of the matrix")


def _are_default(labels: Any) -> bool:
    return list(map(str, labels)) == list(map(str, range(len(labels))))


def positions(given: Any, labels: Labels, name: str) -> Any:
    """Some candidates, by position. An index holds their ``labels``, and a series may hold either."""
    is_index = hasattr(given, "get_indexer")
    if labels is None or not (is_index or hasattr(given, "iloc")) or given.ndim != 1 or given.dtype.kind == "b":
        return given
    values, places = given.tolist(), {label: place for place, label in enumerate(labels)}
    unknown = [value for value in values if value not in places]
    if unknown and not is_index:
        return given
    if unknown:
        cause = f"no candidate has the label {unknown[0]!r}"
    elif len(places) < len(labels):
        cause = "the candidates' labels repeat"
    elif (found := [places[value] for value in values]) == values or is_index or given.dtype.kind not in "iu":
        return found
    else:
        cause = "its numbers may be labels or positions"
    raise ValueError(f"{name} is unclear, since {cause}; pass a list of positions, or an Index of labels")


def refuse_a_matrix(X: Any) -> None:
    """For data that is about to be read as points."""
    if _columns_of_rows(X) is None:
        return
    if not _are_default(X.columns) or looks_like_distances(np.asarray(in_row_order(X))):
        raise ValueError(
            "the data frame has the same labels on its rows and its columns, as a matrix of distances has; pass "
            'metric="precomputed" if it is one, or as_given=True if its columns are features'
        )


def refuse_coordinates(X: Any) -> None:
    """For data whose metric was left to the default."""
    if are_coordinates(column_labels(X) or (), X):
        raise ValueError(
            'the data frame holds latitudes and longitudes; pass metric="haversine" for kilometres on the globe, '
            'or metric="sqeuclidean" for squared degrees'
        )
