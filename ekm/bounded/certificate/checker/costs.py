"""The costs of a problem, and what its candidates save: from a matrix, or from coordinates."""

import hashlib
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .reading import Array

ROUNDING = 1e-13  # of the sums in a bound; NumPy's pairwise summation errs by less than a tenth of this
FEW_AXES = 8  # in more dimensions, a box of points is near almost every medoid


def whole(values: Array) -> bool:
    return all((part == np.floor(part)).all() for part in np.array_split(values, 1 + values.size // 2**20))


@dataclass(frozen=True)
class Formula:
    """A distance is ``finish`` of the ``combine``d ``term``s of the coordinates' differences. It grows with each."""

    term: Callable[[Array], Array] = np.square
    combine: Callable[[Array, Array], Array] = np.add
    finish: Callable[[Array], Array] = lambda total: total
    is_integral: Callable[[Array], bool] = lambda coordinates: False
    any_order: bool = False  # its terms are summed, and their order can change only the last digits


FORMULAS = {
    "sqeuclidean": Formula(is_integral=whole, any_order=True),
    "euclidean": Formula(finish=np.sqrt, any_order=True),
    "floor-euclidean": Formula(finish=lambda total: np.floor(np.sqrt(total)), is_integral=lambda coordinates: True),
    "cityblock": Formula(term=np.abs, is_integral=whole, any_order=True),
    "chebyshev": Formula(term=np.abs, combine=np.maximum, is_integral=whole),
    # The coordinates of these two are unit vectors. 12742.0176 km is the Earth's diameter.
    "haversine": Formula(finish=lambda total: 12742.0176 * np.arcsin(np.minimum(1.0, 0.5 * np.sqrt(total)))),
    "cosine": Formula(finish=lambda total: 0.5 * total, any_order=True),
}


def _originals(rows: Array) -> Array:
    """For each row, the first that equals it."""
    firsts: dict[bytes, int] = {}
    return np.array(
        [firsts.setdefault(hashlib.sha256((row + 0.0).tobytes()).digest(), j) for j, row in enumerate(rows)]
    )


class Costs:
    """Weighted costs, from a matrix with one row per candidate. Equal candidates count once."""

    fixed: tuple[int, ...] = ()  # the candidates that every answer holds

    def __init__(self, rows: Array) -> None:
        self.rows = rows
        self.candidates = np.unique(_originals(rows))
        self.n = rows.shape[1]
        self.integral = whole(rows)

    def column(self, candidate: int) -> Array:
        return np.asarray(self.rows[candidate])

    def block(self, candidates: Array, points: Array) -> Array:
        """A row for each of these candidates."""
        return np.asarray(self.rows[np.ix_(candidates, points)])

    def savings(self, multipliers: Array, candidates: Array, level: float) -> Array:
        """Each candidate's saving, or ``level`` if that is more."""
        return np.maximum([np.maximum(multipliers - self.column(j), 0).sum() for j in candidates], level)

    def rough_savings(self, multipliers: Array, candidates: Array, level: float) -> tuple[Array, float]:
        """Savings that may be too high, and by how much at most."""
        return self.savings(multipliers, candidates, level), 0.0

    def total(self, medoids: list[int]) -> float:
        least = np.full(self.n, np.inf)
        for medoid in medoids:
            least = np.minimum(least, self.column(medoid))
        return math.fsum(least.tolist())

    def scorer(self, leaf: Any) -> Callable[[list[int]], float]:
        """What the answers listed at a leaf cost at least."""
        return self.total


class ComputedCosts(Costs):
    """Weighted costs, from coordinates. Equal points count once too, with the sum of their weights."""

    FEW_POINTS = 0.8  # if no more of them gain from a box, copying those out repays itself
    FEW_CANDIDATES = 8  # so few are priced one by one
    FEW_COSTS = 2**14  # so few are computed at once, with no further boxes
    FEW_MEDOIDS = 64  # so few are compared with every point

    def __init__(self, rows: Array, formula: Formula, weights: Array | None) -> None:
        originals = _originals(rows)
        self.rows, self.formula = rows, formula
        self.candidates = np.unique(originals)
        self.n = len(self.candidates)
        self.weights = np.bincount(originals, weights)[self.candidates].astype(np.float64)
        self.integral = (weights is None or whole(weights)) and formula.is_integral(rows)

    @cached_property
    def axes(self) -> Array:
        return np.asarray(self.rows[self.candidates].T.copy())

    def column(self, candidate: int) -> Array:
        return self._to_box(self.axes, self.weights, self.rows[[candidate]])

    def block(self, candidates: Array, points: Array) -> Array:
        return self._between(self.rows[candidates], self.axes[:, points], self.weights[points])

    def total(self, medoids: list[int]) -> float:
        """Halve boxes of points. Each keeps the medoids that are no further from it than one is from all of it."""
        if len(medoids) <= self.FEW_MEDOIDS or self.rows.shape[1] > FEW_AXES:
            return super().total(medoids)
        least, pending = np.empty(self.n), [(np.arange(self.n), self.rows[medoids])]
        while pending:
            points, sites = pending.pop()
            axes, ones = self.axes[:, points], np.ones(max(len(sites), len(points)))
            if len(points) == 1 or len(points) * len(sites) <= 16 * self.FEW_COSTS:
                least[points] = self._between(sites, axes, self.weights[points]).min(axis=0)
                continue
            to_box = self._to_box(sites.T, ones[: len(sites)], axes.T)
            reach = self._between(sites[[to_box.argmin()]], axes, ones[: len(points)]).max()
            sites = sites[to_box <= reach * (1 + ROUNDING)]
            points = points[np.argsort(axes[np.ptp(axes, axis=1).argmax()])]
            pending += [(half, sites) for half in np.array_split(points, 2)]
        return math.fsum(least.tolist())

    def savings(self, multipliers: Array, candidates: Array, level: float) -> Array:
        """Halve boxes of candidates. One that saves no more than ``level`` needs no closer look."""
        savings = np.full(len(candidates), level)
        pending = [(np.arange(len(candidates)), multipliers, self.axes, self.weights)] if len(candidates) else []
        while pending:
            places, multipliers, axes, weights = pending.pop()
            inside = self.rows[candidates[places]]
            gains = np.maximum(multipliers - self._to_box(axes, weights, inside), 0)
            saving = gains.sum()
            if saving <= level:
                continue
            if len(places) == 1:
                savings[places] = saving
                continue
            near = gains > 0  # the other points gain nothing from any part of the box
            if near.mean() < self.FEW_POINTS:
                multipliers, axes, weights = multipliers[near], axes.compress(near, axis=1), weights[near]
            if len(places) * len(weights) <= self.FEW_COSTS:
                gains = np.maximum(multipliers - self._between(inside, axes, weights), 0)
                savings[places] = np.maximum(gains.sum(axis=1), level)
                continue
            widest = np.ptp(inside, axis=0).argmax()
            places = places[np.argsort(inside[:, widest])]
            parts = np.array_split(places, len(places) if len(places) <= self.FEW_CANDIDATES else 2)
            pending += [(part, multipliers, axes, weights) for part in parts]
        return savings

    def _between(self, sites: Array, axes: Array, weights: Array) -> Array:
        total = np.zeros((len(sites), len(weights)))
        for x, of_sites in zip(axes, sites.T, strict=True):
            total = self.formula.combine(total, self.formula.term(x - of_sites[:, None]))
        return np.asarray(self.formula.finish(total) * weights)

    def _to_box(self, axes: Array, weights: Array, inside: Array) -> Array:
        """Each point's cost to the smallest box around some candidates: no more than to any of them."""
        total = np.zeros(len(weights))
        for x, low, high in zip(axes, inside.min(axis=0), inside.max(axis=0), strict=True):
            nearest = low if low == high else x.clip(low, high)
            total = self.formula.combine(total, self.formula.term(x - nearest))
        return np.asarray(self.formula.finish(total) * weights)
