"""How fast the processor is while a job runs.

Even processor time can double within a hundredth of a second, as the clock rate changes or another virtual machine
takes the core's other hardware thread. A fixed piece of the solver's own work, the control, slows down alike.
"""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from statistics import harmonic_mean
from typing import NamedTuple

from ekm import Solution

from .job import Job

_INTERVAL_SECONDS = 0.002

Control = Callable[[], object]


class Run(NamedTuple):
    solution: Solution
    control_seconds: float | None  # the control's time at the run's mean speed


def control_for(job: Job) -> Control | None:
    """Only a scaling experiment is gauged, and only where a timer can interrupt the solver."""
    can_interrupt = sys.platform != "win32" and threading.current_thread() is threading.main_thread()
    if can_interrupt and job.experiment.kind == "scaling" and job.built_in and job.built_in.control and job.task.k:
        return job.built_in.control(job.task.k)
    return None


def gauged(solve: Callable[[], Solution], control: Control | None) -> Run:
    """Time the control before, during and after ``solve``. The solution's times leave the control out."""
    if control is None:
        return Run(solve(), None)
    before = _reading(control)
    during: list[_Reading] = []
    start = _now()
    with _interrupted_by(lambda: during.append(_reading(control))):
        solution = solve()
    whole = _since(start)
    readings = [before, *during, _reading(control)]

    wall_share = 1 - sum(reading.cost.wall for reading in during) / whole.wall
    processor_share = 1 - sum(reading.cost.processor for reading in during) / whole.processor if whole.processor else 1
    solution = replace(
        solution,
        distance_seconds=solution.distance_seconds * wall_share,
        build_seconds=solution.build_seconds * wall_share,
        solve_seconds=solution.solve_seconds * wall_share,
        cpu_seconds=solution.cpu_seconds * processor_share,
    )
    times = [reading.seconds for reading in readings if reading.seconds]  # a coarse clock may not have moved
    return Run(solution, round(harmonic_mean(times), 9) if times else None)


class _Seconds(NamedTuple):
    wall: float
    processor: float


class _Reading(NamedTuple):
    seconds: float  # the control's processor time
    cost: _Seconds  # of taking the reading


def _now() -> _Seconds:
    return _Seconds(time.perf_counter(), time.process_time())


def _since(start: _Seconds) -> _Seconds:
    end = _now()
    return _Seconds(end.wall - start.wall, end.processor - start.processor)


def _reading(control: Control) -> _Reading:
    start = _now()
    control()  # untimed: a large problem has pushed the control out of the cache, and a small one has not
    warm = _now()
    control()
    return _Reading(_since(warm).processor, _since(start))


@contextmanager
def _interrupted_by(action: Callable[[], None]) -> Iterator[None]:
    """Call ``action`` at even intervals, on this thread, so that it runs on the solver's core."""
    running = True

    def on_alarm(*_: object) -> None:
        if running:
            action()
            signal.setitimer(signal.ITIMER_REAL, _INTERVAL_SECONDS)

    earlier_handler = signal.signal(signal.SIGALRM, on_alarm)
    earlier_timer = signal.setitimer(signal.ITIMER_REAL, _INTERVAL_SECONDS)
    try:
        yield
    finally:
        running = False
        signal.setitimer(signal.ITIMER_REAL, *earlier_timer)
        signal.signal(signal.SIGALRM, earlier_handler)
