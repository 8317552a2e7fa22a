"""The open nodes, the order in which they are taken, and the bounds that they prove."""

from operator import attrgetter

from ..costs.oracle import Oracle
from ..incumbent import Incumbent
from .node import Node

MAX_OPEN_NODES = 2000  # choosing a node scans them all; beyond this the search goes depth first
MAX_OPEN_BYTES = 2**29  # the same, for problems whose nodes are large


class Tree:
    """A node stays open until its children replace it, so the bounds are true whenever the search is stopped."""

    def __init__(self, root: Node, incumbent: Incumbent, oracle: Oracle, plunges: bool = False) -> None:
        self.open_nodes = [root]
        self.node_count = 1  # open or closed
        self.incumbent = incumbent
        self._plunges = plunges  # a warm LP solves a child far sooner than a distant node
        self._just_split = False
        node_bytes = 8 * (2 * oracle.n + 4 * oracle.m)  # two arrays over the points, and four over the candidates
        self._max_open = min(MAX_OPEN_NODES, MAX_OPEN_BYTES // node_bytes)

    @property
    def lower_bound(self) -> float:
        return self.incumbent.stated(min((node.bound for node in self.open_nodes), default=float("inf")))

    @property
    def is_proven(self) -> bool:
        return all(map(self.can_prune, self.open_nodes))

    def can_prune(self, node: Node) -> bool:
        return node.bound >= self.incumbent.cutoff

    def select(self) -> Node:
        """Best bound first, but depth first while there are too many open nodes, or during a plunge."""
        if len(self.open_nodes) >= self._max_open or (self._plunges and self._just_split):
            return self.open_nodes[-1]
        return min(self.open_nodes, key=attrgetter("bound"))

    def close(self, node: Node, *children: Node) -> None:
        self.open_nodes = [other for other in self.open_nodes if other is not node] + list(children)
        self.node_count += len(children)
        self._just_split = bool(children)
