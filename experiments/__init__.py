"""The harness: data sets, runs and reports."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .analysis.frame import load_results

__all__ = ["load_results"]


def __getattr__(name: str) -> Any:
    """It loads on first use, so that the command line starts quickly."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(".analysis.frame", __name__), name)
