"""An island: a region that may hold any count of medoids, and what is known of its least cost at each count."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...solution import Floats, Indices
from ..certificate.proof import CountProof, IslandProof
from ..lagrangian.relaxation import ALLOWANCE, bounds_by_count
from ..lp.subproblem import Region, RegionSearch
from ..settings import Bounded
from .radius_mip import MIP_OVERHEAD, Question, size_of, solve_mip

ISLAND_TURN = 5 * 10**7  # the work between two looks at which counts matter
MAX_MIP_ENTRIES = 3 * 10**5  # on a larger model it is slower than the tree, and slow to stop
MIP_SHARE = 2.0  # times the trees' work
FINISHED_MIP_CHARGE = 0.2  # of its work: the trees need not catch up with it
QUICK_MIP_ENTRIES = 20_000  # on more, that grows with their square, since a call holds up all other strands
MIP_NODES = 500  # the limit of an island's first call, ...
MIP_NODE_GROWTH = 3  # ... which grows so much with each
_MOST_NODES = 2**31 - 1  # that HiGHS can be told


class Request(NamedTuple):
    k: int  # the count whose bound should rise ...
    enough: float  # ... to this at most
    price: float  # what one more medoid would save anywhere


class Island:
    """Its tables have an entry for each count from 0, and leave out the bonuses of closed candidates."""

    def __init__(self, region: Region, settings: Bounded) -> None:
        self.region, self._settings = region, settings
        self._offset = float(region.bonuses.sum())
        self._searches: dict[int, RegionSearch] = {}
        self._started: set[int] = set()  # the counts whose roots have been solved
        self._steps: list[Floats] = []  # multipliers, each of which bounds every count
        self._by_steps = np.full(region.oracle.m + 1, -np.inf)
        self._by_mip = self._by_steps.copy()
        self._mip_work = 0.0
        self._mip_nodes = MIP_NODES
        self._last_exchange = (b"", 0.0)
        self._add_step(region.hint)
        self._add_step(region.radii)  # exact where no medoid is open

    def lower_bounds(self, trusting: bool) -> Floats:
        bounds = np.maximum(self._by_steps, self._by_mip) if trusting else self._by_steps.copy()
        for k, search in self._searches.items():
            bounds[k] = max(bounds[k], self._net(search.tree.lower_bound))
        return bounds

    def solved_counts(self) -> list[int]:
        return [k for k in self._searches if self.is_solved(k)]

    def upper_bounds(self) -> Floats:
        bounds = np.full(len(self._by_steps), np.inf)
        bounds[0] = self.region.radii.sum() - self._offset
        for k, search in self._searches.items():
            bounds[k] = search.incumbent.objective - self._offset
        return bounds

    def best_medoids(self, k: int) -> Indices:
        places = self._searches[k].incumbent.assignment.medoids if k else slice(0)
        return np.asarray(self.region.candidates[places])

    def exchange(self, medoids: Indices) -> Indices | None:
        """Take the part of a whole answer that lies here. Returns a better part of that count, if one is new."""
        places = np.flatnonzero(np.isin(self.region.candidates, medoids))
        if not len(places):
            return None
        search = self._search(len(places))
        news = (places.tobytes(), search.incumbent.objective)
        if news == self._last_exchange:
            return None
        self._last_exchange = news
        search.offer(places)
        best = self.best_medoids(len(places))
        return None if np.isin(best, medoids).all() else best

    def is_solved(self, k: int) -> bool:
        if k not in self._searches:
            return k == 0
        search = self._searches[k]
        known = max(self._by_steps[k], self._by_mip[k])
        return search.tree.is_proven or known >= self._net(search.incumbent.cutoff)

    def mip_credit(self) -> float:
        """At 1, the trees have failed for long enough to pay for a MIP."""
        if not self._settings.trust_mip or not self._started or self._mip_entries > MAX_MIP_ENTRIES:
            return 0.0
        size = max(1.0, self._mip_entries / QUICK_MIP_ENTRIES)
        earned = MIP_SHARE * sum(search.work for search in self._searches.values())
        return earned / max(1.0, MIP_OVERHEAD * size**2 + self._mip_work)

    def refine(self, request: Request, by_mip: bool) -> float:
        """One turn of work. Returns how much it was."""
        region, start = self.region, self.region.monitor.work
        if request.k not in self._started:
            self._start(self._next_towards(request.k))
        elif by_mip:
            self._run_mip(request)
        else:
            self._searches[request.k].advance(ISLAND_TURN)
        return region.monitor.work - start

    def proof(self, originals: Indices) -> IslandProof:
        region = self.region
        trees = [CountProof(k, self._net(s.tree.lower_bound), s.root.proof) for k, s in self._searches.items()]
        return IslandProof(region.points, originals[region.candidates], self._steps, trees)

    def _search(self, k: int) -> RegionSearch:
        if k not in self._searches:
            self._searches[k] = RegionSearch(self.region, k, self._settings.certificate)
        return self._searches[k]

    def _next_towards(self, count: int) -> int:
        """The next count is a few iterations of the warm LP away, and its multipliers usually rule out all beyond."""
        nearest = min(self._started or self._searches, key=lambda k: abs(k - count), default=count)
        return nearest + int(np.sign(count - nearest)) if self._started else nearest

    def _start(self, k: int) -> None:
        search = self._search(k)
        search.advance(0)
        self._started.add(k)
        self._add_step(self.region.with_bonuses(search.root.multipliers[: len(self.region.points)]))

    def _add_step(self, multipliers: Floats) -> None:
        bounds = bounds_by_count(multipliers, self.region.savings(multipliers)) - self._offset
        self._steps.append(multipliers)
        self._by_steps = np.maximum(self._by_steps, np.ceil(bounds) if self.region.oracle.integral else bounds)

    def _net(self, bound: float) -> float:
        if self.region.oracle.integral:
            return float(np.ceil(bound)) - self._offset
        return bound - self._offset * (1 + ALLOWANCE)

    @cached_property
    def _mip_entries(self) -> int:
        return size_of(self.region.sorted_costs)

    def _run_mip(self, request: Request) -> None:
        region, start = self.region, self.region.monitor.work
        question = self._question(request)
        result = solve_mip(region, question, self._mip_nodes)
        self._mip_work += (region.monitor.work - start) * (FINISHED_MIP_CHARGE if result.finished else 1)
        self._mip_nodes = min(self._mip_nodes * MIP_NODE_GROWTH, _MOST_NODES)

        counts = np.array(question.counts)
        bounds = question.cutoff - question.price * counts
        if result.medoids is not None:
            found = self._search(len(result.medoids))
            found.offer(result.medoids)
            bounds = np.minimum(bounds, found.incumbent.cutoff + question.price * (len(result.medoids) - counts))
        if result.finished:
            self._by_mip[counts] = np.maximum(self._by_mip[counts], [self._net(bound) for bound in bounds])

    def _question(self, request: Request) -> Question:
        """Many counts nearly tie at the price of a medoid, so one MIP bounds all between two solved ones."""
        k, oracle, search = request.k, self.region.oracle, self._searches[request.k]
        cutoff = min(request.enough + self._offset, search.incumbent.cutoff)
        ends = [0, *self.solved_counts(), oracle.m + 1]
        counts = range(max(end for end in ends if end < k) + 1, min(end for end in ends if end > k))
        if len(counts) == 1:
            return Question(range(k, k + 1), 0.0, search.root.candidates, cutoff)
        price = float(round(request.price)) if oracle.integral else request.price
        rounding = ALLOWANCE * (abs(cutoff) + abs(price) * k)  # so that taking the price off again reaches the cutoff
        return Question(counts, price, np.arange(oracle.m), cutoff + price * k + rounding)
