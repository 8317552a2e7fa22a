"""What the PAM libraries need of a problem."""

from typing import TYPE_CHECKING

import numpy as np

from ..errors import UnsupportedError
from ..solution import Floats

if TYPE_CHECKING:
    from ..problem import Problem


def square_costs(problem: "Problem", solver: str) -> Floats:
    """Rows are points and columns are candidates, in the memory layout that keeps a candidate contiguous."""
    if problem.m != problem.n:
        raise UnsupportedError(f"{solver} needs a square cost matrix; use ekm-bounded or clarans-textbook")
    costs = problem.costs
    if (problem.metric == "precomputed" or callable(problem.metric)) and (costs.min() < 0 or np.diag(costs).any()):
        raise UnsupportedError(f"{solver} needs costs of at least 0, with 0 on the diagonal; use ekm-bounded")
    return costs


def is_symmetric(problem: "Problem") -> bool:
    given = problem.metric == "precomputed" or callable(problem.metric) or problem.weights is not None
    return not given or np.array_equal(problem.costs, problem.columns)
