"""What every solver is told, and what it reports while it runs."""

import math
import numbers
import re
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

REPORT_SECONDS = 0.2  # between two calls of ``progress``


@dataclass(frozen=True)
class Progress:
    fraction: float | None  # None where the remaining work is unknown
    objective: float
    lower_bound: float | None = None
    state: dict[str, Any] | None = None  # pass it back as ``resume`` to continue an exhaustive search


@dataclass(frozen=True)
class Options:
    deadline: float = math.inf  # on the clock of time.perf_counter
    threads: int = 1
    device: str = "auto"
    seed: int = 0
    progress: Callable[[Progress], object] | None = None
    extras: Mapping[str, Any] = field(default_factory=dict)  # the further keywords of a user's own function
    listener: Callable[[Any, float | None], object] | None = None  # takes the offers; None if nobody wants them

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - time.perf_counter())

    def offer(self, medoids: Any, bound: float | None = None) -> None:
        """Tell of the best medoids so far, and of a lower bound on the optimum. They are copied, and scored later."""
        if self.listener is not None:
            self.listener(medoids, bound)


def whole_number(name: str, value: object, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise ValueError(f"{name} must be an integer, not {value!r}")
    if int(value) < least:
        raise ValueError(f"{name} must be at least {least}, not {value}")
    return int(value)


def non_negative(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not float(value) >= 0:
        raise ValueError(f"{name} must be a number of at least 0, not {value!r}")
    return float(value)


def is_device(name: str) -> bool:
    return re.fullmatch(r"auto|cpu|mps|cuda(:\d+)?", name) is not None


def checked_device(device: object) -> str:
    if not is_device(str(device)):
        raise ValueError(f"unknown device {str(device)!r}; choose from auto, cpu, cuda, cuda:INDEX, mps")
    return str(device)
