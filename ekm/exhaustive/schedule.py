"""The paper's schedule, compiled: ``recursion.sel_eval_gen`` on arrays.

At each step the next item is joined to every stored combination of K - 1 earlier items, that batch is evaluated in
full, and the best is kept. No minimum is shared between combinations, so every term takes the same time.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.jit import borrowed, compiled, compiled_sum, prefetch
from ..solution import Floats, Indices
from .exact import compare, precedes, serve

Items = NDArray[np.unsignedinteger[Any]]
BLOCK = 1024  # combinations evaluated at a time, so that they and their totals stay in the first-level cache


class Stage(NamedTuple):
    """Every combination of fewer than K of the items so far."""

    combinations: Items  # one to a row, grouped by size
    starts: Indices  # for each size, its first row
    counts: Indices  # and how many rows it has so far


@compiled
def merge(stage: Stage, item: int) -> None:
    """Append to each size the combinations of the size below, joined to ``item``."""
    combinations, starts, counts = stage
    for size in range(len(counts) - 1, 0, -1):
        for row in range(counts[size - 1]):
            old, new = starts[size - 1] + row, starts[size] + counts[size] + row
            for place in range(size - 1):
                combinations[new, place] = combinations[old, place]
            combinations[new, size - 1] = item
        counts[size] += counts[size - 1]


@compiled_sum
def evaluate(excess: Floats, block: Items, item: int, totals: Floats) -> None:
    """The total of each combination in ``block`` joined to ``item``. One point's costs serve the whole block.

    The next point's are fetched meanwhile. Otherwise a term takes half as long again once the costs outgrow the cache.
    """
    excess, block, totals = borrowed((excess, block, totals))
    for b in range(len(block)):
        totals[b] = 0.0
    for point in range(len(excess)):
        costs, next_costs = excess[point], excess[min(point + 1, len(excess) - 1)]
        joined = costs[item]
        prefetch(next_costs, item)
        for b in range(len(block)):
            nearest, member = joined, np.uint64(item)
            for place in range(block.shape[1]):
                member = np.uint64(block[b, place])
                nearest = min(nearest, costs[member])
            prefetch(next_costs, member)
            totals[b] += nearest


@compiled
def select(columns: Floats, block: Items, item: int, totals: Floats, best: Indices, least: float) -> float:
    """Keep the winner in ``best``, and return the least total yet. Those within rounding of it are compared exactly."""
    columns, block, totals, best = borrowed((columns, block, totals, best))
    rounding = 1 + (columns.shape[1] + 2) * 2.0**-51  # of two sums of N rounded terms, none of them negative
    trial = np.full(len(best), item)
    for b in range(len(block)):
        if totals[b] <= least * rounding:
            for place in range(block.shape[1]):
                trial[place] = block[b, place]
            if totals[b] * rounding < least or wins(columns, trial, best):
                for place in range(len(best)):
                    best[place] = trial[place]
            least = min(least, totals[b])
    return least


@compiled
def wins(columns: Floats, trial: Indices, best: Indices) -> bool:
    trial_costs, best_costs = np.empty(columns.shape[1]), np.empty(columns.shape[1])
    serve(columns, trial, trial_costs)
    serve(columns, best, best_costs)
    sign = compare(trial_costs, best_costs)
    return sign < 0 or (sign == 0 and precedes(trial, best))


@compiled
def advance(
    columns: Floats, excess: Floats, stage: Stage, best: Indices, item: int, row: int, least: float, terms: int
) -> tuple[int, int, float, int]:
    """Go on from this ``row`` of this ``item``'s batch for about so many terms, so that Python can see to signals.

    Returns the new item, row and least total, and the number of combinations evaluated.
    """
    m, n = columns.shape
    totals, evaluated = np.empty(BLOCK), 0
    while item < m and evaluated * n < terms:
        size = min(BLOCK, stage.counts[-1] - row)
        block = stage.combinations[stage.starts[-1] + row :][:size]
        evaluate(excess, block, item, totals)
        least = select(columns, block, item, totals, best, least)
        row, evaluated = row + size, evaluated + size
        if row == stage.counts[-1]:
            if item < m - 1:
                merge(stage, item)
            item, row = item + 1, 0
    return item, row, least, evaluated
