"""Branching on a ball: either some medoid lies within a radius of a point, or none does.

Branching on one candidate changes little where its neighbour is nearly as good, so that is only the fallback.
"""

from dataclasses import dataclass

import numpy as np

from ...solution import Floats, Indices, Mask
from ..certificate.proof import Branch
from ..context import Context
from ..costs.capacitated import SELECTION_WORK
from .cardinality import Quota
from .constraints import FREE, by_falling
from .node import CORE_SUPPORT, SUPPORT, Node

MAX_QUOTA_CENTRES = 200  # a natural group that matters has many of them
QUOTA_SEPARATION = 2.0  # the first cost outside a quota's ball is this many times the last inside
QUOTAS_PER_MEDOID = 2  # a node has at most these, so that the search ends
MAX_BALL_CENTRES = 4000  # evenly spaced points; more would only find similar balls
MAX_BALL_SUPPORT = 1500  # the candidates of most primal value, which bounds the table of their costs
BALL_NEIGHBOURS = 24  # a point's primal values sum to 1 well within its nearest few
BALLS_TRIED = 40  # each takes a pass over the candidates
MIN_BALL_MASS = 0.05  # with less primal value inside, or outside, one child would repeat its parent


@dataclass(frozen=True)
class Balls:
    """The best ball around each of some points."""

    centres: Indices
    radii: Floats
    scores: Floats  # higher where more of the point's service is split over costs further apart


@dataclass(frozen=True)
class Ball:
    score: float
    members: Mask  # among the node's candidates


def branch(context: Context, node: Node, ball: Mask | Quota | None) -> tuple[Node, Node]:
    if isinstance(ball, Quota):
        enough, too_few = (node.with_quota(quota) for quota in (ball, ball.opposite(node.constraints.k)))
        node.proof.branch = Branch(np.flatnonzero(ball.members), enough.proof, too_few.proof, ball.least)
        return enough, too_few
    if ball is None:
        ball = _most_fractional_candidate(node)
    with_medoid, without_medoid = node.split(ball)
    members = context.oracle.distinct.originals[node.candidates[ball]]
    node.proof.branch = Branch(members, with_medoid.proof, without_medoid.proof)
    return with_medoid, without_medoid


def fractional_ball(context: Context, node: Node) -> Ball | None:
    """The best that holds part of a medoid in the primal estimate, which both children then exclude."""
    if (balls := _best_balls(context, node)) is None:
        return None
    for best in by_falling(balls.scores)[: min(BALLS_TRIED, np.count_nonzero(balls.scores > 0))]:
        centre = int(balls.centres[best])
        ball = _within_one_group(node, context.oracle.costs_of_point(centre, node.candidates) <= balls.radii[best])
        is_fractional = MIN_BALL_MASS < node.primal[ball].sum() < 1 - MIN_BALL_MASS
        if is_fractional and _is_new_constraint(node, ball):
            return Ball(float(balls.scores[best]), ball)
    return None


