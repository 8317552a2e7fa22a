"""Which column is the latitude, and which the longitude."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

# For latitude and longitude: as words, and then as parts of joined names such as "gpslat".
_PATTERNS = (
    (r"(^|[^a-z])lat(itude)?($|[^a-z])", r"(^|[^a-z])(lon|lng|long|longitude)($|[^a-z])"),
    (r"latitud|lat($|[^a-z])|^breite", r"longitud|(lon|lng|long)($|[^a-z])|^l(ä|ae)nge"),
    (r"^lat", r"^lon"),
)


def latitude_and_longitude(names: Sequence[object]) -> list[int]:
    """Their positions, if the names show which is which. Of two columns, one name is enough."""
    words = [re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)).lower() for name in names]
    for patterns in _PATTERNS:
        north, east = ([j for j, word in enumerate(words) if re.search(pattern, word)] for pattern in patterns)
        if len(names) == 2 and len(north + east) == 1:
            other = [1 - (north + east)[0]]
            north, east = north or other, east or other
        if len(north) == len(east) == 1 and north != east:
            return north + east
    return []


def latitude_first(rows: Any) -> Any:
    """The latitude and longitude of a data frame that names them. Anything else is returned as it is."""
    positions = latitude_and_longitude(list(getattr(rows, "columns", ())))
    return np.asarray(rows)[:, positions] if positions else rows
