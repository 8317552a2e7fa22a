"""Pricing: the savings of all of a node's candidates, which turn a core's bound into a true one.

Overstating a saving only weakens the bound. So among many candidates in few dimensions, all those in a box that saves
no more than some level are taken to save just that, and are never visited one by one.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...solution import Floats, Indices
from ..context import Context
from ..costs.kdtree import Boxes, KdTree
from ..tree.cardinality import shares
from ..tree.constraints import best_choice, by_falling
from ..tree.node import Node
from .relaxation import relax

MIN_BOX_WORK = 10**8  # a shorter pass does not repay the k-d tree
BOX_FAN_BITS = 2  # a box splits into four: halves would tighten the bound too little for a pass
TOP_BOX_BITS = 6  # start from about 2**6 boxes; larger ones are never excluded
MIN_PROBES = 16  # the best boxes each have one candidate priced, which raises the level early: these ...
BOXES_PER_PROBE = 16  # ... and one more for so many boxes
LEVEL_MARGIN = 1.01  # times the gap: a little more than it takes to fix a candidate at the level
MAX_LEVEL_DEPTH = 0.02  # of the weakest chosen saving; a lower level leaves too many to price singly


@dataclass(frozen=True)
class Priced:
    savings: Floats
    level: float  # lower savings were raised to this


class Pricer:
    def __init__(self, context: Context) -> None:
        self._context = context

    def price(self, node: Node) -> Priced:
        if self._boxes_pay(node):
            return self._price_by_boxes(node)
        if self._context.oracle.is_rough(node.candidates).any():
            return Priced(self._screened_savings(node), level=0.0)
        return Priced(self._exact_savings(node, node.candidates), level=0.0)

    def _screened_savings(self, node: Node) -> Floats:
        """Rough savings, of which the largest are computed again until those that the bound rests on are exact."""
        oracle, count = self._context.oracle, node.constraints.k
        rough = oracle.is_rough(node.candidates)
        savings = oracle.rough_savings(node.multipliers, node.candidates, self._context.monitor)
        while rough[chosen := best_choice(savings, node.constraints)].any():
            places = np.union1d(chosen, by_falling(savings)[:count])
            places = places[rough[places]]
            savings[places], rough[places] = self._exact_savings(node, node.candidates[places]), False
            count *= 2
        return savings

    def _exact_savings(self, node: Node, candidates: Indices) -> Floats:
        oracle = self._context.oracle
        savings = oracle.savings(node.multipliers[: oracle.n], candidates, self._context.monitor)
        return savings + node.multipliers[oracle.n :] @ shares(node.quotas, candidates) if node.quotas else savings

    def _boxes_pay(self, node: Node) -> bool:
        oracle = self._context.oracle
        return oracle.coordinates is not None and len(node.candidates) * oracle.n > MIN_BOX_WORK

    @cached_property
    def _tree(self) -> KdTree:
        context = self._context
        assert context.oracle.coordinates is not None
        return KdTree(context.oracle.coordinates, BOX_FAN_BITS, context.monitor)

    def _price_by_boxes(self, node: Node) -> Priced:
        """Go from large boxes to small ones, keeping those that may save more than the level."""
        oracle, monitor = self._context.oracle, self._context.monitor
        known = node.savings.copy()  # the core's, and 0 for the others
        level = self._level(node, known)
        undecided = self._tree.order(node.candidates)
        for bits in self._box_bits():
            boxes = self._tree.boxes(node.candidates[undecided], bits)
            box_savings = oracle.box_savings(node.multipliers, boxes.low, boxes.high, monitor)
            probes = undecided[self._probes(boxes, box_savings)]
            known[probes] = self._exact_savings(node, node.candidates[probes])
            level = max(level, self._level(node, known))
            undecided = undecided[np.repeat(box_savings > level, boxes.sizes)]
            if not len(undecided):
                break
        known[undecided] = self._exact_savings(node, node.candidates[undecided])
        return Priced(np.maximum(known, level), level)

    def _box_bits(self) -> range:
        """The sizes of box to go through, as powers of two."""
        depth = (self._context.oracle.m.bit_length() - TOP_BOX_BITS) // BOX_FAN_BITS
        return range(depth * BOX_FAN_BITS, 0, -BOX_FAN_BITS)

    def _probes(self, boxes: Boxes, box_savings: Floats) -> Indices:
        """The middle candidate of each of the best boxes."""
        best = by_falling(box_savings)[: MIN_PROBES + len(box_savings) // BOXES_PER_PROBE]
        return boxes.starts[best] + boxes.sizes[best] // 2

    def _level(self, node: Node, known: Floats) -> float:
        """Low enough that reduced-cost fixing drops all candidates at it, unless that leaves too many above it."""
        relaxation = relax(node.multipliers, known, node.constraints)
        weakest = float(known[relaxation.chosen].min())
        gap = max(self._context.incumbent.cutoff - relaxation.bound, 0.0)
        return weakest - min(LEVEL_MARGIN * gap, MAX_LEVEL_DEPTH * weakest)
