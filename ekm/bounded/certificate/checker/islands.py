"""A bound from islands: parts of the problem that only the count of medoids couples."""

import math
from typing import Any

import numpy as np

from .costs import ROUNDING, Costs, whole
from .reading import Array, indices, numbers, require
from .tree import Subcase, check_tree


class IslandCosts(Costs):
    """An island's costs, capped at its radii. A medoid also earns a bonus: what it saves all points elsewhere."""

    def __init__(self, costs: Costs, prices: Array, points: list[int], candidates: list[int]) -> None:
        self.radii, self.n = prices[points], len(points)
        self.candidates = np.arange(len(candidates))
        self.rows, self.bonuses = np.empty((len(candidates), self.n)), np.empty(len(candidates))
        for place, column in enumerate(map(costs.column, candidates)):
            self.rows[place] = np.minimum(column[points], self.radii)
            self.bonuses[place] = np.delete(np.maximum(prices - column, 0), points).sum()
        self.integral = whole(self.radii) and whole(self.rows) and whole(self.bonuses)

    def savings(self, multipliers: Array, candidates: Array, level: float) -> Array:
        return np.asarray(super().savings(multipliers, candidates, level) + self.bonuses[candidates])

    def total(self, medoids: list[int]) -> float:
        return super().total(medoids) - float(self.bonuses[medoids].sum()) * (1 + ROUNDING)


def bound_by_islands(node: Any, case: Subcase, costs: Costs) -> float:
    """A point pays at least its price, or its least cost on its own island, less what all other medoids save it.

    So an answer costs at least the sum of its parts on each island and on the remainder, the other candidates.
    """
    prices = numbers(node["prices"], costs.n)
    in_remainder, taken, tables = np.ones(costs.n, dtype=bool), np.zeros(len(costs.rows), dtype=bool), []
    for island in node["islands"]:
        points, candidates = indices(island["points"], costs.n), indices(island["candidates"], len(costs.rows))
        repeats = len(set(points)) < len(points) or len(set(candidates)) < len(candidates)
        require(not repeats and in_remainder[points].all() and not taken[candidates].any(), "islands overlap")
        in_remainder[points], taken[candidates] = False, True
        tables.append(_island_bounds(island, IslandCosts(costs, prices, points, candidates)))

    remainder = case.candidates[~taken[case.candidates]]
    least = np.full(case.k + 1, np.inf)  # for each count of medoids in the parts so far
    of_remainder = _bounds_by_count(prices[in_remainder], costs.savings(prices, remainder, 0.0))[: case.k + 1]
    least[: len(of_remainder)] = of_remainder
    for table in tables:
        before, least = least, np.full(case.k + 1, np.inf)
        for count, bound in enumerate(table[: case.k + 1]):
            least[count:] = np.minimum(least[count:], before[: case.k + 1 - count] + (bound - ROUNDING * abs(bound)))
    return float(least[case.k])


def _island_bounds(island: Any, costs: IslandCosts) -> Array:
    """A bound for each count of medoids on the island."""
    steps = [numbers(multipliers, costs.n) for multipliers in island["multipliers"]]
    bounds = np.max([_bounds_by_count(step, costs.savings(step, costs.candidates, 0.0)) for step in steps], axis=0)
    bounds[0] = costs.radii.sum() - ROUNDING * np.abs(costs.radii).sum()  # with no medoid, each point pays its radius
    bounds = np.ceil(bounds) if costs.integral else bounds
    for tree in island["trees"]:
        k, bound = tree["k"], float(tree["bound"])
        require(type(k) is int and 0 < k < len(bounds) and math.isfinite(bound), "an island's tree has a bad claim")
        check_tree(tree["nodes"], costs, k, bound)
        bounds[k] = max(bounds[k], bound)
    return np.asarray(bounds)


def _bounds_by_count(multipliers: Array, savings: Array) -> Array:
    """From no medoid to all."""
    saved = np.append(0.0, np.cumsum(np.sort(savings)[::-1]))
    error = (ROUNDING + len(savings) * 2.0**-53) * (np.abs(multipliers).sum() + saved)  # a running sum is not pairwise
    return np.asarray(multipliers.sum() - saved - error)
