"""Each point's costs below its cap, in rising order: the form in which the LP and the MIP read them."""

from dataclasses import dataclass

import numpy as np

from ..solution import Floats, Indices
from .source import Entries


@dataclass(frozen=True)
class Rows:
    """A sparse row for each of some rungs, which holds the lower rungs of the same ladder."""

    starts: Indices
    rungs: Indices
    owners: Indices  # for each of ``rungs``, its row


class Ladders:
    """All points' ladders, end to end. The top rung of each is the cap, at which a stand-in always serves the point."""

    def __init__(self, costs: Entries, caps: Floats, candidate_count: int) -> None:
        n = len(caps)
        points = np.append(costs.points, np.arange(n))
        values = np.append(costs.values, caps)
        order = np.lexsort((values, points))
        self.points: Indices = points[order]
        self.values: Floats = values[order]
        self.places: Indices = np.append(costs.places, np.full(n, candidate_count))[order]
        self.candidate_count = candidate_count
        self.bottoms: Indices = np.searchsorted(self.points, np.arange(n))
        self.least: Floats = self.values[self.bottoms]

        is_higher = np.diff(self.values, prepend=0.0) > 0
        is_higher[self.bottoms] = True
        self.lowest_equal: Indices = np.maximum.accumulate(np.arange(len(order)) * is_higher)

    def heights(self, rungs: Indices) -> Indices:
        """How many rungs lie below each of these."""
        return np.asarray(rungs - self.bottoms[self.points[rungs]])

    def below(self, rungs: Indices) -> Rows:
        heights = self.heights(rungs)
        starts = np.cumsum(heights) - heights
        owners = np.repeat(np.arange(len(rungs)), heights)
        offsets = rungs - heights - starts
        return Rows(starts, np.arange(len(owners)) + offsets[owners], owners)

    def first_reaching(self, costs: Floats) -> Indices:
        """For each point, its first rung of at least that cost; or the top one."""
        is_lower = (self.values < costs[self.points]) & (self.places < self.candidate_count)
        return np.asarray(self.bottoms + np.add.reduceat(is_lower, self.bottoms, dtype=np.int64))
