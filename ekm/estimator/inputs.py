"""From what scikit-learn's users pass to what ``solve`` takes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse import issparse

from ..arrays import finite
from ..distances.coordinates import latitude_and_longitude
from ..distances.metrics import Metric
from ..distances.sparse import SPARSE_METRICS, sparse_distances
from ..errors import UnsupportedError
from ..frames import with_rows_of
from ..runtime.machine import reserve
from ..solution import Floats, Indices

# Sparse rows are made dense if they have no more cells than the first, or the second where their metric needs that.
_FEW_CELLS = 2**20
_MOST_DENSE_CELLS = 2**28


def reserve_dense(rows: int, columns: int) -> None:
    reserve(8 * rows * columns, f"a dense copy of {rows:,} x {columns:,} sparse values")


def dense(X: Any) -> Floats:
    if not hasattr(X, "toarray"):
        return np.asarray(X)
    reserve_dense(*X.shape)
    return np.asarray(X.toarray())


def dense_unless_wide(X: Any, metric: Metric, candidates: int) -> Any:
    """Rows stay sparse if they would take more room dense than their distances to so many candidates."""
    n, d = X.shape
    if not issparse(X) or n * d <= _FEW_CELLS or d <= candidates:
        return dense(X)
    if isinstance(metric, str) and metric in SPARSE_METRICS:
        return X
    if n * d > _MOST_DENSE_CELLS:
        raise UnsupportedError(
            f"metric={metric!r} needs dense rows, and {n:,} x {d:,} is too many; "
            f"use one of {', '.join(SPARSE_METRICS)}, or reduce the columns first"
        )
    return dense(X)


def weights_of(X: Any, sample_weight: Any, n: int) -> Floats:
    """One for each of the ``n`` rows of ``X``, from a series, an array or a single number."""
    weights = finite(with_rows_of(X, sample_weight, "sample_weight"), "sample_weight")
    if weights.shape not in ((), (n,)):
        raise ValueError(f"sample_weight must hold one number for each of {n} rows, not shape {weights.shape}")
    return np.full(n, weights, dtype=np.float64)


def in_degrees(radians: Floats, names: Sequence[object]) -> Floats:
    """With the latitude first, if the columns' names show which it is."""
    if named := latitude_and_longitude(names):
        radians = radians[:, named]
    if np.abs(radians[:, 0]).max() > np.pi / 2:
        raise ValueError("KMedoids takes haversine's latitude and longitude in radians; apply numpy.radians")
    return np.degrees(radians)


def rows_of(centres: Floats, X: Any) -> Indices:
    """A different row of X for each centre."""
    if centres.shape[1] != X.shape[1]:
        raise ValueError(f"the centres in init have {centres.shape[1]} columns, and X has {X.shape[1]}")
    rows: list[int] = []
    for number, centre in enumerate(centres):
        equal = sparse_distances(X, centre[None], "chebyshev")[:, 0] == 0 if issparse(X) else (centre == X).all(axis=1)
        equal[rows] = False
        if not equal.any():
            raise ValueError(f"with max_iter=0 the centres in init are kept, so centre {number} must be a row of X")
        rows.append(int(equal.argmax()))
    return np.array(rows)
