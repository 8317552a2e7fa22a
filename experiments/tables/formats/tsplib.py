"""TSPLIB: node numbers, as an index, and coordinates."""

import re
from dataclasses import replace

import numpy as np

from ...text import quoted
from ..grid import rows_of_numbers
from ..reading import Reading
from ..table import Table, from_array

_SECTION = re.compile(r"(?mi)^\s*(NODE_COORD|EDGE_WEIGHT)_SECTION\b.*")
_PLANAR = ("EUC_2D", "EUC_3D", "CEIL_2D")


def recognises(text: str, name: str) -> bool:
    return bool(_SECTION.search(text[:4096]))


def read(text: str, name: str, reading: Reading) -> Table:
    section = _SECTION.search(text)
    head = text[: section.start()] if section else ""
    keys = {key.upper(): value.strip() for key, value in re.findall(r"(?m)^\s*(\w+)[ \t]*:(.*)", head)}
    kind = keys.get("EDGE_WEIGHT_TYPE", "EUC_2D").upper()
    if not section or section[1].upper() != "NODE_COORD" or kind not in _PLANAR:
        raise ValueError(
            f"{name} has no Euclidean coordinates (EDGE_WEIGHT_TYPE {quoted(kind)}); "
            "save its distances as a table and pass --metric precomputed"
        )
    body = re.split(r"(?mi)^[ \t]*(?:EOF|\w+_SECTION)\b", text[section.end() :], maxsplit=1)[0]
    names = ["node", "x", "y", "z"][: 4 if kind == "EUC_3D" else 3]
    rows, lines = rows_of_numbers(body, text.count("\n", 0, section.end()) + 1, len(names), name)
    if keys.get("DIMENSION", str(len(rows))) != str(len(rows)):
        raise ValueError(f"{name} promises {quoted(keys['DIMENSION'])} nodes and has {len(rows)}; it may be cut short")
    return replace(from_array(rows, name, "TSPLIB", names), index=(0,), lines=np.array(lines), metric="floor-euclidean")
