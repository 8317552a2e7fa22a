"""Listing prefixes for a GPU, quickly enough to stay ahead of it."""

import numpy as np
from numpy.typing import NDArray

from ..jit import compiled
from ..solution import Indices

Prefixes = NDArray[np.int32]


@compiled
def _step(items: Indices, m: int) -> None:
    """To the next combination of ``range(m)`` in lexicographic order. The last one stays as it is."""
    size = len(items)
    for place in range(size - 1, -1, -1):
        if items[place] < m - size + place:
            items[place] += 1
            for later in range(place + 1, size):
                items[later] = items[later - 1] + 1
            return


@compiled
def by_last_item(first: Indices, count: int, m: int) -> Prefixes:
    """``count`` combinations from ``first`` on, in a counting sort, so that neighbours have the same tails."""
    listed, slots = np.empty((count, len(first)), dtype=np.int32), np.zeros(m + 1, dtype=np.int64)
    items = first.copy()
    for _ in range(count):
        slots[items[-1] + 1] += 1
        _step(items, m)
    for item in range(m):
        slots[item + 1] += slots[item]
    items = first.copy()
    for _ in range(count):
        for place in range(len(items)):
            listed[slots[items[-1]], place] = items[place]
        slots[items[-1]] += 1
        _step(items, m)
    return listed
