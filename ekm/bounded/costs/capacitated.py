"""The costs under size limits. The search stays the same; what a candidate saves and what an answer costs change.

A medoid serves between ``least`` and ``most`` points, so it saves the largest sum of so many of its gains u_i - c_ij,
which may be negative. Sizes count rows, so equal points and candidates are not merged.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from ...assignment.transportation import Sizes, Transport, greedy_labels, transport
from ...options import Options
from ...problem import Problem
from ...solution import Floats, Indices
from ..certificate.proof import Scored
from ..monitor import Monitor, check_time
from .assignment import Assignment
from .kernels import CostView, SparseCosts
from .oracle import Cheapest, Oracle

SELECTION_WORK = 3  # pricing a cost takes this much longer, as the best points have to be selected
TRANSPORT_WORK = 5  # and scoring an answer this much
_ROUNDING = 2e-13  # of the gains' magnitudes, which may cancel; twice what the checker allows
_GAINS_AT_A_TIME = 2**17  # so that they stay in the cache


@dataclass(eq=False)
class CapacitatedOracle(Oracle):
    sizes: Sizes = field(kw_only=True)
    options: Options = field(kw_only=True)

    @classmethod
    def of(cls, problem: Problem, options: Options) -> "CapacitatedOracle":
        plain = Oracle.of_matrix(problem.columns)
        fixed, sizes = np.array(problem.fixed, dtype=np.int64), Sizes(*problem.size_range)
        common = plain._view, plain.distinct, plain.least_costs, plain.integral, options.threads
        return cls(*common, fixed, sizes=sizes, options=options)

    @property
    def work_per_candidate(self) -> int:
        return self.n * SELECTION_WORK

    def assign(self, medoids: Indices) -> Assignment:
        return self._assignment(medoids, self._transport(medoids))

    def assign_quickly(self, medoids: Indices) -> Assignment:
        labels = greedy_labels(self._view.matrix[medoids], self.sizes)
        return self._assignment(medoids, Transport(labels, np.zeros(len(medoids))))

    def _transport(self, medoids: Indices) -> Transport:
        return transport(self._view.matrix[medoids], self.sizes, lambda: check_time(self.options))

    def _assignment(self, medoids: Indices, found: Transport) -> Assignment:
        """A point's second cost is its first, plus what it would lose by moving at the present duals."""
        costs, points, (labels, duals) = self._view.matrix[medoids], np.arange(self.n), found
        adjusted = costs + duals[:, None]
        own = adjusted[labels, points]
        adjusted[labels, points] = np.inf
        first = costs[labels, points]
        return Assignment(medoids.copy(), labels, first, first + np.maximum(adjusted.min(axis=0) - own, 0.0))

    def improve(self, assignment: Assignment, candidates: Indices, monitor: Monitor) -> None:
        """One swap may move every point. So give each cluster its best medoid, assign again, and repeat."""
        from scipy.optimize import linear_sum_assignment  # importing it takes longer than most searches

        candidates = np.setdiff1d(np.union1d(candidates, assignment.medoids), self.fixed)
        free = np.flatnonzero(~np.isin(assignment.medoids, self.fixed))
        costs = self._view.matrix[candidates]
        while len(free):
            monitor.poll(costs.size + self.work_per_answer(len(assignment.medoids)))
            totals = np.array([costs[:, assignment.nearest == cluster].sum(axis=1) for cluster in free])
            medoids = assignment.medoids.copy()
            medoids[free] = candidates[linear_sum_assignment(totals)[1]]
            moved = self.assign(medoids)
            if not moved.total < assignment.total:
                return
            assignment.become(moved)

    def work_per_answer(self, k: int) -> int:
        return k * self.n * TRANSPORT_WORK

    def cheapest(self, answers: Indices, monitor: Monitor) -> Cheapest:
        scored, totals = [], []
        for medoids in answers:
            monitor.poll(self.work_per_answer(len(medoids)))
            labels, duals = self._transport(medoids)
            scored.append(Scored(medoids, duals))
            totals.append(math.fsum(self._view.matrix[medoids[labels], np.arange(self.n)].tolist()))
        return Cheapest(answers[np.argmin(totals)], scored)

    def duals(self, assignment: Assignment) -> Floats:
        return self._transport(assignment.medoids).duals[assignment.nearest]

    def floors(self, multipliers: Floats, caps: Floats) -> Floats:
        """A cluster that needs more points may pay for them, so a multiplier can fall below every cost."""
        return multipliers - (caps - multipliers)

    def core_costs(
        self, multipliers: Floats, caps: Floats, candidates: Indices, k: int, monitor: Monitor
    ) -> SparseCosts:
        """For each candidate, all points that it may serve while the multipliers stay between floors and caps."""
        costs, (least, most) = self._view.matrix[candidates], self.sizes
        at_floors = np.sort(costs - self.floors(multipliers, caps), axis=1)
        worst_loss = np.minimum(at_floors[:, most - 1], 0.0)  # of a point that it takes
        worst_loss = np.maximum(worst_loss, at_floors[:, least - 1]) if least else worst_loss
        losses = costs - caps
        count = max(1, int((losses <= worst_loss[:, None]).sum(axis=1).max()))
        points = np.sort(np.argpartition(losses, count - 1, axis=1)[:, :count], axis=1)
        values = np.take_along_axis(costs, points, axis=1)
        return SparseCosts(count * np.arange(len(candidates) + 1), points.astype(np.uint32).ravel(), values.ravel())

    def _add_savings(self, view: CostView, multipliers: Floats, candidates: Indices, out: Floats) -> None:
        least, most = self.sizes
        rows = max(1, _GAINS_AT_A_TIME // self.n)
        for start in range(0, len(candidates), rows):
            losses = view.matrix[candidates[start : start + rows]] - multipliers
            losses.partition(most - 1, axis=1)
            taken = losses[:, :most]
            if least < most:
                taken.partition(least, axis=1)
                np.minimum(taken[:, least:], 0.0, out=taken[:, least:])
            out[start : start + rows] += _ROUNDING * np.abs(taken).sum(axis=1) - taken.sum(axis=1)
