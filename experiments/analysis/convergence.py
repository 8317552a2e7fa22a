"""A solver's gap against time, from the traces of its runs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .cases import gap

Steps = list[tuple[float, float]]  # seconds, and the gap from then on


@dataclass(frozen=True)
class Course:
    """Over the seeds. Each gap holds from its time to the next, and is infinite for a run with no answer yet."""

    seconds: NDArray[np.float64]
    median: NDArray[np.float64]
    low: NDArray[np.float64]  # the quartiles
    high: NDArray[np.float64]


def answers(jobs: pd.DataFrame) -> Course | None:
    """Of one solver's rows of ``gaps.jobs`` on one case. A run without a trace has its one answer at its end."""
    runs = []
    for job in jobs.to_dict("records"):
        answered = pd.notna(job["seconds"]) and pd.notna(job["objective"])
        trace = _trace(job["trace"]) or [[job["seconds"], job["objective"]]] * answered
        runs.append([(point[0], gap(point[1], job["reference_value"])) for point in trace])
    return _over_seeds(runs)


def proofs(jobs: pd.DataFrame) -> Course | None:
    """The same for the excess of the answer over the solver's own lower bound."""
    bounded = [[point for point in _trace(trace) if len(point) == 3 and point[2] > 0] for trace in jobs.trace]
    return _over_seeds([[(seconds, gap(objective, bound)) for seconds, objective, bound in own] for own in bounded])


def _trace(value: object) -> list[list[float]]:
    return value if isinstance(value, list) else []


def _over_seeds(runs: list[Steps]) -> Course | None:
    seconds = np.unique([time for steps in runs for time, _ in steps])
    if not len(seconds):
        return None
    gaps = np.empty((len(runs), len(seconds)))
    for own, steps in zip(gaps, runs, strict=True):
        reached = np.searchsorted([time for time, _ in steps], seconds, side="right")
        own[:] = np.array([np.inf, *(value for _, value in steps)])[reached]
    gaps.sort(axis=0)
    quarter = (len(runs) - 1) // 4
    return Course(seconds, np.median(gaps, axis=0), gaps[quarter], gaps[-1 - quarter])
