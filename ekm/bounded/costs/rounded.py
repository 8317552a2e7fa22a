"""Rows of distances in 16 bits each, rounded down.

The bits of a float32 of at least 0 rise with its value. A code counts steps of those bits from the row's least positive
value, so it keeps at least 8 bits of each distance, and about 14 where the row's distances are alike.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...runtime.jit import compiled, inlined
from ...solution import Floats, Indices, Singles

_MOST_STEPS = 2**16 - 2  # the code 0 stands for a distance of 0


class Rounded(NamedTuple):
    codes: NDArray[np.uint16]
    bases: NDArray[np.uint32]  # for each row, the bits of its least positive value
    shifts: NDArray[np.uint32]  # a step is 2**shift
    unit: float  # the distance that 1 stands for


def empty_rounded(rows: int, n: int, unit: float) -> Rounded:
    return Rounded(np.empty((rows, n), np.uint16), np.zeros(rows, np.uint32), np.zeros(rows, np.uint32), unit)


@compiled
def encode(tile: Singles, rounded: Rounded, slots: Indices) -> None:
    for place, slot in enumerate(slots):
        bits, codes = tile[place].view(np.uint32), rounded.codes[slot]
        below_least, most = np.uint32(2**32 - 1), np.uint32(0)
        for i in range(len(bits)):
            below_least = min(below_least, np.uint32(bits[i] - np.uint32(1)))  # 0 wraps to the top
            most = max(most, bits[i])
        base, shift = np.uint32(below_least + np.uint32(1)), np.uint32(0)
        while (most - base) >> shift > _MOST_STEPS:
            shift = np.uint32(shift + 1)
        rounded.bases[slot], rounded.shifts[slot] = base, shift
        for i in range(len(bits)):
            codes[i] = np.uint16((np.uint32(bits[i] - base) >> shift) + np.uint32(1)) if bits[i] else np.uint16(0)


@inlined
def decode(rounded: Rounded, slot: int, start: int, weights: Floats, out: Floats) -> None:
    """The weighted costs of the points from ``start``."""
    codes, step = rounded.codes[slot, start:], np.uint32(1 << rounded.shifts[slot])
    origin = np.uint32(rounded.bases[slot] - step)
    for i in range(len(out)):
        bits = np.uint32(origin + np.uint32(codes[i] * step)) if codes[i] else np.uint32(0)
        out[i] = np.uint32(bits).view(np.float32) * rounded.unit * weights[i]
