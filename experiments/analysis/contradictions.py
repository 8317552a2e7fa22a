"""Proofs that cannot all be true."""

from ..running.record import Outcome, Record
from .cases import below, group, problem
from .published import known_optimum


def contradictions(records: list[Record]) -> list[str]:
    """One line for each problem on which some answer lies below a proven optimum or bound, ours or published."""
    found = []
    for members in group(records, problem).values():
        answers = [(r.objective, f"{r.label} found {r.objective!r}") for r in members if r.objective is not None]
        bounds = [bound for r in members if (bound := _bound(r))]
        for known in dict.fromkeys(filter(None, map(known_optimum, members))):
            reference = f"the known optimum is {known.objective!r} ({known.credit})"
            answers.append((known.objective * (1 + known.rounding), reference))
            bounds.append((known.objective * (1 - known.rounding), reference))
        if answers and bounds and below(min(answers)[0], max(bounds)[0]):
            found.append(f"{members[0].dataset} at K = {members[0].k}: {max(bounds)[1]}, but {min(answers)[1]}")
    return found


def _bound(record: Record) -> tuple[float, str] | None:
    if record.status is Outcome.OPTIMAL and record.objective is not None:
        return record.objective, f"{record.label} gave {record.objective!r} as optimal"
    if record.lower_bound is not None:
        return record.lower_bound, f"{record.label} gave the lower bound {record.lower_bound!r}"
    return None
