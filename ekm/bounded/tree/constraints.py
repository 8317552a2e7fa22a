"""Which sets of medoids a node allows, and the allowed set of largest value."""

from typing import NamedTuple

import numpy as np

from ...runtime.jit import compiled, inlined
from ...solution import Floats, Indices, Mask

FREE = -1  # the group of a candidate that is in none


class Constraints(NamedTuple):
    """What the subproblem keeps: choose ``k`` candidates, with at least one from each of some disjoint groups."""

    k: int
    group_count: int
    groups: Indices  # for each candidate, its group or FREE

    def among(self, kept: Mask | Indices) -> "Constraints":
        return Constraints(self.k, self.group_count, self.groups[kept])


def best_choice(values: Floats, constraints: Constraints) -> Indices:
    """The allowed candidates of largest total value, in the order of ``choose``."""
    chosen = np.empty(constraints.k, dtype=np.int64)
    choose(values, constraints.groups, constraints.group_count, chosen)
    return chosen


def by_falling(values: Floats) -> Indices:
    """The places of these values from the largest down, with ties in their given order."""
    return np.argsort(-values, kind="stable")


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
