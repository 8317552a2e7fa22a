"""FasterPAM from a random start, from kmedoids."""

from typing import TYPE_CHECKING

from ..description import Settings, Solver
from ..options import Options
from ..runtime.optional import require
from ..solution import Answer
from .square import square_costs, warm_up

if TYPE_CHECKING:
    from ..problem import Problem


def solve(problem: "Problem", options: Options, settings: Settings) -> Answer:
    kmedoids = require("kmedoids", extra="kmedoids")
    threads = options.threads if problem.n >= 1000 else 1  # the library's own rule
    costs = square_costs(problem, "fasterpam")
    result = kmedoids.fasterpam(costs, problem.k, random_state=options.seed % 2**32, n_cpu=threads)
    return Answer(problem.completed(result.medoids), "kmedoids", threads=threads)


SOLVER = Solver(solve, title="FasterPAM", needs=("kmedoids",), randomised=True, warm=warm_up)
