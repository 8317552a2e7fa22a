"""The exhaustive search against each other exact solver, set by set."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..running.record import Outcome, Record, Skip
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

    rival: Record  # one of its runs
    wins: list[str]  # for the exhaustive search
    losses: list[str]
    undecided: list[str]
    skipped: list[str]  # those of all three on which the search's time is only a prediction


class _Meeting(NamedTuple):
    rival: Record
    ours: Time
    theirs: Time
    skipped: bool


def duels(cases: list[Case], searches: tuple[str, ...]) -> list[Duel]:
    """On each case, the fastest of these ``searches`` meets each rival that ran on its machine with as many threads."""
    met = []
    for case in cases:
        for rival in case.runs.values():
            own = [runs for runs in case.runs.values() if runs.solver in searches and _alike(runs, rival)]
            if own and rival.exact and not rival.exhaustive and rival.typical.status is not Outcome.UNAVAILABLE:
                times = [_time(runs) for runs in own]
                fastest = Time(min(time.least for time in times), min(time.most for time in times))
                skipped = all(runs.typical.skip is Skip.OVER_BUDGET for runs in own)
                met.append(_Meeting(rival.typical, fastest, _time(rival), skipped))
    return [_duel(own) for own in group(met, lambda meeting: (meeting.rival.label, meeting.rival.solver)).values()]


def _duel(meetings: list[_Meeting]) -> Duel:
    by_set = {meeting.rival.dataset: meeting for meeting in meetings}
    wins = [name for name, meeting in by_set.items() if meeting.ours.beats(meeting.theirs)]
    losses = [name for name, meeting in by_set.items() if meeting.theirs.beats(meeting.ours)]
    undecided = [name for name in by_set if name not in wins + losses]
    return Duel(meetings[0].rival, wins, losses, undecided, [name for name in by_set if by_set[name].skipped])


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
    if record.skip is Skip.OVER_BUDGET and record.predicted_seconds:
        return Time(record.predicted_seconds / MARGIN, math.inf)
    return Time(0.0, math.inf)  # a failure says nothing of speed
