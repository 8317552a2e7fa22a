"""The exhaustive search against each other exact solver, set by set."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..running.record import Outcome
from .cases import Case, Runs, group

MARGIN = 2.0  # single timings on a shared machine differ by up to this factor, and so do predictions


class Time(NamedTuple):
    """What is known of the seconds to a proof."""

    least: float
    most: float

    def beats(self, other: "Time") -> bool:
        return self.most * MARGIN <= other.least


@dataclass(frozen=True)
class Duel:
    """The names of the sets on which each side is the faster by ``MARGIN``, and of the others."""

    rival: str  # its label
    solver: str
    wins: list[str]  # for the exhaustive search
    losses: list[str]
    undecided: list[str]


def duels(cases: list[Case], searches: tuple[str, ...]) -> list[Duel]:
    """On each case, the fastest of these ``searches`` meets each rival that ran on its machine with as many threads."""
    met = []
    for case in cases:
        for label, rival in case.runs.items():
            own = [runs for runs in case.runs.values() if runs.solver in searches and _alike(runs, rival)]
            if own and rival.exact and not rival.exhaustive and rival.typical.status is not Outcome.UNAVAILABLE:
                times = [_time(runs) for runs in own]
                fastest = Time(min(time.least for time in times), min(time.most for time in times))
                met.append(((label, rival.solver), case.name, fastest, _time(rival)))
    found = []
    for (label, solver), own_cases in group(met, lambda meeting: meeting[0]).items():
        times_by_set = {name: (ours, theirs) for _, name, ours, theirs in own_cases}
        wins = [name for name, (ours, theirs) in times_by_set.items() if ours.beats(theirs)]
        losses = [name for name, (ours, theirs) in times_by_set.items() if theirs.beats(ours)]
        found.append(Duel(label, solver, wins, losses, [name for name in times_by_set if name not in wins + losses]))
    return found


def _alike(a: Runs, b: Runs) -> bool:
    """A job that gave no answer records no threads."""
    threads = {runs.typical.threads for runs in (a, b)} - {None}
    return a.typical.machine == b.typical.machine and len(threads) <= 1


def _time(runs: Runs) -> Time:
    record = runs.typical
    if runs.proven and runs.seconds is not None:
        return Time(runs.seconds, runs.seconds)
    if record.status is Outcome.TIMEOUT and record.time_limit:
        return Time(record.time_limit, math.inf)
    if record.status is Outcome.SKIPPED and record.predicted_seconds:
        return Time(record.predicted_seconds / MARGIN, math.inf)
    return Time(0.0, math.inf)  # a failure says nothing of speed
