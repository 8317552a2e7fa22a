"""Solve time against N, and straight lines through it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, linear_regression, median

from scipy.special import stdtrit

from ..records.record import Outcome, Record
from .cases import finished, group
from .results import Part


@dataclass(frozen=True)
class Line:
    """A least-squares line, with Student's confidence interval for its slope."""

    slope: float
    intercept: float
    low: float
    high: float
    error: float  # root mean square of the residuals


def fit_line(x: Sequence[float], y: Sequence[float], confidence: float) -> Line:
    """Needs three distinct values of ``x``."""
    slope, intercept = linear_regression(x, y)
    squares = math.fsum((b - intercept - slope * a) ** 2 for a, b in zip(x, y, strict=True))
    centre, freedom = fmean(x), len(x) - 2
    spread = math.fsum((a - centre) ** 2 for a in x)
    margin = float(stdtrit(freedom, (1 + confidence) / 2)) * math.sqrt(squares / freedom / spread)
    figures = slope, intercept, slope - margin, slope + margin, math.sqrt(squares / len(x))
    return Line(*(round(figure, 8) for figure in figures))  # the last bits differ between versions of Python


@dataclass(frozen=True)
class Point:
    n: int
    seconds: float  # the median over seeds
    fastest: float
    complete: bool  # False if a run of this size failed: the others' median would then flatter the solver


@dataclass(frozen=True)
class Curve:
    """One solver at one K, on one kind of data and one machine."""

    sample: Record
    data: str
    points: list[Point]
    timeouts: list[tuple[int, float]]  # N and the limit

    def slow_points(self, min_seconds: float) -> list[Point]:
        """The complete sizes above the last at which a run took under ``min_seconds``."""
        start = max((p.n for p in self.points if p.fastest < min_seconds), default=0)
        return [p for p in self.points if p.n > start and p.complete]


def curves(part: Part) -> list[Curve]:
    """Times from different machines or devices never share a curve."""
    ran = [r for r in part.records if r.n and r.k and r.status not in (Outcome.SKIPPED, Outcome.UNAVAILABLE)]
    result = []
    for (*_, data, _), members in group(
        ran, lambda r: (r.experiment, r.label, r.k, part.data_kind(r), r.machine)
    ).items():
        # A job that was killed names no device; it belongs with the others of its machine.
        for device in dict.fromkeys(r.device for r in members if finished(r)) or [None]:
            own = [r for r in members if r.device == device or not finished(r)]
            sizes = sorted(group(own, lambda r: r.n or 0).items())
            points = [point for n, runs in sizes if (point := _point(n, runs))]
            timeouts = {(r.n or 0, r.time_limit) for r in own if r.status is Outcome.TIMEOUT and r.time_limit}
            result.append(Curve(next(filter(finished, own), own[0]), data, points, sorted(timeouts)))
    return result


def _point(n: int, runs: list[Record]) -> Point | None:
    times = [r.solve_seconds for r in runs if finished(r) and r.solve_seconds]
    return Point(n, median(times), min(times), len(times) == len(runs)) if times else None


def names(members: Sequence[Curve], always: Sequence[str]) -> list[str]:
    """A name for each curve, from the traits in ``always`` and whichever others tell the curves apart."""
    traits = [
        {
            "label": c.sample.label,
            "k": f"K = {c.sample.k}",
            "data": c.data,
            "machine": f"machine {c.sample.machine}",
            "device": c.sample.device or "no device",
            "experiment": c.sample.experiment,
        }
        for c in members
    ]
    shown = list(always)
    for trait in ("label", "k", "data", "machine", "device", "experiment"):
        if len({tuple(t[s] for s in [*shown, trait]) for t in traits}) > len(
            {tuple(t[s] for s in shown) for t in traits}
        ):
            shown.append(trait)
    return [", ".join(t[s] for s in shown) for t in traits]
