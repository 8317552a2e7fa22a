"""The Lagrangian relaxation of "each point is served exactly once".

With a multiplier u_i for each point, candidate j saves s_j = sum_i max(0, u_i - c_ij), and every answer S costs at
least sum(u) - sum_S s_j. The subproblem is to find the allowed S that saves most, which gives a lower bound.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..geometry import BLOCK
from ..jit import compiled, inlined
from ..solution import Floats, Indices

Mask = NDArray[np.bool_]

FREE = -1  # the group of a candidate that is in none
ALLOWANCE = 2 * BLOCK * 2.0**-52  # for rounding, as a share of a sum of up to a thousand terms


class Constraints(NamedTuple):
    """What the subproblem keeps: choose ``k`` candidates, with at least one from each of some disjoint groups."""

    k: int
    group_count: int
    groups: Indices  # for each candidate, its group or FREE

    def among(self, kept: Mask | Indices) -> "Constraints":
        return Constraints(self.k, self.group_count, self.groups[kept])


@dataclass(frozen=True)
class Relaxation:
    """The subproblem's solution."""

    chosen: Indices  # places among the candidates
    saved: float  # the sum of their savings
    bound: float  # less an allowance for rounding


def relax(multipliers: Floats, savings: Floats, constraints: Constraints) -> Relaxation:
    chosen = best_choice(savings, constraints)
    saved = float(savings[chosen].sum())
    bound = multipliers.sum() - saved - _rounding_allowance(multipliers, saved, constraints.k)
    return Relaxation(chosen, saved, float(bound))


def bounds_by_count(multipliers: Floats, savings: Floats) -> Floats:
    """The bound for each count of medoids, from none to all."""
    saved = np.append(0.0, np.cumsum(np.sort(savings)[::-1]))
    return np.asarray(multipliers.sum() - saved - _rounding_allowance(multipliers, saved[-1], len(savings)))


def reduced_costs(savings: Floats, chosen: Indices, constraints: Constraints) -> Floats:
    """For each candidate, how much the bound rises if it has to be a medoid.

    It displaces the weakest free choice, or its group's leader if that is weaker.
    """
    leaders, others = chosen[: constraints.group_count], chosen[constraints.group_count :]
    weakest = savings[others[0]] if len(others) else np.inf
    displaced_by_group = np.append(np.minimum(savings[leaders], weakest), weakest)  # FREE indexes the last
    return np.asarray(np.maximum(displaced_by_group[constraints.groups] - savings, 0.0))


def best_choice(values: Floats, constraints: Constraints) -> Indices:
    """The allowed candidates of largest total value, in the order of ``choose``."""
    chosen = np.empty(constraints.k, dtype=np.int64)
    choose(values, constraints.groups, constraints.group_count, chosen)
    return chosen


def by_falling(values: Floats) -> Indices:
    """The places of these values from the largest down, with ties in their given order."""
    return np.argsort(-values, kind="stable")


def _rounding_allowance(multipliers: Floats, saved: float, k: int) -> float:
    """Several times the worst rounding error of the sums, so that the checker's own sums clear the bound too."""
    roundings = 2 * BLOCK + k + 4 * len(multipliers) / BLOCK
    return float(roundings * 2.0**-52 * (np.abs(multipliers).sum() + abs(saved)))


@compiled
def choose(values: Floats, groups: Indices, group_count: int, chosen: Indices) -> None:
    """Fill ``chosen`` with each group's leader, then the best of the rest, the weakest of which comes first."""
    chosen[:] = -1
    for j in range(len(values)):
        group = groups[j]
        if group != FREE and (chosen[group] < 0 or values[j] > values[chosen[group]]):
            chosen[group] = j

    heap = chosen[group_count:]
    if not len(heap):
        return
    keys = np.full(len(heap) + 1, -np.inf)
    keys[-1] = np.inf  # stands for a missing right child
    for j in range(len(values)):
        if values[j] > keys[0] and (groups[j] == FREE or chosen[groups[j]] != j):
            _replace_least(heap, keys, j, values[j])


@inlined
def _replace_least(heap: Indices, keys: Floats, item: int, key: float) -> None:
    """Put an item in place of the root of a binary min-heap, and sift it down."""
    at = 0
    while 2 * at + 1 < len(heap):
        left = 2 * at + 1
        child = left + (keys[left + 1] < keys[left])
        if keys[child] >= key:
            break
        heap[at], keys[at] = heap[child], keys[child]
        at = child
    heap[at], keys[at] = item, key
