"""The slope of log time against log N, beside that of the exact count of work."""

import math
from dataclasses import dataclass

from ..config import Fit
from .cases import EXHAUSTIVE
from .curves import Curve, Line, Point, curves, fit_line
from .results import Part

MIN_SIZES = 3  # a confidence interval needs one more point than a line does
_FIXED_COST = "the kernel's fixed cost (vector padding, lane sums and tile edges), whose share falls as N grows"
FLATTER = (
    "A slope below the work count's means that the search gets faster per term as N grows. That does not contradict "
    "an O(N^(K+1)) bound, which only limits growth from above, but the rule counts a miss on either side."
)


@dataclass(frozen=True)
class Slope:
    points: list[Point]
    line: Line
    work: float | None  # the slope of C(N, K) * N over the same sizes; None unless the search is exhaustive


@dataclass(frozen=True)
class Scaling:
    curve: Curve
    k: int
    rule: Fit
    paper_range: Slope | None
    large: Slope | None

    @property
    def within_tolerance(self) -> bool | None:
        if self.large is None or self.large.work is None:
            return None
        return abs(self.large.line.slope - self.large.work) <= self.rule.tolerance

    @property
    def remark(self) -> str:
        """Why the large-N slope is absent or off, as far as the records tell."""
        if self.large is None:
            count = len(self.curve.slow_points(self.rule.min_seconds))
            return f"a large-N fit needs {MIN_SIZES} sizes that take {self.rule.min_seconds:g} s, and has {count}"
        if self.large.work is None or self.within_tolerance:
            return ""
        line = self.large.line
        likely = _FIXED_COST if self.flatter else "a cost matrix that outgrows a cache"
        cause = f"the likely cause is {likely}, or other load on the machine"
        if line.low <= self.large.work <= line.high:
            cause += "; but the interval still holds the work count's slope, so scatter in the times may be all of it"
        return f"the slope is {line.slope - self.large.work:+.2f} from the work count's, since {self.rates}; {cause}"

    @property
    def flatter(self) -> bool:
        """Whether the large-N slope misses the tolerance from below."""
        large = self.large
        return large is not None and large.work is not None and large.work - large.line.slope > self.rule.tolerance

    @property
    def rates(self) -> str:
        """The measured rates at the two ends of the large-N fit."""
        assert self.large is not None
        first, last = self.large.points[0], self.large.points[-1]
        start, end = (_terms(p.n, self.k) / p.seconds / 1e9 for p in (first, last))
        return f"the rate goes from {start:.3g} G terms/s at N = {first.n} to {end:.3g} at N = {last.n}"


def scalings(parts: list[Part]) -> list[Scaling]:
    found = []
    for part in parts:
        for curve in curves(part):
            k = curve.sample.k or 0
            low, high = part.rule.paper_range.get(k, (0, 0))
            in_range = [p for p in curve.points if low <= p.n <= high and p.complete]
            slow = curve.slow_points(part.rule.min_seconds)
            work_k = k if curve.sample.solver in EXHAUSTIVE else None
            slopes = (_slope(points, work_k, part.rule.confidence) for points in (in_range, slow))
            found.append(Scaling(curve, k, part.rule, *slopes))
    return sorted(found, key=lambda scaling: scaling.k)


def _terms(n: int, k: int) -> int:
    return math.comb(n, k) * n


def _slope(points: list[Point], k: int | None, confidence: float) -> Slope | None:
    if len(points) < MIN_SIZES:
        return None
    x = [math.log(p.n) for p in points]
    work = None if k is None else fit_line(x, [math.log(_terms(p.n, k)) for p in points], confidence).slope
    return Slope(points, fit_line(x, [math.log(p.seconds) for p in points], confidence), work)
