"""A solver's ``grid``: one labelled setting for each combination of values."""

import hashlib
import json
import math
import re
from itertools import product
from typing import Any

_MOST_SETTINGS = 1000
_PLACE = re.compile(r"^(?:(?:~|\.\.?|[A-Za-z]:)[/\\]|/.|\\\\)|://|[/\\].*\.[A-Za-z]\w{0,7}$")
# One separator alone shows no folder, as in "km/h" or "swap/greedy", unless the option's name does.
_RELATIVE_FOLDER = re.compile(r"(?=.*[^\W\d_]{3})[^/\\]+[/\\](?:$|[^/\\]+[/\\])")
_NAME_OF_A_PLACE = re.compile(r"(?i)(?:dir|directory|folder|path|file|cache|root|output|^out)s?$")


def settings(label: str, fixed: dict[str, Any], grid: dict[str, list[Any]]) -> list[tuple[str, dict[str, Any]]]:
    """Each setting's label and options. The last key of the grid varies fastest."""
    for name in grid:
        if name in fixed:
            raise ValueError(f'"{label}" has "{name}" under both "options" and "grid"; keep one')
    axes = [{_written(value): value for value in values}.values() for values in grid.values()]
    if (count := math.prod(map(len, axes))) > _MOST_SETTINGS:
        raise ValueError(f'the grid of "{label}" has {count:,} settings; give at most {_MOST_SETTINGS:,}')
    choices = (dict(zip(grid, values, strict=True)) for values in product(*axes))
    return [(labelled(label, without_places(choice)), fixed | choice) for choice in choices]


def labelled(label: str, choice: dict[str, Any]) -> str:
    # Spaces part the options, since commas part the labels in --solvers.
    words = (f"{name}={value if isinstance(value, str) else _written(value)}" for name, value in choice.items())
    return f"{label} ({' '.join(words)})"


def without_places(value: Any, name: str = "") -> Any:
    """Options as records and labels show them: a path or an address becomes a hash, after any name of a file."""
    if isinstance(value, dict):
        return {key: without_places(item, str(key)) for key, item in value.items()}
    if isinstance(value, list):
        return [without_places(item, name) for item in value]
    if not (isinstance(value, str) and _is_place(value, name)):
        return value
    file = None if "://" in value else re.search(r"[^/\\]+\.[A-Za-z]\w{0,7}$", value)
    return f"{file[0] if file else 'path'}#{hashlib.sha256(ascii(value).encode()).hexdigest()[:8]}"


def _is_place(value: str, name: str) -> bool:
    is_named_so = _NAME_OF_A_PLACE.search(name) and re.search(r"[/\\]", value)
    return bool(is_named_so or _PLACE.search(value) or _RELATIVE_FOLDER.match(value))


def _written(value: object) -> str:
    return json.dumps(value, separators=(" ", "="), ensure_ascii=False, default=str)
