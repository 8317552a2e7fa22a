"""Assigning points to given medoids under size limits, by successive shortest paths.

Every point starts at its cheapest medoid. The graph has a node for each cluster, and an arc from one to another costs
the cheapest move of a point between them. One more node, the sink, takes each cluster's quota, which may change within
the limits at no cost. Each path takes one point from a cluster over its quota towards one under it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..runtime.jit import borrowed, compiled, inlined
from ..runtime.machine import reserve
from ..solution import Floats, Indices, Mask
from .heaps import NONE, Heaps, empty_heaps, insert, remove

_WORK_PER_POLL = 2 * 10**7  # arcs looked at
_HEAP_WORK = 20  # moving one item of a heap takes as long as so many


class Sizes(NamedTuple):
    least: int
    most: int


class Transport(NamedTuple):
    labels: Indices
    duals: Floats  # the duals: with its cluster's dual added, each point's cost is its least


class Moves(NamedTuple):
    """For each pair of clusters, a heap of the moves from the first to the second. Item p K + c moves point p to c."""

    heaps: Heaps
    roots: Indices
    costs: Floats  # of each pair's cheapest move


class Flow(NamedTuple):
    labels: Indices
    quotas: Indices
    excess: Indices  # of each cluster, and then of the sink
    potentials: Floats


def reserve_transport(k: int, n: int) -> None:
    """The costs take 8 bytes for each point and medoid, and the heaps 32."""
    reserve(40 * k * n, f"assigning {n:,} points to {k:,} medoids within size limits")


def transport(costs: Floats, sizes: Sizes, poll: Callable[[], object] = lambda: None) -> Transport:
    """From one row of weighted costs for each medoid. The limits must be possible. ``poll`` may raise to end it."""
    k, n = costs.shape
    labels = costs.argmin(axis=0)
    counts = np.bincount(labels, minlength=k)
    quotas = counts.clip(*sizes)
    flow = Flow(labels, quotas, np.append(counts - quotas, quotas.sum() - n), np.zeros(k + 1))
    if flow.excess.any():
        reserve_transport(k, n)
        moves = Moves(empty_heaps(costs.size), np.full((k, k), NONE), np.full((k, k), np.inf))
        _note_all_moves(costs, labels, moves)
        while not _balance(costs, sizes, flow, moves, _WORK_PER_POLL):
            poll()
    return Transport(labels, flow.potentials[k] - flow.potentials[:k])


def greedy_labels(costs: Floats, sizes: Sizes) -> Indices:
    """An assignment within the limits, in one pass. Each point takes the cheapest cluster that can spare a place."""
    labels = np.empty(costs.shape[1], dtype=np.int64)
    _fill_greedily(costs, sizes, np.argsort(costs.min(axis=0), kind="stable"), labels)
    return labels


@compiled
def _fill_greedily(costs: Floats, sizes: Sizes, order: Indices, labels: Indices) -> None:
    counts = np.zeros(len(costs), dtype=np.int64)
    spare = len(order) - len(costs) * sizes.least  # the points that no cluster needs for its least size
    for point in order:
        best, room = -1, sizes.most if spare else sizes.least
        for cluster in range(len(costs)):
            if counts[cluster] < room and (best < 0 or costs[cluster, point] < costs[best, point]):
                best = cluster
        spare -= counts[best] >= sizes.least
        labels[point], counts[best] = best, counts[best] + 1


@compiled
def _balance(costs: Floats, sizes: Sizes, flow: Flow, moves: Moves, work: int) -> bool:
    """Send points along shortest paths, for about so much work. True once no excess is left."""
    costs, flow, moves = borrowed((costs, flow, moves))
    sink = len(costs)
    parents, distances = np.empty(sink + 1, dtype=np.int64), np.empty(sink + 1)
    settled = np.empty(sink + 1, dtype=np.bool_)
    for source in range(sink + 1):
        while flow.excess[source] > 0:
            if work <= 0:
                return False
            node, visited = _shortest_path(moves.costs, sizes, flow, source, parents, distances, settled)
            work -= visited * sink
            flow.excess[source] -= 1
            flow.excess[node] += 1
            while node != source:
                parent = parents[node]
                if node == sink:
                    flow.quotas[parent] += 1
                elif parent == sink:
                    flow.quotas[node] -= 1
                else:
                    _move(costs, flow.labels, parent, node, moves)
                    work -= _HEAP_WORK * sink
                node = parent
    return True


@compiled
def _shortest_path(
    move_costs: Floats, sizes: Sizes, flow: Flow, source: int, parents: Indices, distances: Floats, settled: Mask
) -> tuple[int, int]:
    """Dijkstra's, to the nearest node with a deficit. Returns that, and the number of nodes that it visited."""
    potentials, node, visited = flow.potentials, source, 1
    distances[:], settled[:] = np.inf, False
    distances[source] = 0.0
    while flow.excess[node] >= 0:
        settled[node], nearest, least = True, -1, np.inf
        for other in range(len(distances)):
            if not settled[other]:
                cost = _arc(move_costs, sizes, flow.quotas, node, other)
                through = distances[node] + max(cost + (potentials[node] - potentials[other]), 0.0)
                if through < distances[other]:
                    distances[other], parents[other] = through, node
                if distances[other] < least:
                    nearest, least = other, distances[other]
        node, visited = nearest, visited + 1
    for other in range(len(distances)):
        potentials[other] += min(distances[other], distances[node])
    return node, visited


@inlined
def _arc(move_costs: Floats, sizes: Sizes, quotas: Indices, tail: int, head: int) -> float:
    if head == len(quotas):
        return 0.0 if quotas[tail] < sizes.most else np.inf
    if tail == len(quotas):
        return 0.0 if quotas[head] > sizes.least else np.inf
    return float(move_costs[tail, head])


@compiled
def _move(costs: Floats, labels: Indices, origin: int, destination: int, moves: Moves) -> None:
    k = len(costs)
    point = moves.roots[origin, destination] // k
    for other in range(k):
        if other != origin:
            _set_root(moves, origin, other, remove(moves.heaps, moves.roots[origin, other], point * k + other))
    labels[point] = destination
    _note_moves(costs, point, destination, moves)


@compiled
def _note_all_moves(costs: Floats, labels: Indices, moves: Moves) -> None:
    costs, moves = borrowed((costs, moves))
    for point, cluster in enumerate(labels):
        _note_moves(costs, point, cluster, moves)


@compiled
def _note_moves(costs: Floats, point: int, cluster: int, moves: Moves) -> None:
    for other in range(len(costs)):
        if other != cluster:
            item, cost = point * len(costs) + other, costs[other, point] - costs[cluster, point]
            _set_root(moves, cluster, other, insert(moves.heaps, moves.roots[cluster, other], item, cost))


@inlined
def _set_root(moves: Moves, origin: int, destination: int, root: int) -> None:
    moves.roots[origin, destination] = root
    moves.costs[origin, destination] = np.inf if root == NONE else moves.heaps.keys[root]
