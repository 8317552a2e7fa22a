"""The costs under size limits, where a medoid serves between ``least`` and ``most`` points."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .costs import ROUNDING, Costs, whole
from .reading import Array, indices, numbers, require

_HUGE = 1e290  # stands for the loss on a point that cannot be served; understating it only weakens the bound


class SizedCosts(Costs):
    """Sizes count rows, and two equal candidates may both be needed, so nothing is merged."""

    def __init__(self, rows: Array, least: Any, most: Any, fixed: list[int]) -> None:
        self.rows, self.n = rows, rows.shape[1]
        require(type(least) is type(most) is int and 0 <= least <= most <= self.n, "it has bad size limits")
        self.least, self.most, self.fixed = least, most, tuple(fixed)
        self.candidates = np.arange(len(rows))
        self.integral = whole(rows)

    def savings(self, multipliers: Array, candidates: Array, level: float) -> Array:
        """A candidate takes its ``least`` largest gains, and up to ``most`` while they are positive."""
        savings = np.empty(len(candidates))
        for place, candidate in enumerate(candidates):
            gains = np.sort(multipliers - self.rows[candidate])[::-1][: self.most]
            gains[self.least :] = np.maximum(gains[self.least :], 0)
            gains = np.maximum(gains, -_HUGE)
            savings[place] = gains.sum() + ROUNDING * np.abs(gains).sum()
        return savings

    def total_of(self, medoids: list[int], labels: Any) -> float:
        """The cost of one assignment, which must keep the limits."""
        sizes = np.bincount(indices(labels, len(medoids)), minlength=len(medoids))
        kept = len(labels) == self.n and self.least <= sizes.min() and sizes.max() <= self.most
        require(kept, "the labels break the size limits")
        return math.fsum(self.rows[np.array(medoids)[labels], np.arange(self.n)].tolist())

    def scorer(self, leaf: Any) -> Callable[[list[int]], float]:
        """For any duals: let each point pay its least cost and dual, and refund the most that a cluster can collect."""
        given = {frozenset(entry["medoids"]): entry for entry in leaf.get("scored", [])}

        def least_total(medoids: list[int]) -> float:
            entry = given.get(frozenset(medoids), {"medoids": medoids, "tolls": [0] * len(medoids)})
            duals = numbers(entry["tolls"], len(medoids))
            paid = (self.rows[indices(entry["medoids"], len(self.rows))] + duals[:, None]).min(axis=0)
            refunds = np.maximum(self.least * duals, self.most * duals)
            rounding = ROUNDING * (np.abs(paid[paid < np.inf]).sum() + np.abs(refunds).sum()) if duals.any() else 0.0
            return math.fsum([*paid.tolist(), *(-refunds).tolist(), -rounding])

        return least_total
