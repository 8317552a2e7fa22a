"""The exhaustive search of one range of combinations on the CPU.

A combination is a head of K - 2 candidates, a row and a column. For one head, the sums over all rows and columns
are a (min, +) matrix product, computed in integers on costs that were rounded down. Such a sum never exceeds the
true one, so a combination that sums to more than the best cannot win. Every combination is summed over every point:
in bytes where that pays, and otherwise, or if it survives them, in 16-bit words. Their survivors are compared exactly.
"""

from typing import NamedTuple

from ..runtime.jit import borrowed, compiled, inlined
from ..solution import Floats, Indices
from .byte_tile import CELL, GROUP, VECTORS, byte_survivors, lower_bytes
from .exact import compare_medoids, difference, precedes, serve
from .screens import FULL_CELL, FULL_SCALE, Groups, Screens, Words
from .word_tile import COLUMNS, ROWS, lower_words, word_survivors

FINISHED, STOPPED, RESCALE = range(3)
PANEL = 128  # rows whose prefix costs are kept at a time
_CACHED_COSTS = 2**18  # of columns, reused by every row of a panel
_STRIP = VECTORS * GROUP  # the columns of a byte tile
_NARROWEST = 2 * GROUP  # with fewer columns left, a byte tile would be mostly padding

# Bytes are used while their credit is positive. A combination summed in bytes earns 1, up to _MOST_CREDIT for each
# candidate, and one that is passed on costs _PRICE. Those summed in words alone slowly earn another try.
_MOST_CREDIT, _PRICE, _WORDS_PER_CREDIT = 16, 5, 24


class Workspace(NamedTuple):
    """One thread's range, its best combination, and room for the one on trial."""

    first: Indices
    last: Indices  # inclusive
    medoids: Indices
    served: Floats  # each point's cost
    excess: Floats  # one number: their total above the screens' floor
    trial: Indices
    trial_served: Floats
    words: Words  # PANEL rows of prefixes, then the head of each length from 0 to K - 2
    groups: Groups  # the same in bytes, with a group for each head
    credit: Indices  # one number
    stop: Indices  # another thread sets stop[0] to end the scan


@inlined
def _consider(columns: Floats, floor: Floats, work: Workspace) -> None:
    """Take ``work.trial`` if it wins and lies in the range."""
    is_unbeatable = work.excess[0] == 0 and not precedes(work.trial, work.medoids)
    sign = 1.0 if is_unbeatable else compare_medoids(columns, work.trial, work.served, work.trial_served)
    if sign < 0 or (sign == 0 and precedes(work.trial, work.medoids)):
        _take(columns, floor, work)


@compiled
def _take(columns: Floats, floor: Floats, work: Workspace) -> None:
    if not (precedes(work.trial, work.first) or precedes(work.last, work.trial)):
        for place in range(len(work.trial)):
            work.medoids[place] = work.trial[place]
        serve(columns, work.trial, work.served)
        work.excess[0] = difference(work.served, floor)[0]


@inlined
def _limit(excess: float, unit: float, scale: float) -> int:
    return int(excess / unit * scale) + 1  # the 1 covers all float64 rounding


@inlined
def _scan_words(
    columns: Floats, screens: Screens, work: Workspace, origin: int, top: int, end: int, left: int, right: int
) -> None:
    """Rows ``top`` to ``end``, with their later columns from ``left`` to ``right``, in a panel from ``origin``."""
    k, limit = len(work.trial), _limit(work.excess[0], screens.unit, FULL_SCALE)
    for row in range(top, end, ROWS):
        for column in range(max(left, row + 1), right, COLUMNS):
            passed = word_survivors(work.words, row - origin, screens.words, column, screens.shift, limit)
            if not passed:
                continue
            if work.stop[0]:  # among massive ties even one panel is slow
                return
            for bit in range(ROWS * COLUMNS):
                b, c = row + bit // COLUMNS, column + bit % COLUMNS
                if passed >> bit & 1 and b < end and b < c < right:
                    work.trial[k - 2], work.trial[k - 1] = b, c
                    _consider(columns, screens.floor, work)
            limit = _limit(work.excess[0], screens.unit, FULL_SCALE)


@inlined
def _lower_rows(screens: Screens, work: Workspace, origin: int, top: int, end: int) -> None:
    """Each of these rows, joined to the whole head."""
    for row in range(top, end):
        lower_words(work.words[PANEL + len(work.trial) - 2], screens.words[row], work.words[row - origin])


