"""An island: a region that may hold any count of medoids, and what is known of its least cost at each count."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...solution import Floats, Indices
from ..certificate.proof import CountProof, IslandProof
from ..lagrangian.relaxation import ALLOWANCE, bounds_by_count
from ..lp.radius import Question, RadiusMip
from ..settings import Bounded
from .region import Region, RegionSearch

ISLAND_TURN = 5 * 10**7  # the work between two looks at which counts matter


class Request(NamedTuple):
    k: int  # the count whose bound should rise ...
    enough: float  # ... to this at most
    price: float  # what one more medoid would save anywhere


class Island:
    """Its tables have an entry for each count from 0."""

    def __init__(self, region: Region, settings: Bounded) -> None:
        self.region, self._settings = region, settings
        self._searches: dict[int, RegionSearch] = {}
        self._started: set[int] = set()  # the counts whose roots have been solved
        self._steps: list[Floats] = []  # multipliers, each of which bounds every count
        self._by_steps = np.full(region.oracle.m + 1, -np.inf)
        self._by_mip = self._by_steps.copy()
        self._last_exchange = (b"", 0.0)
        self._add_step(region.hint)
        self._add_step(region.radii)  # exact where no medoid is open

    def lower_bounds(self, trusting: bool) -> Floats:
        bounds = np.maximum(self._by_steps, self._by_mip) if trusting else self._by_steps.copy()
        for k, search in self._searches.items():
            bounds[k] = max(bounds[k], search.tree.lower_bound)
        return bounds

    def solved_counts(self) -> list[int]:
        return [k for k in self._searches if self.is_solved(k)]

    def upper_bounds(self) -> Floats:
        bounds = np.full(len(self._by_steps), np.inf)
        bounds[0] = self.region.radii.sum()
        for k, search in self._searches.items():
            bounds[k] = search.incumbent.objective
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
        return search.tree.is_proven or known >= self._rounded(search.incumbent.cutoff)

    def mip_credit(self) -> float:
        """At 1, the trees have failed for long enough to pay for a MIP."""
        if not self._settings.trust_mip or not self._started:
            return 0.0
        return self._mip.credit(sum(search.work for search in self._searches.values()))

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
        trees = [CountProof(k, s.tree.lower_bound, s.root.proof) for k, s in self._searches.items()]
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
        self._add_step(np.minimum(search.root.multipliers, self.region.radii))

    def _add_step(self, multipliers: Floats) -> None:
        bounds = bounds_by_count(multipliers, self.region.savings(multipliers))
        self._steps.append(multipliers)
        self._by_steps = np.maximum(self._by_steps, np.ceil(bounds) if self.region.oracle.integral else bounds)

    def _rounded(self, bound: float) -> float:
        return float(np.ceil(bound)) if self.region.oracle.integral else bound

    @cached_property
    def _mip(self) -> RadiusMip:
        return RadiusMip(self.region.sorted_costs, self.region.oracle.integral, self.region.monitor)

    def _run_mip(self, request: Request) -> None:
        question = self._question(request)
        result, price = self._mip.solve(question), float(question.charges[0])
        counts = np.array(question.counts)
        bounds = question.cutoff - price * counts
        if result.medoids is not None:
            found = self._search(len(result.medoids))
            found.offer(result.medoids)
            bounds = np.minimum(bounds, found.incumbent.cutoff + price * (len(result.medoids) - counts))
        if result.finished:
            self._by_mip[counts] = np.maximum(self._by_mip[counts], [self._rounded(bound) for bound in bounds])

    def _question(self, request: Request) -> Question:
        """Many counts nearly tie at the price of a medoid, so one MIP bounds all between two solved ones."""
        k, oracle, search = request.k, self.region.oracle, self._searches[request.k]
        cutoff = min(request.enough, search.incumbent.cutoff)
        ends = [0, *self.solved_counts(), oracle.m + 1]
        counts = range(max(end for end in ends if end < k) + 1, min(end for end in ends if end > k))
        if len(counts) == 1:
            return Question(range(k, k + 1), np.zeros(oracle.m), search.root.candidates, cutoff)
        price = float(round(request.price)) if oracle.integral else request.price
        rounding = ALLOWANCE * (abs(cutoff) + abs(price) * k)  # so that taking the price off again reaches the cutoff
        return Question(counts, np.full(oracle.m, price), np.arange(oracle.m), cutoff + price * k + rounding)
