"""How fast the processor is while a job runs.

Even processor time can double from one second to the next, as the clock rate changes or another virtual machine takes
the core's other hardware thread. A fixed piece of the solver's own work, the control, slows down alike.
"""

import time
from collections.abc import Callable
from statistics import harmonic_mean, median

from .job import Job

_TRIALS = 3  # their median is safe from one interrupt, or one cold cache


class Gauge:
    """It measures nothing unless the job belongs to a scaling experiment and its solver has a control."""

    def __init__(self, job: Job) -> None:
        control = job.built_in.control if job.built_in and job.experiment.kind == "scaling" else None
        self._control = control(job.task.k) if control and job.task.k else None
        self._readings: list[float] = []

    def read(self) -> None:
        """Call it before and after a run, and at even intervals during a long one."""
        if self._control and (seconds := median(_processor_seconds(self._control) for _ in range(_TRIALS))):
            self._readings.append(seconds)

    @property
    def seconds(self) -> float | None:
        """The control's time at the run's mean speed."""
        return round(harmonic_mean(self._readings), 9) if self._readings else None


def _processor_seconds(action: Callable[[], object]) -> float:
    start = time.process_time()
    action()
    return time.process_time() - start
