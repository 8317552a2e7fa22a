"""CLARANS from pyclustering, faults included."""

import random
import threading
from typing import TYPE_CHECKING, Any

from ..description import Solver
from ..errors import UnsupportedError
from ..options import Options
from ..runtime.optional import require
from ..solution import Answer, Stop, TimeLimitError
from .clarans_textbook import Effort

if TYPE_CHECKING:
    from ..problem import Problem

_lock = threading.Lock()


class _Generator:
    """Stands in for the module ``random`` inside pyclustering, which would reseed the caller's from the system."""

    def __init__(self, options: Options) -> None:
        self._options, self._random = options, random.Random(options.seed)
        self.sample = self._random.sample

    def seed(self) -> None:
        pass

    def randint(self, low: int, high: int) -> int:
        if not self._options.seconds_left:
            raise TimeoutError
        return self._random.randint(low, high)


def solve(problem: "Problem", options: Options, settings: Effort) -> Answer:
    library: Any = require("pyclustering.cluster.clarans", extra="clarans")
    if problem.metric != "sqeuclidean" or problem.weights is not None:
        raise UnsupportedError("clarans takes only the metric sqeuclidean, without weights; use clarans-textbook")
    if problem.k == problem.n:  # the library would look for a non-medoid for ever
        return Answer(list(range(problem.n)), "pyclustering")
    numlocal, maxneighbor = settings.numlocal, settings.maxneighbor or 4
    model = library.clarans(problem.data.tolist(), problem.k, int(numlocal), int(maxneighbor))
    with _lock:
        library.random = _Generator(options)
        try:
            return Answer(model.process().get_medoids(), "pyclustering")
        except TimeoutError:
            # The search is stopped as it draws a swap, so the medoids of the restart under way are whole.
            held = [medoids for medoids in (model.get_medoids(), model._clarans__current) if medoids]
            answer = Answer(min(held, key=problem.objective), "pyclustering", stopped=Stop.TIME_LIMIT)
            raise TimeLimitError("clarans reached the time limit", answer) from None
        finally:
            library.random = random


SOLVER = Solver(solve, Effort, title="CLARANS, pyclustering", needs=("pyclustering",), randomised=True)
