"""Pairing heaps in arrays, for kernels. Each item is in one heap at a time, and any item can be taken out."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.jit import compiled, inlined
from ..solution import Floats

NONE = -1
_CHILD, _NEXT, _BEFORE = 0, 1, 2  # an item's first child, its next sibling, and whichever item points to it


class Heaps(NamedTuple):
    keys: Floats
    links: NDArray[np.int64]


def empty_heaps(items: int) -> Heaps:
    return Heaps(np.empty(items), np.empty((items, 3), dtype=np.int64))


@inlined
def insert(heaps: Heaps, root: int, item: int, key: float) -> int:
    """Returns the heap's new root, which has its least key."""
    heaps.keys[item], heaps.links[item, _CHILD] = key, NONE
    return _meld(heaps, root, item)


@compiled
def remove(heaps: Heaps, root: int, item: int) -> int:
    """Returns the heap's new root."""
    links = heaps.links
    rest = _meld_siblings(heaps, links[item, _CHILD])
    if item == root:
        return rest
    before, after = links[item, _BEFORE], links[item, _NEXT]
    links[before, _CHILD if links[before, _CHILD] == item else _NEXT] = after
    if after != NONE:
        links[after, _BEFORE] = before
    return _meld(heaps, root, rest)


@compiled
def _meld(heaps: Heaps, upper: int, lower: int) -> int:
    if upper == NONE or lower == NONE:
        return max(upper, lower)
    if heaps.keys[lower] < heaps.keys[upper]:
        upper, lower = lower, upper
    links = heaps.links
    sibling = links[upper, _CHILD]
    links[upper, _CHILD], links[lower, _BEFORE], links[lower, _NEXT] = lower, upper, sibling
    if sibling != NONE:
        links[sibling, _BEFORE] = lower
    return upper


@inlined
def _meld_siblings(heaps: Heaps, first: int) -> int:
    """Meld them in pairs from the first, then the pairs from the last."""
    links, last_pair = heaps.links, NONE
    while first != NONE:
        second = links[first, _NEXT]
        following = NONE if second == NONE else links[second, _NEXT]
        pair = _meld(heaps, first, second)
        links[pair, _NEXT], last_pair, first = last_pair, pair, following
    root = NONE
    while last_pair != NONE:
        earlier = links[last_pair, _NEXT]
        root, last_pair = _meld(heaps, root, last_pair), earlier
    return root
