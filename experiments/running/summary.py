"""What a run says at its end, and its exit code."""

from collections import Counter, defaultdict

from ..text import listing, terminal
from .record import Outcome, Record, Skip

_MOST_VALUES = 3  # of K or N; more are given as a range


def summarise(records: list[Record], kept: int, missing: dict[str, str]) -> str:
    """A line for each cause of a job without a full answer, with each solver's first traceback; then the counts.

    ``missing`` has the cause for each set that is unavailable, in words that others may share.
    """
    causes = defaultdict(list)
    for record in records:
        if record.reason is not None:
            causes[record.status, _cause(record, record.reason, missing)].append(record)
    lines, traced = [], set()
    for (status, cause), members in sorted(causes.items(), key=lambda item: item[0][0]):
        one_missing_set = members[0].data_hash is None and len({record.dataset for record in members}) == 1
        lines.append(terminal(f"{status}: {_jobs(members)}: {members[0].reason if one_missing_set else cause}"))
        if (first := members[0]).traceback and first.solver not in traced:
            traced.add(first.solver)
            lines += [f"    {terminal(line)}" for line in first.traceback.splitlines()]
    counts = Counter(record.status for record in records)
    tally = ", ".join(f"{counts[status]} {status.value}" for status in Outcome if counts[status])
    earlier = f" ({kept} kept from an earlier run)" if kept else ""
    return "\n".join([*lines, f"{len(records)} job{'s' * (len(records) != 1)}{earlier}: {tally}."])


def _cause(record: Record, reason: str, missing: dict[str, str]) -> str:
    """The reason, without what differs between jobs of one cause."""
    if record.data_hash is None:
        return missing.get(record.dataset, reason)
    if record.skip is Skip.OVER_BUDGET:
        return "predicted to pass the budget; --full runs them"
    if record.skip is Skip.AFTER_TIMEOUT:
        return "an earlier seed or a smaller size timed out; a larger --budget retries them"
    return reason


def _jobs(records: list[Record]) -> str:
    if records[0].data_hash is None:  # a missing data set is one fact for all solvers
        experiments, sets = dict.fromkeys(r.experiment for r in records), dict.fromkeys(r.dataset for r in records)
        return f"{listing(experiments)} on {', '.join(sets)}"
    by_label: dict[str, dict[str, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for record in records:
        by_label[record.label][record.family or record.dataset].append(record)
    return "; ".join(
        f"{label} on {listing(_case(name, own) for name, own in by_set.items())}" for label, by_set in by_label.items()
    )


def _case(name: str, records: list[Record]) -> str:
    """A data set, or a family of synthetic ones, with the values of K and N concerned."""
    ks, ns = _values([r.k for r in records]), _values([r.n for r in records])
    return f"{name} (K={ks}; N={ns})" if records[0].family else f"{name} (K={ks})"


def _values(numbers: list[int | None]) -> str:
    values = sorted({number for number in numbers if number is not None})
    return ",".join(map(str, values)) if len(values) <= _MOST_VALUES else f"{values[0]} to {values[-1]}"


def failure(records: list[Record]) -> str | None:
    """Why the run counts as failed, if it does."""
    if errors := sum(record.status is Outcome.ERROR for record in records):
        return f"{errors} job{'s' * (errors > 1)} ended in an error; the same command retries them"
    if all(record.status is Outcome.UNAVAILABLE for record in records):
        return "nothing could run"
    return None
