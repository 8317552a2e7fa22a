"""Evaluating a node by rounds of the volume algorithm, until it is closed or its bound stalls."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...solution import Mask
from ..context import Context
from ..heuristics.rounding import Rounding
from ..tree.branching import fractional_ball, fractional_quota
from ..tree.cardinality import Quota
from ..tree.node import Node
from .core import build_core
from .dual import cap_multipliers, reach, take_volume_steps
from .fixing import conclude
from .pricing import Priced, Pricer
from .relaxation import relax

CORE_BASE = 64  # the core's first size is this ...
CORE_PER_MEDOID = 8  # ... and a few rivals for each medoid
CORE_ERROR = 0.3  # the core is too small if its bound overstates the true one by this share of the gap
CORE_GROWTH = 1.3  # gently, as each step's work grows with it
CORE_GROWTH_ROUNDS = 30  # after these a node may stall even so, so that it ends


class Stall(NamedTuple):
    """A bound has stalled if its last ``rounds`` gained at most ``fraction`` of what was within reach."""

    rounds: int
    fraction: float


ROOT_STALL = Stall(rounds=4, fraction=0.02)  # what the root gains, every node inherits
SIFTING_STALL = Stall(rounds=1, fraction=0.1)
SIFTED_GAP = 1e-3  # closer than this, the multipliers would only fit the loaded candidates better
NODE_STALL = Stall(rounds=1, fraction=0.1)  # below it, branching gains more than waiting


@dataclass(frozen=True)
class Round:
    core_bound: float  # over the core's candidates alone, so it may be too high
    bound: float  # over all of the node's
    closed: bool


class VolumeEvaluator:
    min_quota_balance = 0.15  # f (1 - f), for the fraction f of a medoid in a quota's ball; less may be noise

    def __init__(self, context: Context) -> None:
        self._context, self._incumbent = context, context.incumbent
        self._pricer = Pricer(context)
        self._rounding = Rounding(context)

    def evaluate_node(self, node: Node) -> bool:
        return self._ascend(node, ROOT_STALL if node.is_root else NODE_STALL, self._round)

    def _ascend(self, node: Node, stall: Stall, take_round: Callable[[Node, int], Round]) -> bool:
        core_size = CORE_BASE + CORE_PER_MEDOID * node.constraints.k
        bounds: list[float] = []  # of each round
        while not (result := take_round(node, core_size)).closed:
            bounds.append(result.bound)
            within_reach = max(0.0, min(self._gap(max(bounds)), reach(self._context, node)))
            if self._core_is_too_small(result) and len(bounds) <= CORE_GROWTH_ROUNDS:
                core_size = min(int(CORE_GROWTH * core_size), max(len(node.candidates), CORE_BASE))
            elif _has_stalled(bounds, stall, within_reach):
                return False
        return True

    def choose_ball(self, node: Node) -> Mask | Quota | None:
        best = fractional_ball(self._context, node)
        quota = fractional_quota(self._context, node, best.score if best else 0.0, self.min_quota_balance)
        return quota or (best.members if best else None)

    def _round(self, node: Node, core_size: int) -> Round:
        if node.is_root:
            self._sift(node)
        priced, core_bound = self._step_and_price(node, core_size)
        outcome = conclude(self._context, node, priced, self._rounding)
        return Round(core_bound, outcome.bound, outcome.closed)

    def _sift(self, node: Node) -> None:
        """Where some candidates' costs would have to be computed again, first converge on the others alone."""
        loaded = self._context.oracle.is_loaded(node.candidates)
        if node.constraints.k <= loaded.sum() < len(loaded):
            trial = node.copy()
            trial.keep(loaded)
            self._ascend(trial, SIFTING_STALL, self._trial_round)
            node.multipliers, node.direction, node.step_factor = trial.multipliers, trial.direction, trial.step_factor
            node.savings, node.primal = np.zeros(len(loaded)), np.zeros(len(loaded))
            node.savings[loaded], node.primal[loaded] = trial.savings, trial.primal

    def _trial_round(self, node: Node, core_size: int) -> Round:
        """Its bound proves nothing. It fixes no candidate, since the multipliers have to suit them all."""
        priced, core_bound = self._step_and_price(node, core_size)
        node.savings = priced.savings
        bound = relax(node.multipliers, node.savings, node.constraints).bound
        self._rounding.run(node)
        return Round(core_bound, bound, closed=self._gap(bound) <= SIFTED_GAP * abs(bound))

    def _step_and_price(self, node: Node, core_size: int) -> tuple[Priced, float]:
        """The savings at better multipliers, and the core's bound there."""
        cap_multipliers(self._context, node)
        core = build_core(self._context, node, core_size)
        take_volume_steps(self._context, node, core)
        priced = self._pricer.price(node)
        return priced, relax(node.multipliers, priced.savings[core.places], core.constraints).bound

    def _gap(self, bound: float) -> float:
        return self._incumbent.cutoff - bound

    def _core_is_too_small(self, result: Round) -> bool:
        return result.core_bound - result.bound > CORE_ERROR * self._gap(result.bound)


def _has_stalled(bounds: list[float], stall: Stall, within_reach: float) -> bool:
    if len(bounds) <= stall.rounds:
        return False
    gain = max(bounds) - max(bounds[: -stall.rounds])
    return not gain > stall.fraction * within_reach
