"""Drawing islands around the causes of an answer's gap.

At a price, the gap between an answer and the Lagrangian bound is a sum of terms of at least 0: one for each point that
does not pay its multiplier, and one for each candidate that is open or closed against its reduced cost. An island
holds some of those, and all that the LP's fractional candidates join to them. It has to prove its own gap only, so
no point's radius lies further above its multiplier, and no candidate needs more of its reduced cost.

Any islands give a true bound. One grows if its own best answer turns out to cost more than it promised.
"""

from dataclasses import replace

import numpy as np

from ...solution import Floats, Indices
from ..context import Context
from ..costs.assignment import Assignment
from ..costs.components import components
from ..costs.kernels import Entries
from ..lp.first_order import FirstOrderLp, main_terms
from ..settings import Bounded
from ..workers import Workers
from .bound import PricedBound
from .island import Facilities, PricedIsland

IGNORED_SLACK = 0.05  # the smallest terms, up to this share of the slack, need no island
ISLANDS_SLACK = 0.9  # the share by which all islands together may fall short
RADIUS_LIMIT = 0.5  # a radius lies at most so many of the point's scales above its multiplier, or its cost
FRACTIONAL_PRIMAL = 0.01
GAP_MARGIN = 1.001  # so that an island's first multipliers fix all that its gap excludes
DRAWING_WORK = 60  # for each link
_TIE = 1e-4  # of a point's scale: a cost so little above its multiplier still joins it to a candidate
_SNAP = 1e-12  # of a charge: one so near to a whole number is that, but for rounding
_APART = -np.inf  # the reach of a candidate that joins no points


