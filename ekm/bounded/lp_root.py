"""The root again, this time solved by the LP. Polishing and both searches on the LP start from it."""

from collections.abc import Generator, Iterator
from dataclasses import replace

import numpy as np

from ..solution import Floats
from .context import Context
from .heuristics import Rounding
from .ladders import Ladders
from .lp import BendersLp
from .node import Node
from .pricing import Pricer
from .reduction import conclude
from .standing import Standing


class LpRoot:
    def __init__(self, node: Node, standing: Standing) -> None:
        self.node, self._standing = node, standing
        self._lp: BendersLp | None = None

    @property
    def has_lp(self) -> bool:
        return self._lp is not None

    @property
    def gap(self) -> float:
        return self._standing.upper_bound - self.node.bound

    def solve(self, context: Context) -> Iterator[None]:
        """It does nothing if the LP would be too large."""
        node, source, tuning = self.node, context.source, context.tuning
        caps = self.caps(context, tuning.lp_radius)
        sample = node.candidates[:: max(1, len(node.candidates) // tuning.lp_size_sample)]
        costs_each = len(source.all_costs_below(caps, sample, context.monitor).values) / len(sample)
        if costs_each * len(node.candidates) > tuning.max_lp_costs:
            return
        ladders = Ladders(source.all_costs_below(caps, node.candidates, context.monitor), caps, len(node.candidates))
        context.monitor.poll(tuning.sorting_work * len(ladders.values))
        self._lp = BendersLp(ladders, node.candidates, node.multipliers, tuning)
        yield from _solve(self._lp, node, context)
        self.tighten(context)

    def tighten(self, context: Context) -> bool:
        """Draw all that follows from the multipliers and the present incumbent. True if that closes the root."""
        closed = conclude(context, self.node, Pricer(context).price(self.node), Rounding(context)).closed
        self._standing.raise_bound(self.node.bound)
        return closed

    def caps(self, context: Context, radius: float) -> Floats:
        """Above any likely multiplier. A cap that is too low only weakens a bound."""
        least, assignment = context.source.least_costs, context.incumbent.assignment
        likely = np.maximum(self.node.multipliers, assignment.first)
        widened = least + radius * (likely - least)
        return np.asarray(np.maximum(widened, assignment.second if len(assignment.medoids) > 1 else least))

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
