"""Listing prefixes for a GPU, quickly enough to stay ahead of it."""

import numpy as np
from numpy.typing import NDArray

from ...runtime.jit import compiled
from ...solution import Indices

Prefixes = NDArray[np.int32]


@compiled
def by_last_item(first: Indices, count: int, m: int) -> Prefixes:
    """``count`` combinations of ``range(m)`` from ``first`` on, sorted so that neighbours have the same tails."""
    size = len(first)
    places, slots = np.empty((size, count), dtype=np.int32), np.zeros(m + 1, dtype=np.int64)
    for counting in (True, False):  # the two passes of a counting sort
        items, left = first.copy(), count
        while left:  # a run of combinations that differ only in their last item
            lasts = range(items[-1], min(m, items[-1] + left))
            for place in range(0 if counting else size):
                for last in lasts:
                    places[place, slots[last]] = items[place] if place < size - 1 else last
            for last in lasts:
                slots[last + 1 if counting else last] += 1
            left, place = left - len(lasts), max(size - 2, 0)
            while place and items[place] == m - size + place:
                place -= 1
            items[place] += 1
            for later in range(place + 1, size):
                items[later] = items[later - 1] + 1
        slots = np.cumsum(slots)
    return places.T
