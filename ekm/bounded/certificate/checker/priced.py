"""A bound from islands at a price for each medoid, which then share nothing at all."""

import math
from typing import Any

import numpy as np

from .costs import ROUNDING, Costs, whole
from .reading import Array, indices, numbers, require
from .tree import Subcase

COSTS_AT_A_TIME = 2**20
MOST_COSTS = 2**26  # of one island; the search holds no more in all its lists


class ChargedCosts:
    """An island's costs below its radii. Each of its candidates has a charge."""

    def __init__(self, costs: Costs, island: Any, prices: Array) -> None:
        self.points = np.array(indices(island["points"], costs.n))
        self.candidates = np.array(indices(island["candidates"], len(costs.rows)) if island["candidates"] else [], int)
        require(len(set(self.candidates.tolist())) == len(self.candidates), "an island lists a candidate twice")
        self.radii, self.charges = prices[self.points], numbers(island["charges"], len(self.candidates))
        found, step = [(np.empty(0, int), np.empty(0, int), np.empty(0))], 1 + COSTS_AT_A_TIME // len(self.points)
        held = 0
        for start in range(0, len(self.candidates), step):
            block = costs.block(self.candidates[start : start + step], self.points)
            rows, columns = np.nonzero(block < self.radii)
            found.append((start + rows, columns, block[rows, columns]))
            require((held := held + len(rows)) <= MOST_COSTS, "an island has too many costs below its radii")
        self._rows, self._columns, self._values = map(np.concatenate, zip(*found, strict=True))
        self.integral = whole(self.radii) and whole(self._values)
        self.terms = np.bincount(self._rows, minlength=len(self.candidates))  # of each saving
        self.rounding = ROUNDING + (len(self.points) + len(self.candidates)) * 2.0**-53  # its sums are not pairwise

    def savings(self, multipliers: Array) -> Array:
        gains = np.maximum(multipliers[self._columns] - self._values, 0)
        return np.bincount(self._rows, gains, minlength=len(self.candidates))

    def target(self, bound: float, must: Array, may: Array) -> float:
        """If only whole charges are left open, totals lie whole numbers apart, and all above this reach the bound."""
        if not (self.integral and whole(self.charges[may & ~must])):
            return bound
        given = math.fsum(self.charges[must].tolist())
        error = ROUNDING * (abs(given) + abs(bound))
        return min(bound, math.ceil(bound - given + error) - 1 + given + error)


def bound_at_a_price(node: Any, case: Subcase, costs: Costs) -> float:
    """A point pays at least its price, or its least cost on its own island, less what all other medoids save it.

    Add the price of a medoid K times, once for each, and take it off again. Each island takes its charge from that,
    and what is left of it is set against what the medoid saves elsewhere. An answer then costs at least each island's
    least total, the prices of the other points, and all leftovers below 0.
    """
    prices, medoid_price = numbers(node["prices"], costs.n), float(numbers([node["medoid_price"]], 1)[0])
    leftovers, errors = np.zeros(len(costs.rows)), np.zeros(len(costs.rows))
    savings = costs.savings(prices, case.candidates, 0.0)
    leftovers[case.candidates], errors[case.candidates] = (
        medoid_price - savings,
        ROUNDING * (abs(medoid_price) + savings),
    )
    outside, parts = np.ones(costs.n, dtype=bool), [-medoid_price * case.k]
    for given in node["islands"]:
        island = ChargedCosts(costs, given, prices)
        require(outside[island.points].all() and len(set(island.points)) == len(island.points), "islands overlap")
        outside[island.points] = False
        own = island.savings(island.radii)
        leftovers[island.candidates] += own - island.charges
        errors[island.candidates] += (ROUNDING + island.terms * 2.0**-53) * own + ROUNDING * np.abs(island.charges)
        errors[island.candidates] += 2.0**-52 * np.abs(leftovers[island.candidates])  # of this running sum
        parts.append(float(numbers([given["bound"]], 1)[0]))
        _check_island(given["nodes"], island, parts[-1])
    parts += [*prices[outside].tolist(), *np.minimum(leftovers - errors, 0)[case.candidates].tolist()]
    return math.fsum(parts) - ROUNDING * math.fsum(map(abs, parts))


def _check_island(nodes: Any, island: ChargedCosts, bound: float) -> None:
    """Show that no set of its candidates costs less than ``bound``. A case is those that must and may be in the set."""
    m = len(island.candidates)
    pending, seen = [(0, np.zeros(m, dtype=bool), np.ones(m, dtype=bool))], {0}
    while pending:
        index, must, may = pending.pop()
        node = nodes[index]
        for step in node["steps"]:
            multipliers = np.minimum(numbers(step["multipliers"], len(island.points)), island.radii)
            savings = island.savings(multipliers)
            reduced = island.charges - savings
            best = must | (may & (reduced < 0))
            size = np.abs(multipliers).sum() + (np.abs(island.charges) + savings)[may].sum()
            least = multipliers.sum() + reduced[best].sum() - island.rounding * size
            target = island.target(bound, must, may)
            if least >= target:
                break
            settled = may & ~must & (least + np.abs(reduced) >= target)  # going against these costs too much
            must, may = must | (settled & best), may & (best | ~settled)
        else:
            require("branch" in node, f"the bound of an island's node {index} is too low")
            (candidate,), (opened, closed) = indices(node["branch"], m), indices(node["children"], len(nodes))
            require(len({opened, closed} - seen) == 2, f"an island's node {index} does not branch into two new nodes")
            seen |= {opened, closed}
            only = np.arange(m) == candidate
            if may[candidate]:
                pending.append((opened, must | only, may))
            if not must[candidate]:
                pending.append((closed, must, may & ~only))
