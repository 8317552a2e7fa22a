"""The root's LP by the first-order method, which at large K is far quicker than the volume algorithm or the simplex."""

from collections.abc import Iterator

import numpy as np

from ...distances.metrics import Kernel
from ...solution import Floats
from ..context import Context
from ..costs.assignment import Assignment
from ..costs.listed import ListedOracle
from ..costs.neighbours import TreeFinder
from ..costs.oracle import Oracle
from ..incumbent import Incumbent
from ..lagrangian.fixing import reduce
from ..lagrangian.pricing import Priced
from ..lagrangian.root import make_root
from ..lp.first_order import FirstOrderLp
from ..monitor import Monitor
from ..tree.node import Node
from ..workers import Workers
from .rounding import offer_with_k, round_at_price

ROOT_EPOCHS = (40, 40, 60, 80, 100, 150, 200, 200, 300, 300, 400, 400)  # the first ones mostly move the caps
FIRST_PRICE = 0.5  # of what closing the median medoid would cost
ROOT_PRECISION = 0.15  # of the gap; then the LP is rounded, and solved further if that has narrowed the gap


def solve_root(context: Context, root: Node, workers: Workers) -> FirstOrderLp:
    """Give the root the LP's multipliers, and the incumbent its rounded solution."""
    lp, incumbent = FirstOrderLp(context, _first_multipliers(context.incumbent.assignment)), context.incumbent
    for steps in ROOT_EPOCHS:
        lp.run(context, steps)
        root.multipliers, root.primal = lp.multipliers, lp.primal[root.candidates]
        if reduce(context, root, Priced(lp.savings[root.candidates], level=0.0)):
            break
        unsolved = lp.terms.sum() + (lp.primal.sum() - lp.k) ** 2 * lp.price / lp.k  # about how far the bound may rise
        if lp.price > 0 and unsolved <= ROOT_PRECISION * (incumbent.objective - root.bound):
            for _ in _round(context, workers, lp):
                pass
            if unsolved <= ROOT_PRECISION * (incumbent.objective - root.bound):
                break
    return lp


def _first_multipliers(assignment: Assignment) -> Floats:
    """Between each point's two lowest costs, so that each medoid saves about its likely price."""
    medoids, nearest, first, second = assignment
    losses = np.bincount(nearest, second - first, minlength=len(medoids))
    price = FIRST_PRICE * float(np.median(losses))
    return np.asarray(first + (second - first) * (price / np.maximum(losses, price or 1.0))[nearest])


def _round(context: Context, workers: Workers, lp: FirstOrderLp) -> Iterator[None]:
    yield from offer_with_k(context, workers, lp, (yield from round_at_price(context, workers, lp)))


def warm_up() -> None:
    """Compile the kernels of the lists, the swaps and the LP, on a few points of a line."""
    line, workers = np.arange(8.0)[:, None] ** 2, Workers(1)
    finder = TreeFinder(line, Kernel.SUM.value, np.ones(len(line)), 1, np.arange(len(line)))
    oracle = ListedOracle.of(Oracle.of_matrix(np.abs(line - line.T)), finder, k=2)
    context = Context(
        oracle, Incumbent(oracle, oracle.assign(np.arange(2))), Monitor(lambda: None), np.random.default_rng(0)
    )
    oracle.improve(oracle.assign(np.arange(2)), np.arange(oracle.m), context.monitor)
    solve_root(context, make_root(oracle, 2, certificate=False), workers)
    workers.stop()
