"""BanditPAM++, which estimates the gains of PAM's steps from samples, from banditpam."""

from typing import TYPE_CHECKING

import numpy as np

from ..description import Settings, Solver
from ..errors import UnsupportedError
from ..options import Options
from ..runtime.native_threads import native_threads
from ..runtime.optional import require
from ..solution import Answer

if TYPE_CHECKING:
    from ..problem import Problem

_LOSSES = {"euclidean": "L2", "cityblock": "L1", "chebyshev": "inf", "cosine": "cos"}


def solve(problem: "Problem", options: Options, settings: Settings) -> Answer:
    if problem.metric not in _LOSSES or problem.weights is not None:
        raise UnsupportedError(f"banditpam takes only the metrics {', '.join(_LOSSES)}, without weights; use fasterpam")
    library = require("banditpam", extra="banditpam")
    model = library.KMedoids(problem.k)
    model.seed = options.seed % 2**32
    try:
        with native_threads(options.threads):
            model.fit(problem.values, _LOSSES[str(problem.metric)])
    except (IndexError, RuntimeError) as error:
        raise UnsupportedError(f"banditpam failed ({error}), as it does on very few points; use fasterpam") from None
    return Answer(problem.completed(np.ravel(model.medoids)), "banditpam", threads=options.threads)


SOLVER = Solver(solve, title="BanditPAM", needs=("banditpam",), randomised=True, warm_metric="euclidean")
