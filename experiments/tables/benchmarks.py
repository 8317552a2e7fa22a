"""OR-Library and TSPLIB, the two formats of the p-median literature."""

import re
from dataclasses import replace

import numpy as np

from ekm.solution import Floats

from ..text import quoted
from .table import Table, from_array
from .unpack import check_shape

_SECTION = re.compile(r"(?mi)^\s*(NODE_COORD|EDGE_WEIGHT)_SECTION\b.*")
_PLANAR = ("EUC_2D", "EUC_3D", "CEIL_2D")


def detect(text: str, name: str) -> str:
    """The layout of a text: "orlib", "tsplib" or "table"."""
    head = text[:4096]
    if _SECTION.search(head):
        return "tsplib"
    if first := re.match(r"\s*(\d+)[ \t]+(\d+)[ \t]+(\d+)[ \t]*\n", head):
        nodes, edges, k = map(int, first.groups())
        if re.search(r"(?i)pmed\d+(\.\w+)*$", name):
            return "orlib"  # even if cut short, which must be an error and not a table of three columns
        if k <= nodes <= edges + 1 and len(words := text.split()) == 3 * (edges + 1):
            ends = words[3::3] + words[4::3]
            return "orlib" if all(end.isdecimal() and 1 <= int(end) <= nodes for end in ends) else "table"
    return "table"


def read_orlib(text: str, name: str) -> tuple[Floats, int]:
    """The lengths of the shortest paths between all nodes, and the file's K."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import shortest_path

    rows, lines = _rows(text, 1, 3, name)
    nodes, count, k = map(int, rows[0])
    if len(rows) - 1 != count:
        raise ValueError(f"{name} promises {count} edges and has {len(rows) - 1}; it may be cut short")
    check_shape(nodes, nodes, name)
    edges = {}
    for line, (a, b, cost) in zip(lines[1:], rows[1:].tolist(), strict=True):
        if not (1 <= min(a, b) <= max(a, b) <= nodes) or a % 1 or b % 1 or cost < 0:
            raise ValueError(f"{name}, line {line}: an edge needs two nodes from 1 to {nodes} and a cost of 0 or more")
        edges[int(min(a, b)) - 1, int(max(a, b)) - 1] = cost  # of a repeated edge, the last counts
    ends = np.array(list(edges), dtype=np.int32).reshape(-1, 2)
    graph = csr_array((np.array(list(edges.values())), (ends[:, 0], ends[:, 1])), shape=(nodes, nodes))
    costs = np.asarray(shortest_path(graph, directed=False))
    if np.isinf(costs).any():
        raise ValueError(f"{name}: no path joins node 1 to node {np.argmax(np.isinf(costs[0])) + 1}; add the edges")
    return costs, k


def read_tsplib(text: str, name: str) -> Table:
    """Node numbers, as an index, and coordinates."""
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
    rows, lines = _rows(body, text.count("\n", 0, section.end()) + 1, len(names), name)
    if keys.get("DIMENSION", str(len(rows))) != str(len(rows)):
        raise ValueError(f"{name} promises {quoted(keys['DIMENSION'])} nodes and has {len(rows)}; it may be cut short")
    return replace(from_array(rows, name, "TSPLIB", names), index=(0,), lines=np.array(lines))


def _rows(text: str, first_line: int, width: int, name: str) -> tuple[Floats, list[int]]:
    rows = {}
    for line, content in enumerate(text.split("\n"), first_line):
        if words := content.partition("#")[0].split():
            try:
                rows[line] = np.array(words, dtype=float).reshape(width)
            except ValueError:
                raise ValueError(f"{name}, line {line}: {quoted(content)} should be {width} numbers") from None
            if not np.isfinite(rows[line]).all():
                raise ValueError(f"{name}, line {line}: {quoted(content)} should be finite numbers")
    if not rows:
        raise ValueError(f"{name} has no rows of data")
    return np.array(list(rows.values())), list(rows)
