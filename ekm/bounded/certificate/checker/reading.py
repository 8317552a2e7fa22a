"""Taking values from a certificate, which is not trusted."""

from typing import Any

import numpy as np

Array = np.ndarray[Any, Any]


def numbers(values: Any, count: int) -> Array:
    numbers = np.array(values, dtype=np.float64)
    require(numbers.shape == (count,) and np.isfinite(numbers).all(), "it has bad multipliers or prices")
    return numbers


def indices(values: Any, count: int) -> list[int]:
    require(len(values) and all(type(v) is int and 0 <= v < count for v in values), "an index is out of range")
    return list(values)


def require(condition: Any, otherwise: str) -> None:
    if not condition:
        raise ValueError(otherwise)
