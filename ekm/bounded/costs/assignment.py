"""Each point's two cheapest medoids."""

from typing import NamedTuple

import numpy as np

from ...distances.narrow import BLOCK
from ...runtime.jit import compiled
from ...solution import Floats, Indices
from .kernels import CostView, cost_block


class Assignment(NamedTuple):
    """Some medoids, and how they serve each point."""

    medoids: Indices
    nearest: Indices  # a place in ``medoids``
    first: Floats  # the cost there
    second: Floats  # the cost at the next best medoid

    @property
    def total(self) -> float:
        return float(self.first.sum())

    def become(self, other: "Assignment") -> None:
        """In place."""
        for old, new in zip(self, other, strict=True):
            old[:] = new


def assign(view: CostView, medoids: Indices) -> Assignment:
    n = len(view.weights)
    assignment = Assignment(medoids.copy(), np.zeros(n, dtype=np.int64), np.empty(n), np.empty(n))
    reassign(view, assignment)
    return assignment


@compiled
def reassign(view: CostView, assignment: Assignment) -> None:
    buffer = np.empty(BLOCK)
    assignment.first[:] = np.inf
    assignment.second[:] = np.inf
    for start in range(0, len(assignment.first), BLOCK):
        nearest, first, second = assignment.nearest[start:], assignment.first[start:], assignment.second[start:]
        for place, medoid in enumerate(assignment.medoids):
            costs = cost_block(view, medoid, start, buffer)
            for i in range(len(costs)):
                cost, least = costs[i], first[i]
                nearest[i] = place if cost < least else nearest[i]
                first[i] = min(cost, least)
                second[i] = min(max(cost, least), second[i])
