"""Swaps on links. A move reads only the costs below the points' caps, so millions are tried in a second."""

from typing import NamedTuple

import numpy as np

from ...runtime.jit import borrowed, compiled, inlined
from ...solution import Floats, Indices, Mask
from .links import Links

SWEEP_WORK = 14  # for each link
_NOBODY = -1


class Count(NamedTuple):
    """Within these limits a medoid may also be added, at this price, or dropped."""

    least: int
    most: int
    price: float = 0.0


class Chain(NamedTuple):
    """An answer that keeps changing. The last candidate is the dummy, which never leaves."""

    is_open: Mask
    losses: Floats  # what closing each candidate would cost
    reliefs: Floats  # how much of that the entering candidate would spare; 0 between moves
    nearest: Indices
    first: Floats
    second: Floats

    @classmethod
    def of(cls, links: Links, is_medoid: Mask) -> "Chain":
        n, is_open = len(links.firsts) - 1, np.append(is_medoid, True)
        losses, reliefs, first, second = np.zeros(len(is_open)), np.zeros(len(is_open)), np.zeros(n), np.zeros(n)
        return cls(is_open, losses, reliefs, np.zeros(n, dtype=np.int64), first, second)

    @property
    def places(self) -> Indices:
        return np.flatnonzero(self.is_open[:-1])


def sweep_work(links: Links) -> int:
    return SWEEP_WORK * (len(links.values) + len(links.starts))


def sweep(links: Links, chain: Chain, count: Count, allowances: Floats) -> int:
    """For each row of ``allowances``, try each candidate in turn. It moves if that costs at most its allowance.

    Returns the number of moves.
    """
    _serve_all(links, chain)
    medoids = chain.places
    return _sweep(links, chain, count, allowances, medoids[np.argsort(chain.losses[medoids], kind="stable")])


@compiled
def _sweep(links: Links, chain: Chain, count: Count, allowances: Floats, spares: Indices) -> int:
    """``spares`` are the medoids by rising loss. They offer a swap across the map, which no link would find."""
    links, chain = borrowed((links, chain))
    is_open, losses, reliefs, nearest, first, second = chain
    m, size, moves = allowances.shape[1], len(spares), 0
    spare, spares_used = spares[0], 1

    for row in range(len(allowances)):
        for j in range(m):
            while not is_open[spare] and spares_used < len(spares):
                spare, spares_used = spares[spares_used], spares_used + 1
            if is_open[j]:
                if size > count.least and losses[j] - count.price <= allowances[row, j]:
                    _toggle(links, chain, j)
                    size, moves = size - 1, moves + 1
                elif not is_open[spare] or losses[j] < losses[spare]:
                    spare = j
                continue

            gain = 0.0
            for link in range(links.starts[j], links.starts[j + 1]):
                i, cost = links.points[link], links.costs[link]
                gain += max(first[i] - cost, 0.0)
                reliefs[np.uint64(nearest[i])] += max(second[i] - max(cost, first[i]), 0.0)

            leaving, loss = _NOBODY, count.price if size < count.most else np.inf
            if is_open[spare] and losses[spare] - reliefs[spare] < loss:
                leaving, loss = spare, losses[spare] - reliefs[spare]
            for link in range(links.starts[j], links.starts[j + 1]):
                rival = nearest[links.points[link]]
                if losses[rival] - reliefs[rival] < loss and rival < m:
                    leaving, loss = rival, losses[rival] - reliefs[rival]
                reliefs[rival] = 0.0
            if loss - gain > allowances[row, j]:
                continue

            _toggle(links, chain, j)
            if leaving != _NOBODY:
                _toggle(links, chain, leaving)
            size, moves = size + (leaving == _NOBODY), moves + 1
    return moves


@inlined
def _toggle(links: Links, chain: Chain, candidate: int) -> None:
    chain.is_open[candidate] = not chain.is_open[candidate]
    for link in range(links.starts[candidate], links.starts[candidate + 1]):
        if links.costs[link] <= chain.second[links.points[link]]:
            _serve(links, chain, int(links.points[link]))


@compiled
def _serve_all(links: Links, chain: Chain) -> None:
    links, chain = borrowed((links, chain))
    for point in range(len(chain.nearest)):
        _serve(links, chain, point)


@compiled
def _serve(links: Links, chain: Chain, point: int) -> None:
    """Go through the point's sorted costs to its two nearest medoids."""
    is_open, losses, _, nearest, first, second = chain
    losses[nearest[point]] -= second[point] - first[point]
    rank = links.firsts[point]
    while not is_open[links.places[rank]]:
        rank += 1
    nearest[point], first[point] = links.places[rank], links.values[rank]
    rank += nearest[point] < len(is_open) - 1  # the dummy comes last, and counts twice
    while not is_open[links.places[rank]]:
        rank += 1
    second[point] = links.values[rank]
    losses[nearest[point]] += second[point] - first[point]
