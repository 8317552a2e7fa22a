"""Primal heuristics: the ways to a better incumbent."""

import zlib

import numpy as np

from ..solution import Indices
from .context import Context
from .node import Node
from .relaxation import best_choice, by_falling


def local_search(context: Context, medoids: Indices, candidates: Indices) -> None:
    """Swap from these medoids among these candidates, and offer the result to the incumbent."""
    assignment = context.source.assign(medoids)
    try:
        context.source.improve(assignment, candidates, context.monitor)
    finally:  # a search that was stopped has still improved on its start
        context.incumbent.offer(assignment)


class Rounding:
    """Round a node's primal estimate to K medoids, and search locally from those."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._tried: set[int] = set()  # checksums of earlier starts
        self._work = 0.0

    def run(self, node: Node) -> None:
        """At the root, a start that was tried before may lead somewhere new, as the promising candidates change."""
        context, monitor, tuning = self._context, self._context.monitor, self._context.tuning
        medoids = node.candidates[best_choice(node.primal, node.constraints)]
        checksum = zlib.crc32(np.sort(medoids).tobytes())
        if checksum in self._tried and not node.is_root:
            return
        self._tried.add(checksum)
        if self._work > tuning.rounding_share * monitor.work + tuning.free_rounding_work:
            context.incumbent.offer(context.source.assign(medoids))
            return
        start = monitor.work
        local_search(context, medoids, self._promising(node))
        self._work += monitor.work - start

    def _promising(self, node: Node) -> Indices:
        tuning = self._context.tuning
        count = tuning.promising_per_medoid * node.constraints.k + tuning.promising_extra
        best_savers = by_falling(node.savings)[:count]
        support = np.flatnonzero(node.primal > tuning.support)
        return node.candidates[np.union1d(best_savers, support)]
