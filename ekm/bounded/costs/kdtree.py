"""A k-d tree of the candidates, held as an order: each run of 2**b positions, from a multiple of that, is a box."""

from dataclasses import dataclass

import numpy as np

from ...solution import Floats, Indices
from ..monitor import Monitor


@dataclass(frozen=True)
class Boxes:
    """Consecutive runs of some candidates, and the smallest box around each."""

    starts: Indices
    sizes: Indices
    low: Floats
    high: Floats


class KdTree:
    def __init__(self, coordinates: Floats, leaf_bits: int, monitor: Monitor) -> None:
        self._coordinates = coordinates
        order = np.arange(len(coordinates))
        for bits in range((len(order) - 1).bit_length(), leaf_bits, -1):
            monitor.poll()
            order = order[_along_widest_axes(coordinates[order], 1 << bits)]
        self._positions = np.argsort(order)

    def order(self, candidates: Indices) -> Indices:
        """The places of these candidates, in the tree's order."""
        return np.argsort(self._positions[candidates])

    def boxes(self, candidates: Indices, bits: int) -> Boxes:
        """Group candidates that are in the tree's order by its boxes of 2**bits positions."""
        starts = np.flatnonzero(np.diff(self._positions[candidates] >> bits, prepend=-1))
        return _boxes_from(starts, self._coordinates[candidates])


def _boxes_from(starts: Indices, points: Floats) -> Boxes:
    sizes = np.diff(starts, append=len(points))
    return Boxes(starts, sizes, np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts))


def _along_widest_axes(points: Floats, size: int) -> Indices:
    """The order that sorts each run of ``size`` points along its widest axis, so that its halves are boxes too."""
    count = len(points)
    boxes = _boxes_from(np.arange(0, count, size), points)
    widest = (boxes.high - boxes.low).argmax(axis=1)
    keys = np.full(len(boxes.starts) * size, np.inf)  # pads the last run
    keys[:count] = points[np.arange(count), np.repeat(widest, boxes.sizes)]
    order = np.argsort(keys.reshape(-1, size), axis=1, kind="stable") + boxes.starts[:, None]
    return np.asarray(order.ravel()[:count])
