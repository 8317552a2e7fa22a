"""Walking a tree of cases, each of which steps of multipliers narrow until it is empty."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .costs import ROUNDING, Costs
from .reading import Array, indices, numbers, require

MOST_LISTED = 100_000  # answers at one leaf
FREE = -1  # the group of a candidate that is in none


@dataclass(frozen=True)
class Subcase:
    """The answers of ``k`` of these candidates that take at least one from each of some disjoint groups."""

    k: int
    candidates: Array
    groups: Array  # for each candidate, its group or FREE
    group_count: int
    quotas: tuple[tuple[Array, int], ...] = ()  # further sets of rows, each with the fewest medoids that it holds

    @property
    def is_empty(self) -> bool:
        groups_left = len(set(self.groups.tolist()) - {FREE})
        return len(self.candidates) < self.k or self.group_count > self.k or groups_left < self.group_count

    def among(self, kept: Array) -> "Subcase":
        return replace(self, candidates=self.candidates[kept], groups=self.groups[kept])

    def with_one_of(self, ball: Array) -> "Subcase":
        group, *others = set(self.groups[ball].tolist())
        require(not others, "a branch spans groups")
        if group == FREE:
            return replace(self, groups=np.where(ball, self.group_count, self.groups), group_count=self.group_count + 1)
        # A medoid from part of a group also meets the whole group's demand.
        narrowed = np.where((self.groups == group) & ~ball, FREE, self.groups)
        return replace(self, groups=narrowed)

    def by_quota(self, members: Array, least: Any) -> tuple["Subcase", "Subcase"]:
        """At least so many medoids are among these rows; or fewer, so that the others hold the rest."""
        require(type(least) is int and 1 <= least <= self.k, "a quota is not from 1 to K")
        demands = (members, least), (~members, self.k - least + 1)
        enough, too_few = (replace(self, quotas=(*self.quotas, demand)) for demand in demands)
        return enough, too_few


@dataclass(frozen=True)
class Remainder:
    """What a step leaves: an answer below the target lies in ``case``, and saves more than ``needed``."""

    case: Subcase
    savings: Array
    needed: float


def check_tree(
    nodes: Any, costs: Costs, k: int, bound: float, by_islands: Callable[[Any, Subcase, Costs], float] | None = None
) -> None:
    """Show that no answer costs less than ``bound``."""
    # Among integer totals, all that exceed the next integer down reach the bound.
    target = min(bound, math.nextafter(math.ceil(bound) - 1, math.inf)) if costs.integral else bound
    groups = np.full(len(costs.candidates), FREE)
    groups[list(costs.fixed)] = np.arange(len(costs.fixed))  # each is a group of its own
    pending = [(0, Subcase(k, costs.candidates, groups, len(costs.fixed)))]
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
            members = np.isin(np.arange(len(costs.rows)), indices(node["branch"], len(costs.rows)))
            ball = members[case.candidates]
            with_medoid, without_medoid = children = indices(node["children"], len(nodes))
            require(len(set(children) - seen) == 2, f"node {index} does not branch into two new nodes")
            seen.update(children)
            if "quota" in node:
                pending += zip(children, case.by_quota(members, node["quota"]), strict=True)
                continue
            pending.append((without_medoid, case.among(~ball)))
            if ball.any():
                pending.append((with_medoid, case.with_one_of(ball)))
        elif node.get("enumerate") and remainder is not None:
            _check_by_enumeration(remainder, costs.fixed, costs.scorer(node), target, index)
        elif "islands" in node and by_islands is not None:
            require(by_islands(node, case, costs) >= target, f"the islands of node {index} cost too little")
        else:
            raise ValueError(f"the bound of node {index} is too low")


def _apply_step(step: Any, case: Subcase, costs: Costs, target: float, index: int) -> Remainder:
    """Drop each candidate whose best answer has a bound of ``target`` or more."""
    multipliers, level = numbers(step["multipliers"], costs.n + len(case.quotas)), float(step["level"])
    require(0 <= level < math.inf, f"node {index} has a bad level")
    of_points, of_quotas = multipliers[: costs.n], np.zeros(len(case.candidates))
    for (members, least), multiplier in zip(case.quotas, multipliers[costs.n :], strict=True):
        require(multiplier >= 0, f"node {index} gives a quota a negative multiplier")
        of_quotas += members[case.candidates] * (multiplier / least)  # any answer saves all of it, or more
    rough, excess = costs.rough_savings(of_points, case.candidates, level)
    savings = rough + of_quotas
    most_saved = _most_saved_with_each(savings, case)
    total = multipliers.sum() - ROUNDING * (np.abs(multipliers).sum() + abs(most_saved.max()))
    kept = total - most_saved < target
    if (doubtful := kept & (total - most_saved + case.k * excess >= target)).any():
        doubtful |= most_saved >= most_saved.max() - excess  # and all that may be in the best answer
        savings[doubtful] = costs.savings(of_points, case.candidates[doubtful], level) + of_quotas[doubtful]
        kept = total - _most_saved_with_each(savings, case) < target
    return Remainder(case.among(kept), savings[kept], needed=total - target)


def _most_saved_with_each(savings: Array, case: Subcase) -> Array:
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


def _check_by_enumeration(
    remainder: Remainder, fixed: tuple[int, ...], score: Callable[[list[int]], float], target: float, index: int
) -> None:
    case, free = remainder.case, ~np.isin(remainder.case.candidates, fixed)
    needed = remainder.needed - remainder.savings[~free].sum()
    for count, places in enumerate(_answers(remainder.savings[free], case.k - len(fixed), needed)):
        require(count < MOST_LISTED, f"node {index} leaves too many answers to list")
        medoids = [*case.candidates[free][places].tolist(), *fixed]
        require(score(medoids) >= target, f"{medoids} beats the bound")


def _answers(savings: Array, k: int, needed: float) -> Iterator[Array]:
    """All sets of k places whose savings exceed ``needed``."""
    order = np.argsort(-savings, kind="stable")
    pending: list[tuple[list[int], int]] = [([], 0)]  # the ranks taken, and the next rank to take or skip
    while pending:
        taken, rank = pending.pop()
        best_completion = [*taken, *range(rank, rank + k - len(taken))]
        if max(best_completion, default=-1) >= len(order) or not savings[order[best_completion]].sum() > needed:
            continue
        if len(taken) == k:
            yield order[taken]
        else:
            pending += [(taken, rank + 1), ([*taken, rank], rank + 1)]
