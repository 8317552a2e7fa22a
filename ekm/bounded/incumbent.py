"""The best answer so far, and the cutoff that it sets."""

import math

from .source import Source
from .swap import Assignment

TOLERANCE = 5e-10  # half of what "optimal" promises; the other half is room for rounding
_INTEGRAL_GAIN = 0.999  # with whole costs a better answer gains at least 1; the rest is room for rounding


class Incumbent:
    def __init__(self, source: Source, assignment: Assignment) -> None:
        self._integral = source.integral
        self._costs_may_cancel = source.least_costs.min() < 0
        self.assignment = assignment
        self.objective = self._total(assignment)

    @property
    def cutoff(self) -> float:
        """No answer that costs this much or more is worth finding."""
        cutoff = self.objective - TOLERANCE * abs(self.objective)
        return min(cutoff, self.objective - _INTEGRAL_GAIN) if self._integral else cutoff

    def offer(self, assignment: Assignment) -> None:
        """Keep this answer if it is better."""
        objective = self._total(assignment)
        if objective < self.objective:
            self.assignment, self.objective = assignment, objective

    def _total(self, assignment: Assignment) -> float:
        costs = assignment.first
        return math.fsum(costs.tolist()) if self._costs_may_cancel else float(costs.sum())
