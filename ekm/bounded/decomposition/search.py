"""Closing what the root's LP leaves open by branch and bound on the LP, with a tree for each separate group."""

from collections.abc import Generator, Iterator

import numpy as np

from ..context import Context
from ..heuristics.rounding import local_search
from ..lp.root import LpRoot
from ..settings import Bounded
from ..standing import Standing
from ..workers import Workers
from .partition import Partition

MAX_GROWTHS = 100  # of one partition
OUTDATED_GAP = 0.4  # candidates are fixed again once the gap has shrunk to this share


class Decomposition:
    """Unlike the main tree, it may give up."""

    def __init__(self, context: Context, root: LpRoot, standing: Standing, settings: Bounded, workers: Workers) -> None:
        self._context, self._root, self._standing = context, root, standing
        self._settings, self._workers = settings, workers

    def turns(self) -> Iterator[None]:
        while self._root.is_solved and not self._root.tighten(self._context):
            if not (yield from self._explore(Partition(self._context, self._root.node, self._settings, self._workers))):
                return

    def _explore(self, partition: Partition) -> Generator[None, None, bool]:
        """True if a new partition is worth a try."""
        context, incumbent, first_gap = self._context, self._context.incumbent, self._root.gap
        for _ in range(MAX_GROWTHS):
            if (master := partition.master()) is None:
                return False
            while True:
                master.exchange_answers()
                lowest, known = master.lowest(), master.best_known()
                self._standing.raise_bound(lowest.total, master)
                if lowest.total >= incumbent.cutoff:
                    yield  # the proof is complete, so the search ends here
                if self._root.gap < OUTDATED_GAP * first_gap:
                    if self._root.tighten(context) or not partition.is_worth_keeping(self._root.node):
                        return True
                    first_gap = self._root.gap
                if known.total < incumbent.cutoff:
                    medoids = master.medoids(known)
                    local_search(context, medoids, np.setxor1d(medoids, incumbent.assignment.medoids))
                    if known.total < incumbent.cutoff:
                        break  # so this relaxation can never prove the incumbent
                elif tasks := master.refinements(lowest):
                    yield from self._workers.run_in_background(tasks, context.monitor)
                else:
                    return False
            if not partition.grow(medoids):
                return False
            yield
        return True
