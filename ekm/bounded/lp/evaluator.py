"""Evaluating a node by its LP."""

from ...solution import Mask
from ..context import Context
from ..heuristics.rounding import Rounding
from ..lagrangian.dual import past_the_cutoff
from ..lagrangian.fixing import conclude
from ..lagrangian.pricing import Pricer
from ..monitor import ROUND_OVERHEAD
from ..tree.branching import fractional_ball
from ..tree.node import Node
from .benders import BendersLp


class LpEvaluator:
    def __init__(self, context: Context, lp: BendersLp) -> None:
        self._context, self._lp = context, lp
        self._pricer = Pricer(context)
        self._rounding = Rounding(context)

    def evaluate_node(self, node: Node) -> bool:
        context = self._context
        self._lp.pose(node)
        while not self._lp.step(context.monitor, enough=past_the_cutoff(context)):
            pass
        self._lp.write_to(node)
        context.monitor.poll(ROUND_OVERHEAD)
        return conclude(context, node, self._pricer.price(node), self._rounding).closed

    def choose_ball(self, node: Node) -> Mask | None:
        ball = fractional_ball(self._context, node)
        return ball.members if ball else None
