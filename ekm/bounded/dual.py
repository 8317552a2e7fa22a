"""The Lagrangian dual: improving a node's multipliers on a core, by the volume algorithm.

Afterwards the node knows the savings of the core's candidates only. The others are 0 until they are priced.
"""

import numpy as np

from .context import Context
from .core import Core
from .node import Node
from .volume import Goal, Iterate, ascend


def cap_multipliers(context: Context, node: Node) -> None:
    """No point pays more than this in a better answer. Multipliers from a poor incumbent would be slow to fall."""
    least = context.source.least_costs
    spare = max(0.0, context.incumbent.objective - least.sum())
    node.multipliers = np.minimum(node.multipliers, np.append(least + spare, [np.inf] * len(node.quotas)))


def reach(context: Context, node: Node) -> float:
    """About how far the bound can rise in one round, given the trust region."""
    tuning, least = context.tuning, context.source.least_costs
    by_multipliers = tuning.reach * np.abs(node.multipliers[: len(least)] - least).sum()
    by_objective = tuning.min_reach * (context.incumbent.objective - least.sum())
    return float(by_multipliers + by_objective)


def take_volume_steps(context: Context, node: Node, core: Core) -> None:
    tuning, iterate = context.tuning, _iterate_of(node, core)
    goal = Goal(target=context.incumbent.objective, reach=reach(context, node), enough=past_the_cutoff(context))
    calls = tuning.large_core_polls if len(core.costs.values) >= tuning.large_core_costs else 1
    step_work = len(core.costs.values) + tuning.step_work_per_point * len(core.caps)
    for _ in range(calls):
        context.monitor.poll((tuning.steps_per_round * step_work + tuning.round_overhead) / calls)
        steps = tuning.steps_per_round // calls
        node.step_factor = ascend(core, context.source.sizes, iterate, goal, tuning.step_rule, node.step_factor, steps)
    _move_to(iterate, node, core)


def past_the_cutoff(context: Context) -> float:
    tuning, objective, cutoff = context.tuning, context.incumbent.objective, context.incumbent.cutoff
    overshoot = tuning.overshoot * (objective - cutoff)
    if context.source.integral:
        overshoot = min(overshoot, tuning.max_integral_overshoot)
    return cutoff + overshoot + tuning.rounding_overshoot * abs(objective)


def _iterate_of(node: Node, core: Core) -> Iterate:
    savings = np.empty(len(core.places))
    return Iterate(node.multipliers.copy(), node.direction.copy(), savings, node.primal[core.places])


def _move_to(iterate: Iterate, node: Node, core: Core) -> None:
    node.multipliers, node.direction = iterate.multipliers, iterate.direction
    node.savings, node.primal = np.zeros(len(node.candidates)), np.zeros(len(node.candidates))
    node.savings[core.places] = iterate.savings
    node.primal[core.places] = iterate.primal