@inlined
def _panel_in_words(columns: Floats, screens: Screens, work: Workspace, top: int, end: int) -> None:
    _lower_rows(screens, work, top, top, end)
    m, block = len(columns), max(1, _CACHED_COSTS // (screens.words.shape[1] * COLUMNS)) * COLUMNS
    for left in range(top + 1, m, block):
        _scan_words(columns, screens, work, top, top, end, left, min(left + block, m))


@inlined
def _panel_in_bytes(columns: Floats, screens: Screens, work: Workspace, top: int, end: int) -> int:
    """Returns how many combinations were passed on to words. Rows and columns are taken by whole groups."""
    m, k, groups = len(columns), len(work.trial), screens.groups
    first, beyond = top // GROUP, (end - 1) // GROUP + 1
    for group in range(first, beyond):
        _lower_group(work, k - 2, groups[group], work.groups[group - first])
    limit = _limit(work.excess[0], screens.unit, screens.byte_scale)
    block, count = max(1, _CACHED_COSTS // (groups.shape[1] * CELL * _STRIP)) * VECTORS, (m - 1) // GROUP + 1
    passed_on = lowered = 0  # the second has a bit for each group whose rows are ready in words
    for left in range(first, count, block):
        for group in range(first, beyond):
            for strip in range(max(left, group), min(left + block, count), VECTORS):
                passed = byte_survivors(work.groups[group - first], groups[strip], limit)
                if not passed:
                    continue
                low, high = max(top, group * GROUP), min(end, (group + 1) * GROUP)
                if not lowered >> (group - first) & 1:
                    _lower_rows(screens, work, top, low, high)
                    lowered |= 1 << (group - first)
                passed_on += _pass_on(columns, screens, work, top, low, high, strip * GROUP, passed)
                limit = _limit(work.excess[0], screens.unit, screens.byte_scale)
    return passed_on


@inlined
def _pass_on(
    columns: Floats, screens: Screens, work: Workspace, origin: int, top: int, end: int, left: int, passed: int
) -> int:
    """Scan in words the tiles of the columns that passed, and count their combinations."""
    count = 0
    for column in range(left, left + _STRIP, COLUMNS):
        if (passed >> (column - left)) % 2**COLUMNS:
            _scan_words(columns, screens, work, origin, top, end, column, min(column + COLUMNS, len(columns)))
            count += (end - top) * COLUMNS
    return count


@inlined
def _lower_group(work: Workspace, length: int, group: Groups, out: Groups) -> None:
    """Each of a group's candidates, joined to the head of this length."""
    member = work.trial[length - 1] % GROUP if length else 0
    lower_bytes(work.groups[PANEL // GROUP + length], member, group, out)


@compiled
def scan(columns: Floats, screens: Screens, work: Workspace) -> int:
    """Improve the best of ``work`` over its range. RESCALE asks for finer screens, and moves ``work.first`` on."""
    columns, screens, work = borrowed((columns, screens, work))
    m, k, trial, first, last = len(columns), len(work.trial), work.trial, work.first, work.last
    work.excess[0] = difference(work.served, screens.floor)[0]
    if k == 1:
        for j in range(first[0], last[0] + 1):
            trial[0] = j
            _consider(columns, screens.floor, work)
        return FINISHED
    heads, byte_heads = work.words[PANEL:], work.groups[PANEL // GROUP :]
    heads[0], byte_heads[:1] = 65535, FULL_CELL  # the empty head serves nobody
    for place in range(k):
        trial[place] = first[place]
    top, changed, stale = first[k - 2], 0, 0  # the heads in bytes are made only when they are needed
    while True:
        for place in range(changed, k - 2):
            lower_words(heads[place], screens.words[trial[place]], heads[place + 1])
        final = not precedes(trial[: k - 2], last[: k - 2])
        bottom = last[k - 2] + 1 if final else m - 1
        while top < bottom:
            end = min(top - top % GROUP + PANEL, bottom)
            combinations = (end - top) * (2 * m - top - end - 1) // 2
            if len(screens.groups) and work.credit[0] > 0 and m - top > _NARROWEST:
                for place in range(stale, k - 2):
                    _lower_group(work, place, screens.groups[trial[place] // GROUP], byte_heads[place + 1])
                stale = k - 2
                earned = combinations - _PRICE * _panel_in_bytes(columns, screens, work, top, end)
            else:
                _panel_in_words(columns, screens, work, top, end)
                earned = combinations // _WORDS_PER_CREDIT
            work.credit[0] = min(work.credit[0] + earned, _MOST_CREDIT * m)
            if work.stop[0]:
                return STOPPED
            if 0 < work.excess[0] < screens.unit / 2:
                trial[k - 2], trial[k - 1] = top, top + 1
                if precedes(first, trial):
                    for place in range(k):
                        first[place] = trial[place]
                return RESCALE
            top = end
        if final:
            return FINISHED
        changed = k - 3
        while trial[changed] == m - k + changed:
            changed -= 1
        trial[changed] += 1
        for place in range(changed + 1, k - 2):
            trial[place] = trial[place - 1] + 1
        top, stale = trial[k - 3] + 1, min(stale, changed)
