"""The library's own exceptions and warnings."""

import warnings
from collections.abc import Callable, Iterable
from difflib import get_close_matches


class TooLargeError(ValueError, MemoryError):
    """The problem needs more memory than is free."""


class UnsupportedError(ValueError):
    """The problem is valid, but this solver cannot take it."""


class InfeasibleError(ValueError):
    """No choice of medoids can serve every point."""


class DeviceError(ValueError, RuntimeError):
    """A device failed its comparison with the CPU, so its answers cannot be trusted."""


class MissingLibraryError(ImportError):
    """An optional library is not installed."""


class MatrixWarning(UserWarning):
    """The estimator was given a precomputed matrix that is not square."""


def did_you_mean(word: str, choices: Iterable[str], quote: Callable[[str], str] = repr) -> str:
    """A question that offers the choice nearest to ``word``, in any letter case. It is empty if none is near."""
    folded = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(word.casefold(), folded, n=1)
    return f"did you mean {quote(folded[close[0]])}?" if close else ""


def unknown(kind: str, name: object, known: Iterable[str]) -> ValueError:
    choices = sorted(known)
    advice = did_you_mean(str(name), choices) or f"choose from {', '.join(choices)}"
    return ValueError(f"unknown {kind} {name!r}; {advice}")


def warn_of_cpu(error: Exception) -> None:
    warnings.warn(f"The GPU cannot be used: {error}. Using the CPU instead.", RuntimeWarning, stacklevel=3)
