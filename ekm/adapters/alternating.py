"""The alternating (k-means style) heuristic from a random start, from kmedoids."""

from typing import TYPE_CHECKING

from ..description import Settings, Solver
from ..optional import require
from ..options import Options
from ..solution import Answer
from .square import square_costs

if TYPE_CHECKING:
    from ..problem import Problem


def solve(problem: "Problem", options: Options, settings: Settings) -> Answer:
    kmedoids = require("kmedoids", extra="kmedoids")
    result = kmedoids.alternating(square_costs(problem, "alternating"), problem.k, random_state=options.seed % 2**32)
    return Answer(problem.completed(result.medoids), "kmedoids")


SOLVER = Solver(solve, needs=("kmedoids",), randomised=True)
