"""Runs into a folder add up, except for what a config once asked for and no longer does.

The saved config keeps the elements that each config declared at its last run. One that no config declares any more is
removed: it leaves the saved experiments, and its records leave the report, until a run asks for it again.
"""

import logging
from collections.abc import Collection, Iterator
from functools import partial

from ..config import Config, DatasetEntry, Experiment, SolverEntry
from ..config.merging import merge
from ..config.schema import Element
from ..text import listing, terminal
from .record import Record
from .sampling import seed_for

log = logging.getLogger("ekm")


def elements(config: Config) -> list[Element]:
    return list(dict.fromkeys(element for experiment in config.experiments for element in _elements(experiment)))


def _elements(experiment: Experiment) -> Iterator[Element]:
    yield _element(experiment)
    yield _element(experiment, focus=experiment.focus)
    for entry in experiment.datasets:
        yield _element(experiment, dataset=entry.name)
    for name, ks in _problems(experiment).items():
        yield from (_element(experiment, dataset=name, k=k) for k in (None, *ks))
        yield from (_element(experiment, k=k) for k in ks)
    for solver in experiment.solvers:
        yield _element(experiment, solver=solver.label)
        yield from (_seed(experiment, solver, seed) for seed in experiment.seeds_of(solver))


def _element(experiment: Experiment, **parts: str | int | None) -> Element:
    """A variant shares the elements of its original."""
    return Element.model_validate({"experiment": experiment.variant_of or experiment.name, **parts})


def _seed(experiment: Experiment, solver: SolverEntry, seed: int) -> Element:
    key = "independent_seed" if experiment.independent_seeds else "seed"
    return _element(experiment, solver=solver.label, **{key: seed})


def _problems(experiment: Experiment) -> dict[str, list[int]]:
    """The values of K, by the ``dataset`` of the records."""
    given = {name: entry.k or experiment.k for entry in experiment.datasets for name in _names(experiment, entry)}
    return given | {series.dataset(n): experiment.k for series in experiment.synthetic for n in series.n}


def _names(experiment: Experiment, entry: DatasetEntry) -> Collection[str]:
    return experiment.subsamples.of(entry.name) if experiment.subsamples else [entry.name]


def after_run(saved: Config | None, run: Config, declared: dict[str, list[Element]]) -> Config:
    """The config to save. ``declared`` is what the folder's configs ask for now."""
    originals = {experiment.name: experiment.variant_of for experiment in run.experiments if experiment.variant_of}
    if saved is None:
        return Config(experiments=run.experiments, originals=originals, declared=declared)
    wanted = {*elements(run), *(element for own in declared.values() for element in own)}
    # A file's own K is not known here, so it could be any that was given before.
    unknown = [(e, name) for e in run.experiments for name, ks in _problems(e).items() if not ks]
    own_k = {_element(e, dataset=dataset) for e, name in unknown for dataset in (name, None)}
    earlier = dict.fromkeys([*saved.removed, *(element for own in saved.declared.values() for element in own)])
    removed = [each for each in earlier if each not in wanted and each.model_copy(update={"k": None}) not in own_k]
    _announce(set(removed) - set(saved.removed))

    def pruned(config: Config) -> list[Experiment]:
        return [left for experiment in config.experiments if (left := _pruned(experiment, set(removed)))]

    merged = merge(Config(experiments=left), run) if (left := pruned(saved)) else run
    return Config(experiments=pruned(merged), originals=saved.originals | originals, declared=declared, removed=removed)


def _announce(removed: set[Element]) -> None:
    def name(each: Element) -> str | None:
        if Element(experiment=each.experiment) in removed:
            return each.experiment
        if (whole := Element(experiment=each.experiment, dataset=each.dataset, solver=each.solver)) in removed:
            return whole.dataset or whole.solver
        return f"K = {each.k}" if each.k else each.solver and f"seeds of {each.solver}"

    if names := sorted(set(filter(None, map(name, removed)))):
        log.info("%s", terminal(f"no longer in the config, so left out of the report: {listing(names)}"))


def _pruned(experiment: Experiment, removed: set[Element]) -> Experiment | None:
    """None if nothing is left to run. Where all its K or seeds are removed, they stay until others are merged in."""

    def stays(**parts: str | int | None) -> bool:
        return _element(experiment, **parts) not in removed

    def ks_left(ks: list[int], names: Collection[str]) -> list[int]:
        return [k for k in ks if stays(k=k) and any(stays(dataset=name, k=k) for name in names)]

    def seeds_left(seeds: list[int], solvers: list[SolverEntry]) -> list[int]:
        left = {seed for s in solvers for seed in experiment.seeds_of(s) if _seed(experiment, s, seed) not in removed}
        return [seed for seed in seeds if seed in left]

    solvers = [
        solver.model_copy(update={"seeds": seeds_left(solver.seeds, [solver]) or None})
        if isinstance(solver.seeds, list)
        else solver
        for solver in experiment.solvers
        if stays(solver=solver.label)
    ]
    datasets = [
        entry.model_copy(update={"k": ks_left(entry.k or [], _names(experiment, entry)) or None})
        for entry in experiment.datasets
        if stays(dataset=entry.name)
    ]
    synthetic = [
        series.model_copy(update={"n": sizes})
        for series in experiment.synthetic
        if (sizes := [n for n in series.n if stays(dataset=series.dataset(n))])
    ]
    subsamples = experiment.subsamples
    if subsamples:
        drawn = [draw for entry in datasets for name, draw in subsamples.of(entry.name).items() if stays(dataset=name)]
        left = {"n": sorted({n for n, _ in drawn}), "seeds": sorted({seed for _, seed in drawn})}
        subsamples = subsamples.model_copy(update=left) if drawn else None
    if not (stays() and solvers and (datasets or synthetic)):
        return None
    has_focus = stays(focus=experiment.focus) and stays(solver=experiment.focus)
    return experiment.model_copy(
        update={
            "focus": experiment.focus if has_focus else None,
            "datasets": datasets,
            "subsamples": subsamples,
            "synthetic": synthetic,
            "solvers": solvers,
            "k": ks_left(experiment.k, _problems(experiment)) or experiment.k,
            "seeds": seeds_left(experiment.seeds, [s for s in solvers if s.takes_seeds]) or experiment.seeds,
        }
    )


def without_removed(records: list[Record], saved: Config) -> list[Record]:
    removed = set(saved.removed)
    independent = [each for each in removed if each.independent_seed is not None]

    def is_removed(record: Record) -> bool:
        of = partial(Element.model_construct, experiment=saved.originals.get(record.experiment, record.experiment))
        data = (of(dataset=dataset, k=k) for dataset in (None, record.dataset) for k in (None, record.k))
        solver = of(solver=record.label), of(solver=record.label, seed=record.seed)
        return not removed.isdisjoint([*data, *solver]) or any(
            each == of(solver=record.label, independent_seed=each.independent_seed)
            and seed_for(record.dataset, each.independent_seed or 0) == record.seed
            for each in independent
        )

    return [record for record in records if not is_removed(record)] if removed else records
