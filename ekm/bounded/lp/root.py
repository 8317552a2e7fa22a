"""The root again, this time solved by the LP. The decomposition starts from it."""

from collections.abc import Iterator

import numpy as np

from ..certificate.proof import Proof
from ..context import Context
from ..costs.sorted_costs import SORTING_WORK, SortedCosts
from ..heuristics.rounding import Rounding
from ..lagrangian.fixing import conclude
from ..lagrangian.pricing import Pricer
from ..standing import Standing
from ..tree.node import Node
from .benders import BendersLp

LP_RADIUS = 2.0  # the root's caps, as a multiple of its multipliers so far


class LpRoot:
    def __init__(self, node: Node, standing: Standing, is_solved: bool) -> None:
        self.node, self._standing = node, standing
        self.is_solved = is_solved
        self._tightened_at = np.inf  # the incumbent's objective at the time

    @property
    def gap(self) -> float:
        return self._standing.upper_bound - self.node.bound

    def solve(self, context: Context) -> Iterator[None]:
        node, oracle = self.node, context.oracle
        caps = node.caps(context, LP_RADIUS)
        sorted_costs = SortedCosts(
            oracle.all_costs_below(caps, node.candidates, context.monitor), caps, len(node.candidates)
        )
        context.monitor.poll(SORTING_WORK * len(sorted_costs.values))
        lp = BendersLp(sorted_costs, node.candidates, node.multipliers)
        lp.pose(node)
        while not lp.step(context.monitor):
            yield
        lp.write_to(node)
        self.is_solved = True
        self.tighten(context)

    def tighten(self, context: Context) -> bool:
        """Draw all that follows from the multipliers and the present incumbent. True if that closes the root."""
        if context.incumbent.objective < self._tightened_at:
            conclude(context, self.node, Pricer(context).price(self.node), Rounding(context))
            self._tightened_at = context.incumbent.objective
            self._standing.raise_bound(self.node.bound, self)
        return self.node.bound >= context.incumbent.cutoff

    def lower_bound(self, trusting: bool) -> float:
        return self.node.bound

    def proof(self) -> Proof:
        return self.node.proof
