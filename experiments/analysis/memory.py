"""The slope of log memory against log N."""

import math
from dataclasses import dataclass
from statistics import median

from ..running.record import Record
from .curves import Curve, curves
from .lines import Line, fit_line
from .results import Part

MIN_SIZES = 4
LEAST_BYTES = 2**20  # below this, the allocator's own steps hide the solver's arrays


@dataclass(frozen=True)
class MemoryFit:
    curve: Curve
    added: dict[int, float]  # by N, the median of the bytes that a run added to the worker's resident memory
    line: Line | None  # None with too few sizes

    @property
    def expected(self) -> int:
        """The paper's exponent."""
        return self.curve.k - 1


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
