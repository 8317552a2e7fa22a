"""Which column is the latitude, and which the longitude."""

import re

from .dataset import WARNING
from .table import Table

# For latitude and longitude: as words, and then as parts of joined names such as "gpslat".
_PATTERNS = (
    (r"(^|[^a-z])lat(itude)?($|[^a-z])", r"(^|[^a-z])(lon|lng|long|longitude)($|[^a-z])"),
    (r"latitud|lat($|[^a-z])|^breite", r"longitud|(lon|lng|long)($|[^a-z])|^l(ä|ae)nge"),
    (r"^lat", r"^lon"),
)


def by_name(table: Table, among: list[int]) -> list[int]:
    """Latitude and then longitude, if the names show which is which. Of two columns, one name is enough."""
    words = {j: re.sub(r"(?<=[a-z])(?=[A-Z])", " ", table.names[j]).lower() for j in among}
    for patterns in _PATTERNS:
        north, east = ([j for j in among if re.search(pattern, words[j])] for pattern in patterns)
        if len(among) == 2 and len(north + east) == 1:
            other = [j for j in among if j not in north + east]
            north, east = north or other, east or other
        if len(north) == len(east) == 1 and north != east:
            return north + east
    return []


def describe(table: Table, latitude: int, longitude: int, listed: bool) -> str:
    note = f"latitude: {table.label(latitude)}; longitude: {table.label(longitude)}"
    if not listed and re.fullmatch(r"(?i)(.*[^a-z])?x([^a-z].*)?|xcoord\w*|east\w*", table.names[latitude]):
        swapped = f"{longitude + 1},{latitude + 1}"
        return f"{WARNING}{note}; if it is the other way round, as on a map, pass --columns {swapped}"
    return note
