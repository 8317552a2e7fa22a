"""Checks that need a file read or a library imported, made before any job runs."""

from contextlib import closing

from pebble import ProcessExpired

from ekm.solvers import warm_up

from ..config import Config, DatasetEntry, Experiment
from ..datasets.library import Library
from ..tables.doubts import DoubtError
from ..tables.reading import Reading
from . import plugin
from .sandbox import NoSandbox, Sandbox, Watch
from .selection import blaming

_IMPORT_SECONDS = 300


def with_decided_roles(config: Config, library: Library) -> Config:
    """Read the user's sets that are on this machine. Those that no catalogue lists get their roles spelt out."""
    experiments = [
        experiment.model_copy(update={"datasets": [_read(entry, experiment, library) for entry in experiment.datasets]})
        for experiment in config.experiments
    ]
    return Config(experiments=experiments)


def _read(entry: DatasetEntry, experiment: Experiment, library: Library) -> DatasetEntry:
    if entry.path is None and (library.is_shipped(entry.name) or not library.locate(entry.name)):
        return entry
    try:
        loaded = library.open(entry.path or entry.name, Reading.parse(experiment.reading_of(entry), entry.name))
    except DoubtError as error:
        advice = "Give the flags below to `ekm data add`, or as keys of the set's `reading` in a config."
        raise ValueError(f"{advice}\n{error}") from None
    except ValueError:
        if entry.path is None:  # its jobs will record the error, and the other sets can still run
            return entry
        raise
    if entry.path is None and entry.name in library.entries:
        return entry
    if not (entry.k or experiment.k or loaded.dataset.k):
        raise ValueError(f'experiment "{experiment.name}" needs "k": {entry.name} has no K of its own')
    overrides = {key: value for key, value in entry.reading.items() if key in experiment.reading}  # even by a default
    return entry.model_copy(update={"reading": overrides | loaded.reading.stored()})


def check_devices(config: Config) -> None:
    uses = {
        (solver.name, experiment.device)
        for experiment in config.experiments
        for solver in experiment.solvers
        if solver.built_in and solver.built_in.gpu and experiment.device not in ("auto", "cpu")
    }
    with closing(Sandbox()) as sandbox:
        for use in uses:
            sandbox.call(warm_up, use, Watch())


def check_plugins(
    config: Config, import_path: tuple[str, ...], source: object, debug: bool = False
) -> dict[str, plugin.Code]:
    """Import each user's solver, and check each of its settings."""
    found = {}
    with closing(NoSandbox() if debug else Sandbox()) as sandbox:
        for experiment in config.experiments:
            for solver in (solver for solver in experiment.solvers if plugin.is_plugin(solver.name)):
                arguments = solver.name, solver.options, import_path
                with blaming(f'{source}: experiment "{experiment.name}", solvers'):
                    try:
                        if solver.name in found:
                            sandbox.call(plugin.check, arguments, Watch(_IMPORT_SECONDS))
                        else:
                            found[solver.name] = sandbox.call(plugin.examine, arguments, Watch(_IMPORT_SECONDS))
                    except (ProcessExpired, TimeoutError):
                        raise ValueError(f'importing "{solver.name}" hung or crashed Python') from None
    return found
