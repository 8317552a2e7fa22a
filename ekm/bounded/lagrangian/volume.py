"""Barahona and Anbil's volume algorithm, on a core.

It is a subgradient method that steps from the best multipliers so far, along a running average of subgradients. The
same average of the subproblem's solutions estimates the LP's. Nothing here needs to be exact, since any multipliers
give a valid bound.
"""

from typing import NamedTuple

import numpy as np

from ...assignment.transportation import Sizes
from ...runtime.jit import compiled_sum, inlined
from ...solution import Floats, Indices
from ..tree.constraints import choose
from .core import Core

_MIN_BLEND = 0.01  # the least weight of a new subgradient in the direction, so that old ones fade
_MAX_BLEND = 0.1  # the most, so that the primal estimate averages over ten steps or more
_MIN_FACTOR = 1e-5  # from here it can still recover within a round
_MAX_FACTOR = 2.0  # Polyak's step converges only up to 2
_GROWTH = 1.3  # after a step that gained and did not overshoot
_DECAY = 0.66  # after every _PATIENCE failed steps in a row
_PATIENCE = 10  # failed steps still improve the direction, so a few are no reason to slow down
_VANISHED = 1e-100  # a direction of this squared length means that the primal estimate is feasible
_LONGEST_STEP = 1e308  # an infinite one would turn a direction of 0 into NaN


class Iterate(NamedTuple):
    """The state of the ascent, which is updated in place."""

    multipliers: Floats  # the best so far
    direction: Floats
    savings: Floats  # for each candidate of the core, at ``multipliers``
    primal: Floats  # for each candidate of the core


class Goal(NamedTuple):
    target: float  # Polyak's step aims at this bound, ...
    reach: float  # ... but never further ahead than this
    enough: float  # the ascent ends at this bound


@compiled_sum
def ascend(core: Core, sizes: Sizes | None, iterate: Iterate, goal: Goal, step_factor: float, steps: int) -> float:
    """Take up to so many steps. Returns the step factor to go on with."""
    multipliers, direction, savings, primal = iterate
    trial, trial_savings = np.empty_like(multipliers), np.empty_like(savings)
    subgradient, chosen = np.empty_like(multipliers), np.empty(core.constraints.k, dtype=np.int64)
    best = _solve_subproblem(core, sizes, multipliers, savings, chosen, subgradient)
    failures = 0
    for _ in range(steps):
        if best >= goal.enough:
            break
        blend = _best_blend(core.scales, direction, subgradient)
        squared_length = _blend_direction(core.scales, direction, subgradient, blend)
        _blend_primal(primal, chosen, blend)
        if squared_length < _VANISHED:
            break

        step = min(step_factor * min(goal.target - best, goal.reach) / squared_length, _LONGEST_STEP)
        _take_step(core, multipliers, direction, step, trial)
        bound = _solve_subproblem(core, sizes, trial, trial_savings, chosen, subgradient)

        if bound > best:
            best, failures = bound, 0
            _copy(trial, multipliers)
            _copy(trial_savings, savings)
            if _inner_product(core.scales, direction, subgradient) >= 0:  # the bound still rises this way
                step_factor = min(step_factor * _GROWTH, _MAX_FACTOR)
        else:
            failures += 1
            if failures % _PATIENCE == 0:
                step_factor = max(step_factor * _DECAY, _MIN_FACTOR)
    return step_factor


@compiled_sum
def _solve_subproblem(
    core: Core, sizes: Sizes | None, multipliers: Floats, savings: Floats, chosen: Indices, subgradient: Floats
) -> float:
    """The bound on the core. Fills the last three arrays.

    A point's subgradient is 1, less the number of chosen candidates that serve it. Unsigned indices spare numba's test
    for negative ones.
    """
    if sizes is not None:  # numba compiles only the case at hand
        return _solve_sized_subproblem(core, sizes, multipliers, savings, chosen, subgradient)
    starts, points, costs = core.costs
    for j in range(len(savings)):
        saving = 0.0
        for entry in range(np.uint64(starts[j]), np.uint64(starts[j + 1])):
            saving += max(0.0, multipliers[points[entry]] - costs[entry])
        savings[j] = saving

    bound = _choose_and_bound(core, multipliers, savings, chosen, subgradient)
    for j in chosen:
        for entry in range(np.uint64(starts[j]), np.uint64(starts[j + 1])):
            subgradient[points[entry]] -= costs[entry] < multipliers[points[entry]]
    return bound


