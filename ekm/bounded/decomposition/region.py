"""A part of the problem, posed as a small p-median problem of its own and searched on the LP."""

from functools import cached_property

import numpy as np

from ...solution import Floats, Indices
from ..context import Context
from ..costs.kernels import Entries
from ..costs.oracle import Oracle
from ..costs.sorted_costs import SortedCosts
from ..incumbent import Incumbent
from ..lagrangian.root import make_root
from ..lp.benders import BendersLp
from ..lp.evaluator import LpEvaluator
from ..monitor import Monitor
from ..tree.constraints import by_falling
from ..tree.queue import Tree
from ..tree.step import take_node

COSTS_PER_POLL = 10**6
# A tenth of the whole problem's, which has to cover all regions' together.
_TOLERANCE = 5e-11


class Region:
    """Its points pay at most their radii. Its oracle numbers them, and the candidates, by their places."""

    def __init__(
        self, whole: Context, points: Indices, candidates: Indices, radii: Floats, hint: Floats, monitor: Monitor
    ) -> None:
        """``hint`` has likely multipliers."""
        self.points, self.candidates, self.radii, self.monitor = points, candidates, radii, monitor
        self.hint = np.minimum(hint, radii)
        matrix, rows = np.empty((len(candidates), len(points))), 1 + COSTS_PER_POLL // len(points)
        for start in range(0, len(candidates), rows):
            matrix[start : start + rows] = np.minimum(
                whole.oracle.costs(candidates[start : start + rows], points), radii
            )
            whole.monitor.poll()
        self.oracle = Oracle.of_matrix(matrix)
        self.oracle.integral &= whole.oracle.integral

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
    """Branch and bound for one count of medoids."""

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
