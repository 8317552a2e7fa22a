"""A part of the problem, posed as a small p-median problem of its own and searched on the LP.

Its points pay at most their radii. What a candidate saves for all other points is its bonus. A bonus is posed as one
more point, which pays it unless that candidate is open, so that a region needs no search or bound of its own.
"""

from functools import cached_property

import numpy as np

from ...distances.metrics import is_whole
from ...solution import Floats, Indices
from ..context import Context
from ..costs.oracle import Entries, Oracle
from ..costs.sorted_costs import SortedCosts
from ..incumbent import Incumbent
from ..lagrangian.root import make_root
from ..monitor import Monitor
from ..tree.constraints import by_falling
from ..tree.queue import Tree
from ..tree.step import take_node
from .benders import BendersLp
from .evaluator import LpEvaluator

# A tenth of the whole problem's, which has to cover all regions' together.
_TOLERANCE = 5e-11


class Region:
    """Its oracle numbers the candidates by their places in ``candidates``."""

    def __init__(
        self, whole: Context, points: Indices, candidates: Indices, prices: Floats, hint: Floats, monitor: Monitor
    ) -> None:
        """``prices`` holds these points' radii, and multipliers for all others. ``hint`` has likely multipliers."""
        self.points, self.candidates = points, candidates
        self.monitor = monitor
        others = prices.copy()
        others[points] = whole.oracle.least_costs[points]
        bonuses = whole.oracle.savings(others, candidates, whole.monitor)
        owners = np.flatnonzero(bonuses)
        self.bonuses: Floats = bonuses[owners]
        self.radii: Floats = self.with_bonuses(prices[points])
        self.hint: Floats = self.with_bonuses(np.minimum(hint, prices)[points])

        matrix = np.tile(self.radii, (len(candidates), 1))
        matrix[:, : len(points)] = np.minimum(whole.oracle.costs(candidates, points), prices[points])
        matrix[owners, len(points) + np.arange(len(owners))] = 0.0
        self.oracle = Oracle.of_matrix(matrix)
        self.oracle.integral &= whole.oracle.integral and is_whole(self.radii)

    def with_bonuses(self, of_points: Floats) -> Floats:
        return np.append(of_points, self.bonuses)

    def savings(self, multipliers: Floats) -> Floats:
        return self.oracle.savings(multipliers, np.arange(self.oracle.m), self.monitor)

    @cached_property
    def sorted_costs(self) -> SortedCosts:
        matrix = self.oracle.columns(np.arange(self.oracle.m))
        places, points = np.nonzero(matrix < self.radii)
        return SortedCosts(Entries(places, points, matrix[places, points]), self.radii, self.oracle.m)

    @cached_property
    def lp(self) -> BendersLp:
        """One for all counts of medoids, since their cuts are the same."""
        return BendersLp(self.sorted_costs, np.arange(self.oracle.m), self.hint)


class RegionSearch:
    """Branch and bound for one count of medoids. Its values include all of the region's bonuses."""

    def __init__(self, region: Region, k: int, certificate: bool = False) -> None:
        oracle = region.oracle
        self._region = region
        self.incumbent = Incumbent(oracle, oracle.assign(by_falling(region.savings(region.hint))[:k]), _TOLERANCE)
        self.root = make_root(oracle, k, certificate)
        self.tree = Tree(self.root, self.incumbent, oracle, plunges=True)
        self._context = Context(oracle, self.incumbent, region.monitor, np.random.default_rng(0))
        self.work = 0.0

    @cached_property
    def _evaluator(self) -> LpEvaluator:
        return LpEvaluator(self._context, self._region.lp)

    def offer(self, places: Indices) -> None:
        self.incumbent.offer(self._region.oracle.assign(places))

    def advance(self, work: float) -> None:
        """Take nodes for about this much work, and at least one, unless it is solved."""
        monitor = self._region.monitor
        start = monitor.work
        while self.tree.open_nodes and monitor.work - start <= work:
            take_node(self._context, self.tree, self._evaluator)
        self.work += monitor.work - start
