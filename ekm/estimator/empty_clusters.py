"""Giving every medoid a point.

Among distances a medoid keeps at least its own row. Among other costs it may be no point's cheapest choice.
"""

from dataclasses import replace

import numpy as np

from ..problem import Problem
from ..solution import Indices, Solution, Status
from ..solving import solve

_CANDIDATES_AT_A_TIME = 64
MOST_COSTS_TO_PROVE = 200 * 200  # the search under size limits is slower, and the user asked for none


def has_empty_cluster(solution: Solution) -> bool:
    return len(np.unique(solution.labels)) < len(solution.medoids)


def without_empty_clusters(solution: Solution, problem: Problem, seconds: float | None) -> Solution:
    """An answer to ``problem``, whose ``min_size`` is 1, from a solution that was found without that limit."""
    medoids = _with_idle_replaced(solution, problem)
    labels, distances = problem.assign(medoids)
    objective = problem.total(distances)
    filled = replace(solution, medoids=medoids, labels=labels, distances=distances, objective=objective)
    if objective <= solution.objective:
        return filled
    filled = replace(filled, status=Status.FEASIBLE)  # the lower bound holds, since a limit only raises the optimum
    if solution.status is not Status.OPTIMAL or problem.n * problem.m > MOST_COSTS_TO_PROVE:
        return filled
    limited = solve(
        problem.data,
        problem.k,
        metric=problem.metric,
        weights=problem.weights,
        min_size=1,
        max_size=problem.max_size,
        time_limit=seconds,
        threads=problem.threads,
        as_given=True,
    )
    if limited.status is Status.OPTIMAL or limited.objective < objective:
        return limited
    return replace(filled, stopped=limited.stopped)


def _with_idle_replaced(solution: Solution, problem: Problem) -> Indices:
    """In place of the medoids that serve nobody, those to which some point can move at the least extra cost."""
    busy = solution.medoids[np.unique(solution.labels)]
    paid = solution.distances * (1 if problem.weights is None else problem.weights)
    parts = np.array_split(np.arange(problem.m), -(-problem.m // _CANDIDATES_AT_A_TIME))
    extra = np.concatenate([(problem.columns_of(part) - paid).min(axis=1) for part in parts])
    extra[busy] = -np.inf
    return np.sort(np.argsort(extra, kind="stable")[: problem.k])
