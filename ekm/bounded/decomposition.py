"""Closing what the root's LP leaves open: island by island, or with no sea at all.

Islands win where the LP's gap has many separate causes, and the one tree where it has few. Nothing tells beforehand
which it is, so both run.
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from .archipelago import Archipelago
from .chart import Chart
from .context import Context
from .crew import Crew, Task
from .heuristics import local_search
from .lp_root import LpRoot
from .monitor import Monitor
from .proof import Proof
from .settings import Bounded
from .standing import Standing

Runner = Callable[[Sequence[Task], Monitor], Iterator[None]]


class Ending(Enum):
    """Why a chart was given up."""

    OUTDATED = auto()  # the incumbent has improved so much that far more candidates can be fixed
    OUTGROWN = auto()  # it keeps growing, so the sea was not as settled as it seemed
    STUCK = auto()


class Decomposition:
    """Unlike the main tree, it may give up."""

    def __init__(self, root: LpRoot, standing: Standing, settings: Bounded, crew: Crew) -> None:
        self._root, self._standing, self._settings, self._crew = root, standing, settings, crew
        self._best: Archipelago | None = None  # the one with the highest bound
        self._whole: Chart | None = None

    def lower_bound(self, trusting: bool) -> float:
        return max(self._root.node.bound, self._best.lowest(trusting).total if self._best else -np.inf)

    def proof(self) -> Proof:
        return replace(self._root.node.proof, islands=self._best.proof() if self._best else None)

    def as_a_whole(self, context: Context) -> Iterator[None]:
        root = self._root
        while root.has_lp and not root.tighten(context):
            radii = root.caps(context, context.tuning.lp_radius)
            self._whole = chart = Chart.whole(context, root.node, radii, self._settings, self._crew)
            if (yield from self._explore(context, chart, self._crew.run_in_background)) is Ending.STUCK:
                return

    def by_islands(self, context: Context) -> Iterator[None]:
        root, tuning, margin = self._root, context.tuning, context.tuning.first_margin
        while root.has_lp and not root.tighten(context):
            gap = root.gap
            probe = yield from root.with_margin(context, margin)
            largest_group = self._whole.largest_island if self._whole else context.source.n
            chart = Chart.around_doubts(context, probe, largest_group, self._settings, self._crew)
            ending = yield from self._explore(context, chart, self._crew.run)
            margin *= tuning.margin_growth if ending is Ending.OUTGROWN else 1
            while ending is Ending.STUCK and root.gap >= tuning.outdated_gap * gap:
                context.monitor.poll(tuning.island_turn)  # it waits for a better incumbent
                yield

    def _explore(self, context: Context, chart: Chart, run: Runner) -> Generator[None, None, Ending]:
        incumbent, first_gap = context.incumbent, self._root.gap
        for _ in range(context.tuning.max_growths):
            archipelago = chart.archipelago()
            if archipelago is None:
                return Ending.STUCK
            while True:
                archipelago.exchange_answers()
                lowest, known = archipelago.lowest(), archipelago.best_known()
                if self._standing.raise_bound(lowest.total):
                    self._best = archipelago
                if lowest.total >= incumbent.cutoff:
                    yield  # the proof is complete, so the search ends here
                if self._root.gap < context.tuning.outdated_gap * first_gap:
                    if self._root.tighten(context) or not chart.is_worth_keeping(self._root.node):
                        return Ending.OUTDATED
                    first_gap = self._root.gap
                if known.total < incumbent.cutoff:
                    medoids = archipelago.medoids(known)
                    local_search(context, medoids, np.setxor1d(medoids, incumbent.assignment.medoids))
                    if known.total < incumbent.cutoff:
                        break  # so this relaxation can never prove the incumbent
                elif tasks := archipelago.refinements(lowest):
                    yield from run(tasks, context.monitor)
                else:
                    return Ending.STUCK
            if not chart.grow(medoids):
                return Ending.STUCK
            yield
        return Ending.OUTGROWN
