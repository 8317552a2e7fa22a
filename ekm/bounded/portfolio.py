"""Sharing the work among strands, which take turns and share one incumbent.

The main tree, on the volume algorithm, always ends with a proof, and is the quickest at small K. If its root stays
open, the root is solved again as an LP, and the other strands start from that. On neighbour lists the LP comes first.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from .context import SEED, Context
from .costs.oracle import TooManyCosts
from .decomposition.search import Decomposition
from .facilities.root import solve_root
from .facilities.search import PriceSearch
from .heuristics.annealing import Annealer
from .lagrangian.evaluator import VolumeEvaluator
from .lp.capacitated import MAX_LP_PAIRS, CapacitatedEvaluator
from .lp.first_order import FirstOrderLp
from .lp.root import LpRoot
from .monitor import Monitor
from .settings import Bounded
from .standing import Standing
from .tree.queue import Tree
from .tree.step import take_node
from .workers import Workers

EVEN_CLUSTER_SIZE = 16  # at so many points for each medoid, the LP's strands get as much as the main tree
MIN_LP_SHARE = 0.1  # enough to close a bound that first-order steps never quite reach
MIN_LISTED_LP_SHARE = 3.0  # after a first-order root, the volume algorithm has little to add
MAX_LP_SHARE = 30.0  # the main tree is the one strand that never gives up
MAX_PRICED_CLUSTER = 40  # points for each medoid; with more, the causes of the LP's gap run into each other


@dataclass(frozen=True)
class Schedule:
    # Shares of the work. All but the first are also multiplied by the LP's share.
    main_tree: float = 1.0
    lp_trees: float = 1.0
    priced: float = 2.0
    annealing: float = 0.5
    # How much work passes before a strand starts.
    simplex_root: float = 3e4  # times the points: about the least that it takes, so an easy problem never builds it
    simplex_trees: float = 40.0  # times their square: about what the simplex takes to repeat a first-order root
    priced_late: float = 4e9  # without neighbour lists, islands at a price win only long searches


SCHEDULE = Schedule()

Turns = Callable[[Context], Iterator[None]]


@dataclass(frozen=True)
class Strand:
    turns: Iterator[None]
    monitor: Monitor
    share: float  # of the work, relative to the others'


class Portfolio:
    def __init__(self, context: Context, tree: Tree, standing: Standing, settings: Bounded, workers: Workers) -> None:
        self._context, self._standing, self._settings, self._workers = context, standing, settings, workers
        self._root = tree.select()
        self._main_tree = Strand(_branch_and_bound(context, tree), context.monitor, SCHEDULE.main_tree)

    def run(self) -> None:
        """Until the incumbent is proven optimal, or the monitor halts the search."""
        context, root, lp = self._context, self._root, None
        if context.oracle.is_sparse and self._has_small_clusters and not self._standing.is_proven:
            with suppress(TooManyCosts):
                lp = solve_root(context, root, self._workers)
        if lp is None:
            next(self._main_tree.turns)  # the root, which is often all that it takes
        if not self._standing.is_proven and context.oracle.sizes is None:
            self._search_on_the_lp(lp)
        self._take_turns([self._main_tree])

    @property
    def _has_small_clusters(self) -> bool:
        k = self._root.constraints.k
        return k > 1 and self._context.oracle.n <= MAX_PRICED_CLUSTER * k

    def _search_on_the_lp(self, lp: FirstOrderLp | None) -> None:
        """The fewer points a medoid serves, the sparser is the LP, and the more of the work its strands get."""
        main_tree, workers, n = self._main_tree, self._workers, self._context.oracle.n
        share = min(max((EVEN_CLUSTER_SIZE * self._root.constraints.k / n) ** 2, MIN_LP_SHARE), MAX_LP_SHARE)
        share = max(share, MIN_LISTED_LP_SHARE) if lp else share
        root = LpRoot(self._root.copy(), self._standing, is_solved=lp is not None)
        if lp is None:
            solving = self._strand(root.solve, share, debt=SCHEDULE.simplex_root * n)
            self._take_turns([main_tree, solving], until_one_ends=True)
        so_far = main_tree.monitor.work / main_tree.share if lp is None else 0.0  # a first-order root is its debt

        def joining(turns: Turns, factor: float, wait: float = 0.0) -> Strand:
            return self._strand(turns, factor * share, debt=factor * (share * so_far + wait))

        def at_a_price(context: Context) -> Iterator[None]:
            own = lp or FirstOrderLp(context, root.node.multipliers)
            yield from PriceSearch(context, own, self._standing, self._settings, workers).turns()

        def by_lp_trees(context: Context) -> Iterator[None]:
            return Decomposition(context, root, self._standing, self._settings, workers).turns()

        strands = [
            joining(at_a_price, SCHEDULE.priced * self._has_small_clusters, 0 if lp else SCHEDULE.priced_late),
            joining(lambda context: Annealer(context, root.node, workers).turns(), SCHEDULE.annealing),
            joining(by_lp_trees, SCHEDULE.lp_trees, SCHEDULE.simplex_trees * n**2 if lp else 0),
        ]
        self._take_turns([*strands, main_tree])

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
