"""Each point's costs below its cap, in rising order: the form in which the LP and the MIP read them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...solution import Floats, Indices
from .kernels import Entries

SORTING_WORK = 100  # for each cost sorted


@dataclass(frozen=True)
class SparseRows:
    """A sparse row for each of some ranks, which holds the lower ranks of the same point."""

    starts: Indices
    ranks: Indices
    owners: Indices  # for each of ``ranks``, its row


class SortedCosts:
    """All points' lists, end to end. A rank is a position in them.

    Each list ends with the point's cap, at which a dummy candidate always serves it.
    """

    def __init__(self, costs: Entries, caps: Floats, candidate_count: int) -> None:
        n = len(caps)
        points = np.append(costs.points, np.arange(n))
        values = np.append(costs.values, caps)
        order = np.argsort(values)  # these two sorts take a third of the time of one by both keys
        order = order[np.argsort(points.astype(np.min_scalar_type(n))[order], kind="stable")]
        self.points: Indices = points[order]
        self.values: Floats = values[order]
        self.places: Indices = np.append(costs.places, np.full(n, candidate_count))[order]
        self.candidate_count = candidate_count
        self.firsts: Indices = np.searchsorted(self.points, np.arange(n))
        self.least: Floats = self.values[self.firsts]

        is_higher = np.diff(self.values, prepend=0.0) > 0
        is_higher[self.firsts] = True
        self.lowest_equal: Indices = np.maximum.accumulate(np.arange(len(order)) * is_higher)

    @cached_property
    def rising_ranks(self) -> Indices:
        """The first rank of each distinct cost of a point, but for its least."""
        ranks = np.unique(self.lowest_equal)
        return np.asarray(ranks[self.lower_counts(ranks) > 0])

    @cached_property
    def radius_entries(self) -> int:
        """The size of the radius formulation."""
        return int(self.lower_counts(self.rising_ranks).sum())

    def lower_counts(self, ranks: Indices) -> Indices:
        """How many ranks lie below each of these."""
        return np.asarray(ranks - self.firsts[self.points[ranks]])

    def below(self, ranks: Indices) -> SparseRows:
        lower_counts = self.lower_counts(ranks)
        starts = np.cumsum(lower_counts) - lower_counts
        owners = np.repeat(np.arange(len(ranks)), lower_counts)
        offsets = ranks - lower_counts - starts
        return SparseRows(starts, np.arange(len(owners)) + offsets[owners], owners)

    def first_reaching(self, costs: Floats) -> Indices:
        """For each point, its first rank of at least that cost; or the top one."""
        is_lower = (self.values < costs[self.points]) & (self.places < self.candidate_count)
        return np.asarray(self.firsts + np.add.reduceat(is_lower, self.firsts, dtype=np.int64))
