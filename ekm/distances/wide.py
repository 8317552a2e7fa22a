"""Distances between rows of many features, by their differences.

A pair's features are summed in whichever order vectorises, but in the same order for every pair and every caller.
"""

import numpy as np

from ..runtime.jit import borrowed, compiled, compiled_sum, in_parallel
from ..solution import Floats, Reals
from .metrics import Kernel
from .narrow import finish

_BLOCK_VALUES = 2**15  # of the points at a time, which stay in the L2 cache while all candidates pass


def wide_distances(points: Reals, kernel: Kernel, candidates: Reals, threads: int = 1) -> Floats:
    """One row per candidate."""
    out = np.empty((len(candidates), len(points)))
    sites, step = np.asarray(candidates, dtype=np.float64), max(1, _BLOCK_VALUES // points.shape[1])

    def fill(part: slice) -> None:
        for start in range(part.start, part.stop, step):
            block = np.asarray(points[start : min(start + step, part.stop)], dtype=np.float64)
            _fill(block, int(kernel), sites, start, out)

    in_parallel(fill, len(points), sites.size, threads)
    return out


@compiled
def _fill(points: Floats, kernel: int, candidates: Floats, start: int, out: Floats) -> None:
    points, candidates, out = borrowed((points, candidates, out))
    for j in range(len(candidates)):
        totals = out[j, start : start + len(points)]
        for i in range(len(points)):
            totals[i] = pair_total(points[i], candidates[j], kernel)
        finish(totals, kernel)


@compiled_sum
def pair_total(x: Reals, y: Reals, kernel: int) -> float:
    """The sum of the differences' sizes, or of their squares, in float64."""
    total = 0.0
    if kernel == Kernel.SUM:
        for axis in range(len(x)):
            total += abs(np.float64(x[axis]) - np.float64(y[axis]))
    else:
        for axis in range(len(x)):
            difference = np.float64(x[axis]) - np.float64(y[axis])
            total += difference * difference
    return total
