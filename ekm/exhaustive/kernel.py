"""The exhaustive search of one range of combinations on the CPU.

A combination is a head of K - 2 candidates, a row and a column. For one head, the sums over all rows and columns
are a (min, +) matrix product, computed in 16-bit integers on costs that were rounded down. Such a sum never
exceeds the true one, so a combination that sums to more than the best cannot win. The rest are compared exactly.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.jit import borrowed, compiled
from ..solution import Floats, Indices
from .exact import compare, difference, precedes, serve
from .tile import COLUMNS, ROWS, lower, survivors

Words = NDArray[np.uint16]
FULL_SCALE = 65000  # the 16-bit sum that stands for ``Screen.unit``
FINISHED, STOPPED, RESCALE = range(3)
_CACHE_BYTES = 2**19  # of columns, reused by every row of a panel
PANEL = 128  # rows whose prefix costs are kept at a time


class Screen(NamedTuple):
    words: Words  # costs above ``floor``, rounded down; padded with zeros
    floor: Floats  # each point's least cost
    unit: float  # the best total above ``floor`` when the screen was made
    shift: int  # extra bits that each lane keeps until the lanes are added


class Workspace(NamedTuple):
    """One thread's best combination, and room for the one on trial."""

    medoids: Indices
    served: Floats  # each point's cost
    trial: Indices
    trial_served: Floats
    stop: Indices  # another thread sets stop[0] to end the scan


@compiled
def quantise(columns: Floats, floor: Floats, unit: float, shift: int, words: Words) -> None:
    for j in range(len(columns)):
        for i in range(len(floor)):
            words[j, i] = np.int32(min((columns[j, i] - floor[i]) / unit * (FULL_SCALE << shift), 65535.0))


@compiled
def _consider(columns: Floats, best: Workspace, first: Indices, last: Indices, unbeatable: bool) -> bool:
    """Take ``best.trial`` if it lies in the range and wins."""
    trial = best.trial
    if (unbeatable and not precedes(trial, best.medoids)) or precedes(trial, first) or precedes(last, trial):
        return False
    serve(columns, trial, best.trial_served)
    sign = compare(best.trial_served, best.served)
    if sign > 0 or (sign == 0 and not precedes(trial, best.medoids)):
        return False
    for place in range(len(trial)):
        best.medoids[place] = trial[place]
    serve(columns, trial, best.served)
    return True


@compiled
def _scan_panel(
    columns: Floats, screen: Screen, best: Workspace, first: Indices, last: Indices, panel: Words, top: int, count: int
) -> int:
    """Rows ``top`` to ``top + count`` of one head, each with every later column."""
    words, m, k = screen.words, len(columns), len(first)
    block = max(1, _CACHE_BYTES // (2 * words.shape[1] * COLUMNS)) * COLUMNS
    excess = difference(best.served, screen.floor)[0]
    limit = int(excess / screen.unit * FULL_SCALE) + 1  # the 1 covers all float64 rounding
    for left in range(top + 1, m, block):
        for row in range(0, count, ROWS):
            for column in range(max(left, top + row + 1), min(left + block, m), COLUMNS):
                passed = survivors(panel, row, words, column, screen.shift, limit)
                if not passed:
                    continue
                if best.stop[0]:  # among massive ties even one panel is slow
                    return STOPPED
                for bit in range(ROWS * COLUMNS):
                    b, c = top + row + bit // COLUMNS, column + bit % COLUMNS
                    if passed >> bit & 1 and b < top + count and b < c < m:
                        best.trial[k - 2], best.trial[k - 1] = b, c
                        if _consider(columns, best, first, last, excess == 0):
                            excess = difference(best.served, screen.floor)[0]
                            limit = int(excess / screen.unit * FULL_SCALE) + 1
    return RESCALE if 0 < excess < screen.unit / 2 else FINISHED


@compiled
def scan(columns: Floats, screen: Screen, best: Workspace, first: Indices, last: Indices, scratch: Words) -> int:
    """Improve ``best`` with the combinations from ``first`` to ``last``, inclusive.

    ``scratch`` has PANEL + K rows. RESCALE asks for a finer screen, and for the range to be scanned again.
    """
    columns, screen, best, first, last, scratch = borrowed((columns, screen, best, first, last, scratch))
    words, m, k, trial = screen.words, len(columns), len(first), best.trial
    if k == 1:
        for j in range(first[0], last[0] + 1):
            trial[0] = j
            _consider(columns, best, first, last, False)
        return FINISHED
    panel, heads = scratch[:PANEL], scratch[PANEL:]  # heads[p] is served by the first p candidates
    heads[0] = 65535
    for place in range(k):
        trial[place] = first[place]
    top, changed = first[k - 2], 0
    while True:
        for place in range(changed, k - 2):
            lower(heads[place], words[trial[place]], heads[place + 1])
        final = not precedes(trial[: k - 2], last[: k - 2])
        end = last[k - 2] + 1 if final else m - 1
        for start in range(top, end, PANEL):
            count = min(PANEL, end - start)
            for row in range(count):
                lower(heads[k - 2], words[start + row], panel[row])
            if _scan_panel(columns, screen, best, first, last, panel, start, count) == RESCALE:
                return RESCALE
            if best.stop[0]:
                return STOPPED
        if final:
            return FINISHED
        changed = k - 3
        while trial[changed] == m - k + changed:
            changed -= 1
        trial[changed] += 1
        for place in range(changed + 1, k - 2):
            trial[place] = trial[place - 1] + 1
        top = trial[k - 3] + 1
