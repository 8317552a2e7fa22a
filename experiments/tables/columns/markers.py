"""Numbers such as -999, which may mark a missing value."""

import re

import numpy as np

from ekm.solution import Floats

from ...text import listing
from ..doubts import Doubt, Flag
from ..reading import Reading
from ..table import Table
from .values import Columns

_MARKER = r"-9{2,}(\.9+)?|9{3,}(\.9+)?|-999\.25|-(7777|8888|32767|32768|2147483648)|65535"
_SHORT_MARKERS = (-9, 99)  # real values too, so they must repeat
_HUGE = 1e19  # fill values such as 1e20 and 9.97e36
_MANY_COLUMNS = 10  # a number that so many columns exceed is on their scale, as 99 is among pixels


def marker_doubts(table: Table, chosen: Columns, reading: Reading) -> list[Doubt]:
    columns = {j: column.known for j, column in chosen.profiles(table).items() if j not in chosen.roles.vouched}
    largest = np.array([known.max(initial=0) for known in columns.values()])
    found: dict[float, list[int]] = {}
    for j, known in columns.items():
        for marker in _markers(known):
            # Among costs, a large number is the usual way to bar a pair.
            if marker < 0 or (reading.metric != "precomputed" and (largest > marker).sum() < _MANY_COLUMNS):
                found.setdefault(marker, []).append(j)
    missing = [Flag("missing", "drop")] if reading.missing == "error" else []
    doubts = []
    for marker, own in found.items():
        number = repr(marker).removesuffix(".0")
        finding = f"{number} may mark a missing value, in {listing(map(table.title, own), 5)}"
        doubts.append(Doubt(finding, [Flag("na", number), *missing], [table.flag("keep", j) for j in own]))
    return doubts


def _markers(known: Floats) -> list[float]:
    for end in map(float, (known.min(initial=0), known.max(initial=0))):
        if _is_marker(end, known):
            return [end, *_markers(known[known != end])]
    return []


def _is_marker(end: float, known: Floats) -> bool:
    """A customary marker at one end of a column, further from the other values than they are from each other."""
    short = end in _SHORT_MARKERS
    if not (short or abs(end) >= _HUGE or re.fullmatch(_MARKER, f"{end:.15g}")):
        return False
    rest = known[known != end]
    if len(rest) < 2 or (short and len(known) - len(rest) < 2):
        return False
    if abs(end) >= _HUGE:
        return bool(np.abs(rest).max() < _HUGE**0.5)
    return bool(end < 0 <= rest.min() or np.abs(rest - end).min() > np.ptp(rest))
