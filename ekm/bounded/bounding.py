"""Evaluating a node: rounds that raise its bound and fix candidates, until it is closed or its bound stalls."""

from dataclasses import dataclass

from . import dual, swap
from .context import Context
from .core import Core, build_core
from .enumeration import best_by_enumeration
from .heuristics import Rounding
from .lp import CoreLp, LpBudget
from .node import Node
from .pricing import Pricer
from .relaxation import Relaxation, reduced_costs, relax
from .tuning import Stall


@dataclass(frozen=True)
class Round:
    core_bound: float  # over the core's candidates alone, so it may be too high
    bound: float  # over all of the node's
    closed: bool  # the node holds nothing better than the incumbent


class NodeEvaluator:
    def __init__(self, context: Context) -> None:
        self._context, self._incumbent, self._tuning = context, context.incumbent, context.tuning
        self._pricer = Pricer(context)
        self._rounding = Rounding(context)
        self._lp_budget = LpBudget(context.tuning)

    def evaluate_node(self, node: Node) -> bool:
        """True if the node is closed; False if it has to be branched on."""
        tuning, k = self._tuning, node.constraints.k
        stall = tuning.root_stall if node.is_root else tuning.node_stall
        core_size = tuning.core_base + tuning.core_per_medoid * k
        inherited_bound = node.bound
        bounds: list[float] = []  # of each round
        while len(node.candidates) >= k:
            result = self._volume_round(node, core_size)
            if result.closed:
                return True
            bounds.append(result.bound)
            within_reach = min(self._gap(max(bounds)), dual.reach(self._context, node))
            if self._core_is_too_small(result) and len(bounds) <= tuning.core_growth_rounds:
                core_size = min(int(tuning.core_growth * core_size), max(len(node.candidates), tuning.core_base))
            elif _has_stalled(bounds, stall, within_reach):
                is_stuck = node.bound - inherited_bound < tuning.lp_trigger * within_reach
                return is_stuck and self._closes_by_lp(node, core_size)
        return True  # too few candidates are left for any answer

    def _gap(self, bound: float) -> float:
        return self._incumbent.cutoff - bound

    def _core_is_too_small(self, result: Round) -> bool:
        return result.core_bound - result.bound > self._tuning.core_error * self._gap(result.bound)

    def _volume_round(self, node: Node, core_size: int) -> Round:
        dual.cap_multipliers(self._context, node)
        core = build_core(self._context, node, core_size)
        dual.take_volume_steps(self._context, node, core)
        return self._finish_round(node, core, repeat_starts=node.is_root)

    def _closes_by_lp(self, node: Node, core_size: int) -> bool:
        """One round with the LP's multipliers, if the budget allows it."""
        if not self._lp_budget.affords(rows=self._context.source.n):  # no LP has fewer
            return False
        core = build_core(self._context, node, core_size)
        lp = CoreLp(core, node.multipliers)
        if lp.rows > self._tuning.max_lp_rows or not self._lp_budget.affords(lp.rows):
            return False
        before = node.bound
        dual.adopt_lp_solution(self._context, node, core, lp.solve(self._context.monitor.seconds_left))
        closed = self._finish_round(node, core, repeat_starts=False).closed
        helped = closed or node.bound - before > self._tuning.lp_success * self._gap(before)
        self._lp_budget.count_lp(lp.rows, helped)
        return closed

    def _finish_round(self, node: Node, core: Core, repeat_starts: bool) -> Round:
        """Draw all that follows from new multipliers."""
        self._lp_budget.count_round(core)
        priced = self._pricer.price(node)
        node.savings = priced.savings
        relaxation = relax(node.multipliers, node.savings, node.constraints)
        core_bound = relax(node.multipliers, node.savings[core.places], core.constraints).bound
        if relaxation.bound < self._incumbent.cutoff:
            self._rounding.run(node, repeat_starts)
        closed = self._reduce(node, relaxation, priced.level)
        return Round(core_bound, relaxation.bound, closed)

    def _reduce(self, node: Node, relaxation: Relaxation, level: float) -> bool:
        """Fix candidates by their reduced costs, and enumerate the answers left if they are few. True if closed."""
        bounds_if_chosen = relaxation.bound + reduced_costs(node.savings, relaxation.chosen, node.constraints)
        fixed = bounds_if_chosen >= self._incumbent.cutoff
        best_left = None
        if not fixed.all():
            node.keep(~fixed)
            saving_needed = relaxation.saved - self._gap(relaxation.bound)  # for a bound below the cutoff
            best_left = best_by_enumeration(self._context, node, saving_needed)

        # Ctrl-C may end the search at any line, so the proof gets the step before the bound rests on it.
        if relaxation.bound > node.bound or fixed.any() or best_left is not None:
            node.proof.add_step(node.multipliers, level)
        node.bound = max(node.bound, relaxation.bound)

        if best_left is None:
            return node.bound >= self._incumbent.cutoff
        self._incumbent.offer(swap.assign(self._context.source, best_left))
        node.proof.enumerated = True
        return True


def _has_stalled(bounds: list[float], stall: Stall, within_reach: float) -> bool:
    if len(bounds) <= stall.rounds:
        return False
    gain = max(bounds) - max(bounds[: -stall.rounds])
    return not gain > stall.fraction * within_reach
