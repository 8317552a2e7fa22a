"""Local search under size limits, where one swap may move every point."""

import numpy as np

from ...solution import Indices
from ..costs.assignment import Assignment
from ..costs.oracle import Oracle
from ..monitor import Monitor


def improve(oracle: Oracle, assignment: Assignment, candidates: Indices, monitor: Monitor) -> None:
    """Give each cluster its best medoid, assign again, and repeat. It works in place."""
    from scipy.optimize import linear_sum_assignment  # importing it takes longer than most searches

    candidates = np.setdiff1d(np.union1d(candidates, assignment.medoids), oracle.fixed)
    free = np.flatnonzero(~np.isin(assignment.medoids, oracle.fixed))
    costs = oracle.view.matrix[candidates]
    while len(free):
        monitor.poll(costs.size + oracle.work_per_answer(len(assignment.medoids)))
        totals = np.array([costs[:, assignment.nearest == cluster].sum(axis=1) for cluster in free])
        medoids = assignment.medoids.copy()
        medoids[free] = candidates[linear_sum_assignment(totals)[1]]
        moved = oracle.assign(medoids)
        if not moved.first.sum() < assignment.first.sum():
            return
        for old, new in zip(assignment, moved, strict=True):
            old[:] = new
