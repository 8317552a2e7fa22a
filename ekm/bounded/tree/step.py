"""One step of branch and bound, whichever way a node's bound is found."""

from typing import Protocol

from ...solution import Mask
from ..context import Context
from .branching import branch
from .cardinality import Quota
from .node import Node
from .queue import Tree


class Evaluator(Protocol):
    def evaluate_node(self, node: Node) -> bool:
        """True if the node is closed; False if it has to be branched on."""

    def choose_ball(self, node: Node) -> Mask | Quota | None:
        """None if no ball is fractional."""


def take_node(context: Context, tree: Tree, evaluator: Evaluator) -> None:
    node = tree.select()
    if tree.can_prune(node) or len(node.candidates) < node.constraints.k or evaluator.evaluate_node(node):
        tree.close(node)
    else:
        tree.close(node, *branch(context, node, evaluator.choose_ball(node)))
