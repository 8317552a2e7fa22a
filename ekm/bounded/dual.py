"""The Lagrangian dual: improving a node's multipliers on a core, by the volume algorithm or from an LP's solution.

Afterwards the node knows the savings of the core's candidates only. The others are 0 until they are priced.
"""

import numpy as np

from .context import Context
from .core import Core
from .lp import LpSolution
from .node import Node
from .volume import Goal, Iterate, ascend


def cap_multipliers(context: Context, node: Node) -> None:
    """No point pays more than this in a better answer. Multipliers from a poor incumbent would be slow to fall."""
    least = context.source.least_costs
    spare = max(0.0, context.incumbent.objective - least.sum())
    node.multipliers = np.minimum(node.multipliers, least + spare)


def reach(context: Context, node: Node) -> float:
    """About how far the bound can rise in one round, given the trust region."""
    tuning, least_total = context.tuning, context.source.least_costs.sum()
    by_multipliers = tuning.reach * (node.multipliers.sum() - least_total)
    by_objective = tuning.min_reach * (context.incumbent.objective - least_total)
    return float(by_multipliers + by_objective)


def take_volume_steps(context: Context, node: Node, core: Core) -> None:
    tuning, iterate = context.tuning, _iterate_of(node, core)
    calls = tuning.large_core_polls if len(core.costs.values) >= tuning.large_core_costs else 1
    for _ in range(calls):
        _ascend(context, node, core, iterate, tuning.steps_per_round // calls)
    _move_to(iterate, node, core)


def adopt_lp_solution(context: Context, node: Node, core: Core, solution: LpSolution | None) -> None:
    """Without a solution, the multipliers stay as they are."""
    iterate = _iterate_of(node, core)
    if solution is not None:
        iterate = iterate._replace(multipliers=solution.multipliers, primal=solution.primal)
    _ascend(context, node, core, iterate, steps=0)  # for the savings
    _move_to(iterate, node, core)


def _ascend(context: Context, node: Node, core: Core, iterate: Iterate, steps: int) -> None:
    context.monitor.poll()
    goal = Goal(target=context.incumbent.objective, reach=reach(context, node), enough=_past_the_cutoff(context))
    node.step_factor = ascend(core, iterate, goal, context.tuning.step_rule, node.step_factor, steps)


def _past_the_cutoff(context: Context) -> float:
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