def _best_balls(context: Context, node: Node) -> Balls | None:
    """None if the primal estimate has no two candidates to part."""
    oracle = context.oracle
    support_size = min(MAX_BALL_SUPPORT, int((node.primal > SUPPORT).sum()))
    if support_size < 2:
        return None
    support = by_falling(node.primal)[:support_size]
    centres = np.arange(0, oracle.n, -(-oracle.n // MAX_BALL_CENTRES))
    costs = oracle.costs(node.candidates[support], centres).T
    context.monitor.poll(SELECTION_WORK * costs.size)
    return _balls_around(centres, costs, node.primal[support], BALL_NEIGHBOURS)


def fractional_quota(context: Context, node: Node, score_to_beat: float, min_balance: float) -> Quota | None:
    """A ball that stands apart and holds more than one medoid in the primal estimate, but not a whole number."""
    oracle = context.oracle
    support = np.flatnonzero(node.primal > CORE_SUPPORT)
    if oracle.sizes is None or len(support) < 2 or len(node.quotas) >= QUOTAS_PER_MEDOID * node.constraints.k:
        return None
    centres = np.arange(0, oracle.n, -(-oracle.n // MAX_QUOTA_CENTRES))
    costs = oracle.costs(node.candidates[support], centres).T - oracle.least_costs[centres, None]
    order = np.argsort(costs, axis=1, kind="stable")
    costs = np.take_along_axis(costs, order, axis=1)
    inner, outer, mass = costs[:, :-1], costs[:, 1:], np.cumsum(node.primal[support][order], axis=1)[:, :-1]
    balance = mass % 1 * (1 - mass % 1)
    stands_apart = outer > QUOTA_SEPARATION * inner
    is_open = (mass > 1) & (mass < node.constraints.k) & (balance > min_balance)
    scores = balance * (outer - inner) * (stands_apart & is_open)

    centre, cut = np.unravel_index(scores.argmax(), scores.shape)
    if not scores[centre, cut] > score_to_beat:
        return None
    radius = oracle.least_costs[centres[centre]] + (inner[centre, cut] + outer[centre, cut]) / 2
    members = oracle.costs_of_point(int(centres[centre]), np.arange(oracle.m)) <= radius
    quota = Quota(members, least=int(mass[centre, cut]) + 1)
    sides = quota, quota.opposite(node.constraints.k)
    return None if any(old.implies(side, support) for old in node.quotas for side in sides) else quota


def _balls_around(centres: Indices, costs: Floats, primal: Floats, neighbours: int) -> Balls:
    """``costs`` has a row for each centre. In the LP, a point takes from its nearest candidates until it has 1.

    A radius cuts that service in two. Its score is the product of the two parts and the difference of their mean costs.
    """
    nearest = _nearest(costs, neighbours)
    costs = np.take_along_axis(costs, nearest, axis=1)
    mass = np.minimum(np.cumsum(primal[nearest], axis=1), 1.0)  # taken up to each candidate
    paid = np.cumsum(np.diff(mass, axis=1, prepend=0.0) * costs, axis=1)
    all_mass, all_paid = mass[:, -1:], paid[:, -1:]
    can_cut = np.diff(costs, axis=1) > 0  # no radius parts equal costs
    scores = (mass * all_paid - paid * all_mass)[:, :-1] * can_cut
    points, cuts = np.arange(len(costs)), scores.argmax(axis=1)
    return Balls(centres, radii=(costs[points, cuts] + costs[points, cuts + 1]) / 2, scores=scores[points, cuts])


def _nearest(costs: Floats, count: int) -> Indices:
    """For each row, the places of its lowest costs, rising."""
    if costs.shape[1] <= 2 * count:
        return np.argsort(costs, axis=1, kind="stable")[:, :count]
    lowest = np.argpartition(np.ascontiguousarray(costs), count, axis=1)[:, :count]
    order = np.argsort(np.take_along_axis(costs, lowest, axis=1), axis=1, kind="stable")
    return np.take_along_axis(lowest, order, axis=1)


def _within_one_group(node: Node, ball: Mask) -> Mask:
    """Groups must stay disjoint, so keep the part in the group, or outside all, that has most of the primal value."""
    groups = node.constraints.groups
    heaviest = np.bincount(groups - FREE, node.primal * ball).argmax() + FREE
    return np.asarray(ball & (groups == heaviest))


def _is_new_constraint(node: Node, ball: Mask) -> bool:
    groups = node.constraints.groups
    group = groups[ball][0]
    return bool(group == FREE or ball.sum() < (groups == group).sum())


def _most_fractional_candidate(node: Node) -> Mask:
    groups = node.constraints.groups
    group_sizes = np.bincount(groups - FREE)[groups - FREE]
    undecided = (groups == FREE) | (group_sizes > 1)  # a group of one is a medoid already
    place = np.where(undecided, np.abs(node.primal - 0.5), np.inf).argmin()
    return np.asarray(np.arange(len(groups)) == place)
