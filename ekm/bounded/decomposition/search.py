"""Closing what the root's LP leaves open: island by island, or as a whole.

Islands win where the LP's gap has many separate causes, and the one tree where it has few. Nothing tells beforehand
which it is, so both run.
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from enum import Enum, auto

import numpy as np

from ..context import Context
from ..heuristics.rounding import local_search
from ..lp.root import LP_RADIUS, LpRoot
from ..monitor import Monitor
from ..settings import Bounded
from ..standing import Standing
from ..workers import Task, Workers
from .island import ISLAND_TURN
from .partition import Partition

FIRST_MARGIN = 0.5  # the charge on the incumbent's medoids, in gaps for each that the LP moves
MARGIN_GROWTH = 2.0  # after a partition has grown ...
MAX_GROWTHS = 100  # ... so often
OUTDATED_GAP = 0.4  # a partition is drawn again once the gap has shrunk to this share


Runner = Callable[[Sequence[Task], Monitor], Iterator[None]]


class Ending(Enum):
    """Why a partition was given up."""

    OUTDATED = auto()  # the incumbent has improved so much that far more candidates can be fixed
    OUTGROWN = auto()  # it keeps growing, so the remainder was not as settled as it seemed
    STUCK = auto()


class Decomposition:
    """Unlike the main tree, it may give up."""

    def __init__(self, root: LpRoot, standing: Standing, settings: Bounded, workers: Workers) -> None:
        self._root, self._standing, self._settings, self._workers = root, standing, settings, workers
        self._whole: Partition | None = None

    def as_a_whole(self, context: Context) -> Iterator[None]:
        root = self._root
        while root.has_lp and not root.tighten(context):
            radii = root.node.caps(context, LP_RADIUS)
            self._whole = partition = Partition.whole(context, root.node, radii, self._settings, self._workers)
            if (yield from self._explore(context, partition, self._workers.run_in_background)) is Ending.STUCK:
                return

    def by_islands(self, context: Context) -> Iterator[None]:
        root, margin = self._root, FIRST_MARGIN
        while root.has_lp and not root.tighten(context):
            gap = root.gap
            probe = yield from root.with_margin(context, margin)
            largest_group = self._whole.largest_island if self._whole else context.oracle.n
            partition = Partition.around_unsettled(context, probe, largest_group, self._settings, self._workers)
            ending = yield from self._explore(context, partition, self._workers.run)
            margin *= MARGIN_GROWTH if ending is Ending.OUTGROWN else 1
            while ending is Ending.STUCK and root.gap >= OUTDATED_GAP * gap:
                context.monitor.poll(ISLAND_TURN)  # it waits for a better incumbent
                yield

    def _explore(self, context: Context, partition: Partition, run: Runner) -> Generator[None, None, Ending]:
        incumbent, first_gap = context.incumbent, self._root.gap
        for _ in range(MAX_GROWTHS):
            master = partition.master()
            if master is None:
                return Ending.STUCK
            while True:
                master.exchange_answers()
                lowest, known = master.lowest(), master.best_known()
                self._standing.raise_bound(lowest.total, master)
                if lowest.total >= incumbent.cutoff:
                    yield  # the proof is complete, so the search ends here
                if self._root.gap < OUTDATED_GAP * first_gap:
                    if self._root.tighten(context) or not partition.is_worth_keeping(self._root.node):
                        return Ending.OUTDATED
                    first_gap = self._root.gap
                if known.total < incumbent.cutoff:
                    medoids = master.medoids(known)
                    local_search(context, medoids, np.setxor1d(medoids, incumbent.assignment.medoids))
                    if known.total < incumbent.cutoff:
                        break  # so this relaxation can never prove the incumbent
                elif tasks := master.refinements(lowest):
                    yield from run(tasks, context.monitor)
                else:
                    return Ending.STUCK
            if not partition.grow(medoids):
                return Ending.STUCK
            yield
        return Ending.OUTGROWN
