"""TSPLIB: node numbers, as an index, and coordinates."""

import re
from dataclasses import replace

import numpy as np

from ekm.runtime.machine import reserve
from ekm.solution import Floats

from ...text import quoted
from ..dataset import Dataset, Note, warning
from ..grid.cells import rows_of_numbers
from ..reading import Reading
from ..table import Table, from_array

_SECTION = re.compile(r"(?mi)^\s*(NODE_COORD|EDGE_WEIGHT)_SECTION\b.*")
_EUCLIDEAN = ("EUC_2D", "EUC_3D")
_NEAREST_METRIC = {"GEO": "haversine", "GEOM": "haversine", "MAN": "cityblock", "MAX": "chebyshev"}


def recognises(text: str, name: str) -> bool:
    return bool(_SECTION.search(text[:4096]))


def read(text: str, name: str, reading: Reading) -> Table:
    section = _SECTION.search(text)
    head = text[: section.start()] if section else ""
    keys = {key.upper(): value.strip() for key, value in re.findall(r"(?m)^\s*(\w+)[ \t]*:(.*)", head)}
    kind = keys.get("EDGE_WEIGHT_TYPE", "EUC_2D").upper()
    if not section or section[1].upper() != "NODE_COORD":
        raise ValueError(
            f"{name} has no coordinates (EDGE_WEIGHT_TYPE {quoted(kind)}); "
            "save its distances as a table and pass --metric precomputed"
        )
    body = re.split(r"(?mi)^[ \t]*(?:EOF|\w+_SECTION)\b", text[section.end() :], maxsplit=1)[0]
    axes = ["latitude", "longitude"] if kind.startswith("GEO") else ["x", "y", "z"][: 3 if "3D" in kind else 2]
    rows, lines = rows_of_numbers(body, text.count("\n", 0, section.end()) + 1, 1 + len(axes), name)
    if keys.get("DIMENSION", str(len(rows))) != str(len(rows)):
        raise ValueError(f"{name} promises {quoted(keys['DIMENSION'])} nodes and has {len(rows)}; it may be cut short")
    notes = []
    if kind == "GEO":
        rows[:, 1:] = _decimal_degrees(rows[:, 1:])
        notes.append(Note("degrees and minutes were turned into decimal degrees"))
    table = from_array(rows, name, "TSPLIB", ["node", *axes])
    table = replace(table, index=(0,), lines=np.array(lines), notes=tuple(notes))
    if kind in _EUCLIDEAN:
        return replace(table, metric="floor-euclidean")
    if kind == "CEIL_2D" and reading.metric in (None, "precomputed"):
        return replace(table, problem=_rounded_up(rows[:, 1:], name, reading))
    if reading.metric is None:
        nearest = _NEAREST_METRIC.get(kind.partition("_")[0], "euclidean")
        raise ValueError(f"{name} has distances of type {quoted(kind)}, which no metric gives; pass --metric {nearest}")
    note = warning(f"the distances are {reading.metric}, and not the file's {quoted(kind)}")
    return replace(table, notes=(*notes, note))


def _decimal_degrees(values: Floats) -> Floats:
    """GEO writes 38 degrees and 24 minutes as 38.24."""
    minutes, degrees = np.modf(values)
    return np.asarray(degrees + minutes * 100 / 60)


def _rounded_up(points: Floats, name: str, reading: Reading) -> Dataset:
    from scipy.spatial.distance import cdist

    way_out = "pass --metric floor-euclidean or euclidean to use its coordinates"
    if flag := reading.column_flag():
        raise ValueError(f"{name} gives CEIL_2D costs, to which {flag} does not apply; {way_out}")
    try:
        reserve(48 * len(points) ** 2, f"the matrix of CEIL_2D costs of {name}")  # with the fingerprint's copies
    except MemoryError as error:
        raise ValueError(f"{error}; {way_out}") from None
    note = f"read {len(points):,} nodes from {name} (TSPLIB; costs are distances rounded up, as CEIL_2D says)"
    return Dataset(name, np.ceil(cdist(points, points)), "precomputed", notes=(Note(note),))
