"""Exact comparison of two combinations, for those that pass a screen."""

import numpy as np

from ..runtime.jit import compiled, compiled_sum
from ..solution import Floats, Indices


@compiled
def precedes(a: Indices, b: Indices) -> bool:
    for place in range(len(a)):
        if a[place] != b[place]:
            return bool(a[place] < b[place])
    return False


@compiled_sum
def serve(columns: Floats, medoids: Indices, out: Floats) -> None:
    """Each point's cost under these medoids."""
    for place in range(len(medoids)):
        column = columns[medoids[place]]
        for i in range(len(out)):
            out[i] = min(out[i], column[i]) if place else column[i]


@compiled_sum
def difference(a: Floats, b: Floats) -> tuple[float, float]:
    """The sum of ``a - b``, and of its absolute values."""
    signed = size = 0.0
    for i in range(len(a)):
        step = a[i] - b[i]
        signed += step
        size += abs(step)
    return signed, size


@compiled_sum
def _difference_of_least(x: Floats, y: Floats, z: Floats, b: Floats) -> tuple[float, float]:
    signed = size = 0.0
    for i in range(len(b)):
        step = min(x[i], y[i], z[i]) - b[i]
        signed += step
        size += abs(step)
    return signed, size


@compiled
def _is_certain(signed: float, size: float, count: int) -> bool:
    """Whether rounding cannot have changed the sign of a ``difference``."""
    return size == 0 or abs(signed) > size * (count + 2) * 2.0**-52


@compiled
def compare_medoids(columns: Floats, medoids: Indices, served: Floats, room: Floats) -> float:
    """As ``compare``, for the costs under these medoids. Among ties it takes most of the time, so it saves passes."""
    head, row = columns[medoids[0]], columns[medoids[max(len(medoids) - 2, 0)]]
    if len(medoids) > 3:
        serve(columns, medoids[:-2], room)
        head = room
    signed, size = _difference_of_least(head, row, columns[medoids[-1]], served)
    if _is_certain(signed, size, len(served)):
        return signed
    serve(columns, medoids, room)
    return compare(room, served)


@compiled
def compare(a: Floats, b: Floats) -> float:
    """A number with the sign of ``sum(a) - sum(b)`` in exact arithmetic."""
    signed, size = difference(a, b)
    if _is_certain(signed, size, len(a)):
        return signed
    # Shewchuk's expansion: parts that do not overlap, in rising order, whose exact sum is the running total.
    parts, count = np.empty(2100), 0
    for i in range(len(a)):
        if a[i] == b[i]:
            continue
        for x in (a[i], -b[i]):
            kept = 0
            for y in parts[:count]:
                high = x + y
                low = y - (high - x) if abs(x) >= abs(y) else x - (high - y)
                if low:
                    parts[kept] = low
                    kept += 1
                x = high
            parts[kept] = x
            count = kept + (x != 0)
    return float(parts[count - 1]) if count else 0.0
