"""A record's ``trace``: how its objective and bound moved, from the answers that its solver offered."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ekm import Problem
from ekm.offers import Offer, objectives
from ekm.solution import check_bound

from .record import Record

MOST_POINTS = 40
_TICK = 1e-7  # records round their times to this


def with_trace(record: Record, problem: Problem, offers: Sequence[Offer]) -> Record:
    """The record's own answer is the last point. A solver that timed out without one keeps its best offer."""
    best: Offer | None = None
    least, bound = math.inf, None
    points: list[list[float]] = []
    for offer, objective in zip(offers, objectives(problem, offers), strict=True):
        if objective < least:
            best, least = offer, objective
        if offer.lower_bound is not None and math.isfinite(offer.lower_bound):
            bound = max(float(offer.lower_bound), -math.inf if bound is None else bound)
        point = _point(max(_TICK, round(offer.seconds, 7)), least, bound)
        if best is not None and (not points or point[1:] != points[-1][1:]):
            points.append(point)
    if best is None or record.seconds is None:
        return record
    if record.medoids is None:
        record = replace(record, medoids=best.medoids.tolist(), objective=least)
    assert record.objective is not None and record.seconds is not None
    check_bound(bound, min(least, record.objective), "an offer")
    earlier = _thinned([point for point in points if point[0] < record.seconds])
    return replace(record, trace=[*earlier, _point(record.seconds, record.objective, record.lower_bound)])


def _point(seconds: float, objective: float, bound: float | None) -> list[float]:
    return [seconds, objective] if bound is None else [seconds, objective, min(bound, objective)]


def _thinned(points: list[list[float]]) -> list[list[float]]:
    """Of too many, keep the first, and the last in each of some spans that are equal on a logarithmic axis of time."""
    points = list({point[0]: point for point in points}.values())
    if len(points) < MOST_POINTS:
        return points
    first, *others = points
    span = math.log(others[-1][0] / first[0]) / (MOST_POINTS - 3)
    return [first, *{math.log(point[0] / first[0]) // span: point for point in others}.values()]
