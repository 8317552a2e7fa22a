"""The slope of log time against log N, beside that of the exact count of work."""

import math
from dataclasses import dataclass, replace

from ..config import Fit
from .cases import is_exhaustive
from .curves import Clock, Curve, Point, curves
from .lines import Line, fit_line
from .published import paper
from .results import Part

MIN_SIZES = 3  # a confidence interval needs one more point than a line does


@dataclass(frozen=True)
class Slope:
    points: list[Point]
    line: Line
    work: float | None  # the slope of C(N, K) * N over the same sizes; None unless the search is exhaustive

    @property
    def span(self) -> str:
        return f"{self.points[0].n} to {self.points[-1].n}"


@dataclass(frozen=True)
class Scaling:
    curve: Curve
    rule: Fit
    paper_range: Slope | None
    large: Slope | None
    unscaled: "Scaling | None" = None  # the same fits to the times as measured, where the curve's are scaled

    @property
    def raw(self) -> "Scaling":
        return self.unscaled or self

    @property
    def judged(self) -> bool:
        """Whether this is the paper's own schedule, at one of the paper's values of K."""
        return self.curve.sample.solver == paper().schedule and self.curve.k in paper().slopes

    def rates(self, slope: Slope) -> str:
        """The measured rates at the two ends of a fit. A slope equals the work count's if they are the same."""
        first, last = slope.points[0], slope.points[-1]
        start, end = (terms(p.n, self.curve.k) / p.seconds / 1e9 for p in (first, last))
        return f"the rate goes from {start:.3g} G terms/s at N = {first.n} to {end:.3g} at N = {last.n}"


def terms(n: int, k: int) -> int:
    """The work of an exhaustive search: one term for each point under each combination."""
    return math.comb(n, k) * n


def scalings(parts: list[Part]) -> list[Scaling]:
    found = []
    for part in parts:
        for curve, raw in zip(curves(part, Clock.PROCESSOR, scaled=True), curves(part, Clock.PROCESSOR), strict=True):
            unscaled = _scaling(raw, part.rule) if curve.scaled else None
            found.append(replace(_scaling(curve, part.rule), unscaled=unscaled))
    return sorted(found, key=lambda scaling: scaling.curve.k)


def _scaling(curve: Curve, rule: Fit) -> Scaling:
    low, high = (paper().ranges | rule.paper_range).get(curve.k, (0, 0))
    in_range = [p for p in curve.points if low <= p.n <= high and p.complete]
    slow = curve.slow_points(rule.min_seconds)
    return Scaling(curve, rule, _slope(curve, in_range, rule.confidence), _slope(curve, slow, rule.confidence))


def _slope(curve: Curve, points: list[Point], confidence: float) -> Slope | None:
    if len(points) < MIN_SIZES:
        return None
    x = [math.log(p.n) for p in points]
    y = [math.log(p.seconds) for p in points]
    # A repeat that lacks a size, as all but one lack the longest runs, takes the median there.
    keys = dict.fromkeys(key for p in points for key in p.times)
    repeats = [[math.log(p.times.get(key, p.seconds)) for p in points] for key in keys]
    line = fit_line(x, y, confidence, repeats)
    if not is_exhaustive(curve.sample.solver):
        return Slope(points, line, None)
    # The work count itself bends on these axes. That is no noise, so the interval comes from the time per term.
    work = [math.log(terms(p.n, curve.k)) for p in points]
    per_term = fit_line(x, [time - count for time, count in zip(y, work, strict=True)], confidence, repeats)
    work_slope = fit_line(x, work, confidence).slope
    low, high = (round(work_slope + end, 8) for end in (per_term.low, per_term.high))
    return Slope(points, replace(line, low=low, high=high), work_slope)
