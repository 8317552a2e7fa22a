"""The slope of log memory against log N."""

import math
from dataclasses import dataclass
from statistics import median

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from ..running.record import Record
from .curves import Curve, curves
from .lines import Line, fit_line
from .results import Part

MIN_SIZES = 4
LEAST_BYTES = 2**20


@dataclass(frozen=True)
class MemoryFit:
    curve: Curve
    added: dict[int, float]  # by N, the median of the bytes that a run added to the worker's resident memory
    line: Line | None  # None with too few sizes

    @property
    def expected(self) -> int:
        """The paper's exponent."""
        return self.curve.k - 1

    def with_overhead(self) -> tuple[float, float]:
        """The power and the fixed bytes of ``fixed + factor * N^power``, by least squares on logarithms."""
        assert self.line is not None
        x, y = np.log(list(self.added)), np.log(list(self.added.values()))
        least = min(self.added.values())

        def misfit(values: NDArray[np.float64]) -> NDArray[np.float64]:
            power, log_factor, share = values
            return np.asarray(np.log(share * least + np.exp(log_factor + power * x)) - y)

        start = self.line.slope, self.line.intercept, 0.1
        power, _, share = least_squares(misfit, start, bounds=([-np.inf, -np.inf, 0], [np.inf, np.inf, 1])).x
        return float(power), float(share * least)


def memory_fits(parts: list[Part]) -> list[MemoryFit]:
    return [_fit(curve, part.rule.confidence) for part in parts for curve in curves(part)]


def _fit(curve: Curve, confidence: float) -> MemoryFit:
    medians = {point.n: median(map(_added, point.records)) for point in curve.points if point.complete}
    added = {n: size for n, size in medians.items() if size >= LEAST_BYTES}
    if len(added) < MIN_SIZES:
        return MemoryFit(curve, added, None)
    x, y = list(map(math.log, added)), list(map(math.log, added.values()))
    return MemoryFit(curve, added, fit_line(x, y, confidence))


def _added(record: Record) -> int:
    peak, start = record.peak_memory_bytes, record.startup_memory_bytes
    return 0 if peak is None or start is None else peak - start
