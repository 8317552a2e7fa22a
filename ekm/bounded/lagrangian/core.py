"""The core problem: the few candidates, and the few of their costs, on which a round improves the multipliers.

A trust region caps each multiplier. A cost above its point's cap saves nothing, so the core need not hold it.
"""

from typing import NamedTuple

import numpy as np

from ...solution import Floats, Indices
from ..context import Context
from ..costs.kernels import SparseCosts
from ..tree.cardinality import shares
from ..tree.constraints import Constraints, best_choice, by_falling
from ..tree.node import CORE_SUPPORT, Node

CORE_LEADERS = 0.5  # the share taken by savings alone; the very best are often all neighbours
MAX_TRUST_RADIUS = 0.3  # times a point's scale, in a round; the core stores only the costs within it
MIN_TRUST_RADIUS = 0.05
CLUSTER_SCALE = 0.5  # the share of a scale that comes from the cluster, so that a medoid's own can move
OVERALL_SCALE_DIVISOR = 100  # a little comes from the whole objective, so that a cluster of cost 0 can move


class Core(NamedTuple):
    places: Indices  # among the node's candidates
    costs: SparseCosts  # those below ``caps``
    constraints: Constraints
    floors: Floats  # each multiplier stays between its floor and its cap
    caps: Floats
    scales: Floats  # each multiplier's step, relative to the others'
    shares: Floats  # of the quotas' multipliers


def build_core(context: Context, node: Node, size: int) -> Core:
    """It holds about ``size`` candidates besides those now in use, or fewer if their costs do not fit."""
    oracle, n = context.oracle, context.oracle.n
    places = _by_priority(context, node, size)
    scales = step_scales(context, node.multipliers[:n])
    scales = np.append(scales, [quota.least * scales.sum() / node.constraints.k for quota in node.quotas])
    caps = node.multipliers + trust_radius(context) * scales
    costs = oracle.core_costs(
        node.multipliers[:n], caps[:n], node.candidates[places], node.constraints.k, context.monitor
    )
    places = places[: len(costs.starts) - 1]
    floors = np.append(oracle.floors(node.multipliers[:n], caps[:n]), np.zeros(len(node.quotas)))
    of_quotas = shares(node.quotas, node.candidates[places])
    return Core(places, costs, node.constraints.among(places), floors, caps, scales / scales.max(), of_quotas)


def trust_radius(context: Context) -> float:
    """In many dimensions a point's costs are all alike, so that a wide radius would hold nearly all of them."""
    _, _, first, second = context.incumbent.assignment
    paid, regrets = float((first - context.oracle.least_costs).sum()), float((second - first).sum())
    if context.oracle.sizes or regrets >= MAX_TRUST_RADIUS * paid:
        return MAX_TRUST_RADIUS
    return max(MIN_TRUST_RADIUS, regrets / paid)


def _by_priority(context: Context, node: Node, size: int) -> Indices:
    """The subproblem's choice, which makes the core feasible; then the primal's support; then likely entrants."""
    chosen = best_choice(node.savings, node.constraints)
    support = np.flatnonzero(node.primal > CORE_SUPPORT)
    support = support[by_falling(node.primal[support])]
    places = np.concatenate([chosen, support, _entrants(context, node, size)])
    _, first_mentions = np.unique(places, return_index=True)
    return places[np.sort(first_mentions)]


def _entrants(context: Context, node: Node, size: int) -> Indices:
    """The candidates that save most, and others from ever further down the ranking."""
    ranked = by_falling(node.savings)
    if len(ranked) <= size:
        return ranked
    share = CORE_LEADERS
    leaders = np.arange(int(share * size))
    others = np.geomspace(len(leaders), len(ranked) - 1, int((1 - share) * size)).astype(np.int64)
    return context.random.permutation(ranked[np.concatenate([leaders, others])])


def step_scales(context: Context, multipliers: Floats) -> Floats:
    """Points differ in scale by orders of magnitude, so each steps in proportion to its multiplier and its cluster's.

    A point takes its part of a sum by its weight. The two tiny terms keep weights and scales of 0 out of divisions.
    """
    oracle, assignment = context.oracle, context.incumbent.assignment
    weights, clusters = oracle.weights, assignment.nearest
    own = np.abs(multipliers - oracle.least_costs)
    cluster_weights = np.bincount(clusters, weights) + 1e-300
    of_cluster = np.bincount(clusters, own)[clusters] * (weights / cluster_weights[clusters])
    of_objective = (assignment.first - oracle.least_costs).sum() * (weights / weights.sum())
    local = (1 - CLUSTER_SCALE) * own + CLUSTER_SCALE * of_cluster
    return np.asarray(local + of_objective / OVERALL_SCALE_DIVISOR + 5e-324)
