"""What the PAM libraries need of a problem."""

from typing import TYPE_CHECKING

import numpy as np

from ..distances.metrics import MANY_FEATURES
from ..errors import UnsupportedError
from ..options import Options
from ..runtime import clock
from ..runtime.machine import reserve
from ..solution import Reals, Singles

if TYPE_CHECKING:
    from ..problem import Problem


def square_costs(problem: "Problem", solver: str) -> Reals:
    """Rows are points and columns are candidates, in the memory layout that keeps a candidate contiguous."""
    if problem.m != problem.n:
        raise UnsupportedError(f"{solver} needs a square cost matrix; use ekm-bounded or clarans-textbook")
    if problem.metric_spec.is_wide(problem.values.shape[1]) and (columns := _by_products(problem)) is not None:
        return columns.T
    costs = problem.costs
    if (problem.metric == "precomputed" or callable(problem.metric)) and (costs.min() < 0 or np.diag(costs).any()):
        raise UnsupportedError(f"{solver} needs costs of at least 0, with 0 on the diagonal; use ekm-bounded")
    return costs


def _by_products(problem: "Problem") -> Singles | None:
    """In float32 and in any unit, as users of those libraries compute it for data of many features."""
    from ..distances.products import Products

    reserve(4 * problem.n**2, f"the {problem.n:,} x {problem.n:,} cost matrix")
    start, spec = clock.seconds(), problem.metric_spec
    if spec.kernel is None or (products := Products.among(spec.embed(problem.values), spec.kernel)).has_outliers:
        return None
    columns = np.empty((problem.n, problem.n), dtype=np.float32)
    weights = np.float32(1) if problem.weights is None else problem.weights / problem.weights.max()

    def store(part: slice, tile: Singles) -> None:
        np.multiply(tile, weights, out=columns[part])

    products.each_tile(np.arange(problem.n), store, problem.threads, lower=False)
    problem.distance_seconds += clock.seconds() - start
    return columns


def warm_up(options: Options) -> None:
    from ..problem import Problem

    for dtype in (np.float32, np.float64):
        _by_products(Problem(np.tri(MANY_FEATURES, dtype=dtype), 1, "euclidean", None))


def is_symmetric(problem: "Problem") -> bool:
    given = problem.metric == "precomputed" or callable(problem.metric) or problem.weights is not None
    return not given or np.array_equal(problem.costs, problem.columns)
