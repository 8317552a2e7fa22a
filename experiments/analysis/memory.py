"""The power of N by which memory grows."""

import math
from dataclasses import dataclass
from statistics import median

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares
from scipy.special import stdtrit

from ..running.record import Record
from .curves import Curve, curves
from .results import Part

MIN_SIZES = 4  # one more than the law has parameters
LEAST_BYTES = 2**20
_MOST_OVERHEAD = 0.95
_DIGITS = 4  # the last ones differ between versions of SciPy


@dataclass(frozen=True)
class MemoryLaw:
    """A fixed overhead plus a multiple of N^power. A fit without the overhead makes any power look lower."""

    overhead: float  # bytes
    power: float
    low: float  # the power's confidence interval
    high: float

    @property
    def text(self) -> str:
        return f"{self.power:.2f} ({self.low:.2f} to {self.high:.2f})"


@dataclass(frozen=True)
class MemoryFit:
    curve: Curve
    added: dict[int, float]  # by N, the median of the bytes that a run added to the worker's resident memory
    law: MemoryLaw | None  # None with too few sizes

    @property
    def bound(self) -> int:
        """The power in the paper's upper bound."""
        return self.curve.k - 1


def memory_fits(parts: list[Part]) -> list[MemoryFit]:
    return [_fit(curve, part.rule.confidence) for part in parts for curve in curves(part)]


def _fit(curve: Curve, confidence: float) -> MemoryFit:
    medians = {point.n: median(map(_added, point.records)) for point in curve.points if point.complete}
    added = {n: size for n, size in medians.items() if size >= LEAST_BYTES}
    return MemoryFit(curve, added, _law(added, confidence) if len(added) >= MIN_SIZES else None)


def _law(added: dict[int, float], confidence: float) -> MemoryLaw:
    """Least squares on logarithms, with Student's interval from the Jacobian."""
    largest, least = max(added), min(added.values())
    x, y = np.log(np.array(list(added)) / largest), np.log(np.array(list(added.values())) / least)

    def misfit(values: NDArray[np.float64]) -> NDArray[np.float64]:
        power, log_factor, overhead = values
        return np.asarray(np.log(overhead + np.exp(log_factor + power * x)) - y)

    # Memory that does not grow fits any power, unless the overhead is held to a share of the least size.
    limits = [0, -np.inf, 0], [np.inf, np.inf, _MOST_OVERHEAD]
    start = max(np.polyfit(x, y, 1)[0], 0.1), y[x.argmax()], 0.1
    found = least_squares(misfit, start, bounds=limits)
    power, _, overhead = map(float, found.x)
    freedom = len(added) - len(start)
    jacobian = np.asarray(found.jac)
    variance = 2 * found.cost / freedom * np.linalg.pinv(jacobian.T @ jacobian)[0, 0]
    margin = float(stdtrit(freedom, (1 + confidence) / 2)) * math.sqrt(variance)
    interval = (round(value, _DIGITS) for value in (power, power - margin, power + margin))
    return MemoryLaw(overhead * least, *interval)


def _added(record: Record) -> int:
    peak, start = record.peak_memory_bytes, record.startup_memory_bytes
    return 0 if peak is None or start is None else peak - start
