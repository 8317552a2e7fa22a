"""pbp-pmedian, a rival exact solver."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from ..description import Settings, Solver
from ..options import Options
from ..runtime.native_threads import native_threads
from ..runtime.optional import require
from ..solution import Answer, Floats
from .rescaling import greedy_medoids, refine

if TYPE_CHECKING:
    from ..problem import Problem

_BITS = 22  # of a known answer's total, in the costs that the library sees


def solve(problem: "Problem", options: Options, settings: Settings) -> Answer:
    """Its tolerances are absolute: it calls wrong answers optimal on small costs, and stalls or fails on large ones."""
    require("pbp_pmedian", extra="pbp")
    columns = problem.columns
    if np.abs(columns).max() * problem.n < 2**_BITS and (columns == np.floor(columns)).all():
        return _run(problem, columns, options)
    excess = columns - columns.min(axis=0)

    def attempt(costs: Floats, unit: float, _: Answer) -> Answer:
        return _run(problem, np.ldexp(costs, _BITS - np.frexp(unit)[1]), options)  # a power of two is exact

    greedy = Answer(greedy_medoids(excess.T, problem.k), "greedy")
    return refine(excess, greedy, lambda medoids: excess[medoids].min(axis=0).sum(), attempt)


def _run(problem: "Problem", columns: Floats, options: Options) -> Answer:
    library = require("pbp_pmedian", extra="pbp")
    with _highs_threads(options.threads), native_threads(options.threads):
        _, medoids, _, status, engine = library.solve(columns, problem.k, time_limit=min(options.seconds_left, 1e9))
    if status == 0:
        return Answer(
            problem.completed(sorted(medoids)), f"pbp-pmedian ({engine})", proven=True, threads=options.threads
        )
    if status == 1 or not options.seconds_left:
        raise TimeoutError("pbp-pmedian reached the time limit")
    raise RuntimeError(f"pbp-pmedian failed with status {status}")


@contextmanager
def _highs_threads(count: int) -> Iterator[None]:
    """The library cannot be told, but HiGHS keeps the thread count of its first run until it is reset."""
    highspy = require("highspy", extra="pbp")
    highspy.Highs.resetGlobalScheduler(True)
    first = highspy.Highs()
    first.setOptionValue("output_flag", False)
    first.setOptionValue("threads", count)
    first.run()
    try:
        yield
    finally:
        highspy.Highs.resetGlobalScheduler(True)


SOLVER = Solver(solve, needs=("pbp-pmedian",), exact=True)
