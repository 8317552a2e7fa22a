"""Assigning points to given medoids under size limits, by successive shortest paths.

Every point starts at its cheapest medoid. The graph has a node for each cluster, and an arc from one to another costs
the cheapest move of a point between them. One more node, the sink, takes each cluster's quota, which may change within
the limits at no cost. Each path takes one point from a cluster over its quota towards one under it.
"""

from typing import NamedTuple

import numpy as np

from .jit import compiled
from .solution import Floats, Indices


class Sizes(NamedTuple):
    least: int
    most: int


class Transport(NamedTuple):
    labels: Indices
    duals: Floats  # the duals: with its cluster's dual added, each point's cost is its least


class Moves(NamedTuple):
    """For each pair of clusters, the cheapest move from the first to the second."""

    costs: Floats
    points: Indices


def transport(costs: Floats, sizes: Sizes) -> Transport:
    """From one row of weighted costs for each medoid. The limits must be possible."""
    k, n = costs.shape
    labels = costs.argmin(axis=0)
    counts = np.bincount(labels, minlength=k)
    quotas = counts.clip(*sizes)
    excess = np.append(counts - quotas, quotas.sum() - n)
    potentials = np.zeros(k + 1)
    if excess.any():
        moves = Moves(np.full((k, k), np.inf), np.full((k, k), -1))
        _balance(costs, sizes, labels, quotas, excess, potentials, moves)
    return Transport(labels, potentials[k] - potentials[:k])


@compiled
def _balance(
    costs: Floats, sizes: Sizes, labels: Indices, quotas: Indices, excess: Indices, potentials: Floats, moves: Moves
) -> None:
    sink = len(costs)
    for point in range(len(labels)):
        _note_moves(costs, point, labels[point], moves)
    parents = np.empty(sink + 1, dtype=np.int64)
    paths = 0
    for node in range(sink + 1):
        paths += max(excess[node], 0)
    for _ in range(paths):
        node = _shortest_path(moves.costs, sizes, quotas, excess, potentials, parents)
        excess[node] += 1
        while parents[node] >= 0:
            parent = parents[node]
            if node == sink:
                quotas[parent] += 1
            elif parent == sink:
                quotas[node] -= 1
            else:
                _move(costs, labels, parent, node, moves)
            node = parent
        excess[node] -= 1


@compiled
def _shortest_path(
    move_costs: Floats, sizes: Sizes, quotas: Indices, excess: Indices, potentials: Floats, parents: Indices
) -> int:
    """Dijkstra's, from all nodes with an excess to the first with a deficit, which it returns."""
    sink = len(quotas)
    distances, settled = np.empty(sink + 1), np.zeros(sink + 1, dtype=np.bool_)
    for node in range(sink + 1):
        distances[node], parents[node] = 0.0 if excess[node] > 0 else np.inf, -1
    while True:
        node, distance = -1, np.inf
        for other in range(sink + 1):
            if not settled[other] and distances[other] < distance:
                node, distance = other, distances[other]
        if excess[node] < 0:
            for other in range(sink + 1):
                potentials[other] += min(distances[other], distance)
            return node
        settled[node] = True
        for other in range(sink + 1):
            if not settled[other]:
                cost = _arc(move_costs, sizes, quotas, node, other)
                through = distance + max(cost + (potentials[node] - potentials[other]), 0.0)
                if through < distances[other]:
                    distances[other], parents[other] = through, node


@compiled
def _arc(move_costs: Floats, sizes: Sizes, quotas: Indices, tail: int, head: int) -> float:
    if head == len(quotas):
        return 0.0 if quotas[tail] < sizes.most else np.inf
    if tail == len(quotas):
        return 0.0 if quotas[head] > sizes.least else np.inf
    return float(move_costs[tail, head])


@compiled
def _move(costs: Floats, labels: Indices, origin: int, destination: int, moves: Moves) -> None:
    moved = moves.points[origin, destination]
    labels[moved] = destination
    _note_moves(costs, moved, destination, moves)
    for other in range(len(costs)):
        if moves.points[origin, other] == moved:
            least, cheapest = np.inf, -1
            for point in range(len(labels)):
                if labels[point] == origin and costs[other, point] - costs[origin, point] < least:
                    least, cheapest = costs[other, point] - costs[origin, point], point
            moves.costs[origin, other], moves.points[origin, other] = least, cheapest


@compiled
def _note_moves(costs: Floats, point: int, cluster: int, moves: Moves) -> None:
    for other in range(len(costs)):
        cost = costs[other, point] - costs[cluster, point]
        if other != cluster and cost < moves.costs[cluster, other]:
            moves.costs[cluster, other], moves.points[cluster, other] = cost, point
