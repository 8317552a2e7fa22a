"""Local search by swaps. As in FasterPAM, one pass over a candidate's costs finds the medoid it best replaces."""

import numpy as np

from ...distances.narrow import BLOCK
from ...runtime.jit import borrowed, compiled, inlined
from ...solution import Floats, Indices
from ..monitor import Monitor
from .assignment import Assignment, reassign
from .kernels import STORED, CostView, block_saving, cost_block
from .slots import MISSING

SWAP_WORK_PER_POLL = 2 * 10**7
_MARGIN = 1e-9  # a swap must gain this much more than it loses, or rounding could cause a cycle
_LANES = 4  # neighbouring points add to separate sums, so that none waits for the one before
_WORK_PER_COST = 3  # trying a candidate does not vectorise
_FEW_MEDOIDS = 32  # with fewer, assigning all points afresh is quicker than picking out those that a swap affects


def improve(view: CostView, assignment: Assignment, candidates: Indices, work_per_pass: int, monitor: Monitor) -> None:
    """Swap in any of these candidates that helps, in place, until none does."""
    passes = max(1, SWAP_WORK_PER_POLL // work_per_pass)
    place = failures = 0
    while failures < len(candidates):
        place, failures, unused = _sweep(view, assignment, candidates, place, failures, passes)
        monitor.poll(_WORK_PER_COST * (passes - unused) * work_per_pass)


@compiled
def _sweep(
    view: CostView, assignment: Assignment, candidates: Indices, place: int, failures: int, passes: int
) -> tuple[int, int, int]:
    """Try the candidates in a circle from ``place``, for about so many passes over the points.

    ``failures`` counts those tried since the last swap. Returns both, for the next call, and the passes left.
    """
    view, assignment, k = borrowed(view), borrowed(assignment), len(assignment.medoids)
    buffer, losses = np.empty(BLOCK), np.empty((_LANES, k))
    while passes > 0 and failures < len(candidates):
        entering = candidates[place]
        gain = _gain_and_losses(view, assignment, entering, buffer, losses)
        leaving, loss = _least_loss(losses)
        if loss < gain * (1 - _MARGIN):
            if k < _FEW_MEDOIDS:
                assignment.medoids[leaving] = entering
                reassign(view, assignment)
            else:
                _replace(view, assignment, leaving, entering)
            passes -= min(k, _FEW_MEDOIDS) // _WORK_PER_COST
            failures = 0
        else:
            failures += 1
        passes -= 1
        place = (place + 1) % len(candidates)
    return place, failures, passes


@inlined
def _gain_and_losses(view: CostView, assignment: Assignment, entering: int, buffer: Floats, losses: Floats) -> float:
    """What adding a medoid gains. ``losses`` gets what removing each old one would then lose, spread over the lanes."""
    gain = 0.0
    losses[:] = 0.0
    for start in range(0, len(assignment.first), BLOCK):
        costs = cost_block(view, entering, start, buffer)
        nearest, first, second = assignment.nearest[start:], assignment.first[start:], assignment.second[start:]
        gain += block_saving(first, costs)
        for i in range(len(costs)):
            losses[i & (_LANES - 1), np.uint64(nearest[i])] += max(min(costs[i], second[i]) - first[i], 0.0)
    return gain


@inlined
def _least_loss(losses: Floats) -> tuple[int, float]:
    leaving, least = 0, np.inf
    for place in range(losses.shape[1]):
        loss = 0.0
        for lane in range(_LANES):
            loss += losses[lane, place]
        if loss < least:
            leaving, least = place, loss
    return leaving, least


@compiled
def _replace(view: CostView, assignment: Assignment, leaving: int, entering: int) -> None:
    """Swap one medoid. Only the points that had it as their first or second have to look at all the others."""
    view, (medoids, nearest, first, second) = borrowed(view), borrowed(assignment)
    old_buffer, new_buffer, single = np.empty(BLOCK), np.empty(BLOCK), np.empty(1)
    old_medoid, medoids[leaving] = medoids[leaving], entering
    for start in range(0, len(first), BLOCK):
        old_costs = cost_block(view, old_medoid, start, old_buffer)
        new_costs = cost_block(view, entering, start, new_buffer)
        for offset in range(len(new_costs)):
            i = start + offset
            if nearest[i] != leaving and old_costs[offset] > second[i]:
                _consider(assignment, i, leaving, new_costs[offset])
                continue
            first[i] = second[i] = np.inf
            for place, medoid in enumerate(medoids):
                slot = view.slots[medoid] if view.kernel == STORED else MISSING
                cost = view.matrix[slot, i] if slot != MISSING else cost_block(view, medoid, i, single)[0]
                _consider(assignment, i, place, cost)


@inlined
def _consider(assignment: Assignment, point: int, place: int, cost: float) -> None:
    least = assignment.first[point]
    if cost < least:
        assignment.nearest[point], assignment.first[point] = place, cost
    assignment.second[point] = min(max(cost, least), assignment.second[point])
