"""Sharing the work among strands, which take turns and share one incumbent.

The main tree, on the volume algorithm, always ends with a proof, and is the quickest at small K. If its root stays
open, the root is solved again by the LP, and the other strands start from that.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from .context import SEED, Context
from .costs.oracle import TooManyCosts
from .decomposition.lns import Polisher
from .decomposition.search import Decomposition
from .heuristics.annealing import Annealer
from .lagrangian.evaluator import VolumeEvaluator
from .lp.capacitated import MAX_LP_PAIRS, CapacitatedEvaluator
from .lp.root import LpRoot
from .monitor import Monitor
from .settings import Bounded
from .standing import Standing
from .tree.queue import Tree
from .tree.step import take_node
from .workers import Workers

EVEN_CLUSTER_SIZE = 16  # at so many points for each medoid, the LP's strands get as much as the main tree
MIN_LP_SHARE = 0.1  # enough to close a bound that first-order steps never quite reach
MAX_LP_SHARE = 30.0  # the main tree is the one strand that never gives up
POLISHING_SHARE = 0.5  # times that; islands improve the incumbent too
ANNEALING_SHARE = 0.5  # likewise
ISLANDS_SHARE = 1.0  # likewise; with polishing, it fills one core while the whole tree has the other
LATE_START = 4 * 10**9  # the whole's tree works so long before polishing and islands join; they win only long searches
MAX_LATE_POINTS = 5000  # a larger search is long in any case
HEAD_START_PER_POINT = 3 * 10**4  # about what building and solving the root's LP takes at the least
MAX_LP_POINTS = 40_000  # with more, one LP takes hours


Turns = Callable[[Context], Iterator[None]]


@dataclass(frozen=True)
class Strand:
    turns: Iterator[None]
    monitor: Monitor
    share: float  # of the work, relative to the main tree's


class Portfolio:
    def __init__(self, context: Context, tree: Tree, standing: Standing, settings: Bounded, workers: Workers) -> None:
        self._context, self._standing, self._settings, self._workers = context, standing, settings, workers
        self._root = tree.select()
        self._main_tree = Strand(_branch_and_bound(context, tree), context.monitor, share=1.0)

    def run(self) -> None:
        """Until the incumbent is proven optimal, or the monitor halts the search."""
        next(self._main_tree.turns)  # the root, which is often all that it takes
        if not self._standing.is_proven and (share := self._lp_share()):
            self._search_on_the_lp(share)
        self._take_turns([self._main_tree])

    def _lp_share(self) -> float:
        """The fewer points a medoid serves, the sparser is the LP, and the more of the work it gets."""
        oracle = self._context.oracle
        if oracle.n > MAX_LP_POINTS or oracle.sizes is not None:
            return 0.0
        share = (EVEN_CLUSTER_SIZE * self._root.constraints.k / oracle.n) ** 2
        return min(max(share, MIN_LP_SHARE), MAX_LP_SHARE)

    def _search_on_the_lp(self, share: float) -> None:
        main_tree, workers = self._main_tree, self._workers
        root = LpRoot(self._root.copy(), self._standing)
        decomposition = Decomposition(root, self._standing, self._settings, workers)

        # It starts in debt, so that an easy problem is solved before any LP is built.
        debt = HEAD_START_PER_POINT * self._context.oracle.n
        self._take_turns([main_tree, self._strand(root.solve, share, debt)], until_one_ends=True)

        def joining(turns: Turns, factor: float, wait: float = 0.0) -> Strand:
            return self._strand(turns, factor * share, debt=factor * (share * main_tree.monitor.work + wait))

        wait = LATE_START if self._context.oracle.n <= MAX_LATE_POINTS else 0
        whole = joining(decomposition.as_a_whole, 1.0)
        annealing = joining(lambda own: Annealer(own, root.node, workers).turns(), ANNEALING_SHARE)
        polishing = joining(lambda own: Polisher(own, root.node, workers).turns(), POLISHING_SHARE, wait)
        by_islands = joining(decomposition.by_islands, ISLANDS_SHARE, wait)
        self._take_turns([annealing, polishing, by_islands, whole, main_tree])

    def _strand(self, turns: Turns, share: float, debt: float) -> Strand:
        monitor = Monitor(self._context.monitor.check)
        monitor.work = debt
        context = replace(self._context, monitor=monitor, random=np.random.default_rng(SEED))
        return Strand(turns(context), monitor, share)

    def _take_turns(self, strands: list[Strand], until_one_ends: bool = False) -> None:
        """The strand that is furthest behind its share goes next."""
        while not self._standing.is_proven:
            strand = min(strands, key=lambda each: each.monitor.work / each.share if each.share else math.inf)
            try:
                next(strand.turns)
            except (StopIteration, TooManyCosts):
                if until_one_ends:
                    return
                strands.remove(strand)


def _branch_and_bound(context: Context, tree: Tree) -> Iterator[None]:
    oracle = context.oracle
    is_small_and_limited = oracle.sizes is not None and oracle.n * oracle.m <= MAX_LP_PAIRS
    evaluator = (CapacitatedEvaluator if is_small_and_limited else VolumeEvaluator)(context)
    while True:
        take_node(context, tree, evaluator)
        yield
