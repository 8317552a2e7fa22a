"""The open nodes, the order in which they are taken, and the bounds that they prove."""

import math
from operator import attrgetter

from .incumbent import Incumbent
from .node import Node
from .source import Source
from .tuning import Tuning


class Tree:
    """A node stays open until its children replace it, so the bounds are true whenever the search is stopped."""

    def __init__(self, root: Node, incumbent: Incumbent, source: Source, tuning: Tuning) -> None:
        self.open_nodes = [root]
        self.node_count = 1  # open or closed
        self._incumbent = incumbent
        self._integral = source.integral
        node_bytes = 8 * (2 * source.n + 4 * source.m)  # two arrays over the points, and four over the candidates
        self._max_open = min(tuning.max_open_nodes, tuning.max_open_bytes // node_bytes)

    @property
    def upper_bound(self) -> float:
        return self._incumbent.objective

    @property
    def lower_bound(self) -> float:
        bound = min([self._incumbent.cutoff, *(node.bound for node in self.open_nodes)])
        return float(math.ceil(bound)) if self._integral else bound

    @property
    def is_proven(self) -> bool:
        return all(map(self.can_prune, self.open_nodes))

    def can_prune(self, node: Node) -> bool:
        return node.bound >= self._incumbent.cutoff

    def select(self) -> Node:
        """Best bound first, but depth first while there are too many open nodes."""
        if len(self.open_nodes) < self._max_open:
            return min(self.open_nodes, key=attrgetter("bound"))
        return self.open_nodes[-1]

    def close(self, node: Node, *children: Node) -> None:
        self.open_nodes = [other for other in self.open_nodes if other is not node] + list(children)
        self.node_count += len(children)
