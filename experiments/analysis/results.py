"""A results folder, read into cases in the config's order."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from ..config import Config, Experiment, Fit, Series, load_saved
from ..running.record import Record
from ..running.store import read_history, read_records, standing
from .cases import Case, cases, group


@dataclass(frozen=True)
class Part:
    """One experiment's results."""

    name: str
    experiment: Experiment | None  # None if the saved config lacks it
    cases: list[Case]

    @property
    def kind(self) -> str:
        return self.experiment.kind if self.experiment else "table"

    @property
    def rule(self) -> Fit:
        return self.experiment.fit if self.experiment else Fit()

    @cached_property
    def series(self) -> dict[str, Series]:
        """By the name of each synthetic data set."""
        synthetic = self.experiment.synthetic if self.experiment else []
        return {series.dataset(n): series for series in synthetic for n in series.n}

    @cached_property
    def subsampled(self) -> dict[str, str]:
        """By the name of each subsample, that of the set from which it was drawn."""
        if self.experiment is None or (drawn := self.experiment.subsamples) is None:
            return {}
        return {name: entry.name for entry in self.experiment.datasets for name in drawn.of(entry.name)}

    @cached_property
    def swept_from(self) -> dict[str, str]:
        """By the label of each setting of a grid, that of the grid."""
        entries = self.experiment.solvers if self.experiment else []
        return {entry.label: entry.swept_from for entry in entries if entry.swept_from}

    def data_kind(self, record: Record) -> str:
        """Synthetic sets that differ only in seed and size are one kind of data."""
        series = self.series.get(record.dataset)
        if series is None:
            return record.family or "given sets"
        if record.metric == "precomputed":
            return series.generator
        clusters = f" ({series.clusters} clusters)" if series.generator == "gaussian" else ""
        return f"{series.d}-D {series.generator}{clusters}"

    def describe(self, record: Record) -> str:
        """Words for a generated set or a subsample. Other sets have none."""
        if series := self.series.get(record.dataset):
            several = len({other.seed for other in self.series.values()}) > 1
            return f"{self.data_kind(record)}, N = {record.n}" + (f", seed {series.seed}" if several else "")
        if self.experiment and self.experiment.subsamples and (whole := self.subsampled.get(record.dataset)):
            n, seed = self.experiment.subsamples.of(whole)[record.dataset]
            return f"{whole}, {n} rows, seed {seed}"
        return ""

    @property
    def records(self) -> list[Record]:
        return [record for case in self.cases for runs in case.runs.values() for record in runs.records]


@dataclass(frozen=True)
class Results:
    records: list[Record]
    parts: list[Part]
    config: Config

    def of(self, kind: str) -> list[Part]:
        return [part for part in self.parts if part.kind == kind]

    def records_of(self, *kinds: str) -> list[Record]:
        return [record for kind in kinds for part in self.of(kind) for record in part.records]

    @property
    def cases(self) -> list[Case]:
        return [case for part in self.parts for case in part.cases]


def load(folder: str | Path, prepare: Callable[[Record], Record] = lambda record: record) -> Results:
    records, config = [prepare(record) for record in read_records(folder)], load_saved(folder)
    return organise(records, config, standing(read_history(folder)) if config.removed else [])


def organise(records: list[Record], config: Config, removed: Iterable[Record] = ()) -> Results:
    """The order in which jobs finished has no effect. An experiment that the config lacks is shown as a table."""
    experiments = {experiment.name: experiment for experiment in config.experiments}
    by_name = group(records, lambda r: r.experiment)
    names = [name for name in experiments if name in by_name] + sorted(by_name.keys() - experiments.keys())
    ordered = [record for name in names for record in _ordered(by_name[name], experiments.get(name))]
    by_experiment = group(cases(ordered, removed), lambda case: case.sample.experiment)
    parts = [Part(name, experiments.get(name), members) for name, members in by_experiment.items()]
    return Results(ordered, [_described(part) for part in parts], config)


def _described(part: Part) -> Part:
    return replace(part, cases=[replace(case, description=part.describe(case.sample)) for case in part.cases])


def _ordered(records: list[Record], experiment: Experiment | None) -> list[Record]:
    datasets: list[str] = []
    solvers: list[str] = []
    if experiment is not None:
        datasets = [entry.name for entry in experiment.datasets]
        datasets += [series.dataset(n) for series in experiment.synthetic for n in sorted(series.n)]
        solvers = [entry.label for entry in experiment.solvers]

    def place(names: list[str], name: str) -> tuple[int, str]:
        return names.index(name) if name in names else len(names), name

    return sorted(records, key=lambda r: (place(datasets, r.dataset), r.k or 0, place(solvers, r.label), r.seed))
