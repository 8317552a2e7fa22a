"""The costs where each medoid serves few points. Only a point's nearest candidates matter, so it keeps a list of them.

A point adds to a saving only where the cost is below its multiplier. So the lists give the true savings, provided that
no multiplier passes the end of its list, and each is lengthened first. Where the lists have no more room, the question
goes to all the costs.
"""

from dataclasses import dataclass, field

import numpy as np

from ...solution import Floats, Indices
from ..monitor import Monitor
from .assignment import Assignment
from .chain import Chain, Count, sweep, sweep_work
from .kernels import Entries, SparseCosts
from .links import Links
from .lists import FINDING_WORK_PER_POLL, NeighbourLists
from .neighbours import Finder
from .oracle import MAX_COLLECTED_COSTS, Oracle, TooManyCosts

FIRST_CLUSTERS = 3  # a list starts with the points of so many average clusters, ...
MIN_FIRST_LENGTH = 12  # ... and at least these
MOST_CLUSTERS = 40  # on average, a list may grow to so many, ...
MIN_ROOM = 2**22  # ... within these totals of entries
MAX_ROOM = 2**26
UNSERVED_RADIUS = 1.6  # a swap search takes a point with no medoid in its list to pay this times its second cost
MAX_SWEEPS = 10
RELINKING_GAIN = 0.02  # after gaining this share, it starts again from the new second costs
ASSIGNING_WORK = 100  # for each point
LINKING_WORK = 25  # for each link
_MARGIN = 1e-9  # of a medoid's mean loss: a swap must gain this much, or rounding could cause a cycle


def first_length(cluster: float) -> int:
    return max(MIN_FIRST_LENGTH, int(FIRST_CLUSTERS * cluster))


@dataclass(eq=False)
class ListedOracle(Oracle):
    finder: Finder = field(kw_only=True)
    lists: NeighbourLists = field(kw_only=True)

    @classmethod
    def of(cls, whole: Oracle, finder: Finder, k: int) -> "ListedOracle":
        cluster = whole.m / k  # the candidates around one medoid
        room = min(max(MIN_ROOM, int(MOST_CLUSTERS * max(2, cluster) * whole.n)), MAX_ROOM)
        lists = NeighbourLists(finder, whole.n, whole.m, first_length(cluster), room)
        common = whole._view, whole.distinct, whole.least_costs, whole.integral, whole.threads
        return cls(*common, finder=finder, lists=lists)

    @property
    def coordinates(self) -> None:
        return None

    @property
    def is_sparse(self) -> bool:
        return True

    def work_per_answer(self, k: int) -> int:
        return ASSIGNING_WORK * self.n

    def assign(self, medoids: Indices) -> Assignment:
        if len(medoids) == 1:
            return super().assign(medoids)
        assignment = Assignment(medoids.copy(), np.zeros(self.n, dtype=np.int64), np.empty(self.n), np.empty(self.n))
        if len(others := np.flatnonzero(self.lists.assign(assignment))):
            finder, count, order = self.finder.among(medoids), min(3, len(medoids)), np.argsort(medoids)
            parts = 1 + len(others) * finder.work_per_point(count) // FINDING_WORK_PER_POLL
            for points in np.array_split(others, min(parts, len(others))):
                found = finder.nearest(points, count)
                assignment.nearest[points] = order[np.searchsorted(medoids[order], found.candidates[:, 0])]
                assignment.first[points], assignment.second[points] = found.costs[:, 0], found.costs[:, 1]
        return assignment

    def improve(self, assignment: Assignment, candidates: Indices, monitor: Monitor) -> None:
        if len(assignment.medoids) == 1 or not self.lists.reach(assignment.first, monitor):
            return super().improve(assignment, candidates, monitor)
        least, gain = self.least_costs.sum(), np.inf
        while gain > RELINKING_GAIN * (assignment.total - least):
            before = assignment.total
            self._swap(assignment, self.union(candidates, assignment.medoids), monitor)
            gain = before - assignment.total

    def _swap(self, assignment: Assignment, candidates: Indices, monitor: Monitor) -> None:
        """On the links that the lists hold already. It only guesses what a point pays once all of those have closed."""
        k, seconds = len(assignment.medoids), assignment.second - self.least_costs
        unserved = self.least_costs + UNSERVED_RADIUS * seconds
        links = self.links(np.where(self.lists.ends < np.inf, self.lists.ends, unserved), candidates, monitor)
        links.charge_unserved(unserved)
        chain = Chain.of(links, np.isin(candidates, assignment.medoids))
        allowances = np.full((1, len(candidates)), -_MARGIN * seconds.sum() / k)
        try:
            for _ in range(MAX_SWEEPS):
                if not sweep(links, chain, Count(k, k), allowances):
                    break
                monitor.poll(sweep_work(links))
        finally:
            if (swapped := self.assign(candidates[chain.places])).total < assignment.total:
                assignment.become(swapped)

    def savings(self, multipliers: Floats, candidates: Indices, monitor: Monitor) -> Floats:
        if not self.lists.reach(multipliers, monitor):
            return super().savings(multipliers, candidates, monitor)
        return self.lists.savings(multipliers, candidates, monitor)

    def links(self, caps: Floats, candidates: Indices, monitor: Monitor) -> Links:
        if not self.lists.reach(caps, monitor):
            return super().links(caps, candidates, monitor)
        links = self.lists.links(caps, candidates)
        monitor.poll(LINKING_WORK * len(links.values))
        return links

    def all_costs_below(self, caps: Floats, candidates: Indices, monitor: Monitor) -> Entries:
        if not self.lists.reach(caps, monitor):
            return super().all_costs_below(caps, candidates, monitor)
        links = self.links(caps, candidates, monitor)
        if len(links.costs) > MAX_COLLECTED_COSTS:
            raise TooManyCosts
        return links.entries()

    def core_costs(
        self, multipliers: Floats, caps: Floats, candidates: Indices, k: int, monitor: Monitor
    ) -> SparseCosts:
        if not self.lists.reach(caps, monitor):
            return super().core_costs(multipliers, caps, candidates, k, monitor)
        return SparseCosts(*self.links(caps, candidates, monitor)[:3])
