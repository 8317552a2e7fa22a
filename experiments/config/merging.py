"""One config that describes all the runs into a folder."""

from collections.abc import Callable, Hashable
from typing import TypeVar

from .schema import Config, DatasetEntry, Experiment, Series, SolverEntry, Subsamples

T = TypeVar("T")


def merge(old: Config, new: Config) -> Config:
    """Experiments of one name pool their data, solvers, K values and seeds. In all else the new one wins."""
    return Config(experiments=_pool(old.experiments, new.experiments, lambda e: e.name, _experiment))


def _pool(old: list[T], new: list[T], key: Callable[[T], Hashable], both: Callable[[T, T], T]) -> list[T]:
    before = {key(item): item for item in old}
    after = {key(item): both(before[key(item)], item) if key(item) in before else item for item in new}
    # A run that covers all the earlier ones also sets the order of the table's rows and columns.
    return list((after if before.keys() <= after.keys() else before | after).values())


def _union(old: list[int] | None, new: list[int] | None) -> list[int] | None:
    return sorted({*old, *new}) if old and new else new


def _subsamples(old: Subsamples | None, new: Subsamples | None) -> Subsamples | None:
    if old is None or new is None:
        return new or old
    return Subsamples(n=sorted({*old.n, *new.n}), seeds=sorted({*old.seeds, *new.seeds}))


def _experiment(old: Experiment, new: Experiment) -> Experiment:
    if old.reading != new.reading:  # its records would replace the others
        advice = "rename this one, or choose another --out"
        raise ValueError(f'the folder has an experiment "{new.name}" with another "reading"; {advice}')

    def dataset(a: DatasetEntry, b: DatasetEntry) -> DatasetEntry:
        return b.model_copy(update={"k": _union(a.k or old.k, b.k)})

    def series(a: Series, b: Series) -> Series:
        return b.model_copy(update={"n": _union(a.n, b.n)})

    def solver(a: SolverEntry, b: SolverEntry) -> SolverEntry:
        if a.seeds == b.seeds:
            return b
        return b.model_copy(update={"seeds": _union(old.seeds_of(a), new.seeds_of(b))})

    return new.model_copy(
        update={
            "focus": new.focus or old.focus,
            "datasets": _pool(old.datasets, new.datasets, lambda entry: entry.name, dataset),
            "subsamples": _subsamples(old.subsamples, new.subsamples),
            "synthetic": _pool(old.synthetic, new.synthetic, lambda entry: entry.name, series),
            "solvers": _pool(old.solvers, new.solvers, lambda entry: entry.label, solver),
            "k": sorted({*old.k, *new.k}),
            "seeds": _union(old.seeds, new.seeds),
        }
    )
