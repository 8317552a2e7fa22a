"""Checking a certificate, with NumPy alone and none of the solver's code.

For any multipliers u and savings s_j >= sum_i max(0, u_i - c_ij), an answer S costs at least sum(u) - sum_S s_j.
The checker starts from all answers, and itself derives what each step excludes and what each branch holds.
A certificate only supplies multipliers and sets to branch on, so no choice of them can prove a false bound.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

Array = np.ndarray[Any, Any]

FORMATS = (1, 2)  # 2 adds islands
OPTIMAL_GAP = 1e-9  # relative; what "optimal" promises
OBJECTIVE_ERROR = 1e-12  # relative; how far the stated objective may be from the checker's own sum
ROUNDING = 1e-13  # of the sums in a bound; NumPy's pairwise summation errs by less than a tenth of this
MOST_LISTED = 100_000  # answers at one leaf
FREE = -1  # the group of a candidate that is in none


@dataclass(frozen=True)
class Verdict:
    valid: bool
    reason: str
    optimal: bool = False
    objective: float | None = None
    lower_bound: float | None = None

    def __bool__(self) -> bool:
        return self.valid


def check(
    certificate: Mapping[str, Any], rows: Array, metric: str | None = None, weights: Array | None = None
) -> Verdict:
    """``rows`` holds each candidate's weighted costs; or, with a metric and any weights, its coordinates."""
    if metric is not None and metric not in FORMULAS:
        return Verdict(False, f"the checker does not know the metric {metric!r}; it knows {', '.join(FORMULAS)}")
    try:
        costs = Costs(rows) if metric is None else ComputedCosts(rows, FORMULAS[metric], weights)
        return _check_claims(certificate, costs)
    except (ValueError, ArithmeticError) as error:
        return Verdict(False, f"the certificate does not hold: {error}")
    except (LookupError, TypeError, AttributeError) as error:
        return Verdict(False, f"the certificate is malformed: {error!r}")


def _check_claims(certificate: Mapping[str, Any], costs: "Costs") -> Verdict:
    _require(certificate["format"] in FORMATS, f"it has format {certificate['format']!r}; this version reads 1 and 2")
    k, medoids = certificate["k"], _indices(certificate["medoids"], len(costs.rows))
    _require(type(k) is int and len(set(medoids)) == len(medoids) == k, "the medoids are not K different rows")

    objective, bound = costs.total(medoids), float(certificate["lower_bound"])
    error = OBJECTIVE_ERROR * abs(objective)
    _require(abs(objective - certificate["objective"]) <= error, f"the medoids cost {objective}")
    _require(-math.inf < bound <= objective + error, "the lower bound exceeds the objective")
    optimal = objective - bound <= OPTIMAL_GAP * abs(objective)
    statuses = ("feasible", "optimal") if optimal else ("feasible",)
    _require(certificate["status"] in statuses, "its bound is not that status")

    with np.errstate(over="raise", invalid="raise"):
        _check_tree(certificate["nodes"], costs, min(k, len(costs.candidates)), bound)
    return Verdict(True, "proven optimal" if optimal else "the lower bound is proven", optimal, objective, bound)


# The proof


@dataclass(frozen=True)
class Case:
    """The answers of ``k`` of these candidates that take at least one from each of some disjoint groups."""

    k: int
    candidates: Array
    groups: Array  # for each candidate, its group or FREE
    group_count: int

    @property
    def is_empty(self) -> bool:
        groups_left = len(set(self.groups.tolist()) - {FREE})
        return len(self.candidates) < self.k or self.group_count > self.k or groups_left < self.group_count

    def among(self, kept: Array) -> "Case":
        return Case(self.k, self.candidates[kept], self.groups[kept], self.group_count)

    def with_one_of(self, ball: Array) -> "Case":
        group, *others = set(self.groups[ball].tolist())
        _require(not others, "a branch spans groups")
        if group == FREE:
            return Case(self.k, self.candidates, np.where(ball, self.group_count, self.groups), self.group_count + 1)
        # A medoid from part of a group also meets the whole group's demand.
        narrowed = np.where((self.groups == group) & ~ball, FREE, self.groups)
        return Case(self.k, self.candidates, narrowed, self.group_count)


