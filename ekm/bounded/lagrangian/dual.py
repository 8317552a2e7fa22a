"""The Lagrangian dual: improving a node's multipliers on a core, by the volume algorithm.

Afterwards the node knows the savings of the core's candidates only. The others are 0 until they are priced.
"""

import numpy as np

from ..context import Context
from ..monitor import ROUND_OVERHEAD
from ..tree.node import Node
from .core import Core
from .volume import Goal, Iterate, ascend

STEP_WORK_PER_POLL = 2 * 10**8
SIZED_SLOWDOWN = 8  # a step under size limits takes up to so many times the work that is counted
REACH = 0.1  # of the multipliers' sum: about what a round can gain inside the trust region
MIN_REACH = 1e-4  # of the objective, so that multipliers at their least can start
STEPS_PER_ROUND = 60  # enough to repay building the core and pricing all candidates
# Steps go on a little past the cutoff, so that the bound still clears it after its allowance for rounding:
OVERSHOOT = 0.5  # this share of the way to the incumbent's objective, ...
MAX_INTEGRAL_OVERSHOOT = 0.01  # ... but little where that way is a whole unit, ...
ROUNDING_OVERSHOOT = 1e-11  # ... plus this share of the objective
STEP_WORK_PER_POINT = 4  # besides the core's costs, a volume step passes over the multipliers a few times


def cap_multipliers(context: Context, node: Node) -> None:
    """No point pays more than this in a better answer. Multipliers from a poor incumbent would be slow to fall."""
    least = context.oracle.least_costs
    spare = max(0.0, context.incumbent.objective - least.sum())
    node.multipliers = np.minimum(node.multipliers, np.append(least + spare, [np.inf] * len(node.quotas)))


def reach(context: Context, node: Node) -> float:
    """About how far the bound can rise in one round, given the trust region."""
    least = context.oracle.least_costs
    by_multipliers = REACH * np.abs(node.multipliers[: len(least)] - least).sum()
    by_objective = MIN_REACH * (context.incumbent.objective - least.sum())
    return float(by_multipliers + by_objective)


def take_volume_steps(context: Context, node: Node, core: Core) -> None:
    iterate = _iterate_of(node, core)
    goal = Goal(target=context.incumbent.objective, reach=reach(context, node), enough=past_the_cutoff(context))
    step_work = len(core.costs.values) + STEP_WORK_PER_POINT * len(core.caps)
    per_poll = 2 + STEP_WORK_PER_POLL // (step_work * (SIZED_SLOWDOWN if context.oracle.sizes else 1))
    context.monitor.poll(ROUND_OVERHEAD)
    for start in range(0, STEPS_PER_ROUND, per_poll):
        steps = min(per_poll, STEPS_PER_ROUND - start)
        context.monitor.poll(steps * step_work)
        node.step_factor = ascend(core, context.oracle.sizes, iterate, goal, node.step_factor, steps)
    _move_to(iterate, node, core)


def past_the_cutoff(context: Context) -> float:
    objective, cutoff = context.incumbent.objective, context.incumbent.cutoff
    overshoot = OVERSHOOT * (objective - cutoff)
    if context.oracle.integral:
        overshoot = min(overshoot, MAX_INTEGRAL_OVERSHOOT)
    return cutoff + overshoot + ROUNDING_OVERSHOOT * abs(objective)


def _iterate_of(node: Node, core: Core) -> Iterate:
    savings = np.empty(len(core.places))
    return Iterate(node.multipliers.copy(), node.direction.copy(), savings, node.primal[core.places])


def _move_to(iterate: Iterate, node: Node, core: Core) -> None:
    node.multipliers, node.direction = iterate.multipliers, iterate.direction
    node.savings, node.primal = np.zeros(len(node.candidates)), np.zeros(len(node.candidates))
    node.savings[core.places] = iterate.savings
    node.primal[core.places] = iterate.primal
