"""Distances between rows of many features, by float32 matrix products: |x - y|^2 = |x|^2 + |y|^2 - 2 x.y.

The rows are centred, scaled by a power of two, and rounded to float32, whose unit roundoff is u = 2**-24. Rounding them
changes |x - y|^2 by at most 4 u (|x|^2 + |y|^2). In any order of summation, a product of D terms errs by at most
((1 + u)**D - 1) |x| |y|, and 2 |x| |y| <= |x|^2 + |y|^2. Where the sum of both errors is a noticeable part of the
distance, as between near-duplicates, the distance is computed by differences.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, Self

import numpy as np
from threadpoolctl import ThreadpoolController

from ..runtime.jit import borrowed, compiled, in_parallel
from ..solution import Floats, Indices, Reals, Singles
from .metrics import Kernel
from .wide import pair_total, wide_distances

_MOST_ERROR = 2.0**-8  # of a squared distance
_UNDERFLOW = 2.0**-100  # more than float32 loses to it in one product
_ROUNDED_DOWN = 1 - 2.0**-21  # so that rounding to float32, and the float64 steps around it, cannot raise a distance
_LEAST_NORMAL = 2.0**-126
_LEAST_USUAL_SQUARE = 2.0**-80
_MOST_EXTENT = 1e150  # whose square is still a float64
_CENTRE_SAMPLE = 256  # rows; their median is not moved by outliers
_TILE_TERMS = 10**10  # a fraction of a second
_TILE_ROWS = 256  # enough to repay the library's packing of the points
_TERMS_PER_UNIT_OF_WORK = 32, 8  # by products, and by differences


def error_bound(features: int) -> float:
    """Of a squared distance, as a share of |x|^2 + |y|^2."""
    return math.expm1((features + 8) * 2.0**-24)


class Rows(NamedTuple):
    given: Reals
    centred: Singles
    squares: Floats  # of the lengths of ``centred``

    def among(self, kept: Indices) -> "Rows":
        return Rows(self.given[kept], self.centred[kept], self.squares[kept])


@dataclass(frozen=True)
class Products:
    kernel: Kernel
    points: Rows
    candidates: Rows
    scale: float  # of the centred rows

    @classmethod
    def among(cls, rows: Reals, kernel: Kernel) -> Self | None:
        """Each row is a point and a candidate. None if float32 cannot span their distances, as with a huge outlier."""
        sample = np.sort(rows[:: 1 + len(rows) // _CENTRE_SAMPLE], axis=0)
        centre = sample[len(sample) // 2].astype(np.float64)
        extent = np.maximum(rows.max(axis=0) - centre, centre - rows.min(axis=0)).max()
        scale = math.ldexp(1.0, min(-math.frexp(extent)[1], 1000))
        centred, squares = np.empty(rows.shape, dtype=np.float32), np.empty(len(rows))
        for start in range(0, len(rows), _TILE_ROWS):
            part = slice(start, start + _TILE_ROWS)
            centred[part] = (rows[part] - centre) * scale
            squares[part] = np.einsum("ij,ij->i", centred[part], centred[part], dtype=np.float64)
        if np.median(squares) < _LEAST_USUAL_SQUARE or extent > _MOST_EXTENT:
            return None
        return cls(kernel, Rows(rows, centred, squares), Rows(rows, centred, squares), scale)

    @property
    def unit(self) -> float:
        """The distance that 1 stands for in a tile."""
        if self.kernel in (Kernel.SUM, Kernel.LENGTH):
            return 1 / self.scale
        return self.scale**-2 / (2 if self.kernel == Kernel.HALF_SUM_OF_SQUARES else 1)

    @property
    def work_per_row(self) -> int:
        return self.points.given.size // _TERMS_PER_UNIT_OF_WORK[self.kernel == Kernel.SUM] + len(self.points.given)

    @property
    def tile_rows(self) -> int:
        return min(_TILE_ROWS, 1 + _TILE_TERMS // (_TERMS_PER_UNIT_OF_WORK[0] * self.work_per_row))

    def each_tile(self, candidates: Indices, use: Callable[[slice, Singles], None], threads: int, lower: bool) -> None:
        """Give ``use`` the distances of these candidates, some rows at a time. ``lower`` ones are never too high.

        BLAS may sum in another order on more threads, so each tile gets one, and a run repeats.
        """
        parts = [slice(start, start + self.tile_rows) for start in range(0, len(candidates), self.tile_rows)]

        def compute(some: slice) -> None:
            for part in parts[some]:
                use(part, self._tile(self.candidates.among(candidates[part]), lower))

        with _libraries().limit(limits=1, user_api="blas"):
            in_parallel(compute, len(parts), self.tile_rows * self.work_per_row, threads)

    def _tile(self, rows: Rows, lower: bool) -> Singles:
        if self.kernel == Kernel.SUM:  # which no product gives
            exact = wide_distances(self.points.given, self.kernel, rows.given) * (self.scale * _ROUNDED_DOWN)
            return np.where(exact < _LEAST_NORMAL, 0.0, exact).astype(np.float32)
        tile: Singles = rows.centred @ self.points.centred.T
        error = error_bound(rows.given.shape[1])
        _to_distances(tile, rows, self.points, self.kernel == Kernel.LENGTH, self.scale, error, float(lower))
        return tile


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


@compiled
def _to_distances(
    tile: Singles, rows: Rows, points: Rows, is_length: bool, scale: float, error: float, errors_taken_off: float
) -> None:
    tile, rows, points = borrowed((tile, rows, points))
    squared = np.empty(tile.shape[1])
    for j in range(len(tile)):
        row, own_square = tile[j], rows.squares[j]
        for i in range(len(row)):
            squares = own_square + points.squares[i]
            estimate, most_error = squares - 2.0 * row[i], error * squares + _UNDERFLOW
            squared[i] = estimate - errors_taken_off * most_error if most_error < _MOST_ERROR * estimate else -1.0
        for i in range(len(row)):
            if squared[i] < 0:
                total = pair_total(points.given[i], rows.given[j], Kernel.SUM_OF_SQUARES.value) * scale * scale
                squared[i] = total if total > 2 * _LEAST_NORMAL else 0.0
        for i in range(len(row)):
            single = np.float32(squared[i] * _ROUNDED_DOWN)
            row[i] = np.sqrt(single) if is_length else single