@compiled_sum
def _solve_sized_subproblem(
    core: Core, sizes: Sizes, multipliers: Floats, savings: Floats, chosen: Indices, subgradient: Floats
) -> float:
    """The same, where a candidate serves the allowed number of points that gain most. All have equally many costs."""
    starts, points, costs = core.costs
    gains, thresholds = np.empty(starts[1]), np.zeros(len(savings))
    counts = np.empty(len(savings), dtype=np.int64)
    first_quota = len(multipliers) - len(core.shares)
    for j in range(len(savings)):
        own_points, own_costs, gainers = points[starts[j] :], costs[starts[j] :], 0
        for place in range(len(gains)):
            gains[place] = multipliers[own_points[place]] - own_costs[place]
            gainers += gains[place] > 0
        counts[j] = min(max(gainers, sizes.least), sizes.most)
        if counts[j] != gainers:
            thresholds[j] = _nth_largest(gains, counts[j] - 1)
        saving, threshold = counts[j] * thresholds[j], thresholds[j]
        for gain in gains:
            saving += max(0.0, gain - threshold)
        for quota in range(len(core.shares)):
            saving += multipliers[first_quota + quota] * core.shares[quota, j]
        savings[j] = saving

    bound = _choose_and_bound(core, multipliers, savings, chosen, subgradient)
    for j in chosen:
        for quota in range(len(core.shares)):
            subgradient[first_quota + quota] -= core.shares[quota, j]
        places_left = counts[j]
        for takes_ties in range(2):
            for entry in range(starts[j], starts[j + 1]):
                gain = multipliers[points[entry]] - costs[entry]
                if places_left and (gain == thresholds[j] if takes_ties else gain > thresholds[j]):
                    subgradient[points[entry]] -= 1
                    places_left -= 1
    for quota in range(first_quota, len(multipliers)):
        if multipliers[quota] == 0:  # a quota that is met with room to spare must not shorten the others' steps
            subgradient[quota] = max(subgradient[quota], 0.0)
    return bound


@inlined
def _choose_and_bound(core: Core, multipliers: Floats, savings: Floats, chosen: Indices, subgradient: Floats) -> float:
    """Fills ``chosen``, and starts the subgradient as if no point were served."""
    choose(savings, core.constraints.groups, core.constraints.group_count, chosen)

    bound = 0.0
    for i in range(len(multipliers)):
        bound += multipliers[i]
        subgradient[i] = 1.0
    for j in chosen:
        bound -= savings[j]
    return bound


@compiled_sum
def _nth_largest(values: Floats, rank: int) -> float:
    """Quickselect, which reorders the values. It has no branch to mispredict, as ``np.partition`` has in numba."""
    low, high = 0, len(values)
    while True:
        pivot = values[(low + high) // 2]
        larger = low
        for place in range(low, high):
            value = values[place]
            values[place], values[larger] = values[larger], value
            larger += value > pivot
        if rank < larger:
            high = larger
            continue
        equal = larger
        for place in range(larger, high):
            value = values[place]
            values[place], values[equal] = values[equal], value
            equal += value >= pivot
        if rank < equal:
            return float(pivot)
        low = equal


@inlined
def _best_blend(scales: Floats, direction: Floats, subgradient: Floats) -> float:
    """The weight of the subgradient that makes the new direction shortest, within limits."""
    dd = dg = gg = 0.0  # inner products of the direction d and the subgradient g
    for i in range(len(scales)):
        dd += scales[i] * direction[i] * direction[i]
        dg += scales[i] * direction[i] * subgradient[i]
        gg += scales[i] * subgradient[i] * subgradient[i]
    if dd <= 0:  # there is no direction yet
        return 1.0
    squared_distance = dd - 2 * dg + gg
    blend = (dd - dg) / squared_distance if squared_distance > 0 else _MAX_BLEND
    return min(max(blend, _MIN_BLEND), _MAX_BLEND)


@inlined
def _blend_direction(scales: Floats, direction: Floats, subgradient: Floats, blend: float) -> float:
    """Returns the new direction's squared length."""
    squared_length = 0.0
    for i in range(len(scales)):
        direction[i] += blend * (subgradient[i] - direction[i])
        squared_length += scales[i] * direction[i] * direction[i]
    return squared_length


@inlined
def _blend_primal(primal: Floats, chosen: Indices, blend: float) -> None:
    for j in range(len(primal)):
        primal[j] *= 1 - blend
    for member in chosen:
        primal[member] += blend


@inlined
def _take_step(core: Core, multipliers: Floats, direction: Floats, step: float, out: Floats) -> None:
    """Move along the scaled direction, and project onto the trust region."""
    for i in range(len(out)):
        moved = multipliers[i] + step * (core.scales[i] * direction[i])
        out[i] = min(max(moved, core.floors[i]), core.caps[i])


@inlined
def _inner_product(scales: Floats, a: Floats, b: Floats) -> float:
    total = 0.0
    for i in range(len(scales)):
        total += scales[i] * a[i] * b[i]
    return total


@inlined
def _copy(oracle: Floats, target: Floats) -> None:
    """numba takes seconds to compile ``target[:] = oracle``."""
    for i in range(len(oracle)):
        target[i] = oracle[i]
