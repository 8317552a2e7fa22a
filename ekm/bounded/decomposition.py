"""The proof for large K: solve the root's LP, then close what it leaves open island by island."""

from collections.abc import Generator, Iterator
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from ..solution import Floats
from .archipelago import Archipelago
from .chart import Chart
from .context import Context
from .crew import Crew
from .heuristics import Rounding, local_search
from .ladders import Ladders
from .lp import BendersLp
from .node import Node
from .pricing import Pricer
from .proof import Proof
from .reduction import conclude
from .settings import Bounded
from .standing import Standing


class Ending(Enum):
    """Why a chart was given up."""

    OUTDATED = auto()  # the incumbent has improved so much that smaller islands will do
    OUTGROWN = auto()  # it keeps growing, so the sea was not as settled as it seemed
    STUCK = auto()


class Decomposition:
    """It works on a root of its own. Unlike the main tree, it may give up."""

    def __init__(self, context: Context, root: Node, standing: Standing, settings: Bounded, crew: Crew) -> None:
        self._context, self._root, self._standing = context, root, standing
        self._settings, self._crew = settings, crew
        self._best: Archipelago | None = None  # the one with the highest bound

    def lower_bound(self, trusting: bool) -> float:
        return max(self._root.bound, self._best.lowest(trusting).total if self._best else -np.inf)

    def proof(self) -> Proof:
        return replace(self._root.proof, islands=self._best.proof() if self._best else None)

    def turns(self) -> Iterator[None]:
        """The work, in pieces between which the search may do something else."""
        context, root, tuning = self._context, self._root, self._context.tuning
        lp = self._root_lp()
        if lp is None:
            return
        yield from self._solve(lp, root)
        margin = tuning.first_margin
        while not self._tighten_root():
            yield
            # With the incumbent's medoids made dearer, the LP keeps only those that are best by a margin. Its
            # multipliers then hold that margin in the sea, where the optimal ones would leave many ties.
            lp.penalise(context.incumbent.assignment.medoids, margin * self._gap() / self._doubtful_medoids())
            probe = replace(root)
            yield from self._solve(lp, probe)
            ending = yield from self._explore(Chart(context, probe, self._settings, self._crew))
            if ending is Ending.STUCK:
                return
            if ending is Ending.OUTGROWN:
                margin *= tuning.margin_growth

    def _root_lp(self) -> BendersLp | None:
        """None if it would be too large."""
        context, root, source, tuning = self._context, self._root, self._context.source, self._context.tuning
        caps = self._caps()
        sample = root.candidates[:: max(1, len(root.candidates) // tuning.lp_size_sample)]
        costs_each = len(source.all_costs_below(caps, sample, context.monitor).values) / len(sample)
        if costs_each * len(root.candidates) > tuning.max_lp_costs:
            return None
        costs = source.all_costs_below(caps, root.candidates, context.monitor)
        return BendersLp(Ladders(costs, caps, len(root.candidates)), root.candidates, root.multipliers, tuning)

    def _caps(self) -> Floats:
        """Above any likely multiplier. A cap that is too low only weakens the bound."""
        least, assignment = self._context.source.least_costs, self._context.incumbent.assignment
        likely = np.maximum(self._root.multipliers, assignment.first)
        widened = least + self._context.tuning.lp_radius * (likely - least)
        return np.asarray(np.maximum(widened, assignment.second if len(assignment.medoids) > 1 else least))

    def _solve(self, lp: BendersLp, node: Node) -> Iterator[None]:
        lp.pose(node)
        while not lp.step(self._context.monitor):
            yield
        lp.write_to(node)

    def _tighten_root(self) -> bool:
        """True if that closes it."""
        context, root = self._context, self._root
        closed = conclude(context, root, Pricer(context).price(root), Rounding(context)).closed
        self._standing.raise_bound(root.bound)
        return closed

    def _gap(self) -> float:
        return self._context.incumbent.objective - self._root.bound

    def _doubtful_medoids(self) -> float:
        """How many of the incumbent's medoids the LP moves elsewhere."""
        kept = self._root.primal[np.isin(self._root.candidates, self._context.incumbent.assignment.medoids)].sum()
        return max(1.0, self._root.constraints.k - float(kept))

    def _explore(self, chart: Chart) -> Generator[None, None, Ending]:
        context, first_gap = self._context, self._gap()
        for _ in range(context.tuning.max_growths):
            archipelago = chart.archipelago()
            if archipelago is None:
                return Ending.STUCK
            while True:
                self._exchange_answers(archipelago)
                lowest, known = archipelago.lowest(), archipelago.best_known()
                if self._standing.raise_bound(lowest.total):
                    self._best = archipelago
                yield
                if self._gap() < context.tuning.outdated_gap * first_gap:
                    return Ending.OUTDATED
                if known.total < context.incumbent.cutoff:
                    medoids = archipelago.medoids(known)
                    local_search(context, medoids, np.setxor1d(medoids, context.incumbent.assignment.medoids))
                    if known.total < context.incumbent.cutoff:
                        break  # so this relaxation can never prove the incumbent
                elif not archipelago.refine(lowest, self._crew):
                    return Ending.STUCK
            if not chart.grow(medoids):
                return Ending.STUCK
        return Ending.OUTGROWN

    def _exchange_answers(self, archipelago: Archipelago) -> None:
        """Each island learns its part of the incumbent, and the incumbent tries any better part of the same count."""
        source, incumbent = self._context.source, self._context.incumbent
        for island in archipelago.islands:
            medoids = incumbent.assignment.medoids
            if (better := island.exchange(medoids)) is not None:
                elsewhere = np.setdiff1d(medoids, island.region.candidates)
                incumbent.offer(source.assign(np.append(elsewhere, better)))
