"""Drawing the islands: which points are solved in whole numbers, and up to which radius.

Any choice gives a true bound. The islands start around the candidates that the LP leaves unsettled, and grow wherever
the relaxation's solution turns out to cost more than it promised.
"""

from dataclasses import replace
from typing import Self

import numpy as np

from ...solution import Floats, Indices, Mask
from ..context import Context
from ..costs.oracle import Entries
from ..lp.subproblem import Region
from ..monitor import ROUND_OVERHEAD
from ..settings import Bounded
from ..tree.node import Node
from ..workers import Workers
from .island import Island
from .master import Master

OUTDATED_CANDIDATES = 0.7  # the partition of the whole, only if its candidates have shrunk to this share too
ISLAND_RADIUS = 1.15  # times a point's multiplier; wider radii join islands, and narrower ones bind
WHOLE_GROUP_SHARE = 0.75  # a separate group of points with this share inside is taken whole
MAX_ISLAND_SHARE = 0.6  # of the largest separate group; a larger island only repeats the tree of the whole
MAX_ISLAND_COSTS = 2**26  # an island stores its matrix
_GRID = 2.0**-20  # with whole costs, multipliers lie on it, so that bonuses are exact and the checker finds the same
_SETTLED = 1e-6  # an LP value this near the incumbent's agrees with it
_NOISE = 1e-12  # of a radius: a smaller error is rounding


class Partition:
    """``node`` holds a solution of the LP."""

    def __init__(self, context: Context, node: Node, settings: Bounded, workers: Workers) -> None:
        self._context, self._settings, self._workers = context, settings, workers
        self._root, self._candidates = replace(node), node.candidates  # the root itself goes on losing candidates
        integral = context.oracle.integral
        self._multipliers = np.round(node.multipliers / _GRID) * _GRID if integral else node.multipliers
        self._radii = self._widened(np.maximum(self._multipliers, context.incumbent.assignment.first))
        self._inside: Mask = np.ones(context.oracle.n, dtype=bool)
        self._is_whole, self._most_points = False, float(context.oracle.n)
        self._islands: dict[bytes, Island] = {}  # those that growth leaves alone keep their trees

    @classmethod
    def whole(cls, context: Context, node: Node, radii: Floats, settings: Bounded, workers: Workers) -> Self:
        """All points, with radii so wide that only groups far apart are separate islands."""
        partition = cls(context, node, settings, workers)
        partition._radii, partition._is_whole = np.ceil(radii) if context.oracle.integral else radii, True
        return partition

    @classmethod
    def around_unsettled(
        cls, context: Context, node: Node, largest_group: int, settings: Bounded, workers: Workers
    ) -> Self:
        partition = cls(context, node, settings, workers)
        partition._most_points = MAX_ISLAND_SHARE * largest_group
        unsettled = np.abs(node.primal - np.isin(node.candidates, context.incumbent.assignment.medoids)) > _SETTLED
        partition._inside = partition._served_by(node.candidates[unsettled])
        return partition

    def is_worth_keeping(self, root: Node) -> bool:
        """After a better incumbent. The whole does not depend on it, unless it has fixed many candidates."""
        share_left = len(root.candidates) / len(self._candidates)
        return self._is_whole and share_left > OUTDATED_CANDIDATES

    def master(self) -> Master | None:
        """None if an island is too large to store, or so large that it might as well be the whole."""
        context = self._context
        parts = self._parts()
        prices = np.where(self._inside, self._radii, self._multipliers)
        islands = {}
        for points, candidates in parts:
            if len(points) > self._most_points or len(points) * len(candidates) > MAX_ISLAND_COSTS:
                return None
            key = points.tobytes() + prices[points].tobytes()
            islands[key] = self._islands.get(key) or self._island(points, candidates, prices)
        self._islands = islands
        return Master(context, self._root, prices, list(islands.values()))

    @property
    def largest_island(self) -> int:
        """Its points; all of them, before any island is drawn."""
        return max((len(island.region.points) for island in self._islands.values()), default=len(self._inside))

    def grow(self, medoids: Indices) -> bool:
        """Take in the points whose cost under these medoids was understated. False if there are none."""
        oracle, multipliers = self._context.oracle, self._multipliers
        costs = oracle.assign(medoids).first
        served = oracle.all_costs_below(multipliers, medoids, self._context.monitor)
        saved = np.bincount(served.points, multipliers[served.points] - served.values, minlength=oracle.n)
        promised = np.where(self._inside, self._radii, multipliers - saved)
        understated = costs - promised > _NOISE * np.abs(self._radii)
        self._radii = np.maximum(self._radii, np.where(understated, self._widened(costs), -np.inf))

        # Their neighbours would most likely be next, and an island that changes starts its trees again.
        near = np.where(understated, self._radii, oracle.least_costs)
        rivals = np.unique(oracle.all_costs_below(near, self._candidates, self._context.monitor).places)
        self._inside |= understated | self._served_by(self._candidates[rivals])
        return bool(understated.any())

    def _parts(self) -> list[tuple[Indices, Indices]]:
        """The points and the candidates of each island. No two share a candidate that is within a point's radius."""
        links = self._context.oracle.all_costs_below(self._radii, self._candidates, self._context.monitor)
        self._take_whole_groups(links)
        of_points, of_candidates = self._components(links, self._inside)
        labels = np.intersect1d(of_points, of_candidates)
        return [(np.flatnonzero(of_points == label), self._candidates[of_candidates == label]) for label in labels]

    def _island(self, points: Indices, candidates: Indices, prices: Floats) -> Island:
        region = Region(self._context, points, candidates, prices, self._multipliers, self._workers.new_monitor())
        self._context.monitor.poll(ROUND_OVERHEAD + region.oracle.n * region.oracle.m)
        return Island(region, self._settings)

    def _widened(self, costs: Floats) -> Floats:
        oracle = self._context.oracle
        radii = oracle.least_costs + ISLAND_RADIUS * (costs - oracle.least_costs)
        return np.asarray(np.ceil(radii) if oracle.integral else radii)

    def _served_by(self, candidates: Indices) -> Mask:
        oracle = self._context.oracle
        served = oracle.all_costs_below(self._multipliers, candidates, self._context.monitor)
        return np.bincount(served.points, minlength=oracle.n) > 0

    def _take_whole_groups(self, links: Entries) -> None:
        """Where a separate group of points lies mostly inside, a boundary would save little and weaken the bound."""
        groups, _ = self._components(links, np.ones_like(self._inside))
        shares = np.bincount(groups, self._inside)[groups] / np.bincount(groups)[groups]
        self._inside |= shares >= WHOLE_GROUP_SHARE

    def _components(self, links: Entries, among: Mask) -> tuple[Indices, Indices]:
        """Labels for the points and for the candidates, which are joined by the links of the points ``among``."""
        from scipy import sparse  # most searches end without a partition
        from scipy.sparse.csgraph import connected_components

        n, size = len(among), len(among) + len(self._candidates)
        kept = among[links.points]
        graph = sparse.coo_array((np.ones(kept.sum()), (links.points[kept], n + links.places[kept])), (size, size))
        labels = connected_components(graph, directed=False)[1].astype(np.int64)
        return labels[:n], labels[n:]
