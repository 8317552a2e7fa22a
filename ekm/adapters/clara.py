"""CLARA, which runs PAM on samples of the points, from scikit-learn-extra."""

import warnings
from typing import TYPE_CHECKING, Any

from ..description import Settings, Solver
from ..distances.metrics import IN_SCIKIT_LEARN
from ..errors import MissingLibraryError, UnsupportedError
from ..options import Options
from ..runtime.native_threads import native_threads
from ..solution import Answer, Floats

if TYPE_CHECKING:
    from ..problem import Problem


def solve(problem: "Problem", options: Options, settings: Settings) -> Answer:
    if problem.metric not in IN_SCIKIT_LEARN or problem.weights is not None:
        raise UnsupportedError(
            f"clara takes only the metrics {', '.join(IN_SCIKIT_LEARN)}, without weights; use fasterpam"
        )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about distutils, K = 1 and duplicate medoids
        try:
            from sklearn_extra.cluster import CLARA
        except Exception as error:  # a wheel built for NumPy 1 fails with more than ImportError
            raise MissingLibraryError(
                f"scikit-learn-extra cannot be imported ({error}); scripts/setup builds it, given a C compiler"
            ) from error
        with native_threads(options.threads):
            found = _centres_of_each_sample(CLARA, problem, options.seed)
    answers = [problem.completed([(problem.data == row).all(axis=1).argmax() for row in centres]) for centres in found]
    return Answer(min(answers, key=problem.objective), "scikit-learn-extra", threads=options.threads)


def _centres_of_each_sample(clara: Any, problem: "Problem", seed: int) -> list[Floats]:
    """The library keeps only the last sample's centres, but calls ``transform`` to score those of each."""
    found = []

    class Recording(clara):  # type: ignore[misc]
        def transform(self, X: Floats) -> Any:
            found.append(self.cluster_centers_)
            return super().transform(X)

    Recording(problem.k, metric=problem.metric, random_state=seed % 2**32).fit(problem.data)
    return found


SOLVER = Solver(solve, title="CLARA", needs=("scikit-learn-extra", "scikit-learn"), randomised=True)