@dataclass(frozen=True)
class Remainder:
    """What a step leaves: an answer below the target lies in ``case``, and saves more than ``needed``."""

    case: Case
    savings: Array
    needed: float


def _check_tree(nodes: Any, costs: "Costs", k: int, bound: float) -> None:
    """Show that no answer costs less than ``bound``."""
    # Among integer totals, all that exceed the next integer down reach the bound.
    target = min(bound, math.nextafter(math.ceil(bound) - 1, math.inf)) if costs.integral else bound
    pending = [(0, Case(k, costs.candidates, np.full(len(costs.candidates), FREE), group_count=0))]
    seen = {0}
    while pending:
        index, case = pending.pop()
        node, remainder = nodes[index], None
        for step in node["steps"]:
            if not case.is_empty:
                remainder = _apply_step(step, case, costs, target, index)
                case = remainder.case
        if case.is_empty:
            continue
        if "branch" in node:
            ball = np.isin(case.candidates, _indices(node["branch"], len(costs.rows)))
            with_medoid, without_medoid = children = _indices(node["children"], len(nodes))
            _require(len(set(children) - seen) == 2, f"node {index} does not branch into two new nodes")
            seen.update(children)
            pending.append((without_medoid, case.among(~ball)))
            if ball.any():
                pending.append((with_medoid, case.with_one_of(ball)))
        elif node.get("enumerate") and remainder is not None:
            _check_by_enumeration(remainder, costs, target, index)
        elif "islands" in node and not isinstance(costs, IslandCosts):
            _require(_bound_by_islands(node, case, costs) >= target, f"the islands of node {index} cost too little")
        else:
            raise ValueError(f"the bound of node {index} is too low")


def _apply_step(step: Any, case: Case, costs: "Costs", target: float, index: int) -> Remainder:
    """Drop each candidate whose best answer has a bound of ``target`` or more."""
    multipliers, level = _numbers(step["multipliers"], costs.n), float(step["level"])
    _require(0 <= level < math.inf, f"node {index} has a bad level")
    savings = costs.savings(multipliers, case.candidates, level)
    most_saved = _most_saved_with_each(savings, case)
    total = multipliers.sum() - ROUNDING * (np.abs(multipliers).sum() + most_saved.max())
    kept = total - most_saved < target
    return Remainder(case.among(kept), savings[kept], needed=total - target)


def _most_saved_with_each(savings: Array, case: Case) -> Array:
    """For each candidate, the most that an answer of the case can save if it holds that candidate.

    The best answer takes each group's leader, then the best of the others. A candidate that is forced in displaces the
    weakest of those others, or its group's leader if that is weaker.
    """
    order = np.argsort(-savings, kind="stable")
    groups, firsts = np.unique(case.groups[order], return_index=True)
    leaders = order[firsts[groups != FREE]]
    others = order[~np.isin(order, leaders)][: case.k - case.group_count]
    weakest = savings[others[-1]] if len(others) else math.inf
    displaced = np.append(np.minimum(savings[leaders], weakest), weakest)[case.groups]  # FREE indexes the last
    most = savings[leaders].sum() + savings[others].sum()
    return np.asarray(most - np.maximum(displaced - savings, 0))


def _check_by_enumeration(remainder: Remainder, costs: "Costs", target: float, index: int) -> None:
    for count, places in enumerate(_answers(remainder.savings, remainder.case.k, remainder.needed)):
        _require(count < MOST_LISTED, f"node {index} leaves too many answers to list")
        medoids = remainder.case.candidates[places].tolist()
        _require(costs.total(medoids) >= target, f"{medoids} beats the bound")


def _answers(savings: Array, k: int, needed: float) -> Iterator[Array]:
    """All sets of k places whose savings exceed ``needed``."""
    order = np.argsort(-savings, kind="stable")
    pending: list[tuple[list[int], int]] = [([], 0)]  # the ranks taken, and the next rank to take or skip
    while pending:
        taken, rank = pending.pop()
        best_completion = [*taken, *range(rank, rank + k - len(taken))]
        if best_completion[-1] >= len(order) or not savings[order[best_completion]].sum() > needed:
            continue
        if len(taken) == k:
            yield order[taken]
        else:
            pending += [(taken, rank + 1), ([*taken, rank], rank + 1)]


# Islands


