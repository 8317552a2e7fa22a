"""The best answer so far, and the cutoff that it sets."""

import math

import numpy as np

from .costs.assignment import Assignment
from .costs.oracle import Oracle

TOLERANCE = 5e-10  # half of what "optimal" promises; the other half is room for rounding
_INTEGRAL_GAIN = 0.999  # with whole costs a better answer gains at least 1; the rest is room for rounding


class Incumbent:
    def __init__(self, oracle: Oracle, assignment: Assignment, tolerance: float = TOLERANCE) -> None:
        self._integral, self._tolerance = oracle.integral, tolerance
        self._costs_may_cancel = oracle.least_costs.min() < 0
        self.assignment = assignment
        self.objective = self._total(assignment)

    @property
    def cutoff(self) -> float:
        """No answer that costs this much or more is worth finding."""
        cutoff = self.objective - self._tolerance * abs(self.objective)
        return min(cutoff, self.objective - _INTEGRAL_GAIN) if self._integral else cutoff

    def stated(self, bound: float) -> float:
        """A bound on the answers below the cutoff, as one on all answers."""
        bound = min(bound, self.cutoff)
        return float(np.ceil(bound)) if self._integral else bound

    def offer(self, assignment: Assignment) -> None:
        """Keep this answer if it is better."""
        objective = self._total(assignment)
        if objective < self.objective:
            self.assignment, self.objective = assignment, objective

    def _total(self, assignment: Assignment) -> float:
        costs = assignment.first
        return math.fsum(costs.tolist()) if self._costs_may_cancel else float(costs.sum())
