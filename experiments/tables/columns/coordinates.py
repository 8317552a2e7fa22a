"""Latitudes and longitudes: whether a table holds them, and which is which."""

import re

from ekm.distances.coordinates import are_coordinates, latitude_and_longitude
from ekm.solution import Floats

from ..dataset import Note
from ..doubts import Doubt, Flag
from ..table import Table
from .values import Columns


def describe(table: Table, latitude: int, longitude: int) -> Note:
    return Note(f"latitude: {table.label(latitude)}; longitude: {table.label(longitude)}")


def metric_doubts(table: Table, chosen: Columns, values: Floats) -> list[Doubt]:
    """For a table with no metric. A degree of longitude shrinks towards the poles, so squared degrees mislead."""
    used = list(chosen.features)
    names = [table.names[j] for j in used]
    if not are_coordinates(names, values):
        return []
    place = [used[at] for at in latitude_and_longitude([*names, ""])]
    haversine = [Flag("metric", "haversine")]
    if len(table.names) > 2 and latitude_and_longitude(table.names) != place:
        haversine.append(table.flag("columns", *place))
    finding = f"{table.label(place[0])} and {table.label(place[1])} may be degrees, to be measured on the globe"
    return [Doubt(finding, haversine, [Flag("metric", "sqeuclidean")])]


def order_doubts(table: Table, latitude: int, longitude: int) -> list[Doubt]:
    """On a map, x is the longitude."""
    if not re.fullmatch(r"(?i)(.*[^a-z])?x([^a-z].*)?|xcoord\w*|east\w*", table.names[latitude]):
        return []
    finding = f"{table.title(latitude)} comes first, as a latitude does, but may be the longitude"
    return [Doubt(finding, [table.flag("columns", longitude, latitude)], [table.flag("columns", latitude, longitude)])]
