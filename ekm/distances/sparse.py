"""Distances between sparse rows that are too wide to make dense."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from scipy.sparse import csr_array

from ..runtime.machine import reserve
from ..solution import Floats

Rows: TypeAlias = "csr_array[np.float64, tuple[int, int]]"

# |x|² + |y|² - 2 x·y loses digits when it is a small part of |x|² + |y|². Above this part it loses at most three.
CANCELLATION = 1e-3
LEAST_SQUARE = 1e-290
BYTES_PER_PAIR = 32  # the inner products, sparse and dense, and the distances


def sparse_distances(points: Any, candidates: Any, metric: str) -> Floats:
    """One row per point, one column per candidate, for a metric in ``SPARSE_METRICS``."""
    n, m = points.shape[0], candidates.shape[0]
    reserve(BYTES_PER_PAIR * n * m, f"the {n:,} x {m:,} distances between sparse rows")
    return SPARSE_METRICS[metric](_canonical(points), _canonical(candidates))


def _canonical(matrix: Any) -> Rows:
    """A copy with sorted columns, so that both orders of a pair add up alike, and with no stored zeros."""
    rows: Rows = csr_array(matrix, dtype=np.float64, copy=True)
    rows.sum_duplicates()
    rows.eliminate_zeros()
    return rows


def _differences(rows: Rows, others: Rows, other: int) -> Rows:
    return abs(rows - others[np.full(rows.shape[0], other)])


def _squared_lengths(rows: Rows) -> Floats:
    return np.asarray(rows.multiply(rows).sum(axis=1))


def _squared(points: Rows, candidates: Rows) -> Floats:
    scale = np.add.outer(_squared_lengths(points), _squared_lengths(candidates))
    if points.nnz and scale.max() < LEAST_SQUARE:
        raise ValueError("the values are so small that squared distances underflow float64; rescale the data")
    squared: Floats = scale - 2 * (points @ candidates.T).toarray()
    for candidate, close in enumerate((squared <= CANCELLATION * scale).T):
        if len(rows := np.flatnonzero(close)):
            squared[rows, candidate] = _squared_lengths(_differences(points[rows], candidates, candidate))
    return squared


def _euclidean(points: Rows, candidates: Rows) -> Floats:
    return np.sqrt(_squared(points, candidates))


def _unit_vectors(rows: Rows) -> Rows:
    largest = abs(rows).max(axis=1).toarray().ravel()
    if not largest.all():
        raise ValueError(f"the cosine distance is undefined for row {largest.argmin()}, which is all zeros")
    rows.data /= np.repeat(largest, np.diff(rows.indptr))  # so that the squares neither overflow nor vanish
    rows.data /= np.repeat(np.sqrt(_squared_lengths(rows)), np.diff(rows.indptr))
    return rows


def _jaccard(points: Rows, candidates: Rows) -> Floats:
    points.data[:], candidates.data[:] = 1, 1
    in_both = (points @ candidates.T).toarray()
    in_either = np.add.outer(np.diff(points.indptr), np.diff(candidates.indptr)) - in_both
    return np.asarray((in_either - in_both) / np.maximum(in_either, 1))


def _of_differences(total: Callable[[Rows], Any], points: Rows, candidates: Rows) -> Floats:
    return np.column_stack([total(_differences(points, candidates, j)) for j in range(candidates.shape[0])])


SPARSE_METRICS: dict[str, Callable[[Rows, Rows], Floats]] = {
    "sqeuclidean": _squared,
    "euclidean": _euclidean,
    "minkowski": _euclidean,  # with scipy's default exponent
    "cosine": lambda points, candidates: _squared(_unit_vectors(points), _unit_vectors(candidates)) / 2,
    "cityblock": partial(_of_differences, lambda rows: rows.sum(axis=1)),
    "chebyshev": partial(_of_differences, lambda rows: rows.max(axis=1).toarray()),
    "jaccard": _jaccard,
}
