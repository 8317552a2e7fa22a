"""Distances between rows of many features, by float32 matrix products: |x - y|^2 = |x|^2 + |y|^2 - 2 x.y.

The rows are centred, scaled by a power of two, and rounded to float32, whose unit roundoff is u = 2**-24. Rounding them
changes |x - y|^2 by at most 4 u (|x|^2 + |y|^2). In any order of summation, a product of D terms errs by at most
((1 + u)**D - 1) |x| |y|, and 2 |x| |y| <= |x|^2 + |y|^2. Where the sum of both errors is a noticeable part of the
distance, as between near-duplicates, the distance is computed by differences. So are the distances of an outlier that
float32 cannot hold beside the usual rows, and those that it cannot hold at all are lowered to its largest value.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ..runtime.jit import borrowed, compiled, in_parallel
from ..runtime.native_threads import native_threads
from ..solution import Floats, Indices, Reals, Singles
from .metrics import Kernel
from .narrow import finish
from .wide import pair_total, wide_distances

_MOST_ERROR = 2.0**-8  # of a squared distance
_UNDERFLOW = 2.0**-100  # more than float32 loses to it in one product
_ROUNDED_DOWN = 1 - 2.0**-21  # so that rounding to float32, and the float64 steps around it, cannot raise a distance
_LEAST_NORMAL = 2.0**-126
_MOST_SINGLE = 2.0**127
_OUTLYING = 2.0**30  # times the usual row's extent; the scale does not follow a row beyond this
_MOST_CENTRED = 2.0**50  # so that a product stays within float32
_EXPONENTS = -500, 440  # of a scale whose square is a float64, and leaves float64's own underflow below _UNDERFLOW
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
    squares: Floats  # of the lengths of ``centred``; inf for a row that is too far out for products

    @classmethod
    def of(cls, given: Reals, centre: Floats, scale: float) -> "Rows":
        centred, squares = np.empty(given.shape, dtype=np.float32), np.empty(len(given))
        for start in range(0, len(given), _TILE_ROWS):
            part = slice(start, start + _TILE_ROWS)
            with np.errstate(over="ignore"):
                centred[part] = (given[part] - centre) * scale
            squares[part] = np.einsum("ij,ij->i", centred[part], centred[part], dtype=np.float64)
        too_far = squares > _MOST_CENTRED**2
        centred[too_far], squares[too_far] = 0.0, np.inf
        return cls(given, centred, squares)

    def among(self, kept: Indices) -> "Rows":
        return Rows(self.given[kept], self.centred[kept], self.squares[kept])


@dataclass(frozen=True)
class Products:
    kernel: Kernel
    points: Rows
    candidates: Rows
    centre: Floats
    scale: float  # of the centred rows
    has_outliers: bool  # then the largest distances may be lowered
    caps: Floats | None = None  # for each point, the distance that stands in for any greater one

    @classmethod
    def among(cls, rows: Reals, kernel: Kernel) -> Self:
        """Each row is a point and a candidate."""
        sample = np.sort(rows[:: 1 + len(rows) // _CENTRE_SAMPLE], axis=0)
        centre = sample[len(sample) // 2].astype(np.float64)
        extent = np.maximum(rows.max(axis=0) - centre, centre - rows.min(axis=0)).max()
        extents = np.abs(sample - centre).max(axis=1)
        usual = float(np.quantile(extents[extents > 0], 0.5, method="lower") if extents.any() else extent)
        least, most = (-1000, 1000) if kernel == Kernel.SUM else _EXPONENTS
        scale = math.ldexp(1.0, min(max(-math.frexp(min(extent, _OUTLYING * usual))[1], least), most))
        centred = Rows.of(rows, centre, scale)
        return cls(kernel, centred, centred, centre, scale, has_outliers=bool(extent > _OUTLYING * usual))

    def capped(self, caps: Floats, candidates: Indices) -> Self:
        return replace(self, caps=caps, candidates=self.candidates.among(candidates))

    def for_points(self, points: Indices) -> Self:
        return replace(self, points=self.points.among(points), caps=None if self.caps is None else self.caps[points])

    def exact(self, candidates: Indices, points: Indices | slice, threads: int) -> Floats:
        """By differences, with a row for each candidate."""
        found = wide_distances(self.points.given[points], self.kernel, self.candidates.given[candidates], threads)
        return found if self.caps is None else np.minimum(found, self.caps[points], out=found)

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
                use(part, self.tile(self.candidates.among(candidates[part]), lower))

        with native_threads(1):
            in_parallel(compute, len(parts), self.tile_rows * self.work_per_row, threads)

    def tile(self, rows: Rows, lower: bool) -> Singles:
        """The distances from these rows to the points, in ``unit``."""
        if self.kernel == Kernel.SUM:  # which no product gives
            tile = self._rounded_down(wide_distances(self.points.given, self.kernel, rows.given))
        else:
            tile = rows.centred @ self.points.centred.T
            error = error_bound(rows.given.shape[1])
            _to_distances(tile, rows, self.points, self.kernel == Kernel.LENGTH, self.scale, error, float(lower))
        return tile if self.caps is None else np.minimum(tile, self._rounded_down(self.caps), out=tile)

    def _rounded_down(self, distances: Floats) -> Singles:
        with np.errstate(over="ignore"):
            scaled = np.minimum(distances * (_ROUNDED_DOWN / self.unit), _MOST_SINGLE)
        return np.where(scaled < _LEAST_NORMAL, 0.0, scaled).astype(np.float32)


def nearest_by_products(points: Reals, kernel: Kernel, medoids: Reals, threads: int) -> tuple[Indices, Floats]:
    """For each point, the first of the medoids to which ``wide_distances`` gives the least distance, and that."""
    products = Products.among(np.asarray(medoids, dtype=np.float64), kernel)
    labels, least = np.empty(len(points), dtype=np.int64), np.empty(len(points))

    def find(some: slice) -> None:
        for start in range(some.start, some.stop, products.tile_rows):
            part = slice(start, min(start + products.tile_rows, some.stop))
            rows = Rows.of(np.asarray(points[part], dtype=np.float64), products.centre, products.scale)
            tile = products.tile(rows, lower=True)
            _settle(tile, products.unit, rows.given, products.points.given, int(kernel), labels[part], least[part])

    with native_threads(1):
        in_parallel(find, len(points), products.work_per_row, threads)
    return labels, least


@compiled
def _settle(
    tile: Singles, unit: float, points: Reals, medoids: Reals, kernel: int, labels: Indices, least: Floats
) -> None:
    """Compare exactly the medoids that the tile's lower bounds leave, with the most promising one as the first bar."""
    tile, points, medoids = borrowed((tile, points, medoids))
    exact = np.empty(1)
    for i in range(len(tile)):
        promising = 0
        for j in range(len(medoids)):
            promising = j if tile[i, j] < tile[i, promising] else promising
        exact[0] = pair_total(points[i], medoids[promising], kernel)
        finish(exact, kernel)
        labels[i], least[i] = promising, exact[0]
        for j in range(len(medoids)):
            if j != promising and tile[i, j] * unit <= least[i]:
                exact[0] = pair_total(points[i], medoids[j], kernel)
                finish(exact, kernel)
                if exact[0] < least[i] or (exact[0] == least[i] and j < labels[i]):
                    labels[i], least[i] = j, exact[0]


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
                squared[i] = min(total, _MOST_SINGLE) if total > 2 * _LEAST_NORMAL else 0.0
        for i in range(len(row)):
            single = np.float32(squared[i] * _ROUNDED_DOWN)
            row[i] = np.sqrt(single) if is_length else single
