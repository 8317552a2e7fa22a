"""A user's own solver, named ``module:function``. Its code runs in worker processes only."""

import hashlib
import inspect
import sys
from collections.abc import Callable
from functools import partial, update_wrapper
from importlib import import_module
from pathlib import Path
from typing import Any

from ..text import suggest
from .redaction import described


def is_plugin(name: str) -> bool:
    return ":" in name


def load(name: str, options: dict[str, Any], import_path: tuple[str, ...]) -> Callable[..., Any]:
    """The function, with the config's options as its keywords."""
    module_name, _, function_name = name.partition(":")
    sys.path[:0] = [folder for folder in import_path if folder not in sys.path]
    # Bytecode is checked by size and whole seconds, so a quick edit could run stale code under a new hash.
    writes_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        module = import_module(module_name)
    except (Exception, SystemExit) as error:
        raise ValueError(
            f'cannot import "{module_name}" ({described(error)}); '
            "modules are looked for beside the config, in the current folder and among installed packages"
        ) from error
    finally:
        sys.dont_write_bytecode = writes_bytecode
    function = getattr(module, function_name, None)
    if not callable(function):
        functions = [key for key, value in vars(module).items() if callable(value)]
        raise ValueError(f'"{module_name}" has no function "{function_name}"; {suggest(function_name, functions)}')
    try:
        inspect.signature(function).bind("problem", "options", **options)
    except TypeError as error:
        raise ValueError(f'"{name}" must take (problem, options) and the config\'s options: {error}') from None
    return update_wrapper(partial(function, **options), function)


def source_hash(name: str, options: dict[str, Any], import_path: tuple[str, ...]) -> str:
    """Identifies the module's code, so that an edited solver is a new job."""
    load(name, options, import_path)
    source = getattr(sys.modules[name.partition(":")[0]], "__file__", None)
    return hashlib.sha256(Path(source).read_bytes() if source else b"").hexdigest()[:12]
