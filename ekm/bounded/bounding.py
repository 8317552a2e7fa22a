"""Evaluating a node: raising its bound by the volume algorithm or by the LP, until it is closed or has to be split."""

from dataclasses import dataclass
from typing import Protocol

from . import dual
from .branching import best_balls, branch, fractional_balls, fractional_quota
from .context import Context
from .core import build_core
from .heuristics import Rounding
from .lp import BendersLp
from .node import Node
from .pricing import Pricer
from .quotas import Quota
from .reduction import conclude
from .relaxation import Mask, relax
from .strong_branching import StrongBrancher
from .tree import Tree
from .tuning import Stall


class Evaluator(Protocol):
    def evaluate_node(self, node: Node) -> bool:
        """True if the node is closed; False if it has to be branched on."""

    def choose_ball(self, node: Node) -> Mask | Quota | None:
        """None if no ball is fractional."""


def take_node(context: Context, tree: Tree, evaluator: Evaluator) -> None:
    """One step of branch and bound."""
    node = tree.select()
    if tree.can_prune(node) or len(node.candidates) < node.constraints.k or evaluator.evaluate_node(node):
        tree.close(node)
    else:
        tree.close(node, *branch(context, node, evaluator.choose_ball(node)))


class LpEvaluator:
    def __init__(self, context: Context, lp: BendersLp, brancher: StrongBrancher) -> None:
        self._context, self._lp, self._brancher = context, lp, brancher
        self._pricer = Pricer(context)
        self._rounding = Rounding(context)

    def evaluate_node(self, node: Node) -> bool:
        context = self._context
        self._lp.pose(node)
        while not self._lp.step(context.monitor, enough=dual.past_the_cutoff(context)):
            pass
        self._lp.write_to(node)
        context.monitor.poll(context.tuning.round_overhead)
        return conclude(context, node, self._pricer.price(node), self._rounding).closed

    def choose_ball(self, node: Node) -> Mask | None:
        return self._brancher.choose(self._context, node)


@dataclass(frozen=True)
class Round:
    core_bound: float  # over the core's candidates alone, so it may be too high
    bound: float  # over all of the node's
    closed: bool


class VolumeEvaluator:
    def __init__(self, context: Context) -> None:
        self._context, self._incumbent, self._tuning = context, context.incumbent, context.tuning
        self._pricer = Pricer(context)
        self._rounding = Rounding(context)

    def evaluate_node(self, node: Node) -> bool:
        tuning = self._tuning
        stall = tuning.root_stall if node.is_root else tuning.node_stall
        core_size = tuning.core_base + tuning.core_per_medoid * node.constraints.k
        bounds: list[float] = []  # of each round
        while not (result := self._round(node, core_size)).closed:
            bounds.append(result.bound)
            within_reach = min(self._gap(max(bounds)), dual.reach(self._context, node))
            if self._core_is_too_small(result) and len(bounds) <= tuning.core_growth_rounds:
                core_size = min(int(tuning.core_growth * core_size), max(len(node.candidates), tuning.core_base))
            elif _has_stalled(bounds, stall, within_reach):
                return False
        return True

    def choose_ball(self, node: Node) -> Mask | Quota | None:
        balls = best_balls(self._context, node)
        best = next(fractional_balls(self._context, node, balls), None) if balls else None
        return fractional_quota(self._context, node, best.score if best else 0.0) or (best.members if best else None)

    def _round(self, node: Node, core_size: int) -> Round:
        context = self._context
        dual.cap_multipliers(context, node)
        core = build_core(context, node, core_size)
        dual.take_volume_steps(context, node, core)
        priced = self._pricer.price(node)
        core_bound = relax(node.multipliers, priced.savings[core.places], core.constraints).bound
        outcome = conclude(context, node, priced, self._rounding)
        return Round(core_bound, outcome.bound, outcome.closed)

    def _gap(self, bound: float) -> float:
        return self._incumbent.cutoff - bound

    def _core_is_too_small(self, result: Round) -> bool:
        return result.core_bound - result.bound > self._tuning.core_error * self._gap(result.bound)


def _has_stalled(bounds: list[float], stall: Stall, within_reach: float) -> bool:
    if len(bounds) <= stall.rounds:
        return False
    gain = max(bounds) - max(bounds[: -stall.rounds])
    return not gain > stall.fraction * within_reach
