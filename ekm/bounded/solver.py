"""The solver ``ekm-bounded``. The search itself, and numba, are imported only when it runs."""

from typing import TYPE_CHECKING

import numpy as np

from ..description import Solver
from ..distances.metrics import MANY_FEATURES
from ..options import Options
from ..solution import Answer
from .settings import Bounded

if TYPE_CHECKING:
    from ..problem import Problem


def solve(problem: "Problem", options: Options, settings: Bounded) -> Answer:
    from .search import Search

    return Search(problem, options, settings).run()


def warm_up(options: Options) -> None:
    """Reach the kernels that a trivial problem does not."""
    from ..problem import Problem
    from .decomposition.master import min_plus
    from .facilities import root

    root.warm_up()
    min_plus(np.zeros(1), np.zeros(1), np.zeros(1))
    grid = np.indices((7, 7)).reshape(2, -1).T
    solve(Problem.build(grid, 6, "euclidean"), Options(), Bounded())
    for dtype in (np.float32, np.float64):
        solve(Problem(np.tri(MANY_FEATURES, dtype=dtype), 2, "euclidean", None), Options(), Bounded(matrix=False))


SOLVER = Solver(
    solve,
    Bounded,
    title="Bounded search",
    needs=("numba", "highspy"),
    exact=True,
    size_limits=True,
    fixed_medoids=True,
    warm=warm_up,
)
