"""What differs between two runs."""

from dataclasses import dataclass
from statistics import geometric_mean

from ..running.record import Outcome, Record
from .cases import Runs, differ, finished, group


@dataclass(frozen=True)
class RunPair:
    """One solver on one case, in both runs."""

    title: str
    label: str
    a: Runs
    b: Runs

    @property
    def differs(self) -> bool:
        if self.a.typical.status is not self.b.typical.status or len(self.a.done) != len(self.b.done):
            return True
        return any(differ(x, y) for x, y in zip(self.a.objectives, self.b.objectives, strict=True))


@dataclass(frozen=True)
class Comparison:
    proofs: int  # problems proven in both runs
    conflicts: list[str]  # those of them whose optima differ
    changed_data: list[str]
    pairs: list[RunPair]
    only_a: list[str]
    only_b: list[str]

    def time_ratios(self) -> dict[str, tuple[float, int]]:
        """By label: the geometric mean of B's time over A's, and the number of cases."""
        ratios = [(p.label, p.b.seconds / p.a.seconds) for p in self.pairs if p.a.seconds and p.b.seconds]
        by_label = group(ratios, lambda pair: pair[0])
        return {label: (geometric_mean(ratio for _, ratio in own), len(own)) for label, own in by_label.items()}


def compare(first: list[Record], second: list[Record]) -> Comparison:
    """Problems are matched by data set, K and metric, whatever their experiments are called."""
    a, b = _by_problem(first), _by_problem(second)
    proofs, conflicts, changed, pairs = 0, [], [], []
    for key in filter(b.__contains__, a):
        title = _title(a[key][0])
        hashes = [{r.data_hash for r in side if r.data_hash} for side in (a[key], b[key])]
        other_data = all(hashes) and hashes[0] != hashes[1]
        if other_data:
            changed.append(title)
        ours, theirs = _proven(a[key]), _proven(b[key])
        proofs += bool(ours and theirs)
        if ours and theirs and (differ(ours[0], theirs[0]) or differ(ours[-1], theirs[-1])):
            values = (" and ".join(dict.fromkeys(f"{value:.15g}" for value in side)) for side in (ours, theirs))
            conflicts.append("{}: {} in A, {} in B".format(title, *values) + " (the data differ too)" * other_data)
        runs_a, runs_b = _by_label(a[key]), _by_label(b[key])
        pairs += [RunPair(title, label, runs, runs_b[label]) for label, runs in runs_a.items() if label in runs_b]
    return Comparison(proofs, conflicts, changed, pairs, _absent(a, b), _absent(b, a))


def _by_problem(records: list[Record]) -> dict[object, list[Record]]:
    had = (r for r in records if r.status is not Outcome.UNAVAILABLE)
    return group(had, lambda r: (r.dataset, r.k, r.metric))


def _by_label(records: list[Record]) -> dict[str, Runs]:
    # Several experiments may hold the same seed; a finished record of it is preferred.
    by_seed = {(r.label, r.seed): r for r in sorted(records, key=finished)}
    return {label: Runs(own) for label, own in group(by_seed.values(), lambda r: r.label).items()}


def _proven(records: list[Record]) -> list[float]:
    return sorted(r.objective for r in records if r.status is Outcome.OPTIMAL and r.objective is not None)


def _title(record: Record) -> str:
    return record.dataset if record.k is None else f"{record.dataset} at K = {record.k}"


def _absent(here: dict[object, list[Record]], there: dict[object, list[Record]]) -> list[str]:
    lines = []
    for key, records in here.items():
        shared = {r.label for r in there.get(key, [])}
        if alone := [label for label in dict.fromkeys(r.label for r in records) if label not in shared]:
            lines.append(f"{_title(records[0])} ({', '.join(alone)})")
    return lines
