"""Choosing a ball on the warm LP: try a few, and keep the one whose two children gain most.

Much of a large LP can be fractional at no cost, where ties abound, and branching there never raises the bound. So the
gains are remembered for each ball's centre, and the balls that did best before are tried first.
"""

from dataclasses import replace
from itertools import islice

import numpy as np

from ...solution import Mask
from ..context import Context
from ..tree.branching import BALLS_TRIED, Ball, Balls, best_balls, fractional_balls
from ..tree.node import SUPPORT, Node
from .benders import BendersLp
from .highs import Basis

ROOT_TRIALS = 12  # balls whose children the LP tries, at a region's root ...
NODE_TRIALS = 4  # ... and below it
LEAST_GAIN = 1e-4  # of the gap; a child that gains nothing must not hide what the other gains


class StrongBrancher:
    def __init__(self, lp: BendersLp, point_count: int) -> None:
        self._lp = lp
        self._merits = np.full(point_count, np.nan)  # for each centre, as of its last trial

    def choose(self, context: Context, node: Node) -> Mask | None:
        balls = best_balls(context, node)
        if balls is None:
            return None
        tried: dict[bytes, float] = {}
        basis = self._lp.basis()
        best, best_merit = None, -1.0
        limit = ROOT_TRIALS if node.is_root else NODE_TRIALS
        for ball in islice(fractional_balls(context, node, self._by_promise(balls)), BALLS_TRIED):
            # Balls that hold the same part of the LP's solution are as good as the same.
            key = np.flatnonzero(ball.members & (node.primal > SUPPORT)).tobytes()
            if key not in tried:
                if len(tried) == limit:
                    break
                tried[key] = self._merit(context, node, ball, basis)
            self._merits[ball.centre] = tried[key]
            if tried[key] > best_merit:
                best, best_merit = ball.members, tried[key]
        self._lp.return_to(basis)
        return best

    def _by_promise(self, balls: Balls) -> Balls:
        """A centre that was never tried is taken to gain what its score suggests, which is seldom too little."""
        merits = self._merits[balls.centres]
        scores = np.where(np.isnan(merits), balls.scores, merits)
        return replace(balls, scores=np.where(balls.scores > 0, scores, 0.0))

    def _merit(self, context: Context, node: Node, ball: Ball, basis: Basis) -> float:
        """The geometric mean of the children's gains, since a good branch raises both."""
        gap = context.incumbent.cutoff - node.bound
        gains = []
        for child in node.split(ball.members):
            bound = self._lp.estimate(child, context.monitor, context.incumbent.cutoff, basis)
            gains.append(np.clip(bound - node.bound, LEAST_GAIN * gap, gap))
        return float(np.sqrt(gains[0]) * np.sqrt(gains[1]))
