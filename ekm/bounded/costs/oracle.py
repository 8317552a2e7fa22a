"""The search's only way to the costs. This kind stores them in a matrix, or computes them when they are needed."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...assignment.transportation import Sizes
from ...distances.metrics import is_whole
from ...runtime.jit import in_parallel
from ...runtime.machine import reserve
from ...solution import Floats, Indices, Mask
from ..certificate.proof import Scored
from ..monitor import Monitor
from . import kernels, swap
from .assignment import Assignment, assign
from .duplicates import Distinct, distinct_rows
from .kernels import SINGLES, STORED, CostView, Entries, SparseCosts
from .links import Links
from .sorted_costs import SORTING_WORK, SortedCosts

CORE_COSTS_PER_POINT = 100  # room for the core's costs, which keeps memory linear in N
MIN_CORE_COSTS = 2**23  # so that a small problem's core is never cut short
PRICING_WORK_PER_POLL = 10**8  # enough to repay starting the threads
AXES_PER_UNIT_OF_WORK = 4  # computing a cost over this many axes takes as long as using it
PRICING_BATCH = 64  # candidates that share a block of coordinates while it is in the cache
MAX_BOX_DIMENSIONS = 4  # in more, a box is near almost every point and bounds nothing
MAX_COLLECTED_COSTS = 3 * 10**6  # more would take seconds just to sort


class TooManyCosts(Exception):
    """More costs lie below the caps than a part of the search may collect, as is usual in many dimensions."""


class Cheapest(NamedTuple):
    medoids: Indices
    scored: list[Scored]  # what the checker needs to score all the answers too


@dataclass(eq=False)
class Oracle:
    """The weighted costs of ``m`` candidates for ``n`` points."""

    _view: CostView
    distinct: Distinct  # maps the problem's candidates to the search's, and back
    least_costs: Floats  # of each point, over all candidates
    integral: bool  # whether all costs are whole numbers, so that bounds can be rounded up
    threads: int = 1
    # Only ``CapacitatedOracle`` has these two.
    fixed: Indices = field(default_factory=lambda: np.empty(0, dtype=np.int64))
    sizes: Sizes | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        self.n, self.m = len(self._view.weights), len(self.distinct.originals)
        self._points, self._values = np.empty(0, dtype=np.uint32), np.empty(0)

    @classmethod
    def of_matrix(cls, columns: Floats, threads: int = 1, merged: bool = False) -> "Oracle":
        """From one row of costs for each candidate. If ``merged``, equal candidates count once."""
        m, n = columns.shape
        distinct = distinct_rows(columns) if merged else Distinct(np.arange(m), np.arange(m))
        view = CostView(STORED, np.ones(n), distinct.originals, columns)
        return cls(view, distinct, columns.min(axis=0), is_whole(columns), threads)

    @property
    def weights(self) -> Floats:
        return self._view.weights

    @cached_property
    def most_costs(self) -> Floats:
        """No candidate costs a point more. Under a weight of 0 or a fixed medoid, nearly all cost just that."""
        view = self._view
        if view.kernel == SINGLES:
            return np.asarray(view.singles.max(axis=0) * view.weights)
        is_whole_matrix = view.kernel == STORED and not len(view.rounded_slots)
        return view.matrix.max(axis=0) if is_whole_matrix else np.where(view.weights > 0, np.inf, 0.0)

    @property
    def coordinates(self) -> Floats | None:
        """Of the candidates, where ``box_savings`` is quicker than pricing them one by one."""
        return None if self._is_stored or len(self._view.axes) > MAX_BOX_DIMENSIONS else self._view.low

    @property
    def is_sparse(self) -> bool:
        """Whether a pass reads only each point's nearest candidates."""
        return False

    @property
    def _is_stored(self) -> bool:
        return self._view.kernel in (STORED, SINGLES)

    @property
    def work_per_candidate(self) -> int:
        return self.n * (1 + len(self._view.axes) // AXES_PER_UNIT_OF_WORK)

    @property
    def point_numbers(self) -> Indices:
        """Each point's place in the user's order. Points are reordered only where they are also the candidates."""
        return np.argsort(np.argsort(self.distinct.originals)) if self.n == self.m else np.arange(self.n)

    def union(self, *candidates: Indices) -> Indices:
        """All of these, ascending and once each."""
        return np.flatnonzero(np.bincount(np.concatenate(candidates)))

    def load(self, candidates: Indices, monitor: Monitor) -> Indices:
        """Make ``_view`` hold the costs of as many of the first candidates as it can, and return those."""
        return candidates

    def is_loaded(self, candidates: Indices) -> Mask:
        return np.ones(len(candidates), dtype=bool)

    def is_rough(self, candidates: Indices) -> Mask:
        """Whether ``_view`` may understate a candidate's costs."""
        return np.zeros(len(candidates), dtype=bool)

    def assign(self, medoids: Indices) -> Assignment:
        return assign(self._view, medoids)

    def assign_quickly(self, medoids: Indices) -> Assignment:
        """An allowed assignment, even after the time is up. It need not be the best."""
        return self.assign(medoids)

    def improve(self, assignment: Assignment, candidates: Indices, monitor: Monitor) -> None:
        """Local search among these candidates, in place."""
        swap.improve(self._view, assignment, self.load(candidates, monitor), self.work_per_candidate, monitor)

    def of_batch(self, k: int, random: np.random.Generator) -> "Oracle | None":
        """All candidates for a random batch of the points, where a pass over all points would take long."""
        return None

    def work_per_answer(self, k: int) -> int:
        return k * self.n

    def cheapest(self, answers: Indices, monitor: Monitor) -> Cheapest:
        """The first of these rows of medoids whose exact total is least."""
        monitor.poll(len(answers) * self.work_per_answer(answers.shape[1]))
        used = np.unique(answers)
        return Cheapest(answers[kernels.cheapest(self.columns(used), np.searchsorted(used, answers))], [])

    def duals(self, assignment: Assignment) -> Floats:
        """What each point would have to be charged, on top of its cost, to choose its medoid freely."""
        return np.zeros(self.n)

    def floors(self, multipliers: Floats, caps: Floats) -> Floats:
        """How low each multiplier may go in a round."""
        return self.least_costs

    def columns(self, candidates: Indices) -> Floats:
        """All costs of some candidates, one row for each."""
        out = np.empty((len(candidates), self.n))
        kernels.fill_columns(self._view, candidates, out)
        return out

    def costs(self, candidates: Indices, points: Indices) -> Floats:
        """The costs of some candidates for some points, one row for each candidate."""
        if self._view.kernel == SINGLES:
            return self._view.singles[np.ix_(self._view.slots[candidates], points)] * self._view.weights[points]
        if self._view.kernel == STORED:
            return np.asarray(self._view.matrix[np.ix_(self._view.slots[candidates], points)])
        some = self._view._replace(axes=self._view.axes.take(points, axis=1), weights=self._view.weights[points])
        out = np.empty((len(candidates), len(points)))
        kernels.fill_columns(some, candidates, out)
        return out

    def costs_of_point(self, point: int, candidates: Indices) -> Floats:
        if self._is_stored:
            return self.costs(candidates, np.array([point]))[:, 0]
        # Built-in metrics are symmetric, so the point can play the candidate.
        swapped = self._view._replace(axes=self._view.axes.take(candidates, axis=1), weights=np.ones(len(candidates)))
        out = np.empty((1, len(candidates)))
        kernels.fill_columns(swapped, np.array([point]), out)
        return np.asarray(out[0] * self._view.weights[point])

    def core_costs(
        self, multipliers: Floats, caps: Floats, candidates: Indices, k: int, monitor: Monitor
    ) -> SparseCosts:
        """The costs that matter while the multipliers stay below their caps: of the first k candidates, or more."""
        return self._costs_below(caps, self.load(candidates, monitor), at_least=k)

    def _costs_below(self, caps: Floats, candidates: Indices, at_least: int) -> SparseCosts:
        """The costs below ``caps`` of as many of the first candidates as fit. Valid until the next call."""
        if not len(self._values):
            room = max(MIN_CORE_COSTS, CORE_COSTS_PER_POINT * self.n)
            self._make_room(min(room, self.n * self.m))
        while True:
            out = SparseCosts(np.zeros(len(candidates) + 1, dtype=np.int64), self._points, self._values)
            count = kernels.collect_below(self._view, caps, candidates, out)
            if count >= at_least:
                used = out.starts[count]
                return SparseCosts(out.starts[: count + 1], out.points[:used], out.values[:used])
            self._make_room(2 * len(self._values))

    def all_costs_below(self, caps: Floats, candidates: Indices, monitor: Monitor) -> Entries:
        """Raises ``TooManyCosts`` before it holds more than its budget."""
        counts, points, values = [np.empty(0, dtype=np.int64)], [np.empty(0, dtype=np.uint32)], [np.empty(0)]
        per_poll = 1 + MAX_COLLECTED_COSTS // self.work_per_candidate
        done = collected = 0
        while done < len(candidates):
            some = self._load_exactly(candidates[done : done + per_poll], monitor)
            part = self._costs_below(caps, some, at_least=1)
            if (collected := collected + len(part.values)) > MAX_COLLECTED_COSTS:
                raise TooManyCosts
            counts.append(np.diff(part.starts))
            points.append(part.points.copy())
            values.append(part.values.copy())
            done += len(counts[-1])
            monitor.poll(len(counts[-1]) * self.work_per_candidate)
        places = np.repeat(np.arange(len(candidates)), np.concatenate(counts))
        return Entries(places, np.concatenate(points, dtype=np.int64), np.concatenate(values))

    def links(self, caps: Floats, candidates: Indices, monitor: Monitor) -> Links:
        """The same costs as ``all_costs_below``."""
        found = SortedCosts(self.all_costs_below(caps, candidates, monitor), caps, len(candidates))
        monitor.poll(SORTING_WORK * len(found.values))
        firsts = np.append(found.firsts, len(found.values))
        return Links.of_points(firsts, found.places.astype(np.uint32), found.values, len(candidates))

    def _load_exactly(self, candidates: Indices, monitor: Monitor) -> Indices:
        """As ``load``, but none is rough."""
        return candidates

    def savings(self, multipliers: Floats, candidates: Indices, monitor: Monitor) -> Floats:
        """For each candidate, the sum over points of max(0, multiplier - cost)."""
        return self._savings(self._view, multipliers, candidates, monitor)

    def rough_savings(self, multipliers: Floats, candidates: Indices, monitor: Monitor) -> Floats:
        """The same, but those of rough candidates may be a little too high."""
        return self.savings(multipliers, candidates, monitor)

    def box_savings(self, multipliers: Floats, low: Floats, high: Floats, monitor: Monitor) -> Floats:
        """For each box of coordinates, a saving that no candidate inside it exceeds."""
        return self._savings(self._view._replace(low=low, high=high), multipliers, np.arange(len(low)), monitor)

    def _savings(self, view: CostView, multipliers: Floats, candidates: Indices, monitor: Monitor) -> Floats:
        def price(some: Indices, out: Floats) -> None:
            in_parallel(
                lambda part: self._add_savings(view, multipliers, some[part], out[part]),
                count=len(some),
                work_each=self.work_per_candidate,
                threads=self.threads,
            )

        savings = np.zeros(len(candidates))
        per_poll = max(self.threads, PRICING_WORK_PER_POLL // self.work_per_candidate)
        for start in range(0, len(candidates), per_poll):
            some = candidates[start : start + per_poll]
            monitor.poll(len(some) * self.work_per_candidate)
            price(some, savings[start : start + per_poll])
        return savings

    def _add_savings(self, view: CostView, multipliers: Floats, candidates: Indices, out: Floats) -> None:
        batch = 1 if self._is_stored else PRICING_BATCH  # stored costs are best read in order
        kernels.add_savings(view, multipliers, candidates, batch, out)

    def _make_room(self, count: int) -> None:
        """The arrays behind ``_costs_below``, which all cores use in turn."""
        reserve((4 + 8) * count, f"the search of {self.n:,} points")
        self._points, self._values = np.empty(count, dtype=np.uint32), np.empty(count)
