"""Outside exact solvers have absolute tolerances, so they are given costs in units of a known answer's total."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..solution import Answer, Floats

_TOO_COARSE = 100  # an answer this many times below the unit may be an artefact of the tolerances


def refine(
    excess: Floats, answer: Answer, total: Callable[[Any], float], attempt: Callable[[Floats, float, Answer], Answer]
) -> Answer:
    """Repeat ``attempt(costs, unit, answer so far)`` until the answer's total is near the unit, or it stops."""
    unit = total(answer.medoids) or float(np.min(excess, where=excess > 0, initial=1.0))
    while True:
        answer = attempt(np.minimum(excess, 2 * unit), unit, answer)  # a cost above a known total is in no optimum
        found = total(answer.medoids)
        if not 0 < found < unit / _TOO_COARSE:
            return answer
        answer, unit = replace(answer, proven=False, lower_bound=None), found
        if answer.stopped:
            return answer


def greedy_medoids(costs: Floats, k: int, fixed: tuple[int, ...] = ()) -> list[int]:
    medoids = list(fixed)
    served = costs[:, medoids].min(axis=1, initial=np.inf)
    while len(medoids) < k:
        totals = np.minimum(costs, served[:, None]).sum(axis=0)
        totals[medoids] = np.inf
        medoids.append(int(totals.argmin()))
        served = np.minimum(served, costs[:, medoids[-1]])
    return medoids
