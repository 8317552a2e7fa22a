"""Taking in users' arrays, and passing over large ones without a second copy."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .solution import Indices, Reals

LARGE = 2**22  # values; a smaller array always becomes float64
_BLOCK_VALUES = 2**17
_BLOCK_ROWS = 64


def finite(values: Any, name: str, may_bar: bool = False) -> Reals:
    """Contiguous float64, or float32 for a large array whose values that holds. ``may_bar`` admits inf."""
    if hasattr(values, "toarray"):
        raise ValueError(f"{name} is a sparse matrix; pass a dense array, from its toarray()")
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked (missing) values")
    try:
        given = np.asarray(values)
        if given.dtype.kind == "c":
            raise TypeError("it is complex")
        if given.dtype.kind in "mM" and np.isnat(given).any():
            raise TypeError("it has a missing time (NaT)")
        # Kernels are compiled for writable arrays; a read-only one would compile them again.
        dtype = np.float32 if given.size >= LARGE and _fits_float32(given) else np.float64
        array: Reals = np.require(given.astype(dtype, order="C", copy=False), requirements=["W"])
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be a rectangular array of real numbers: {error}") from None
    if array.size and not (array.min() > -np.inf and (may_bar or array.max() < np.inf)):
        cells = np.atleast_1d(array)
        where = np.argwhere(~(cells > -np.inf if may_bar else np.isfinite(cells)))[0]
        what = "NaN" if np.isnan(cells[tuple(where)]) else "an infinite value"
        raise ValueError(f"{what} in {name}, at index {where.tolist()}")
    return array


def _fits_float32(given: Any) -> bool:
    if given.dtype.kind in "iu":
        return bool(given.min() >= -(2**24) and given.max() <= 2**24)
    return bool(np.can_cast(given.dtype, np.float32))


def blocks(values: Reals) -> Iterator[Reals]:
    """Some rows at a time."""
    step = 1 + _BLOCK_VALUES * len(values) // max(1, values.size)
    return (values[start : start + step] for start in range(0, len(values), step))


def transposed(matrix: Reals, columns: Indices, dtype: DTypeLike) -> Reals:
    """Some columns, as contiguous rows. Whole columns at a time would miss the cache at every value."""
    out = np.empty((len(columns), len(matrix)), dtype=dtype)
    step = max(_BLOCK_ROWS, _BLOCK_VALUES // max(1, len(columns)))
    for start in range(0, len(matrix), step):
        out[:, start : start + step] = matrix[start : start + step].take(columns, axis=1).T
    return out


def is_symmetric(matrix: Reals) -> bool:
    side = 4 * _BLOCK_ROWS
    return matrix.shape[0] == matrix.shape[1] and all(
        np.array_equal(matrix[i : i + side, j : j + side], matrix[j : j + side, i : i + side].T)
        for i in range(0, len(matrix), side)
        for j in range(0, i + 1, side)
    )
