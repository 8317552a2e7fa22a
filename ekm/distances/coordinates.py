"""Which column is the latitude, and which the longitude."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

# For latitude and longitude: as words, and then as parts of joined names such as "gpslat".
_PATTERNS = (
    (r"(^|[^a-z])lat(itude)?($|[^a-z])", r"(^|[^a-z])(lon|lng|long|longitude)($|[^a-z])"),
    (r"latitud|lat($|[^a-z])|^breite", r"longitud|(lon|lng|long)($|[^a-z])|^l(ä|ae)nge"),
    (r"^lat(?!e[nr])", r"^lon"),  # but not "latency" or "lateral"
)


def latitude_and_longitude(names: Sequence[object]) -> list[int]:
    """Their positions, if the names show which is which. Of two columns, one name is enough."""
    for patterns in _PATTERNS:
        north, east = (_matching(pattern, names) for pattern in patterns)
        if len(names) == 2 and len(north + east) == 1:
            other = [1 - (north + east)[0]]
            north, east = north or other, east or other
        if len(north) == len(east) == 1 and north != east:
            return north + east
    return []


def are_coordinates(names: Sequence[object], rows: Any) -> bool:
    """Whether these are two columns that each have a coordinate's name, and mostly fit on the globe. NaN is a gap."""
    if len(names) != 2 or not (place := latitude_and_longitude([*names, ""])):  # with a third name, both must show it
        return False
    columns = np.asarray(rows, dtype=np.float64).T
    north, east = (np.abs(columns[j][~np.isnan(columns[j])]) for j in place)
    return bool(len(north) and len(east) and np.median(north) <= 90 and np.median(east) <= 360)


def _matching(pattern: str, names: Sequence[object]) -> list[int]:
    words = [re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)).lower() for name in names]
    return [j for j, word in enumerate(words) if re.search(pattern, word)]
