"""The solver ``ekm-paper``: the paper's own schedule, on one thread. The search itself is in ``schedule``."""

import math
import time
import timeit
from collections.abc import Callable
from functools import cache, partial
from itertools import accumulate
from typing import TYPE_CHECKING

import numpy as np

from ..description import Settings, Solver
from ..options import REPORT_SECONDS, Options, Progress
from ..runtime.machine import reserve
from ..solution import Answer, Stop

if TYPE_CHECKING:
    from ..problem import Problem
    from .schedule import Stage

_TERMS_A_CALL = 10**6  # about a millisecond, so that a timer can read the control that often
_TRIAL_TERMS = 5 * 10**7
_CONTROL_POINTS = 64


def solve(problem: "Problem", options: Options, settings: Settings) -> Answer:
    start, earlier_distances = time.perf_counter(), problem.distance_seconds
    from .schedule import advance

    stage = _empty_stage(problem.n, problem.m, problem.k)
    problem.threads = 1  # for the distances too
    columns, best = problem.columns, np.arange(problem.k)
    floor, count = columns.min(axis=0), math.comb(problem.m, problem.k)
    excess = np.subtract(columns.T, floor[:, None], order="C")  # a row for each point; no sum of these cancels
    item, row, least, done = 0, 0, math.inf, 0
    stopped, reported = None, time.perf_counter()
    build = reported - start - (problem.distance_seconds - earlier_distances)
    try:
        while done < count and options.seconds_left:
            item, row, least, evaluated = advance(columns, excess, stage, best, item, row, least, _TERMS_A_CALL)
            done += evaluated
            if options.progress is not None and time.perf_counter() - reported >= REPORT_SECONDS:
                options.progress(Progress(done / count, math.fsum(columns[best].min(axis=0).tolist())))
                reported = time.perf_counter()
    except KeyboardInterrupt:
        stopped = Stop.INTERRUPT
    if done == count:
        return Answer(best, "numba", proven=True, stopped=stopped, build_seconds=build)
    bound = math.fsum(floor.tolist())
    return Answer(best, "numba", lower_bound=bound, stopped=stopped or Stop.TIME_LIMIT, build_seconds=build)


def _empty_stage(n: int, m: int, k: int) -> "Stage":
    """Room for the combinations of all items but the last, and in it the empty one."""
    from .schedule import Stage

    *starts, rows = accumulate((math.comb(m - 1, size) for size in range(k)), initial=0)
    kind = np.dtype(np.uint16 if m <= 2**16 else np.uint32)
    size = min(rows, 10**30) * (k - 1) * kind.itemsize + 2 * 8 * n * m  # with the costs in both layouts
    reserve(size, f"the paper's schedule for {m:,} candidates at K = {k}")
    return Stage(np.empty((rows, k - 1), kind), np.array(starts), np.array([1] + [0] * (k - 1)))


def _predict(n: int, m: int, d: int, k: int, device: str, threads: int | None) -> float:
    from .estimate import matrix_seconds

    return min(math.comb(m, k) * n, 10**300) / _rate(k) + matrix_seconds(n, m, d, 1)


@cache
def _rate(k: int) -> float:
    """Terms a second. It depends on K and hardly on N."""
    from .schedule import BLOCK

    terms = _CONTROL_POINTS * BLOCK
    times = timeit.repeat(_control(k), number=1, repeat=_TRIAL_TERMS // (terms * k) + 3)
    return terms / float(np.median(times))  # which leaves out the loading of the kernel


@cache
def _control(k: int) -> Callable[[], object]:
    """One block of random combinations on random costs.

    It enters by ``advance``, as a search does: called alone, ``evaluate`` is other machine code, of another speed.
    """
    from .schedule import BLOCK, Stage, advance

    random = np.random.default_rng(0)
    costs = random.random((_CONTROL_POINTS, _CONTROL_POINTS))
    block = random.integers(0, _CONTROL_POINTS, (BLOCK, k - 1), dtype=np.uint16)
    stage = Stage(block, starts=np.array([0]), counts=np.array([BLOCK]))
    unbeatable = -1.0
    return partial(advance, costs, costs, stage, np.arange(k), 0, 0, unbeatable, _CONTROL_POINTS * BLOCK)


SOLVER = Solver(solve, title="EKM", needs=("numba",), exact=True, exhaustive=True, predict=_predict, control=_control)
