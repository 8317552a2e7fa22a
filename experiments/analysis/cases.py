"""Records grouped as people read them: a case is one problem, and holds each solver's runs over its seeds."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from statistics import median
from typing import TypeVar

from ekm.solvers import SOLVERS

from ..running.record import FINISHED, Outcome, Record
from .published import Optimum, Printed, known_optimum, printed_row

TOLERANCE = 1e-9  # relative; "optimal" promises no more than this

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)


def group(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """Groups in order of first appearance."""
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def below(a: float, b: float) -> bool:
    """Whether ``a`` is less than ``b`` by more than rounding."""
    return b - a > TOLERANCE * max(abs(a), abs(b))


def differ(a: float, b: float) -> bool:
    return below(a, b) or below(b, a)


def gap(objective: float, reference: float) -> float:
    """The excess over ``reference``, as a share of it."""
    if not differ(objective, reference):
        return 0.0
    return (objective - reference) / abs(reference) if reference else float("inf")


def finished(record: Record) -> bool:
    return record.status in FINISHED and record.objective is not None


def is_exhaustive(solver: str) -> bool:
    return solver in SOLVERS and SOLVERS[solver].exhaustive


def problem(record: Record) -> Hashable:
    """Equal for records that have the same optimum, whichever experiment made them."""
    data = record.data_hash or (record.experiment, record.dataset)
    return data, record.metric, record.k


@dataclass(frozen=True)
class Runs:
    """One solver's records on one case. Statistics cover the finished ones, and are None without any."""

    records: list[Record]

    @property
    def solver(self) -> str:
        return self.records[0].solver

    @cached_property
    def done(self) -> list[Record]:
        return [r for r in self.records if finished(r)]

    @cached_property
    def objectives(self) -> list[float]:
        return sorted(r.objective for r in self.done if r.objective is not None)

    @property
    def median(self) -> float | None:
        return median(self.objectives) if self.done else None

    @property
    def seconds(self) -> float | None:
        return self.median_of("seconds")

    def median_of(self, field: str) -> float | None:
        values: list[float] = [value for r in self.done if (value := getattr(r, field)) is not None]
        return median(values) if values else None

    @property
    def proven(self) -> bool:
        return bool(self.done) and all(r.status is Outcome.OPTIMAL for r in self.done)

    @property
    def exact(self) -> bool:
        """Whether the solver sets out to prove its answer. A user's own shows that by its proofs."""
        return self.proven or (self.solver in SOLVERS and SOLVERS[self.solver].exact)

    @property
    def exhaustive(self) -> bool:
        return is_exhaustive(self.solver)

    @property
    def typical(self) -> Record:
        """The record that speaks for all: the best finished one, else an attempt rather than a skip."""
        return min(self.records, key=lambda r: (not finished(r), r.status is Outcome.SKIPPED, r.objective or 0.0))

    def hits(self, optimum: float) -> int:
        return sum(not below(optimum, objective) for objective in self.objectives)


@dataclass(frozen=True)
class Case:
    sample: Record  # for the data set's name, shape, metric and K
    runs: dict[str, Runs]  # by label
    optimum: float | None  # proven by a record of any experiment; never a published value
    bound: float | None  # the greatest lower bound of any such record
    provers: frozenset[str] = frozenset()  # the solvers that proved the optimum
    least: float | None = None  # the lowest objective of any such record, even of a stopped job
    description: str = ""  # of a generated set or a subsample, whose name is a code

    @cached_property
    def known(self) -> Optimum | None:
        return known_optimum(self.sample)

    @cached_property
    def printed(self) -> dict[str, Printed]:
        return printed_row(self.sample)

    @property
    def name(self) -> str:
        return self.sample.dataset

    @property
    def is_proven(self) -> bool:
        """By its own runs, and not only by those of another experiment."""
        return any(runs.proven for runs in self.runs.values())

    @property
    def is_scaled(self) -> bool:
        return self.sample.scale not in (None, "none")

    @property
    def marked_name(self) -> str:
        """For a row of a table."""
        return (self.description or self.name) + (" (scaled)" if self.is_scaled else "")

    @property
    def title(self) -> str:
        return self.name if self.sample.k is None else f"{self.name} at K = {self.sample.k}"

    def of(self, *solvers: str) -> list[Runs]:
        """The runs of these solvers, under whatever label, that finished at least once."""
        return [runs for runs in self.runs.values() if runs.solver in solvers and runs.done]

    def printed_for(self, runs: Runs) -> Printed | None:
        return self.printed.get("ekm" if runs.exhaustive else runs.solver)

    def gap(self, objective: float | None) -> float | None:
        """The excess over the proven optimum, where there is one."""
        return None if objective is None or self.optimum is None else gap(objective, self.optimum)

    def gap_to_bound(self, objective: float | None) -> float | None:
        """Where no optimum was proven: the most by which the objective can exceed it."""
        if objective is None or self.optimum is not None or not self.bound:
            return None
        return gap(objective, self.bound)

    def is_best(self, runs: Runs) -> bool:
        """Whether no record of the folder beats this solver's median."""
        return runs.median is not None and self.least is not None and not below(self.least, runs.median)


def cases(records: list[Record], removed: Iterable[Record] = ()) -> list[Case]:
    """In order of first appearance. The ``removed`` are not shown, but a value that they beat is still not the best."""
    by_problem, hidden = group(records, problem), group(removed, problem)
    result = []
    for members in group(records, lambda r: (r.experiment, r.dataset, r.k)).values():
        sample = min(members, key=lambda r: (not finished(r), r.fingerprint is None))
        runs = {label: Runs(own) for label, own in group(members, lambda r: r.label).items()}
        same = by_problem[problem(sample)]
        proofs = [(r.objective, r.solver) for r in same if r.status is Outcome.OPTIMAL and r.objective is not None]
        optimum, provers = min((value for value, _ in proofs), default=None), frozenset(name for _, name in proofs)
        bounds = [r.lower_bound for r in same if r.lower_bound is not None]
        answers = (r.objective for r in (*same, *hidden.get(problem(sample), [])) if r.objective is not None)
        least = min(answers, default=None)
        result.append(Case(sample, runs, optimum, max(bounds, default=None), provers, least))
    return result


def labels(members: Iterable[Case]) -> list[str]:
    """Every label, each after those that it follows in some case."""
    order: list[str] = []
    for case in members:
        place = 0
        for label in case.runs:
            if label not in order:
                order.insert(place, label)
            place = order.index(label) + 1
    return order


def heuristics(cases: list[Case]) -> list[str]:
    """The labels under study: all but those of exact solvers that were never content without a proof."""
    cells = [(label, runs) for case in cases for label, runs in case.runs.items()]
    exact = {label for label, runs in cells if runs.exact}
    unproven = {label for label, runs in cells if any(r.status is Outcome.FEASIBLE for r in runs.records)}
    return [label for label in labels(cases) if label in unproven or label not in exact]
