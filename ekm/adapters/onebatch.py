"""OneBatchPAM, which scores all candidates on one batch of the points, from onebatch."""

from functools import partial
from typing import TYPE_CHECKING, Any

from ..description import Settings, Solver
from ..distances.metrics import IN_SCIKIT_LEARN
from ..errors import UnsupportedError
from ..options import Options
from ..runtime.native_threads import native_threads
from ..runtime.optional import require
from ..solution import Answer

if TYPE_CHECKING:
    from ..problem import Problem


def solve(problem: "Problem", options: Options, settings: Settings) -> Answer:
    if problem.metric not in IN_SCIKIT_LEARN:
        raise UnsupportedError(f"onebatch takes only the metrics {', '.join(IN_SCIKIT_LEARN)}; use fasterpam")
    library = require("onebatch", extra="onebatch")
    from sklearn.metrics.pairwise import euclidean_distances

    # By that name, scikit-learn would compute squared distances without a matrix product.
    squared = partial(euclidean_distances, squared=True)
    metric: Any = (lambda X, Y, _: squared(X, Y)) if problem.metric == "sqeuclidean" else problem.metric
    model = library.OneBatchPAM(problem.k, metric, random_state=options.seed)
    with native_threads(options.threads):
        model.fit(problem.values, sample_weight=problem.weights)
    return Answer(problem.completed(model.medoid_indices_), "onebatch", threads=options.threads)


SOLVER = Solver(solve, title="OneBatchPAM", needs=("onebatch", "scikit-learn"), randomised=True)
