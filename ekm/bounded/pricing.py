"""Pricing: the savings of all of a node's candidates, which turn a core's bound into a true one.

Overstating a saving only weakens the bound. So among many candidates in few dimensions, all those in a box that saves
no more than some level are taken to save just that, and are never visited one by one.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..solution import Floats, Indices
from .boxes import Boxes, KdTree
from .context import Context
from .node import Node
from .quotas import shares
from .relaxation import by_falling, relax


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
        return Priced(self._exact_savings(node, node.candidates), level=0.0)

    def _exact_savings(self, node: Node, candidates: Indices) -> Floats:
        source = self._context.source
        savings = source.savings(node.multipliers[: source.n], candidates, self._context.monitor)
        return savings + node.multipliers[source.n :] @ shares(node.quotas, candidates) if node.quotas else savings

    def _boxes_pay(self, node: Node) -> bool:
        source, tuning = self._context.source, self._context.tuning
        few_dimensions = not source.is_stored and len(source.view.axes) <= tuning.max_box_dimensions
        return few_dimensions and len(node.candidates) * source.n > tuning.min_box_work

    @cached_property
    def _tree(self) -> KdTree:
        context = self._context
        return KdTree(context.source.view.low, context.tuning.box_fan_bits, context.monitor)

    def _price_by_boxes(self, node: Node) -> Priced:
        """Go from large boxes to small ones, keeping those that may save more than the level."""
        source, monitor = self._context.source, self._context.monitor
        known = node.savings.copy()  # the core's, and 0 for the others
        level = self._level(node, known)
        undecided = self._tree.order(node.candidates)
        for bits in self._box_bits():
            boxes = self._tree.boxes(node.candidates[undecided], bits)
            box_savings = source.box_savings(node.multipliers, boxes.low, boxes.high, monitor)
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
        tuning = self._context.tuning
        depth = (self._context.source.m.bit_length() - tuning.top_box_bits) // tuning.box_fan_bits
        return range(depth * tuning.box_fan_bits, 0, -tuning.box_fan_bits)

    def _probes(self, boxes: Boxes, box_savings: Floats) -> Indices:
        """The middle candidate of each of the best boxes."""
        tuning = self._context.tuning
        best = by_falling(box_savings)[: tuning.min_probes + len(box_savings) // tuning.boxes_per_probe]
        return boxes.starts[best] + boxes.sizes[best] // 2

    def _level(self, node: Node, known: Floats) -> float:
        """Low enough that reduced-cost fixing drops all candidates at it, unless that leaves too many above it."""
        tuning = self._context.tuning
        relaxation = relax(node.multipliers, known, node.constraints)
        weakest = float(known[relaxation.chosen].min())
        gap = max(self._context.incumbent.cutoff - relaxation.bound, 0.0)
        return weakest - min(tuning.level_margin * gap, tuning.max_level_depth * weakest)