class Drawing:
    """Points and candidates are the nodes of one graph, the points first."""

    def __init__(self, context: Context, lp: FirstOrderLp, settings: Bounded, workers: Workers) -> None:
        self._context, self._lp, self._settings, self._workers = context, lp, settings, workers
        self._multipliers, self._savings, self._price, self._k = lp.multipliers, lp.savings, lp.price, lp.k
        self._scales = lp.scales(context)
        is_fractional = (lp.primal > FRACTIONAL_PRIMAL) & (lp.primal < 1 - FRACTIONAL_PRIMAL)
        self._reaches = np.where(is_fractional, 0.0, _APART)  # a candidate joins the points up to so far above theirs
        self._link(lp.multipliers)
        self.islands: list[PricedIsland] = []
        self._outgrown: set[PricedIsland] = set()

    def draw(self, answer: Assignment, slack: float) -> PricedBound:
        """Islands that would prove this answer to within ``slack``. Those that stay the same keep their trees."""
        oracle, n = self._context.oracle, self._context.oracle.n
        if (answer.first > self._limits).any():
            self._link(answer.first)
        is_medoid = np.isin(np.arange(oracle.m), answer.medoids)
        terms = self._lp.gap_terms(self._by_point, np.arange(oracle.m), is_medoid.astype(np.float64))
        causes = main_terms(terms, IGNORED_SLACK * slack)
        self._join(causes[causes >= n] - n, 0.0)

        labels = self._components()
        gaps = np.bincount(labels, terms).astype(np.float64)
        sizes = np.bincount(labels[:n], self._scales, minlength=labels.max() + 1)
        counts = np.bincount(labels[:n], minlength=len(gaps))
        wanted = np.intersect1d(labels[causes], labels[:n])
        shares = gaps[wanted] / (gaps[wanted].sum() or 1.0) + sizes[wanted] / (sizes[wanted].sum() or 1.0)
        tolerances = dict(zip(wanted.tolist(), (ISLANDS_SLACK * slack * shares / 2).tolist(), strict=True))

        kept: dict[int, PricedIsland] = {}
        for island in self.islands:
            label, problem = int(labels[island.problem.points[0]]), island.problem
            if counts[label] == len(problem.points) and island not in self._outgrown and label in tolerances:
                island.aim(is_medoid[problem.candidates], tolerances[label])
                hidden = gaps[label] - island.sees(is_medoid[problem.candidates])
                if not island.is_outdated and hidden <= IGNORED_SLACK * tolerances[label]:
                    kept[label] = island
        fresh = self._new_islands(labels, np.setdiff1d(wanted, list(kept)), gaps, terms, list(kept.values()))
        for label, island in fresh.items():
            island.aim(is_medoid[island.problem.candidates], tolerances[label])
        self.islands, self._outgrown = [*kept.values(), *fresh.values()], set()
        self._context.monitor.poll(DRAWING_WORK * len(self._excess) + 10**5 * len(self.islands))
        originals = oracle.distinct.originals
        return PricedBound(self._multipliers, self._savings, self._price, self._k, self.islands, originals)

    def grow(self, failures: dict[PricedIsland, Indices], costs: Floats) -> None:
        """These islands gained nothing by changing these candidates, under which the points had these costs."""
        places, points, _ = self._links
        understated = np.zeros(len(costs), dtype=bool)
        for island, changed in failures.items():
            own = island.problem.points
            understated[own] = costs[own] > self._limits[own]
            self._join(changed, np.maximum(GAP_MARGIN * island.gap, 2 * self._reaches[changed]))
        self._outgrown |= set(failures)

        # Their neighbours would most likely be next, and an island that changes starts its tree again.
        gaps, of_points = np.zeros(len(self._reaches)), np.zeros(len(costs))
        for island, changed in failures.items():
            gaps[changed] = island.gap
        near = self._excess < np.where(gaps > 0, self._reaches, _APART)[places]
        np.maximum.at(of_points, points[near], gaps[places[near]])
        is_free = np.abs(self._price - self._savings)[places] < of_points[points]
        self._join(places[is_free & self._is_tight], 0.0)
        if understated.any():
            self._link(np.where(understated, costs, -np.inf), self._limits)

    def _link(self, costs: Floats, least: Floats | float = -np.inf) -> None:
        """Collect the links of all candidates, up to a little above these costs."""
        oracle = self._context.oracle
        self._limits = np.maximum(least, np.maximum(self._multipliers, costs) + RADIUS_LIMIT * self._scales)
        self._limits = np.minimum(np.ceil(self._limits) if oracle.integral else self._limits, oracle.most_costs)
        self._by_point = oracle.links(self._limits, np.arange(oracle.m), self._context.monitor)
        self._links = self._by_point.entries()
        self._excess = self._links.values - self._multipliers[self._links.points]
        self._is_tight = self._excess < _TIE * self._scales[self._links.points]

    def _join(self, candidates: Indices, reach: Floats | float) -> None:
        self._reaches[candidates] = np.maximum(self._reaches[candidates], reach)

    def _components(self) -> Indices:
        """Islands never split, so that growth ends."""
        (places, points, _), n, reaches = self._links, len(self._limits), self._reaches[self._links.places]
        joins = (self._excess < reaches) | (self._is_tight & (reaches >= 0))
        members = [island.problem.points for island in self.islands]
        tails = np.concatenate([points[joins], *members])
        heads = np.concatenate([n + places[joins], *(np.full(len(own), own[0]) for own in members)])
        return components(tails, heads, n + len(self._reaches))

    def _new_islands(
        self, labels: Indices, wanted: Indices, gaps: Floats, terms: Floats, kept: list[PricedIsland]
    ) -> dict[int, PricedIsland]:
        """A candidate's reduced cost, less what the kept islands use, is shared equally among the new ones near it."""
        (places, points, values), multipliers, n = self._links, self._multipliers, len(self._limits)
        unused, integral = self._price - self._savings, self._context.oracle.integral
        for problem in (island.problem for island in kept):
            unused[problem.candidates] -= problem.charges - problem.savings(multipliers[problem.points])

        of_points = np.where(np.isin(labels[:n], wanted), labels[:n], -1)
        radii = np.minimum(multipliers + GAP_MARGIN * gaps[labels[:n]], self._limits)
        radii = np.ceil(radii) if integral else radii
        links = np.flatnonzero((of_points[points] >= 0) & (values < radii[points]))
        groups = zip(
            _grouped(np.arange(n), of_points, wanted), _grouped(links, of_points[points[links]], wanted), strict=True
        )
        members = [(own, some, *np.unique(places[some], return_inverse=True)) for own, some in groups]
        listings = np.zeros(len(unused))
        for _, _, candidates, _ in members:
            listings[candidates] += 1

        islands = {}
        for label, (own, some, candidates, numbers) in zip(wanted.tolist(), members, strict=True):
            most = GAP_MARGIN * gaps[label]
            parts = np.where(terms[n + candidates] > 0, labels[n + candidates] == label, 1 / listings[candidates])
            costs = Entries(numbers, np.searchsorted(own, points[some]), values[some])
            shares = np.clip(unused[candidates] * parts, -most, most)
            problem = Facilities(own, candidates, costs, radii[own], shares, integral)
            charges = shares + problem.savings(multipliers[own])
            is_near = integral & (np.abs(charges - np.round(charges)) <= _SNAP * np.abs(charges))
            problem = replace(problem, charges=np.where(is_near, np.round(charges), charges))
            monitor = self._workers.new_monitor()
            islands[label] = PricedIsland(problem, multipliers[own], float(gaps[label]), self._settings, monitor)
            self._context.monitor.poll()
        return islands


def _grouped(items: Indices, labels: Indices, wanted: Indices) -> list[Indices]:
    """For each wanted label, its items in their order."""
    order = np.argsort(labels, kind="stable")
    starts, stops = (np.searchsorted(labels[order], wanted, side=side) for side in ("left", "right"))
    return [items[order[start:stop]] for start, stop in zip(starts, stops, strict=True)]
