"""Exact solvers against one another. Times include the distances."""

from dataclasses import dataclass
from statistics import geometric_mean

from ..running.record import Outcome, Record
from .cases import Case, Runs, cases, labels


@dataclass(frozen=True)
class SpeedUp:
    mean: float  # geometric
    cases: int
    rival_timeouts: int  # counted at the limit, so these understate the mean
    own_timeouts: int  # counted at the limit, so these overstate it
    left_out: int  # failures, and pairs timed on different machines


def speed_up(records: list[Record], label: str = "ekm-bounded", rival: str = "pbp-pmedian") -> SpeedUp | None:
    """How many times sooner ``label`` proves a case than ``rival``; None without a case to compare.

    Pass the records of one experiment to get that experiment's figure.
    """
    pairs = [(case.runs[label], case.runs[rival]) for case in cases(records) if {label, rival} <= case.runs.keys()]
    timed = [
        (theirs / ours, other.proven, own.proven)
        for own, other in pairs
        if (ours := _charged(own)) and (theirs := _charged(other)) and own.typical.machine == other.typical.machine
    ]
    if not timed:
        return None
    ratios, rival_proved, own_proved = zip(*timed, strict=True)
    timeouts = rival_proved.count(False), own_proved.count(False)
    return SpeedUp(geometric_mean(ratios), len(timed), *timeouts, left_out=len(pairs) - len(timed))


def _charged(runs: Runs) -> float | None:
    if runs.proven:
        return runs.seconds
    return runs.typical.time_limit if runs.typical.status is Outcome.TIMEOUT else None


def profile(members: list[Case]) -> tuple[dict[str, list[float]], int]:
    """Dolan and Moré's performance profile, and the number of cases behind it.

    For each exact solver: its time over the fastest solver's on each case that it proved, in ascending order. A case
    counts if every one of those solvers has a record of it, and all that ran did so on one machine.
    """
    exact = [label for label in labels(members) if any(c.runs[label].exact for c in members if label in c.runs)]
    ratios: dict[str, list[float]] = {label: [] for label in exact}
    count = 0
    for case in members:
        if not case.runs.keys() >= set(exact) or case.sample.status is Outcome.UNAVAILABLE:
            continue
        proofs = {label: case.runs[label] for label in exact if case.runs[label].proven}
        if len({runs.typical.machine for runs in proofs.values()}) > 1:
            continue
        count += 1
        times = {label: runs.seconds for label, runs in proofs.items() if runs.seconds}
        for label, seconds in times.items():
            ratios[label].append(seconds / min(times.values()))
    return {label: sorted(values) for label, values in ratios.items()}, count
