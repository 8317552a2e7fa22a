"""Straight lines, with Student's intervals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, linear_regression, stdev

from scipy.special import stdtrit

_DIGITS = 8  # the last bits differ between versions of Python


@dataclass(frozen=True)
class Line:
    slope: float
    intercept: float
    low: float  # the slope's confidence interval
    high: float
    error: float  # root mean square of the residuals

    @property
    def text(self) -> str:
        return f"{self.slope:.2f} ({self.low:.2f} to {self.high:.2f})"

    def at(self, x: float) -> float:
        return self.intercept + self.slope * x


def fit_line(
    x: Sequence[float], y: Sequence[float], confidence: float, repeats: Sequence[Sequence[float]] = ()
) -> Line:
    """Least squares over three or more values of ``x``.

    The interval covers the scatter about the line. ``repeats`` are the separate measurements of ``y``, if there are
    several; the interval then also covers the variation between their own slopes.
    """
    slope, intercept = linear_regression(x, y)
    squares = math.fsum((b - intercept - slope * a) ** 2 for a, b in zip(x, y, strict=True))
    centre, freedom = fmean(x), len(x) - 2
    spread = math.fsum((a - centre) ** 2 for a in x)
    margin = _student(freedom, confidence) * math.sqrt(squares / freedom / spread)
    if len(repeats) > 1:
        slopes = [linear_regression(x, repeat).slope for repeat in repeats]
        between = _student(len(slopes) - 1, confidence) * stdev(slopes) / math.sqrt(len(slopes))
        margin = math.hypot(margin, between)
    figures = slope, intercept, slope - margin, slope + margin, math.sqrt(squares / len(x))
    return Line(*(round(figure, _DIGITS) for figure in figures))


def _student(freedom: int, confidence: float) -> float:
    return float(stdtrit(freedom, (1 + confidence) / 2))
