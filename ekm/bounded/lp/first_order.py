"""The LP relaxation where each medoid serves few points. A step passes once over the links of a core of candidates."""

import numpy as np

from ...solution import Floats, Indices
from ..context import Context
from ..costs.links import Links
from ..lagrangian.core import step_scales, trust_radius
from ..monitor import ROUND_OVERHEAD
from ..tree.constraints import by_falling
from .primal_dual import Saddle, StepSizes, iterate, point_gaps

CORE_PER_PRICED_MEDOID = 5  # the candidates that save most, besides those that are open
POINT_INERTIA = 0.15  # times a point's scale
CANDIDATE_INERTIA = 0.03  # times the scales of an average cluster, ...
PRICE_INERTIA = 0.15  # ... or this while the price moves, whose steps grow with it
LEAST_PRICE_SHARE = 0.7  # the scales of a cluster sum to at least this share of the price
STEP_WORK_PER_LINK = 5
EPOCH_WORK_PER_POLL = 10**8
_LEAST_SCALE = 1e-12  # of the largest; a point of weight 0 has none


class FirstOrderLp:
    """Its arrays cover all candidates. It starts from the incumbent."""

    def __init__(self, context: Context, multipliers: Floats) -> None:
        oracle, (medoids, nearest, _, _) = context.oracle, context.incumbent.assignment
        self.k, self.multipliers = len(medoids), np.minimum(multipliers, oracle.most_costs)
        self.savings = oracle.savings(self.multipliers, np.arange(oracle.m), context.monitor)
        self.price = float(np.sort(self.savings)[-self.k])
        self.primal = np.isin(np.arange(oracle.m), medoids).astype(np.float64)
        self.terms = np.empty(0)  # of the gap between the multipliers and the primal solution
        self._pairs: Indices = medoids[nearest] * oracle.n + np.arange(oracle.n)  # links that serve
        self._served = np.ones(oracle.n)

    def run(self, context: Context, steps: int, price: float | None = None) -> None:
        """One epoch between two restarts. Given a price for each medoid, the count is free."""
        oracle, monitor = context.oracle, context.monitor
        scales = self.scales(context)
        caps = np.minimum(self.multipliers + trust_radius(context) * scales, oracle.most_costs)
        leaders = by_falling(self.savings)[: CORE_PER_PRICED_MEDOID * self.k]
        core = oracle.union(leaders, np.flatnonzero(self.primal))
        links = oracle.links(caps, core, monitor)
        pairs = np.repeat(core, np.diff(links.starts)) * oracle.n + links.points

        start = np.array([self.price if price is None else price])
        anchor = Saddle(self.multipliers, start, self._served_on(pairs), self.primal[core])
        state = Saddle(*(values.copy() for values in anchor))
        sizes = self._step_sizes(links, caps, scales, keeps_price=price is not None)
        step_work = STEP_WORK_PER_LINK * len(links.values)
        per_poll = 1 + EPOCH_WORK_PER_POLL // step_work
        for first in range(0, steps, per_poll):
            stop = min(first + per_poll, steps)
            iterate(links, sizes, self.k, state, anchor, (first, stop), steps - 1)
            monitor.poll((stop - first) * step_work)

        self.multipliers, self.price = np.maximum(state.multipliers, oracle.least_costs), float(state.price[0])
        self._pairs, self._served = pairs[state.served > 0], state.served[state.served > 0]
        self.primal = np.zeros(oracle.m)
        self.primal[core] = state.opened
        self.savings = oracle.savings(self.multipliers, np.arange(oracle.m), monitor)
        wants_more = (state.multipliers >= caps) & (caps < oracle.most_costs)
        self.terms = self.gap_terms(links, core, self.primal)
        self.terms[: oracle.n] += np.where(wants_more, scales, 0.0)
        monitor.poll(ROUND_OVERHEAD)

    def scales(self, context: Context) -> Floats:
        """Of the points' multipliers. Those of a cluster together have to pay for its medoid."""
        weights, clusters = context.oracle.weights, context.incumbent.assignment.nearest
        parts = weights / (np.bincount(clusters, weights)[clusters] + 1e-300)
        return np.maximum(step_scales(context, self.multipliers), LEAST_PRICE_SHARE * self.price * parts)

    def gap_terms(self, links: Links, linked: Indices, opened: Floats) -> Floats:
        """At the price, this solution costs so much more than the bound, for each point and then for each candidate.

        A candidate's term is what it costs to be open, or closed, against its reduced cost. No term is negative.
        """
        of_points, reduced = np.empty(len(self.multipliers)), self.price - self.savings
        point_gaps(links, self.multipliers, np.append(opened[linked], 1.0), of_points)
        return np.append(of_points, np.where(reduced > 0, opened * reduced, (opened - 1) * reduced))

    def _served_on(self, pairs: Indices) -> Floats:
        """The last solution, on these ascending links."""
        served, places = np.zeros(len(pairs)), np.searchsorted(pairs, self._pairs)
        kept = np.append(pairs, -1)[places] == self._pairs
        served[places[kept]] = self._served[kept]
        return served

    def _step_sizes(self, links: Links, caps: Floats, scales: Floats, keeps_price: bool) -> StepSizes:
        """The method converges if each row's step is its variables' inertia, divided by their number."""
        inertia = POINT_INERTIA * np.maximum(scales, _LEAST_SCALE * scales.max() + 1e-300)
        of_multipliers = inertia / np.maximum(np.diff(links.firsts) - 1, 1)
        own = (CANDIDATE_INERTIA if keeps_price else PRICE_INERTIA) * float(inertia.sum()) / (POINT_INERTIA * self.k)
        return StepSizes(caps, inertia, of_multipliers, own, 0.0 if keeps_price else own / (len(links.starts) - 1))


def main_terms(terms: Floats, ignored: float) -> Indices:
    """The places of all terms but the smallest, which sum to at most ``ignored``."""
    order = np.argsort(terms, kind="stable")
    return order[np.cumsum(terms[order]) > ignored]
