"""Saying which column was taken for the latitude, and which for the longitude."""

import re

from ..doubts import Doubt
from ..table import Table


def describe(table: Table, latitude: int, longitude: int) -> str:
    return f"latitude: {table.label(latitude)}; longitude: {table.label(longitude)}"


def order_doubts(table: Table, latitude: int, longitude: int) -> list[Doubt]:
    """On a map, x is the longitude."""
    if not re.fullmatch(r"(?i)(.*[^a-z])?x([^a-z].*)?|xcoord\w*|east\w*", table.names[latitude]):
        return []
    first, second = (table.span(j, j) for j in (latitude, longitude))
    finding = f"{table.title(latitude)} comes first, as a latitude does, but may be the longitude"
    return [Doubt(finding, (f"--columns {second},{first}",), (f"--columns {first},{second}",))]
