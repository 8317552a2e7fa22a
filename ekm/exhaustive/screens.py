"""The costs in 16 bits and in bytes. Both are rounded down and clipped, so that a sum can only come out too low."""

import math
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.jit import compiled, in_parallel
from ..solution import Floats, Indices
from .byte_tile import CELL, GROUP, VECTORS
from .word_tile import COLUMNS, LANES

Words = NDArray[np.uint16]
Groups = NDArray[np.unsignedinteger[Any]]  # cells of bytes, laid out as ``byte_tile`` describes
FULL_SCALE = 65000  # the 16-bit sum that stands for ``Screens.unit``
MOST_BYTE_POINTS = 2**21  # sums over more could overflow a cell of 32 bits
MOST_EXTRA = 1 / 8  # bytes for each point, beyond its first
_FEW_EXTRA = 1 / 32
_SPANS = (2, 3, 4, 6, 8, 12, 16)
_HEADROOM = 1.25
_SAMPLES = 15
# A sample stands for better combinations too. So it counts as a survivor unless clipping leaves this share of
# the best's lead over it, or of an ample lead.
_KEPT_LEAD, _AMPLE_LEAD = 2 / 3, 0.3
_CELL_TYPE = np.dtype(f"u{CELL}").type
FULL_CELL = _CELL_TYPE(256**CELL - 1)


class Screens(NamedTuple):
    floor: Floats  # each point's least cost; the screens hold what is above it
    unit: float  # the best total above ``floor`` when they were made
    words: Words  # a row for each candidate, padded with zeros
    shift: int  # extra bits that each lane of words keeps until the lanes are added
    groups: Groups  # empty where there is no byte screen
    byte_scale: float  # the sum of bytes that stands for ``unit``


class BytePlan(NamedTuple):
    span: int  # what a full byte stands for, in multiples of the best's mean cost
    extra: Indices  # each point's bytes beyond its first
    is_promising: bool


def build(columns: Floats, floor: Floats, unit: float, plan: BytePlan | None, threads: int) -> Screens:
    """Without a plan there is no byte screen."""
    m, n = columns.shape
    # Rounding loses up to 1 a point, so many points need more bits. Few are better off without, since a
    # lane then cannot saturate on one outlier.
    shift = min((n // 1024).bit_length(), LANES.bit_length() - 3)
    words = aligned_zeros((m + COLUMNS, -(-n // LANES) * LANES), np.uint16)
    in_parallel(lambda part: _fill_words(columns[part], floor, unit, shift, words[part]), m, n, threads)
    if plan is None:
        return Screens(floor, unit, words, shift, np.empty((0, 0, GROUP), _CELL_TYPE), 0.0)
    scale, extra, count = 255 * n / plan.span, plan.extra, -(-m // GROUP)
    groups = aligned_zeros((count + VECTORS - 1, 1 + -(-(n + int(extra.sum())) // CELL), GROUP), _CELL_TYPE)
    groups[-VECTORS:] = FULL_CELL  # the candidates that pad it serve nobody
    groups[-VECTORS:, 0] = 255 * CELL * (groups.shape[1] - 1)

    def fill(part: slice) -> None:
        _fill_bytes(columns[part.start * GROUP : part.stop * GROUP], floor, unit, scale, extra, groups[part])

    in_parallel(fill, count, n * GROUP, threads)
    return Screens(floor, unit, words, shift, groups, scale)


def plan_bytes(columns: Floats, floor: Floats, unit: float, served: Floats, k: int) -> BytePlan:
    """Take the finest span for which few points need further bytes, and no sampled combination survives.

    A point's bytes should reach somewhat above its cost under the best combination, and under an ordinary one.
    The second matters for an outlier that the best makes a medoid.
    """
    n, medoids = len(floor), np.random.default_rng(0).integers(len(columns), size=(k, _SAMPLES))
    samples = np.minimum(reduce(np.minimum, (columns[place] for place in medoids)) - floor, unit) / unit
    heights = _HEADROOM * n * np.maximum((served - floor) / unit, np.sort(samples, axis=0)[_SAMPLES // 2])
    leads = np.minimum(samples.sum(axis=1) - 1, _AMPLE_LEAD)
    for span in _SPANS:
        wanted = np.maximum(np.ceil(heights / span) - 1, 0)
        if wanted.sum() > _FEW_EXTRA * n and span != _SPANS[-1]:
            continue
        share = min(1.0, MOST_EXTRA * n / max(wanted.sum(), 1))
        extra = np.diff((np.cumsum(wanted) * share).astype(np.int64), prepend=0)
        clipped = np.minimum(samples, (1 + extra) * span / n).sum(axis=1)
        survivors = np.count_nonzero((leads > 0) & (clipped < 1 + leads * _KEPT_LEAD))
        if not survivors:
            break
    return BytePlan(span, extra, is_promising=bool(survivors < _SAMPLES // 3))


def aligned_zeros(shape: tuple[int, ...], kind: Any) -> NDArray[Any]:
    """No vector of it straddles a cache line."""
    buffer = np.zeros(math.prod(shape) * np.dtype(kind).itemsize + 64, dtype=np.uint8)
    return np.ndarray(shape, kind, buffer, offset=-buffer.ctypes.data % 64)


@compiled
def _fill_words(columns: Floats, floor: Floats, unit: float, shift: int, words: Words) -> None:
    for j in range(len(columns)):
        for i in range(len(floor)):
            words[j, i] = np.int32(min((columns[j, i] - floor[i]) / unit * (FULL_SCALE << shift), 65535.0))


@compiled
def _fill_bytes(columns: Floats, floor: Floats, unit: float, scale: float, extra: Indices, groups: Groups) -> None:
    """A point's further bytes each hold the next 255 of its cost. The smaller cost is the smaller in every byte."""
    n, outliers = len(floor), np.flatnonzero(extra)
    row = np.zeros((groups.shape[1] - 1) * CELL, dtype=np.uint8)
    cells = row.view(_CELL_TYPE)
    for j in range(len(columns)):
        for i in range(n):
            row[i] = np.int32(min((columns[j, i] - floor[i]) / unit * scale, 255.0))
        place = n
        for point in outliers:
            cost = int(min((columns[j, point] - floor[point]) / unit * scale, 255.0 * (extra[point] + 1)))
            for byte in range(extra[point]):
                row[place + byte] = min(max(cost - 255 * (byte + 1), 0), 255)
            place += extra[point]
        group, member = groups[j // GROUP], j % GROUP
        group[0, member] = row.sum()
        for cell in range(len(cells)):
            group[1 + cell, member] = cells[cell]
