"""PAM with its BUILD start, from scikit-learn-extra, or from kmedoids where that cannot be imported."""

import warnings
from typing import TYPE_CHECKING

import numpy as np

from ..description import Settings, Solver
from ..options import Options
from ..runtime.optional import require
from ..solution import Answer
from .square import is_symmetric, square_costs, warm_up

if TYPE_CHECKING:
    from ..problem import Problem

_USUAL_BACKEND = "scikit-learn-extra"
_MAX_SWAPS = 10_000  # never reached: both libraries stop at a local optimum


def solve(problem: "Problem", options: Options, settings: Settings) -> Answer:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about distutils, K = 1 and duplicate medoids
        try:
            from sklearn_extra.cluster import KMedoids
        except Exception:  # a wheel built for NumPy 1 fails with more than ImportError
            return _with_kmedoids(problem, "kmedoids (fallback: scikit-learn-extra is unavailable)")
        if not is_symmetric(problem):
            return _with_kmedoids(problem, "kmedoids (fallback: scikit-learn-extra needs symmetric costs)")
        costs = np.asarray(square_costs(problem, "pam").T, dtype=np.float64)  # it sums in the type that it gets
        model = KMedoids(problem.k, metric="precomputed", method="pam", init="build", max_iter=_MAX_SWAPS)
        return Answer(problem.completed(model.fit(costs).medoid_indices_), _USUAL_BACKEND)


def _with_kmedoids(problem: "Problem", backend: str) -> Answer:
    kmedoids = require("kmedoids", extra="kmedoids")
    result = kmedoids.pam(square_costs(problem, "pam"), problem.k, max_iter=_MAX_SWAPS, init="build")
    return Answer(problem.completed(result.medoids), backend)


SOLVER = Solver(
    solve,
    title="PAM",
    needs=("scikit-learn-extra", "scikit-learn", "kmedoids"),
    usual_backend=_USUAL_BACKEND,
    warm=warm_up,
)
