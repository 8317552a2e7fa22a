"""CLARA, which runs PAM on samples of the points, from scikit-learn-extra."""

import warnings
from typing import TYPE_CHECKING

from ..description import Settings, Solver
from ..errors import MissingLibraryError, UnsupportedError
from ..options import Options
from ..solution import Answer

if TYPE_CHECKING:
    from ..problem import Problem

_METRICS = ("sqeuclidean", "euclidean", "cityblock", "chebyshev", "cosine")  # those that mean the same there


def solve(problem: "Problem", options: Options, settings: Settings) -> Answer:
    if problem.metric not in _METRICS or problem.weights is not None:
        raise UnsupportedError(f"clara takes only the metrics {', '.join(_METRICS)}, without weights; use fasterpam")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about distutils, K = 1 and duplicate medoids
        try:
            from sklearn_extra.cluster import CLARA
        except Exception as error:  # a wheel built for NumPy 1 fails with more than ImportError
            raise MissingLibraryError(
                f"scikit-learn-extra cannot be imported ({error}); scripts/setup builds it, given a C compiler"
            ) from error
        model = CLARA(problem.k, metric=problem.metric, random_state=options.seed % 2**32).fit(problem.data)
    # Its medoid_indices_ can pair one sample's positions with another sample's rows. Its inertia_ is of the centres.
    medoids = [(problem.data == centre).all(axis=1).argmax() for centre in model.cluster_centers_]
    return Answer(problem.completed(medoids), "scikit-learn-extra")


SOLVER = Solver(solve, needs=("scikit-learn-extra", "scikit-learn"), randomised=True)
