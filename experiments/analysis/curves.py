"""A solver's time against N."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from operator import attrgetter
from statistics import median

from ..running.record import Outcome, Record
from .cases import finished, group
from .results import Part
from .titles import solver_title

Timer = Callable[[Record], float | None]


class Clock(StrEnum):
    """Each times the solver alone, without distances or model building."""

    WALL = "wall"
    PROCESSOR = "processor"  # it leaves out the waits for other processes


@dataclass(frozen=True)
class Point:
    n: int
    records: list[Record]  # the finished ones
    times: dict[Hashable, float]  # by repeat: the seeds of the data and of the solver
    complete: bool  # False if a run of this size failed: the others' median would then flatter the solver

    @property
    def seconds(self) -> float:
        return median(self.times.values())


@dataclass(frozen=True)
class Curve:
    """One solver at one K, on one kind of data and one machine."""

    sample: Record
    data: str
    clock: Clock
    points: list[Point]
    timeouts: list[Record]  # by rising N
    scaled: bool  # whether each time is scaled by its control

    @property
    def k(self) -> int:
        return self.sample.k or 0

    def slow_points(self, min_seconds: float) -> list[Point]:
        """The complete sizes above the last at which a run took under ``min_seconds``."""
        start = max((p.n for p in self.points if min(p.times.values()) < min_seconds), default=0)
        return [p for p in self.points if p.n > start and p.complete]

    def times_over(self, other: "Curve") -> dict[int, float]:
        """This curve's time over the other's, at each size that both completed on the same data and machine."""
        if (self.data, self.k, self.sample.machine) != (other.data, other.k, other.sample.machine):
            return {}
        theirs = {p.n: p.seconds for p in other.points if p.complete}
        return {p.n: p.seconds / theirs[p.n] for p in self.points if p.complete and p.n in theirs}


def curves(part: Part, clock: Clock = Clock.WALL, scaled: bool = False) -> list[Curve]:
    """Times from different machines or devices never share a curve.

    With ``scaled``, processor times that all have a control are scaled to the processor's median speed over their runs.
    """
    ran = [r for r in part.records if r.n and r.k and r.status not in (Outcome.SKIPPED, Outcome.UNAVAILABLE)]
    result = []
    for members in group(ran, lambda r: (part.data_kind(r), r.label, r.k, r.machine)).values():
        # A job that was killed names no device; it belongs with the others of its machine.
        for device in dict.fromkeys(r.device for r in members if finished(r)) or [None]:
            result.append(_curve(part, [r for r in members if r.device == device or not finished(r)], clock, scaled))
    return [curve for curve in result if curve.points or curve.timeouts]


def _curve(part: Part, records: list[Record], clock: Clock, scaled: bool) -> Curve:
    done = list(filter(finished, records))
    if not all(r.cpu_seconds and r.threads == 1 and r.device == "cpu" for r in done):
        clock = Clock.WALL  # processor time adds up threads, and leaves out a GPU
    controls = [record.control_seconds or 0.0 for record in done]
    usual = median(controls) if scaled and clock is Clock.PROCESSOR and controls and all(controls) else None
    timer = partial(_processor_seconds, usual) if clock is Clock.PROCESSOR else attrgetter("solve_seconds")
    points = [_point(part, n, runs, timer) for n, runs in sorted(group(records, lambda r: r.n or 0).items())]
    timeouts = sorted((r for r in records if r.status is Outcome.TIMEOUT and r.time_limit), key=lambda r: r.n or 0)
    sample = (done or records)[0]
    return Curve(
        sample, part.data_kind(sample), clock, [point for point in points if point.times], timeouts, bool(usual)
    )


def _processor_seconds(usual_control: float | None, record: Record) -> float:
    solving = record.solve_seconds / record.seconds if record.seconds and record.solve_seconds else 1.0
    speed = usual_control / record.control_seconds if usual_control and record.control_seconds else 1.0
    return (record.cpu_seconds or 0.0) * solving * speed


def _point(part: Part, n: int, runs: list[Record], timer: Timer) -> Point:
    done = list(filter(finished, runs))
    times: dict[Hashable, float] = {}
    for record in done:
        data = part.series[record.dataset].seed if record.dataset in part.series else record.dataset
        if seconds := timer(record):
            times[data, record.seed] = seconds
    return Point(n, done, times, complete=len(times) == len(runs))


def names(members: Sequence[Curve], always: Sequence[str]) -> list[str]:
    """A name for each curve, from the traits in ``always`` and whichever others tell the curves apart."""
    traits = [
        {
            "label": solver_title(c.sample),
            "k": f"K = {c.k}",
            "data": c.data,
            "machine": f"machine {c.sample.machine}",
            "device": c.sample.device or "no device",
            "experiment": c.sample.experiment,
        }
        for c in members
    ]

    def distinct(shown: list[str]) -> int:
        return len({tuple(own[trait] for trait in shown) for own in traits})

    shown = list(always)
    for trait in ("label", "k", "data", "machine", "device", "experiment"):
        if distinct([*shown, trait]) > distinct(shown):
            shown.append(trait)
    return [", ".join(own[trait] for trait in shown) for own in traits]
