"""Whether a solver's time grows exponentially in N, or as a power of it."""

import math
from dataclasses import dataclass
from enum import StrEnum

from ..config import Fit
from .curves import Curve, Line, Point, curves, fit_line
from .results import Part

MIN_SIZES = 4
MARGIN = 10.0  # in Akaike's criterion; over a few sizes, timing noise alone gives differences of 2 to 5


class Law(StrEnum):
    EXPONENTIAL = "exponential"
    POWER = "power law"
    UNDECIDED = "undecided"
    TOO_FEW = "too few sizes"


@dataclass(frozen=True)
class Growth:
    curve: Curve
    rule: Fit
    points: list[Point]
    exponential: Line | None = None  # log time against N
    power: Line | None = None  # log time against log N

    @property
    def law(self) -> Law:
        if self.exponential is None or self.power is None:
            return Law.TOO_FEW
        # Both models have two parameters, so the criteria differ by 2 * points * log(ratio of errors).
        factor = math.exp(MARGIN / (2 * len(self.points)))
        if self.exponential.error * factor < self.power.error:
            return Law.EXPONENTIAL
        return Law.POWER if self.power.error * factor < self.exponential.error else Law.UNDECIDED

    def predict(self, n: float) -> float:
        """Seconds by the model with the smaller error."""
        assert self.exponential is not None and self.power is not None
        line, x = (self.exponential, n) if self.exponential.error < self.power.error else (self.power, math.log(n))
        return math.exp(line.intercept + line.slope * x)


def growths(parts: list[Part]) -> list[Growth]:
    return [_growth(curve, part.rule) for part in parts for curve in curves(part)]


def _growth(curve: Curve, rule: Fit) -> Growth:
    # Fixed overhead bends a power law upwards on log-log axes, so very short runs would pass for exponential.
    points = curve.slow_points(rule.min_seconds)
    if len(points) < MIN_SIZES:
        return Growth(curve, rule, points)
    y = [math.log(p.seconds) for p in points]
    exponential = fit_line([p.n for p in points], y, rule.confidence)
    return Growth(curve, rule, points, exponential, fit_line([math.log(p.n) for p in points], y, rule.confidence))
