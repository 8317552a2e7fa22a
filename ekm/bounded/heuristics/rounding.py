"""Rounding a node's primal estimate to an answer, and searching locally from it."""

import zlib

import numpy as np

from ...solution import Indices
from ..context import Context
from ..tree.constraints import best_choice, by_falling
from ..tree.node import SUPPORT, Node

PROMISING_PER_MEDOID = 2  # the local search also tries the candidates with the largest savings: this many times K ...
PROMISING_EXTRA = 8  # ... and a few more, for small K
ROUNDING_SHARE = 0.4  # of all work, at most; at large K one search takes as long as many rounds
FREE_ROUNDING_WORK = 10**7  # so that a small problem never misses one


def local_search(context: Context, medoids: Indices, candidates: Indices) -> None:
    """Swap from these medoids among these candidates, and offer the result to the incumbent."""
    oracle = context.oracle
    assignment = oracle.assign(medoids)
    try:
        oracle.improve(assignment, candidates, context.monitor)
        if oracle.is_rough(assignment.medoids).any():
            assignment = oracle.assign(assignment.medoids)
    finally:  # a search that was stopped has still improved on its start
        is_rough = oracle.is_rough(assignment.medoids).any()
        context.incumbent.offer(oracle.assign_quickly(assignment.medoids) if is_rough else assignment)


class Rounding:
    """Round a node's primal estimate to K medoids, and search locally from those."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._tried: set[int] = set()  # checksums of earlier starts
        self._work = 0.0

    def run(self, node: Node) -> None:
        """At the root, a start that was tried before may lead somewhere new, as the promising candidates change."""
        context, monitor = self._context, self._context.monitor
        medoids = node.candidates[best_choice(node.primal, node.constraints)]
        checksum = zlib.crc32(np.sort(medoids).tobytes())
        if checksum in self._tried and not node.is_root:
            return
        self._tried.add(checksum)
        if self._work > ROUNDING_SHARE * monitor.work + FREE_ROUNDING_WORK:
            context.incumbent.offer(context.oracle.assign(medoids))
            return
        start = monitor.work
        local_search(context, medoids, self._promising(node))
        self._work += monitor.work - start

    def _promising(self, node: Node) -> Indices:
        count = PROMISING_PER_MEDOID * node.constraints.k + PROMISING_EXTRA
        best_savers = by_falling(node.savings)[:count]
        support = np.flatnonzero(node.primal > SUPPORT)
        return node.candidates[np.union1d(best_savers, support)]
