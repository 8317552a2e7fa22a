"""A user's own solver, named ``module:function``. Its code runs in worker processes only."""

import inspect
import json
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial, update_wrapper
from importlib import import_module, metadata
from pathlib import Path
from typing import Any

from ..text import suggest
from .imports import digest, digest_of, imports_of, is_own
from .redaction import full_account

_loaded_by: dict[str, set[str]] = defaultdict(set)  # in a worker: the user's modules that each plug-in's has loaded


@dataclass(frozen=True)
class Code:
    """What a plug-in's results depend on."""

    hash: str  # of its module and the user's modules that it imports, so that an edited solver is a new job
    modules: frozenset[str]  # the names of those
    packages: tuple[str, ...]  # the installed libraries that they import
    path: tuple[str, ...]  # where modules are looked for, once it is imported
    imports_by_name: bool  # it may import a module that no statement names

    def still_has(self, digests: dict[str, str]) -> bool:
        return all(digest_of(name, self.path) == then for name, then in digests.items())


def is_plugin(name: str) -> bool:
    return ":" in name


def load(name: str, options: dict[str, Any], import_path: tuple[str, ...]) -> Callable[..., Any]:
    """The function, with the config's options as its keywords."""
    module_name, _, function_name = name.partition(":")
    sys.path[:0] = [folder for folder in import_path if folder not in sys.path]
    try:
        with noting_imports(name):
            module = import_module(module_name)
    except (Exception, SystemExit) as error:
        raise ValueError(
            f'cannot import "{module_name}" ({full_account(error).reason}); '
            "modules are looked for beside the config, in the current folder and among installed packages"
        ) from error
    function = getattr(module, function_name, None)
    if not callable(function):
        functions = [key for key, value in vars(module).items() if callable(value)]
        raise ValueError(f'"{module_name}" has no function "{function_name}"; {suggest(function_name, functions)}')
    try:
        inspect.signature(function).bind("problem", "options", **options)
    except TypeError as error:
        raise ValueError(f'"{name}" must take (problem, options) and the config\'s options: {error}') from None
    return update_wrapper(partial(function, **options), function)


def check(name: str, options: dict[str, Any], import_path: tuple[str, ...]) -> None:
    """As ``load``, for a caller in another process, which could not unpickle the function."""
    load(name, options, import_path)


def examine(name: str, options: dict[str, Any], import_path: tuple[str, ...]) -> Code:
    module_name = name.partition(":")[0]
    imports_of(module_name, [*import_path, *sys.path])  # drops stale bytecode before anything runs
    load(name, options, import_path)
    file = getattr(sys.modules[module_name], "__file__", None)
    content = Path(file).read_bytes() if file else b""
    own, modules, others, by_name = imports_of(module_name, sys.path)
    if own:  # without any, the hash is the one that saved folders hold
        content += json.dumps(own, sort_keys=True).encode()
    others -= {"numpy", "scipy"}  # every record has their versions, and the look-up is slow
    providers = metadata.packages_distributions() if others else {}
    packages = sorted({package for other in others for package in providers.get(other, ())})
    return Code(digest(content), frozenset(modules), tuple(packages), tuple(sys.path), by_name)


@contextmanager
def noting_imports(name: str) -> Iterator[None]:
    module_name, before = name.partition(":")[0], set(sys.modules)
    try:
        yield
    finally:
        for new in sys.modules.keys() - before:
            if (file := _file_of(new)) and is_own(new, file, module_name):
                _loaded_by[module_name].add(new)


def late_imports(name: str, code: Code) -> dict[str, str]:
    """The hash of each of the user's modules that it may have used, though no import statement names it.

    Importing a module that another plug-in has loaded leaves no trace, so one that imports by name gets those too.
    """
    loaders = list(_loaded_by) if code.imports_by_name else [name.partition(":")[0]]
    loaded = {module for loader in loaders for module in _loaded_by[loader]}
    files = {late: _file_of(late) for late in sorted(loaded - code.modules)}
    contents = {late: Path(file).read_bytes() for late, file in files.items() if file and Path(file).is_file()}
    return {late: digest(content) for late, content in contents.items()}


def _file_of(module_name: str) -> str | None:
    spec = inspect.getattr_static(sys.modules.get(module_name), "__spec__", None)  # a lazy module stays unloaded
    return spec.origin if spec is not None and spec.has_location and spec.name == module_name else None
