"""Importing libraries that may not be installed."""

from importlib import import_module
from typing import Any

from ..errors import MissingLibraryError


def require(module: str, extra: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingLibraryError(
            f'{module} cannot be imported ({error}); in a clone of ekm, run: pip install ".[{extra}]"'
        ) from error
