"""The root again, this time solved by the LP. The decomposition starts from it."""

from collections.abc import Generator, Iterator
from dataclasses import replace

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

LP_RADIUS = 2.0  # the root's caps, as a multiple of the multipliers that the volume algorithm found


class LpRoot:
    def __init__(self, node: Node, standing: Standing) -> None:
        self.node, self._standing = node, standing
        self._lp: BendersLp | None = None
        self._tightened_at = np.inf  # the incumbent's objective at the time

    @property
    def has_lp(self) -> bool:
        return self._lp is not None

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
        self._lp = BendersLp(sorted_costs, node.candidates, node.multipliers)
        yield from _solve(self._lp, node, context)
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

    def with_margin(self, context: Context, margin: float) -> Generator[None, None, Node]:
        """The LP's solution if the incumbent's medoids are dearer, by ``margin`` gaps for each that the LP moves.

        It keeps only those that are best by that much. Its multipliers then hold that margin wherever it agrees with
        the incumbent, where the optimal ones would leave many ties.
        """
        assert self._lp is not None
        medoids = context.incumbent.assignment.medoids
        moved = len(medoids) - self.node.primal[np.isin(self.node.candidates, medoids)].sum()
        self._lp.penalise(medoids, margin * self.gap / max(1.0, moved))
        probe = replace(self.node)
        yield from _solve(self._lp, probe, context)
        return probe


def _solve(lp: BendersLp, node: Node, context: Context) -> Iterator[None]:
    lp.pose(node)
    while not lp.step(context.monitor):
        yield
    lp.write_to(node)
