"""Compiled passes over the costs. All read them through ``cost_block``, so each serves stored and computed costs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...distances.narrow import BLOCK, box_distances
from ...exhaustive.exact import compare, serve
from ...runtime.jit import borrowed, compiled, compiled_sum
from ...solution import Floats, Indices, Singles
from .rounded import Rounded, decode, empty_rounded
from .slots import MISSING

# In place of a metric's kernel:
STORED = -1
SINGLES = -2

_NO_ROWS = np.empty((0, 0))
_NO_SLOTS = np.empty(0, dtype=np.int64)


class CostView(NamedTuple):
    """The costs, in the form that kernels take. The arrays that a form does not use are empty."""

    kernel: int
    weights: Floats  # of the points
    slots: Indices = _NO_SLOTS  # each candidate's row in ``matrix`` or ``singles``
    matrix: Floats = _NO_ROWS  # STORED: weighted costs
    singles: Singles = _NO_ROWS.astype(np.float32)  # SINGLES: distances
    rounded_slots: Indices = _NO_SLOTS  # STORED: where a candidate's slot is MISSING, its row in ``rounded``
    rounded: Rounded = empty_rounded(0, 0, 1.0)
    axes: Floats = _NO_ROWS  # computed: the points, with one row per coordinate
    low: Floats = _NO_ROWS  # computed: candidate j is the box from low[j] to high[j], which are equal for a true one
    high: Floats = _NO_ROWS


class SparseCosts(NamedTuple):
    """Some costs of some candidates. Those of the j-th lie from ``starts[j]`` to ``starts[j + 1]``."""

    starts: Indices
    points: NDArray[np.uint32]
    values: Floats


class Entries(NamedTuple):
    """Some costs, one by one."""

    places: Indices  # among the candidates that were asked for
    points: Indices
    values: Floats


@compiled
def cost_block(view: CostView, candidate: int, start: int, buffer: Floats) -> Floats:
    """A candidate's weighted costs for the points from ``start``, as many as the buffer holds."""
    stop = min(start + len(buffer), len(view.weights))
    if view.kernel == STORED and view.slots[candidate] != MISSING:
        return view.matrix[view.slots[candidate], start:stop]
    costs, weights = buffer[: stop - start], view.weights[start:stop]
    if view.kernel == STORED:
        decode(view.rounded, view.rounded_slots[candidate], start, weights, costs)
        return costs
    if view.kernel == SINGLES:
        singles = view.singles[view.slots[candidate], start:]
        for i in range(len(costs)):
            costs[i] = singles[i] * weights[i]
        return costs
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
