"""Parting the problem into islands: groups of points that share no candidate within their radii.

Any radii give a true bound. They start so wide that only groups far apart are separate, and grow wherever the
relaxation's solution turns out to cost more than it promised.
"""

from dataclasses import replace

import numpy as np

from ...solution import Floats, Indices
from ..context import Context
from ..costs.components import components
from ..lagrangian.relaxation import ALLOWANCE
from ..lp.root import LP_RADIUS
from ..monitor import ROUND_OVERHEAD
from ..settings import Bounded
from ..tree.node import Node
from ..workers import Workers
from .island import Island
from .master import Master
from .region import Region

OUTDATED_CANDIDATES = 0.7  # a partition is drawn again once its candidates have shrunk to this share
RADIUS_GROWTH = 1.15  # times the cost that a radius understated
MAX_ISLAND_COSTS = 2**26  # an island stores its matrix, and the master a table for each island
_NOISE = 1e-12  # of a radius: a smaller error is rounding


class Partition:
    """``node`` holds a solution of the LP."""

    def __init__(self, context: Context, node: Node, settings: Bounded, workers: Workers) -> None:
        self._context, self._settings, self._workers = context, settings, workers
        self._root = replace(node)  # the root itself goes on losing candidates
        self._radii = node.caps(context, LP_RADIUS)
        self._islands: dict[bytes, Island] = {}  # those that growth leaves alone keep their trees

    def is_worth_keeping(self, root: Node) -> bool:
        """After a better incumbent. It does not depend on that, unless many candidates have been fixed."""
        return len(root.candidates) > OUTDATED_CANDIDATES * len(self._root.candidates)

    def master(self) -> Master | None:
        """None if it would be too large to store."""
        context, candidates, n = self._context, self._root.candidates, self._context.oracle.n
        # A radius often equals a cost, which the checker may round a little lower. That must not link two islands.
        radii = np.ceil(self._radii) if context.oracle.integral else self._radii
        prices = radii if context.oracle.integral else radii - ALLOWANCE * np.abs(radii)
        links = context.oracle.all_costs_below(radii, candidates, context.monitor)
        labels = components(links.points, n + links.places, n + len(candidates))
        wanted = np.intersect1d(labels[:n], labels[n:])
        sizes = np.bincount(labels[:n])[wanted] * np.bincount(labels[n:])[wanted]
        if sizes.sum() + len(wanted) * n > MAX_ISLAND_COSTS:
            return None

        islands = {}
        for label in wanted:
            points = np.flatnonzero(labels[:n] == label)
            key = points.tobytes() + prices[points].tobytes()
            islands[key] = self._islands.get(key) or self._island(points, candidates[labels[n:] == label], prices)
        self._islands = islands
        return Master(context, self._root, prices, list(islands.values()))

    def grow(self, medoids: Indices) -> bool:
        """Widen the radii that understated a cost under these medoids. False if there are none."""
        oracle = self._context.oracle
        costs = oracle.assign(medoids).first
        understated = costs - self._radii > _NOISE * np.abs(self._radii)
        widened = oracle.least_costs + RADIUS_GROWTH * (costs - oracle.least_costs)
        self._radii = np.where(understated, widened, self._radii)
        return bool(understated.any())

    def _island(self, points: Indices, candidates: Indices, prices: Floats) -> Island:
        hint = self._root.multipliers[points]
        region = Region(self._context, points, candidates, prices[points], hint, self._workers.new_monitor())
        self._context.monitor.poll(ROUND_OVERHEAD + region.oracle.n * region.oracle.m)
        return Island(region, self._settings)
