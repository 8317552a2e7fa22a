"""The alternating (k-means style) heuristic from a random start, from kmedoids."""

from typing import TYPE_CHECKING

from ..description import Settings, Solver
from ..errors import UnsupportedError
from ..options import Options
from ..runtime.optional import require
from ..solution import Answer
from .square import is_symmetric, square_costs, warm_up

if TYPE_CHECKING:
    from ..problem import Problem


def solve(problem: "Problem", options: Options, settings: Settings) -> Answer:
    kmedoids = require("kmedoids", extra="kmedoids")
    costs = square_costs(problem, "alternating")
    if not is_symmetric(problem):  # the library reads rows as points to assign, and as medoids to update
        raise UnsupportedError("alternating needs symmetric costs, and so no weights; use fasterpam")
    result = kmedoids.alternating(costs, problem.k, random_state=options.seed % 2**32)
    return Answer(problem.completed(result.medoids), "kmedoids")


SOLVER = Solver(solve, title="Alternating", needs=("kmedoids",), randomised=True, warm=warm_up)
