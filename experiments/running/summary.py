"""What a run says at its end, and its exit code."""

from collections import Counter, defaultdict

from ..records.record import Outcome, Record
from ..text import terminal, without_name


def summarise(records: list[Record], kept: int) -> str:
    """The jobs without a full answer, grouped by cause, and then the counts."""
    groups: dict[tuple[str, str, str], list[Record]] = defaultdict(list)
    for record in records:
        if record.reason is None:
            continue
        if record.data_hash is None:  # a missing data set is one fact for all solvers
            groups[record.status.value, record.experiment, without_name(record.reason, record.dataset)].append(record)
        else:
            groups[record.status.value, f"{record.experiment}, {record.label}", record.reason].append(record)
    lines = [
        terminal(f"{status}: {subject} on {_cases(members)}: {reason}")
        for (status, subject, reason), members in sorted(groups.items(), key=lambda item: item[0][0])
    ]
    counts = Counter(record.status for record in records)
    tally = ", ".join(f"{counts[status]} {status.value}" for status in Outcome if counts[status])
    earlier = f" ({kept} kept from an earlier run)" if kept else ""
    return "\n".join([*lines, f"{len(records)} job{'s' * (len(records) != 1)}{earlier}: {tally}."])


def _cases(records: list[Record]) -> str:
    """Each data set, or family of synthetic sets, once: with the values of K and N concerned."""
    by_name = defaultdict(list)
    for record in records:
        by_name[record.family or record.dataset].append(record)

    def details(own: list[Record]) -> str:
        ks, ns = (",".join(map(str, dict.fromkeys(values))) for values in ([r.k for r in own], [r.n for r in own]))
        if own[0].data_hash is None:
            return ""
        return f" (K={ks}; N={ns})" if own[0].family else f" (K={ks})"

    return ", ".join(name + details(own) for name, own in by_name.items())


def failure(records: list[Record]) -> str | None:
    """Why the run counts as failed, if it does."""
    if errors := sum(record.status is Outcome.ERROR for record in records):
        return f"{errors} job{'s' * (errors > 1)} ended in an error; the same command retries them"
    if all(record.status is Outcome.UNAVAILABLE for record in records):
        return "nothing could run"
    return None
