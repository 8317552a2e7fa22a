"""The solver ``ekm-bounded``."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..description import Settings, Solver
from ..options import Options, Progress, non_negative
from ..solution import Answer, Stop

if TYPE_CHECKING:
    from ..problem import Problem
    from .search import Search


@dataclass(frozen=True)
class Bounded(Settings):
    gap: float = 0.0
    certificate: bool = False
    matrix: bool | None = None
    start: ArrayLike | None = None

    def __post_init__(self) -> None:
        if non_negative("gap", self.gap) >= 1:
            raise ValueError(f"gap is a fraction below 1 (0.01 is 1%), not {self.gap!r}")
        for name in ("certificate", "matrix"):
            if (value := getattr(self, name)) not in (True, False, None):
                raise ValueError(f"{name} must be True or False, not {value!r}")


class _Halt(Exception):
    pass


def solve(problem: "Problem", options: Options, settings: Bounded) -> Answer:
    from .certificate import write_certificate
    from .search import Search
    from .source import Source

    source = Source(problem, settings.matrix, options.threads)
    k, start = min(problem.k, source.m), None
    if settings.start is not None:
        start = problem.completed(source.twins[problem.checked(settings.start, "start")])[:k]
    search, stopped = Search(source, k, start, replace(options, extras={"certificate": settings.certificate})), None
    source.tick = _watch(search, options, settings.gap)
    try:
        search.run()
    except _Halt as halt:
        stopped = halt.args[0]
    except KeyboardInterrupt:
        stopped = Stop.INTERRUPT
    finally:
        del source.tick  # it refers to the search, and the cycle would keep the matrix alive
    medoids = np.sort(problem.completed(source.originals[search.incumbent.service.medoids]))
    proven, bound, certificate = search.proven, search.lower_bound, None
    if settings.certificate:
        certificate = write_certificate(problem, medoids, bound, proven, search.root.proof)
    if proven and stopped is not Stop.INTERRUPT:
        stopped = None
    return Answer(medoids, "numba", proven, bound, stopped, threads=options.threads, certificate=certificate)


def _watch(search: "Search", options: Options, gap: float) -> Callable[[], None]:
    reported = time.perf_counter()

    def tick() -> None:
        nonlocal reported
        objective = search.incumbent.objective
        if not options.seconds_left:
            raise _Halt(Stop.TIME_LIMIT)
        if gap and objective - search.lower_bound <= gap * abs(objective):
            raise _Halt(Stop.GAP)
        if options.progress is not None and time.perf_counter() - reported >= 0.2:
            options.progress(Progress(None, objective, search.lower_bound))
            reported = time.perf_counter()

    return tick


def warm_up(options: Options) -> None:
    """Reach the kernels that a trivial problem does not."""
    from ..problem import Problem

    grid: Any = np.indices((7, 7)).reshape(2, -1).T
    solve(Problem.build(grid, 6, "euclidean"), Options(), Bounded())


SOLVER = Solver(solve, Bounded, needs=("numba", "highspy"), exact=True, warm=warm_up)
