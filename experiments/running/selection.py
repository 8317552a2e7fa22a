"""Checking the names in a config, and narrowing it by the command line's options."""

import json
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from ekm import solvers
from ekm.distances.pairwise import check_metric
from ekm.options import is_device

from ..config import Config, DatasetEntry, Experiment, SolverEntry, parse
from ..datasets.library import Library
from ..tables.reading import Reading
from ..text import listing, quoted, suggest
from .plugin import is_plugin

T = TypeVar("T")


@contextmanager
def blaming(place: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from None


def checked(config: Config, library: Library, source: object) -> Config:
    """The config with its names in their own spelling. An unknown name, option or device is a ``ValueError``."""
    experiments = []
    for experiment in config.experiments:
        place = f'{source}: experiment "{experiment.name}"'
        with blaming(f"{place}, device"):
            check_device(experiment.device)
        with blaming(f"{place}, solvers"):
            entries = [_solver(entry) for entry in experiment.solvers]
        with blaming(f"{place}, focus"):
            focus = experiment.focus and _label(experiment.focus, entries)
        with blaming(place):
            check_reading(experiment.reading)
        with blaming(f"{place}, datasets"):
            datasets = _distinct([_dataset(entry, library) for entry in experiment.datasets])
        experiments.append(dict(experiment) | {"solvers": entries, "datasets": datasets, "focus": focus})
    return parse({"experiments": experiments}, source)


def check_kinds(config: Config, kinds: Collection[str], source: object) -> None:
    for experiment in config.experiments:
        if experiment.kind not in kinds:
            place = f'{source}: experiment "{experiment.name}", kind'
            raise ValueError(f'{place}: unknown value "{experiment.kind}"; {suggest(experiment.kind, kinds)}')


def check_device(device: str) -> None:
    if not is_device(device):
        raise ValueError(f'unknown device "{device}"; {suggest(device, ["auto", "cpu", "cuda", "mps"])}')


def _solver(entry: SolverEntry) -> SolverEntry:
    try:
        json.dumps(entry.options, allow_nan=False)
    except (TypeError, ValueError):
        raise ValueError(f'the options of "{entry.label}" go into records, so cannot be dates, inf or nan') from None
    if is_plugin(entry.name):
        return entry
    name = solvers.resolve(entry.name.lower())
    known = solvers.SOLVERS[name].configurable
    for key in entry.options:
        if key not in known:
            raise ValueError(f'{name} has no option "{key}"; {suggest(key, known) if known else "it takes none"}')
    solvers.check(name, entry.options)
    return entry.model_copy(update={"name": name, "label": name if entry.label == entry.name else entry.label})


def _label(word: str, entries: list[SolverEntry]) -> str:
    labels = [entry.label for entry in entries]
    if word in labels:
        return word
    for label in labels:
        if label.casefold() == word.casefold():
            return label
    if settings := [quoted(entry.label) for entry in entries if word.casefold() in _labels(entry)]:
        raise ValueError(f'"{word}" is a grid; choose one of its settings: {listing(settings)}')
    raise ValueError(f'no solver is labelled "{word}"; {suggest(word, labels)}')


def check_reading(reading: dict[str, Any]) -> None:
    for key in reading:
        if key not in Reading.model_fields:
            raise ValueError(f'reading: unknown key "{key}"; {suggest(key, Reading.model_fields)}')
    metric = Reading.parse(reading, "reading").metric
    if metric is not None and metric.lower() != "gower":
        check_metric(metric)


def _dataset(entry: DatasetEntry, library: Library) -> DatasetEntry:
    check_reading(entry.reading)
    if entry.path is not None:
        if not Path(entry.path).is_file():
            raise ValueError(f"there is no file {entry.path}; a config's paths start from its own folder")
        return entry
    name = library.resolve(entry.name)
    path = Path(name).expanduser()
    if name not in library.entries and path.is_file():
        return entry.model_copy(update={"name": path.stem, "path": str(path.resolve())})
    return entry.model_copy(update={"name": name})


def _distinct(entries: list[DatasetEntry]) -> list[DatasetEntry]:
    first: dict[str, DatasetEntry] = {}
    for entry in entries:
        if first.setdefault(entry.name, entry) != entry:
            raise ValueError(f'two data sets are called "{entry.name}"; name one, as in {{name = "b", path = "a.csv"}}')
    return list(first.values())


def with_named_sets(config: Config) -> list[Experiment]:
    named = [experiment for experiment in config.experiments if experiment.datasets]
    if not named:
        raise ValueError("this config has only synthetic data; leave the option out")
    return named


def with_datasets(config: Config, names: Sequence[str], library: Library) -> Config:
    """Experiments on synthetic data are left as they are."""
    named = with_named_sets(config)
    own = {entry.name.casefold(): entry for experiment in named for entry in experiment.datasets if entry.path}
    wanted = _distinct([own.get(name.casefold()) or _dataset(DatasetEntry(name=name), library) for name in names])

    def listed(experiment: Experiment, entry: DatasetEntry) -> list[DatasetEntry]:
        file = entry.path and Path(entry.path).resolve()
        if file:
            return [each for each in experiment.datasets if each.path and Path(each.path).resolve() == file]
        return [each for each in experiment.datasets if each.name == entry.name and not each.path]

    chosen = _share_out(wanted, named, listed, [experiment for experiment in named if experiment.k] or named)
    changed = [e.model_copy(update={"datasets": _distinct(chosen.get(e.name, []))}) for e in config.experiments]
    return Config(experiments=[experiment for experiment in changed if experiment.datasets or experiment.synthetic])


def with_solvers(config: Config, names: Sequence[str]) -> Config:
    """A name selects by label or by solver, so ``glpk`` takes all of its formulations, and a grid's label all of
    its settings.
    """
    labels = {label for experiment in config.experiments for entry in experiment.solvers for label in _labels(entry)}
    entries = [SolverEntry(name=name, label=name) for name in names]
    wanted = [entry if entry.name.casefold() in labels else _solver(entry) for entry in entries]

    def listed(experiment: Experiment, entry: SolverEntry) -> list[SolverEntry]:
        return [e for e in experiment.solvers if entry.name.casefold() in (e.name.casefold(), *_labels(e))]

    chosen = _share_out(wanted, config.experiments, listed, config.experiments)
    kept = [experiment for experiment in config.experiments if chosen[experiment.name]]
    return Config(experiments=[e.model_copy(update={"solvers": chosen[e.name]}) for e in kept])


def _labels(entry: SolverEntry) -> tuple[str, str]:
    return entry.label.casefold(), (entry.swept_from or entry.label).casefold()


def _share_out(
    wanted: list[T],
    experiments: list[Experiment],
    listed: Callable[[Experiment, T], list[T]],
    open_to: list[Experiment],
) -> dict[str, list[T]]:
    """Each entry goes to the experiments that list it, with their settings; if none does, to all of ``open_to``."""
    chosen: dict[str, list[T]] = {experiment.name: [] for experiment in experiments}
    for entry in wanted:
        found = {experiment.name: listed(experiment, entry) for experiment in experiments}
        if not any(found.values()):
            found = {experiment.name: [entry] for experiment in open_to}
        for name, matches in found.items():
            chosen[name] += [match for match in matches if match not in chosen[name]]
    return chosen


def with_settings(config: Config, budget: float | None, device: str | None, threads: int | None = None) -> Config:
    experiments = []
    for experiment in config.experiments:
        changes: dict[str, object] = {"device": device or experiment.device, "threads": threads or experiment.threads}
        if budget is not None:
            entries = [entry.model_copy(update={"time_limit": None}) for entry in experiment.solvers]
            changes |= {"time_limit": budget, "solvers": entries}
        experiments.append(experiment.model_copy(update=changes))
    return Config(experiments=experiments)


def with_seeds(config: Config, seeds: list[int]) -> Config:
    """These seeds for every solver that could use them: a randomised one, a user's, or one with seeds of its own."""

    def reseeded(entry: SolverEntry) -> SolverEntry:
        return entry.model_copy(update={"seeds": "all"}) if entry.seeds or entry.built_in is None else entry

    changed = [
        e.model_copy(update={"seeds": seeds, "solvers": [*map(reseeded, e.solvers)]}) for e in config.experiments
    ]
    return Config(experiments=changed)