def _bound_by_islands(node: Any, case: Case, costs: "Costs") -> float:
    """A point pays at least its price, or its least cost on its own island, less what all other medoids save it.

    So an answer costs at least the sum of its parts on each island and in the sea, where the other candidates lie.
    """
    prices = _numbers(node["prices"], costs.n)
    at_sea, taken, tables = np.ones(costs.n, dtype=bool), np.zeros(len(costs.rows), dtype=bool), []
    for island in node["islands"]:
        points, candidates = _indices(island["points"], costs.n), _indices(island["candidates"], len(costs.rows))
        repeats = len(set(points)) < len(points) or len(set(candidates)) < len(candidates)
        _require(not repeats and at_sea[points].all() and not taken[candidates].any(), "islands overlap")
        at_sea[points], taken[candidates] = False, True
        tables.append(_island_bounds(island, IslandCosts(costs, prices, points, candidates)))

    sea = case.candidates[~taken[case.candidates]]
    least = np.full(case.k + 1, np.inf)  # for each count of medoids in the parts so far
    in_the_sea = _bounds_by_count(prices[at_sea], costs.savings(prices, sea, 0.0))[: case.k + 1]
    least[: len(in_the_sea)] = in_the_sea
    for table in tables:
        before, least = least, np.full(case.k + 1, np.inf)
        for count, bound in enumerate(table[: case.k + 1]):
            least[count:] = np.minimum(least[count:], before[: case.k + 1 - count] + (bound - ROUNDING * abs(bound)))
    return float(least[case.k])


def _island_bounds(island: Any, costs: "IslandCosts") -> Array:
    """A bound for each count of medoids on the island."""
    steps = [_numbers(multipliers, costs.n) for multipliers in island["multipliers"]]
    bounds = np.max([_bounds_by_count(step, costs.savings(step, costs.candidates, 0.0)) for step in steps], axis=0)
    bounds[0] = costs.radii.sum() - ROUNDING * np.abs(costs.radii).sum()  # with no medoid, each point pays its radius
    bounds = np.ceil(bounds) if costs.integral else bounds
    for tree in island["trees"]:
        k, bound = tree["k"], float(tree["bound"])
        _require(type(k) is int and 0 < k < len(bounds) and math.isfinite(bound), "an island's tree has a bad claim")
        _check_tree(tree["nodes"], costs, k, bound)
        bounds[k] = max(bounds[k], bound)
    return np.asarray(bounds)


def _bounds_by_count(multipliers: Array, savings: Array) -> Array:
    """From no medoid to all."""
    saved = np.append(0.0, np.cumsum(np.sort(savings)[::-1]))
    error = (ROUNDING + len(savings) * 2.0**-53) * (np.abs(multipliers).sum() + saved)  # a running sum is not pairwise
    return np.asarray(multipliers.sum() - saved - error)


# The costs


def _whole(values: Array) -> bool:
    return bool((values == np.floor(values)).all())


@dataclass(frozen=True)
class Formula:
    """A distance is ``finish`` of the ``combine``d ``term``s of the coordinates' differences. It grows with each."""

    term: Callable[[Array], Array] = np.square
    combine: Callable[[Array, Array], Array] = np.add
    finish: Callable[[Array], Array] = lambda total: total
    is_integral: Callable[[Array], bool] = lambda coordinates: False


FORMULAS = {
    "sqeuclidean": Formula(is_integral=_whole),
    "euclidean": Formula(finish=np.sqrt),
    "floor-euclidean": Formula(finish=lambda total: np.floor(np.sqrt(total)), is_integral=lambda coordinates: True),
    "cityblock": Formula(term=np.abs, is_integral=_whole),
    "chebyshev": Formula(term=np.abs, combine=np.maximum, is_integral=_whole),
    # The coordinates of these two are unit vectors. 12742.0176 km is the Earth's diameter.
    "haversine": Formula(finish=lambda total: 12742.0176 * np.arcsin(np.minimum(1.0, 0.5 * np.sqrt(total)))),
    "cosine": Formula(finish=lambda total: 0.5 * total),
}


def _originals(rows: Array) -> Array:
    """For each row, the first that equals it."""
    firsts: dict[bytes, int] = {}
    return np.array([firsts.setdefault((row + 0.0).tobytes(), j) for j, row in enumerate(rows)])


