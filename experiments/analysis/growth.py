"""Whether a solver's effort grows exponentially in N, or as a power of it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from ..config import Fit
from .curves import Curve, Point, curves
from .lines import Line, fit_line
from .results import Part

MIN_SIZES = 4
MARGIN = 10.0  # in Akaike's criterion; over a few sizes, scatter alone gives differences of 2 to 5
OVERRUN = 3.0  # a time-out that had already passed a power law by this factor casts doubt on it


class Law(StrEnum):
    EXPONENTIAL = "exponential"
    POWER = "power law"
    UNDECIDED = "undecided"
    TOO_FEW = "too few sizes"


@dataclass(frozen=True)
class Models:
    """Both laws, fitted to one measure of effort."""

    efforts: Mapping[int, float]  # by N
    exponential: Line  # log effort against N
    power: Line  # log effort against log N

    @classmethod
    def fit(cls, efforts: Mapping[int, float], confidence: float) -> Self | None:
        if len(efforts) < MIN_SIZES:
            return None
        y = [math.log(effort) for effort in efforts.values()]
        return cls(
            efforts, fit_line(list(efforts), y, confidence), fit_line(list(map(math.log, efforts)), y, confidence)
        )

    def better(self, margin: float) -> Law:
        # Both models have two parameters, so the criteria differ by 2 * points * log(ratio of errors).
        factor = math.exp(margin / (2 * len(self.efforts)))
        if self.exponential.error * factor < self.power.error:
            return Law.EXPONENTIAL
        return Law.POWER if self.power.error * factor < self.exponential.error else Law.UNDECIDED

    def two_powers_explain(self) -> bool:
        """A sum of two powers bends like an exponential where the steeper takes over. Akaike's criterion decides."""
        x, y = np.log(list(self.efforts)), np.log(list(self.efforts.values()))

        def misfit(lines: NDArray[np.float64]) -> NDArray[np.float64]:
            return np.asarray(np.logaddexp(np.polyval(lines[:2], x), np.polyval(lines[2:], x)) - y)

        through_the_ends = np.concatenate([np.polyfit(x[:2], y[:2], 1), np.polyfit(x[-2:], y[-2:], 1)])
        residuals = least_squares(misfit, through_the_ends).fun
        penalty = math.exp(2 / len(x))  # for its two further parameters
        return math.sqrt(np.mean(residuals**2)) * penalty < self.exponential.error

    def predict(self, n: float) -> float:
        """By the model with the smaller error."""
        return math.exp(self.exponential.at(n) if self.better(0) is Law.EXPONENTIAL else self.power.at(math.log(n)))


@dataclass(frozen=True)
class Growth:
    curve: Curve
    rule: Fit
    iterations: dict[int, int]  # by N, of the hardest seed; empty unless the solver counts them
    nodes: dict[int, int]

    @property
    def by_time(self) -> Models | None:
        # Fixed overhead bends a power law upwards on log-log axes, so very short runs would pass for exponential.
        slow = self.curve.slow_points(self.rule.min_seconds)
        return Models.fit({p.n: p.seconds for p in slow}, self.rule.confidence)

    @property
    def measure(self) -> str:
        return "iterations" if self.iterations else "time"

    @property
    def models(self) -> Models | None:
        """Counts repeat exactly, so they decide wherever there are any."""
        return Models.fit(self.iterations, self.rule.confidence) if self.iterations else self.by_time

    @property
    def law(self) -> Law:
        models = self.models
        if models is None:
            return Law.TOO_FEW
        law = models.better(MARGIN)
        sizes = list(models.efforts.items())
        larger = Models.fit(dict(sizes[-max(MIN_SIZES, len(sizes) // 2) :]), self.rule.confidence)
        if larger is None or larger.better(0) is not law:
            return Law.UNDECIDED
        in_doubt = self._overran(models) if law is Law.POWER else models.two_powers_explain()
        return Law.UNDECIDED if in_doubt else law

    def _overran(self, models: Models) -> bool:
        spent = [(r.n, r.iterations if self.iterations else r.solve_seconds) for r in self.curve.timeouts]
        return any(effort > OVERRUN * models.predict(n) for n, effort in spent if n and effort)


def growths(parts: list[Part]) -> list[Growth]:
    return [
        Growth(curve, part.rule, _hardest(curve.points, "iterations"), _hardest(curve.points, "nodes"))
        for part in parts
        for curve in curves(part)
    ]


def _hardest(points: list[Point], count: str) -> dict[int, int]:
    counts = {p.n: [getattr(record, count) for record in p.records] for p in points if p.complete}
    return {n: max(values) for n, values in counts.items() if None not in values and any(values)}
