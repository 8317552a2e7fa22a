"""Exact K-medoids: arrays in, a Solution out.

Names load on first use, so that importing the package costs nothing.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .bounded.certificate.checker import Verdict as Verdict
    from .bounded.certificate.verification import verify as verify
    from .errors import DeviceError as DeviceError
    from .errors import InfeasibleError as InfeasibleError
    from .errors import MatrixWarning as MatrixWarning
    from .errors import MissingLibraryError as MissingLibraryError
    from .errors import TooLargeError as TooLargeError
    from .errors import UnsupportedError as UnsupportedError
    from .estimator import KMedoids as KMedoids
    from .options import Options as Options
    from .options import Progress as Progress
    from .problem import Problem as Problem
    from .solution import Answer as Answer
    from .solution import Solution as Solution
    from .solution import Status as Status
    from .solution import Stop as Stop
    from .solution import TimeLimitError as TimeLimitError
    from .solvers import warm_up as warm_up
    from .solving import solve as solve

_HOMES = {
    "Answer": "solution",
    "DeviceError": "errors",
    "InfeasibleError": "errors",
    "KMedoids": "estimator",
    "MatrixWarning": "errors",
    "MissingLibraryError": "errors",
    "Options": "options",
    "Problem": "problem",
    "Progress": "options",
    "Solution": "solution",
    "Status": "solution",
    "Stop": "solution",
    "TimeLimitError": "solution",
    "TooLargeError": "errors",
    "UnsupportedError": "errors",
    "Verdict": "bounded.certificate.checker",
    "solve": "solving",
    "verify": "bounded.certificate.verification",
    "warm_up": "solvers",
}


def __getattr__(name: str) -> Any:
    if name == "__all__":  # so that a star import works without scikit-learn
        return [name for name in _HOMES if name != "KMedoids" or find_spec("sklearn")]
    if name == "__version__":
        return import_module("importlib.metadata").version("ekm-kmedoids")
    if name not in _HOMES:
        raise AttributeError(f"module 'ekm' has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
