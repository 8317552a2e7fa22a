"""A solver's ``grid``: one labelled setting for each combination of values."""

import json
import math
from itertools import product
from typing import Any

_MOST_SETTINGS = 1000


def settings(label: str, fixed: dict[str, Any], grid: dict[str, list[Any]]) -> list[tuple[str, dict[str, Any]]]:
    """Each setting's label and options. The last key of the grid varies fastest."""
    for name in grid:
        if name in fixed:
            raise ValueError(f'"{label}" has "{name}" under both "options" and "grid"; keep one')
    axes = [{_written(value): value for value in values}.values() for values in grid.values()]
    if (count := math.prod(map(len, axes))) > _MOST_SETTINGS:
        raise ValueError(f'the grid of "{label}" has {count:,} settings; give at most {_MOST_SETTINGS:,}')
    choices = (dict(zip(grid, values, strict=True)) for values in product(*axes))
    return [(labelled(label, choice), fixed | choice) for choice in choices]


def labelled(label: str, choice: dict[str, Any]) -> str:
    # Spaces part the options, since commas part the labels in --solvers.
    words = (f"{name}={value if isinstance(value, str) else _written(value)}" for name, value in choice.items())
    return f"{label} ({' '.join(words)})"


def _written(value: object) -> str:
    return json.dumps(value, separators=(" ", "="), ensure_ascii=False, default=str)
