"""OR-Library's p-median graphs."""

import re
from dataclasses import replace

import numpy as np

from ekm.solution import Floats

from ..dataset import Dataset, Note
from ..grid.cells import rows_of_numbers
from ..reading import Reading
from ..table import Table, from_array
from ..unpack import check_shape


def recognises(text: str, name: str) -> bool:
    if not (first := re.match(r"\s*(\d+)[ \t]+(\d+)[ \t]+(\d+)[ \t]*\n", text[:4096])):
        return False
    if re.search(r"(?i)pmed\d+(\.\w+)*$", name):
        return True  # even if cut short, which must be an error and not a table of three columns
    nodes, edges, k = map(int, first.groups())
    if k <= nodes <= edges + 1 and len(words := text.split()) == 3 * (edges + 1):
        return all(end.isdecimal() and 1 <= int(end) <= nodes for end in words[3::3] + words[4::3])
    return False


def read(text: str, name: str, reading: Reading) -> Table:
    if flag := reading.column_flag() or (reading.metric not in (None, "precomputed") and "--metric"):
        raise ValueError(f"{name} is an OR-Library graph, to which {flag} does not apply; see --layout table")
    costs, k = _shortest_paths(text, name)
    note = f"read {len(costs):,} nodes from {name} (OR-Library graph with K = {k}; costs are shortest paths)"
    nodes = from_array(np.arange(1, len(costs) + 1), name, "OR-Library", ["node"])
    return replace(nodes, index=(0,), problem=Dataset(name, costs, "precomputed", k=k, notes=(Note(note),)))


def _shortest_paths(text: str, name: str) -> tuple[Floats, int]:
    """The lengths of the shortest paths between all nodes, and the file's K."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import shortest_path

    rows, lines = rows_of_numbers(text, 1, 3, name)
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
