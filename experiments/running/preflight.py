"""Checks that need a file read or a library imported, made before any job runs."""

from contextlib import closing

from pebble import ProcessExpired

from ekm.solvers import warm_up

from ..config import Config
from ..datasets.library import Library
from ..tables.reading import Reading
from . import plugin
from .sandbox import NoSandbox, Sandbox, Watch
from .selection import blaming

_IMPORT_SECONDS = 300


def check_files(config: Config, library: Library) -> None:
    for experiment in config.experiments:
        for entry in experiment.datasets:
            if entry.path is not None:
                data = library.load(entry.path, Reading.parse(entry.reading, entry.name))
                if not (entry.k or experiment.k or data.k):
                    raise ValueError(f'experiment "{experiment.name}" needs "k": {entry.name} has no K of its own')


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


def check_plugins(config: Config, import_path: tuple[str, ...], source: object, debug: bool = False) -> dict[str, str]:
    """The hash of each user's solver."""
    hashes = {}
    with closing(NoSandbox() if debug else Sandbox()) as sandbox:
        for experiment in config.experiments:
            for solver in (solver for solver in experiment.solvers if plugin.is_plugin(solver.name)):
                arguments = solver.name, solver.options, import_path
                with blaming(f'{source}: experiment "{experiment.name}", solvers'):
                    try:
                        hashes[solver.name] = sandbox.call(plugin.source_hash, arguments, Watch(_IMPORT_SECONDS))
                    except (ProcessExpired, TimeoutError):
                        raise ValueError(f'importing "{solver.name}" hung or crashed Python') from None
    return hashes
