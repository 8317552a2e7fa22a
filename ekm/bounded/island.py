"""An island: a region that may hold any count of medoids, and what is known of its least cost at each count."""

import numpy as np

from ..solution import Floats, Indices
from .mip import Question, size_of, solve_mip
from .proof import CountProof, IslandProof
from .region import Region, RegionSearch
from .relaxation import ALLOWANCE, bounds_by_count
from .settings import Bounded


class Island:
    """Its tables have an entry for each count from 0, and leave out the bonuses of closed candidates."""

    def __init__(self, region: Region, settings: Bounded) -> None:
        self.region, self._settings = region, settings
        self._offset = float(region.bonuses.sum())
        self._searches: dict[int, RegionSearch] = {}
        self._steps: list[Floats] = []  # multipliers, each of which bounds every count
        self._by_steps = np.full(region.source.m + 1, -np.inf)
        self._by_mip = self._by_steps.copy()
        self._mip_work: dict[int, float] = {}  # for each count, what its MIPs have taken
        self._mip_nodes: dict[int, int] = {}  # and the node limit of the last
        self._tried_all_counts = False
        self._last_exchange = (b"", 0.0)
        self._add_step(region.hint)
        self._add_step(region.radii)  # exact where no medoid is open

    def lower_bounds(self, trusting: bool) -> Floats:
        bounds = np.maximum(self._by_steps, self._by_mip) if trusting else self._by_steps.copy()
        for k, search in self._searches.items():
            bounds[k] = max(bounds[k], self._net(search.tree.lower_bound))
        return bounds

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

    def refine(self, k: int, enough: float) -> float:
        """One turn of work on a count, whose bound need not rise above ``enough``. Returns the work."""
        region, start = self.region, self.region.monitor.work
        search = self._search(k)
        if not search.work:
            search.advance(0)
            self._add_step(region.with_bonuses(search.root.multipliers[: len(region.points)]))
        elif self._mip_is_due(k):
            self._run_mip(k, enough + self._offset)
        else:
            search.advance(region.tuning.island_turn)
        return region.monitor.work - start

    def proof(self, originals: Indices) -> IslandProof:
        region = self.region
        trees = [CountProof(k, self._net(s.tree.lower_bound), s.root.proof) for k, s in self._searches.items()]
        return IslandProof(region.points, originals[region.candidates], self._steps, trees)

    def _search(self, k: int) -> RegionSearch:
        if k not in self._searches:
            self._searches[k] = RegionSearch(self.region, k, self._settings.certificate)
        return self._searches[k]

    def _add_step(self, multipliers: Floats) -> None:
        bounds = bounds_by_count(multipliers, self.region.savings(multipliers)) - self._offset
        self._steps.append(multipliers)
        self._by_steps = np.maximum(self._by_steps, np.ceil(bounds) if self.region.source.integral else bounds)

    def _net(self, bound: float) -> float:
        if self.region.source.integral:
            return float(np.ceil(bound)) - self._offset
        return bound - self._offset * (1 + ALLOWANCE)

    def _mip_is_due(self, k: int) -> bool:
        """The MIP gets turns once the tree has failed to close quickly; more of them if its bounds count."""
        tuning = self.region.tuning
        share = tuning.trusted_mip_share if self._settings.trust_mip else tuning.mip_share
        size = max(1.0, len(self.region.points) / tuning.quick_mip_points)
        earned = share * self._searches[k].work - tuning.mip_overhead * size**2
        return earned > self._mip_work.get(k, 0.0) and size_of(self.region.ladders) <= tuning.max_mip_entries

    def _run_mip(self, k: int, enough: float) -> None:
        region, search, start = self.region, self._searches[k], self.region.monitor.work
        tuning, trusting = region.tuning, self._settings.trust_mip
        self._mip_nodes[k] = tuning.mip_node_growth * self._mip_nodes.get(k, tuning.mip_nodes)
        question = Question(range(k, k + 1), 0.0, search.root.candidates, min(enough, search.incumbent.cutoff))
        if trusting and not self._tried_all_counts:
            self._tried_all_counts = True
            question = self._for_all_counts(k)
        result = solve_mip(region, question, self._mip_nodes[k])
        self._mip_work[k] = self._mip_work.get(k, 0.0) + region.monitor.work - start

        least = question.cutoff
        if result.medoids is not None:
            found = self._search(len(result.medoids))
            found.offer(result.medoids)
            least = min(least, found.incumbent.cutoff + question.price * len(result.medoids))
        for count in question.counts if result.finished and trusting else ():
            self._by_mip[count] = max(self._by_mip[count], self._net(least - question.price * count))

    def _for_all_counts(self, k: int) -> Question:
        """Many counts often tie at the LP's price for a medoid. With that price on each, one MIP bounds them all."""
        region, bounds = self.region, self._by_steps
        low, high = max(k - 1, 0), min(k + 1, region.source.m)
        price = float(bounds[low] - bounds[high]) / (high - low)
        price = float(round(price)) if region.source.integral else price
        cutoff = self._searches[k].incumbent.cutoff + price * k
        return Question(range(1, region.source.m + 1), price, np.arange(region.source.m), cutoff)
