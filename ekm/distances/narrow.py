"""Compiled distances of the built-in metrics, for rows of few features.

Differences are taken before anything is squared, so a large offset costs no digits. Coordinates are summed in
order, without fused operations, so every caller and the NumPy certificate checker get the same bits.
"""

import numpy as np

from ..runtime.jit import compiled, in_parallel
from ..solution import Floats, Reals
from .metrics import EARTH_DIAMETER_KM, Kernel

BLOCK = 1024  # points at a time: their running sums stay in the L1 cache


def narrow_distances(points: Reals, kernel: Kernel, candidates: Reals, threads: int = 1) -> Floats:
    """One row per candidate."""
    axes, rows = np.array(points.T, dtype=np.float64, order="C"), np.asarray(candidates, dtype=np.float64)
    out = np.empty((len(candidates), len(points)))
    in_parallel(lambda part: fill_distances(axes, int(kernel), rows[part], out[part]), len(rows), axes.size, threads)
    return out


@compiled
def box_distances(axes: Floats, kernel: int, low: Floats, high: Floats, start: int, out: Floats) -> None:
    """Distances from points ``start, start + 1, ...`` to the nearest corner, face or inside of a box.

    ``axes`` has one row per coordinate. With ``low == high`` the box is a candidate.
    """
    out[:] = 0.0
    for axis in range(len(axes)):
        x, lo, hi = axes[axis, start : start + len(out)], low[axis], high[axis]
        if kernel == Kernel.SUM:
            for i in range(len(out)):
                out[i] += abs(x[i] - min(max(x[i], lo), hi))
        elif kernel == Kernel.MAXIMUM:
            for i in range(len(out)):
                out[i] = max(out[i], abs(x[i] - min(max(x[i], lo), hi)))
        elif lo == hi:
            for i in range(len(out)):
                out[i] += (x[i] - lo) * (x[i] - lo)
        else:
            for i in range(len(out)):
                step = x[i] - min(max(x[i], lo), hi)
                out[i] += step * step
    finish(out, kernel)


@compiled
def finish(out: Floats, kernel: int) -> None:
    """Turn totals over the coordinates into distances."""
    if kernel == Kernel.LENGTH:
        for i in range(len(out)):
            out[i] = np.sqrt(out[i])
    elif kernel == Kernel.FLOORED_LENGTH:
        for i in range(len(out)):
            out[i] = np.floor(np.sqrt(out[i]))
    elif kernel == Kernel.ARC:
        for i in range(len(out)):
            out[i] = EARTH_DIAMETER_KM * np.arcsin(min(1.0, 0.5 * np.sqrt(out[i])))
    elif kernel == Kernel.HALF_SUM_OF_SQUARES:
        for i in range(len(out)):
            out[i] *= 0.5


@compiled
def fill_distances(axes: Floats, kernel: int, candidates: Floats, out: Floats) -> None:
    for start in range(0, out.shape[1], BLOCK):
        for j in range(len(candidates)):
            box_distances(axes, kernel, candidates[j], candidates[j], start, out[j, start : start + BLOCK])
