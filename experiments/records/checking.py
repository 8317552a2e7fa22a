"""Whether the values on a line of ``runs.jsonl`` are of the kinds that a record holds."""

import sys
from collections.abc import Callable
from types import NoneType
from typing import Any, get_args, get_type_hints

from .record import Outcome, Record

Rule = tuple[Callable[[Any], bool], str]

_LONGEST_SECONDS = 1e10  # three centuries; only a prediction or a limit can be longer


def _whole(least: int) -> Rule:
    return lambda value: type(value) is int and least <= value < 2**63, f"a whole number of at least {least}"


def _number(low: float, high: float, words: str) -> Rule:
    return lambda value: type(value) in (int, float) and low <= value <= high, words


def _is_text(value: object) -> bool:
    return isinstance(value, str)


def _are_rows(value: object) -> bool:
    return isinstance(value, list) and all(map(_whole(0)[0], value))


def _are_versions(value: object) -> bool:
    return isinstance(value, dict) and all(map(_is_text, value.values()))


_TEXT: Rule = (_is_text, "text")
_TIMES = ("seconds", "distance_seconds", "build_seconds", "solve_seconds")
_RULES: dict[str, Rule] = {
    **dict.fromkeys(("format", "n", "d", "k", "repeats", "threads"), _whole(1)),
    **dict.fromkeys(("seed", "peak_memory_bytes", "startup_memory_bytes"), _whole(0)),
    **dict.fromkeys(("objective", "lower_bound"), _number(-sys.float_info.max, sys.float_info.max, "a finite number")),
    **dict.fromkeys(_TIMES, _number(0, _LONGEST_SECONDS, "a number of seconds")),
    **dict.fromkeys(("predicted_seconds", "time_limit"), _number(0, sys.float_info.max, "a number of seconds")),
    "status": (lambda value: value in list(Outcome), f"one of {', '.join(Outcome)}"),
    "medoids": (_are_rows, "a list of row numbers"),
    "options": (lambda value: isinstance(value, dict), "a table of a solver's options"),
    "versions": (_are_versions, "a table of texts"),
    "fingerprint_matches": (lambda value: isinstance(value, bool), "true or false"),
}
_NULLABLE = frozenset(name for name, kind in get_type_hints(Record).items() if NoneType in get_args(kind))


def fault(values: dict[str, Any]) -> str | None:
    """What is wrong with the first value that no run could have written."""
    for key, value in values.items():
        holds, words = _RULES.get(key, _TEXT)
        if not (key in _NULLABLE if value is None else holds(value)):
            return f'"{key}" must be {words}, not {value!r:.40}'
    if values.get("status") in (Outcome.OPTIMAL, Outcome.FEASIBLE):
        for key in ("n", "k", "objective"):
            if values.get(key) is None:
                return f'a finished job needs "{key}"'
        # The columns of a cost matrix are its candidates, and may outnumber its rows.
        if values["k"] > max(values["n"], values.get("d") or 0):
            return '"k" exceeds the size of the data'
    return None
