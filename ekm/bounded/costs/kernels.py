"""Compiled passes over the costs. All read them through ``cost_block``, so each serves stored and computed costs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...exhaustive.exact import compare, serve
from ...geometry import BLOCK, box_distances
from ...jit import borrowed, compiled, compiled_sum
from ...solution import Floats, Indices

STORED = -1  # in place of a metric's kernel


class CostView(NamedTuple):
    """The costs, in the form that kernels take. The arrays that a form does not use are empty."""

    kernel: int  # STORED, or the metric's
    weights: Floats  # of the points
    matrix: Floats  # stored: one row of weighted costs per candidate
    axes: Floats  # computed: the points, with one row per coordinate
    low: Floats  # computed: candidate j is the box from low[j] to high[j], which are equal for a true candidate
    high: Floats


class SparseCosts(NamedTuple):
    """Some costs of some candidates. Those of the j-th lie from ``starts[j]`` to ``starts[j + 1]``."""

    starts: Indices
    points: NDArray[np.uint32]
    values: Floats


@compiled
def cost_block(view: CostView, candidate: int, start: int, buffer: Floats) -> Floats:
    """A candidate's weighted costs for the points from ``start``, as many as the buffer holds."""
    stop = min(start + len(buffer), len(view.weights))
    if view.kernel == STORED:
        return view.matrix[candidate, start:stop]
    costs, weights = buffer[: stop - start], view.weights[start:stop]
    box_distances(view.axes, view.kernel, view.low[candidate], view.high[candidate], start, costs)
    for i in range(len(costs)):
        costs[i] *= weights[i]
    return costs


@compiled_sum
def block_saving(multipliers: Floats, costs: Floats) -> float:
    total = 0.0
    for i in range(len(costs)):
        total += max(0.0, multipliers[i] - costs[i])
    return total


@compiled
def fill_columns(view: CostView, candidates: Indices, out: Floats) -> None:
    buffer = np.empty(BLOCK)
    for start in range(0, len(view.weights), BLOCK):
        for place, candidate in enumerate(candidates):
            costs, target = cost_block(view, candidate, start, buffer), out[place, start:]
            for i in range(len(costs)):
                target[i] = costs[i]


@compiled
def add_savings(view: CostView, multipliers: Floats, candidates: Indices, batch: int, out: Floats) -> None:
    """Add each candidate's saving to ``out``. A ``batch`` of candidates passes over each block of points in turn.

    Summing block by block keeps the rounding error within (BLOCK + N / BLOCK) units in the last place.
    """
    view, multipliers, buffer = borrowed(view), borrowed(multipliers), np.empty(BLOCK)
    for first in range(0, len(candidates), batch):
        for start in range(0, len(multipliers), BLOCK):
            for place in range(first, min(first + batch, len(candidates))):
                costs = cost_block(view, candidates[place], start, buffer)
                out[place] += block_saving(multipliers[start:], costs)


@compiled
def collect_below(view: CostView, caps: Floats, candidates: Indices, out: SparseCosts) -> int:
    """Store the costs below each point's cap. Returns how many candidates there was room for."""
    starts, points, values = out
    buffer, used = np.empty(BLOCK), np.uint64(0)
    for place, candidate in enumerate(candidates):
        if used + len(caps) > len(values):
            return place
        for start in range(0, len(caps), BLOCK):
            costs, block_caps = cost_block(view, candidate, start, buffer), caps[start:]
            for i in range(len(costs)):
                # Writing every cost, and moving on only past those to keep, spares a branch that is hard to predict.
                points[used], values[used] = start + i, costs[i]
                used += np.uint64(costs[i] < block_caps[i])
        starts[place + 1] = used
    return len(candidates)


@compiled
def cheapest(columns: Floats, answers: Indices) -> int:
    """The first of the answers whose exact total is least."""
    costs, best_costs, best = np.empty(columns.shape[1]), np.empty(columns.shape[1]), 0
    for index, answer in enumerate(answers):
        serve(columns, answer, costs)
        if index == 0 or compare(costs, best_costs) < 0:
            best = index
            costs, best_costs = best_costs, costs
    return best