class Costs:
    """Weighted costs, from a matrix with one row per candidate. Equal candidates count once."""

    def __init__(self, rows: Array) -> None:
        self.rows = rows
        self.candidates = np.unique(_originals(rows))
        self.n = rows.shape[1]
        self.integral = _whole(rows)

    def column(self, candidate: int) -> Array:
        return np.asarray(self.rows[candidate])

    def savings(self, multipliers: Array, candidates: Array, level: float) -> Array:
        """Each candidate's saving, or ``level`` if that is more."""
        return np.maximum([np.maximum(multipliers - self.column(j), 0).sum() for j in candidates], level)

    def total(self, medoids: list[int]) -> float:
        least = np.full(self.n, np.inf)
        for medoid in medoids:
            least = np.minimum(least, self.column(medoid))
        return math.fsum(least.tolist())


class ComputedCosts(Costs):
    """Weighted costs, from coordinates. Equal points count once too, with the sum of their weights."""

    FEW_POINTS = 0.8  # if no more of them gain from a box, copying those out repays itself
    FEW_CANDIDATES = 8  # so few are priced one by one

    def __init__(self, rows: Array, formula: Formula, weights: Array | None) -> None:
        originals = _originals(rows)
        self.rows, self.formula = rows, formula
        self.candidates = np.unique(originals)
        self.n = len(self.candidates)
        self.axes = rows[self.candidates].T.copy()
        self.weights = np.bincount(originals, weights)[self.candidates].astype(np.float64)
        self.integral = (weights is None or _whole(weights)) and formula.is_integral(rows)

    def column(self, candidate: int) -> Array:
        return self._to_box(self.axes, self.weights, self.rows[[candidate]])

    def savings(self, multipliers: Array, candidates: Array, level: float) -> Array:
        """Halve boxes of candidates. One that saves no more than ``level`` needs no closer look."""
        savings = np.full(len(candidates), level)
        pending = [(np.arange(len(candidates)), multipliers, self.axes, self.weights)]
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
            widest = np.ptp(inside, axis=0).argmax()
            places = places[np.argsort(inside[:, widest])]
            parts = np.array_split(places, len(places) if len(places) <= self.FEW_CANDIDATES else 2)
            pending += [(part, multipliers, axes, weights) for part in parts]
        return savings

    def _to_box(self, axes: Array, weights: Array, inside: Array) -> Array:
        """Each point's cost to the smallest box around some candidates: no more than to any of them."""
        total = np.zeros(len(weights))
        for x, low, high in zip(axes, inside.min(axis=0), inside.max(axis=0), strict=True):
            nearest = low if low == high else x.clip(low, high)
            total = self.formula.combine(total, self.formula.term(x - nearest))
        return np.asarray(self.formula.finish(total) * weights)


class IslandCosts(Costs):
    """An island's costs, capped at its radii. A medoid also earns a bonus: what it saves all points elsewhere."""

    def __init__(self, whole: Costs, prices: Array, points: list[int], candidates: list[int]) -> None:
        self.radii, self.n = prices[points], len(points)
        self.candidates = np.arange(len(candidates))
        self.rows, self.bonuses = np.empty((len(candidates), self.n)), np.empty(len(candidates))
        for place, column in enumerate(map(whole.column, candidates)):
            self.rows[place] = np.minimum(column[points], self.radii)
            self.bonuses[place] = np.delete(np.maximum(prices - column, 0), points).sum()
        self.integral = _whole(self.radii) and _whole(self.rows) and _whole(self.bonuses)

    def savings(self, multipliers: Array, candidates: Array, level: float) -> Array:
        return np.asarray(super().savings(multipliers, candidates, level) + self.bonuses[candidates])

    def total(self, medoids: list[int]) -> float:
        return super().total(medoids) - float(self.bonuses[medoids].sum()) * (1 + ROUNDING)


def _numbers(values: Any, count: int) -> Array:
    numbers = np.array(values, dtype=np.float64)
    _require(numbers.shape == (count,) and np.isfinite(numbers).all(), "it has bad multipliers or prices")
    return numbers


def _indices(values: Any, count: int) -> list[int]:
    _require(len(values) and all(type(v) is int and 0 <= v < count for v in values), "an index is out of range")
    return list(values)


def _require(condition: Any, otherwise: str) -> None:
    if not condition:
        raise ValueError(otherwise)
