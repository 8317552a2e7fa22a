"""Savings among rows of many features. They come from matrix products, and from differences only where in doubt.

With the rows centred, |x|^2 + |y|^2 - 2 x.y is within (D + 8) 2**-52 (|x|^2 + |y|^2) of |x - y|^2, in any order of
summation. Taking that off gives a cost that is not too high, and so a saving that is not too low.
"""

from functools import lru_cache

import numpy as np

from .costs import ComputedCosts, Costs, Formula
from .reading import Array

MANY_FEATURES = 32
MOST_ERROR = 2.0**-32  # of a squared distance; near-duplicates have more, and are computed by differences
UNDERFLOW, OVERFLOW = 1e-300, 1e300
KEPT_COSTS = 2**28  # 2 GiB
KEPT_EXACT_COSTS = 2**25
TILE_COSTS = 2**22
BLOCK_VALUES = 2**15  # so that differences stay in the cache


class WideCosts(ComputedCosts):
    def __init__(self, rows: Array, formula: Formula, weights: Array | None) -> None:
        super().__init__(rows, formula, weights)
        sample = np.sort(rows[:: 1 + len(rows) // 256], axis=0)
        self._centre = sample[len(sample) // 2]
        self._centred = rows[self.candidates]
        self._centred -= self._centre
        self._squares = np.einsum("ij,ij->i", self._centred, self._centred)
        self._kept: dict[int, Array] = {}  # rough costs of some of the candidates that were last asked for
        self._exact = lru_cache(1 + KEPT_EXACT_COSTS // self.n)(self._by_differences)

    def column(self, candidate: int) -> Array:
        return np.asarray(self._exact(int(candidate)))

    def savings(self, multipliers: Array, candidates: Array, level: float) -> Array:
        """One by one, since a box of candidates is near every point."""
        return Costs.savings(self, multipliers, candidates, level)

    def rough_savings(self, multipliers: Array, candidates: Array, level: float) -> tuple[Array, float]:
        savings, gains = dict.fromkeys(candidates.tolist(), 0.0), np.empty(self.n)

        def price(candidate: int, costs: Array) -> None:
            savings[candidate] = np.maximum(np.subtract(multipliers, costs, out=gains), 0, out=gains).sum()

        missing = [candidate for candidate in savings if candidate not in self._kept]
        for candidate in savings.keys() & self._kept.keys():
            price(candidate, self._kept[candidate])
        if len(self._kept) + len(missing) > KEPT_COSTS // self.n:
            self._kept = {candidate: costs for candidate, costs in self._kept.items() if candidate in savings}
        step = 64 + TILE_COSTS // self.n
        for some in (missing[start : start + step] for start in range(0, len(missing), step)):
            for candidate, costs in zip(some, self._rough_costs(some), strict=True):
                price(candidate, costs)
                if len(self._kept) < KEPT_COSTS // self.n:
                    self._kept[candidate] = costs
        return np.maximum(list(savings.values()), level), 4 * MOST_ERROR * float(np.abs(multipliers).sum())

    def _rough_costs(self, candidates: list[int]) -> list[Array]:
        if self.formula.term is not np.square or self._squares.max() > OVERFLOW:  # no product gives it
            return [self._by_differences(candidate) for candidate in candidates]
        centred = self.rows[candidates] - self._centre
        error = error_bound(self.rows.shape[1])
        rough = []
        for candidate, own, products in zip(candidates, centred, (-2 * centred) @ self._centred.T, strict=True):
            squares = self._squares + own @ own
            most_error = error * squares + UNDERFLOW
            totals = squares + products - most_error
            doubtful = np.flatnonzero(most_error > MOST_ERROR * totals)
            totals[doubtful] = self._totals(candidate, self.candidates[doubtful])
            rough.append(self.formula.finish(totals) * self.weights)
        return rough

    def _by_differences(self, candidate: int) -> Array:
        return np.asarray(self.formula.finish(self._totals(candidate, self.candidates)) * self.weights)

    def _totals(self, candidate: int, points: Array) -> Array:
        totals, step = np.empty(len(points)), 1 + BLOCK_VALUES // self.rows.shape[1]
        for start in range(0, len(points), step):
            differences = self.rows[points[start : start + step]]
            differences -= self.rows[candidate]
            totals[start : start + step] = self.formula.term(differences).sum(axis=1)
        return totals


def error_bound(features: int) -> float:
    return (features + 8) * 2.0**-52
