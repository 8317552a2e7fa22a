"""The costs of data with many features: rough ones from matrix products, and exact ones for the few that matter.

A rough cost is never too high. So it can only overstate a saving, and bounds and fixing stay true. Both kinds are
kept while there is room, since computing a cost takes far longer than reading it.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from ...distances.metrics import Kernel
from ...distances.products import Products, nearest_by_products
from ...options import Options
from ...runtime.machine import reserve
from ...solution import Floats, Indices, Mask, Singles
from ..monitor import Monitor, check_time
from .assignment import Assignment
from .duplicates import Distinct
from .kernels import STORED, CostView
from .oracle import Oracle
from .rounded import empty_rounded, encode
from .slots import Slots

BATCH_FACTOR = 100  # times log(K N): the points of a batch (de Mathelin and others, AAAI 2025)
PRICED_AT_A_TIME = 2048  # new candidates, which displace as many before their own savings are known
EXACT_TERMS_PER_UNIT_OF_WORK = 8
EXACT_WORK_PER_POLL = 3 * 10**8
QUICK_TERMS = 2 * 10**9  # a fraction of a second
_UNWATCHED = Monitor(lambda: None)  # a search that was stopped still scores its answer


@dataclass(eq=False)
class ScreenedOracle(Oracle):
    products: Products = field(kw_only=True)
    exact: Slots = field(kw_only=True)  # of ``_view.matrix``; the row that was asked for longest ago leaves
    rounded: Slots = field(kw_only=True)  # of ``_view.rounded``; the candidate that saved least leaves
    options: Options = field(kw_only=True)

    @classmethod
    def of(
        cls,
        products: Products,
        weights: Floats,
        distinct: Distinct,
        integral: bool,
        options: Options,
        exact_rows: int,
        rounded_rows: int,
    ) -> "ScreenedOracle":
        n, m = len(weights), len(distinct.originals)
        exact, rounded = Slots(min(exact_rows, m), m), Slots(min(rounded_rows, m), m)
        reserve(n * (8 * exact.capacity + 2 * rounded.capacity), f"the search of {n:,} points")
        view = CostView(STORED, weights, exact.of_candidate, np.empty((exact.capacity, n)))._replace(
            rounded_slots=rounded.of_candidate, rounded=empty_rounded(rounded.capacity, n, products.unit)
        )
        return cls(
            view,
            distinct,
            np.zeros(n),
            integral,
            options.threads,
            products=products,
            exact=exact,
            rounded=rounded,
            options=options,
        )

    def of_batch(self, k: int, random: np.random.Generator) -> "ScreenedOracle":
        """It takes at most an eighth of the memory."""
        size = int(BATCH_FACTOR * math.log(k * self.n)) + 1
        points, counts = np.unique(random.choice(self.n, size, p=self.weights / self.weights.sum()), return_counts=True)
        weights = counts.astype(np.float64)
        products = self.products.for_points(points)
        rounded_rows = max(self.rounded.capacity, self.rounded.capacity * self.n // (8 * len(points)))
        return self.of(products, weights, self.distinct, False, self.options, self.exact.capacity, rounded_rows)

    def is_loaded(self, candidates: Indices) -> Mask:
        return self.exact.holds(candidates) | self.rounded.holds(candidates)

    def is_rough(self, candidates: Indices) -> Mask:
        return ~self.exact.holds(candidates)

    def load(self, candidates: Indices, monitor: Monitor) -> Indices:
        takes_a_slot = self.rounded.holds(candidates) | ~self.exact.holds(candidates)
        candidates = candidates[np.cumsum(takes_a_slot) <= self.rounded.capacity]
        missing = candidates[~self.is_loaded(candidates)]
        slots = self.rounded.vacate(len(missing), kept=candidates) if len(missing) else missing
        per_poll = self.threads * self.products.tile_rows
        for start in range(0, len(missing), per_poll):
            self._fill_rounded(missing[start : start + per_poll], slots[start : start + per_poll])
            monitor.poll(len(missing[start : start + per_poll]) * self.products.work_per_row)
        return candidates

    def _fill_rounded(self, candidates: Indices, slots: Indices) -> None:
        def store(part: slice, tile: Singles) -> None:
            encode(tile, self._view.rounded, slots[part])

        self.products.each_tile(candidates, store, self.threads, lower=True)
        self.rounded.give(slots, candidates)

    def _load_exactly(self, candidates: Indices, monitor: Monitor) -> Indices:
        candidates = candidates[: self.exact.capacity]
        self.exact.worth[candidates] = self.exact.worth.max() + 1
        missing = np.unique(candidates[self.is_rough(candidates)])
        slots = self.exact.vacate(len(missing), kept=candidates) if len(missing) else missing
        work_per_row = self.products.points.given.size // EXACT_TERMS_PER_UNIT_OF_WORK
        per_poll = 1 + EXACT_WORK_PER_POLL // work_per_row
        for start in range(0, len(missing), per_poll):
            some, part = missing[start : start + per_poll], slots[start : start + per_poll]
            monitor.poll(len(some) * work_per_row)
            self._view.matrix[part] = self.costs(some, slice(None))
            self.exact.give(part, some)
        return candidates

    def assign(self, medoids: Indices) -> Assignment:
        self._load_exactly(medoids, Monitor(lambda: check_time(self.options)))
        return super().assign(medoids)

    def assign_quickly(self, medoids: Indices) -> Assignment:
        """Where the exact rows would take long, products find the nearest medoids. The second costs are too low."""
        products = self.products
        if self.is_rough(medoids).sum() * products.points.given.size <= QUICK_TERMS or products.kernel == Kernel.SUM:
            self._load_exactly(medoids, _UNWATCHED)
            return super().assign(medoids)
        rows = products.candidates.given[medoids]
        nearest, distances = nearest_by_products(products.points.given, products.kernel, rows, self.threads)
        first = (distances if products.caps is None else np.minimum(distances, products.caps)) * self.weights
        return Assignment(medoids.copy(), nearest, first, first.copy())

    def columns(self, candidates: Indices) -> Floats:
        columns = np.empty((len(candidates), self.n))
        for places in _batches(self.exact.holds(candidates), self.exact.capacity):
            columns[places] = super().columns(self._load_exactly(candidates[places], _UNWATCHED))
        return columns

    def costs(self, candidates: Indices, points: Indices | slice) -> Floats:
        costs = self.products.exact(candidates, points, self.threads)
        costs *= self._view.weights[points]
        return costs

    def savings(self, multipliers: Floats, candidates: Indices, monitor: Monitor) -> Floats:
        savings = np.empty(len(candidates))
        for places in _batches(self.exact.holds(candidates), self.exact.capacity):
            savings[places] = super().savings(multipliers, self._load_exactly(candidates[places], monitor), monitor)
        return savings

    def rough_savings(self, multipliers: Floats, candidates: Indices, monitor: Monitor) -> Floats:
        savings = np.empty(len(candidates))
        if not (loaded := self.is_loaded(candidates)).all():
            self.rounded.worth[:] = -1.0  # the others are no longer asked for
        for places in _batches(loaded, min(self.rounded.capacity, PRICED_AT_A_TIME)):
            savings[places] = super().savings(multipliers, self.load(candidates[places], monitor), monitor)
            self.rounded.worth[candidates[places]] = savings[places]
        return savings


def _batches(loaded: Mask, size: int) -> list[Indices]:
    """First the places of all that are loaded, before any has to leave."""
    others = np.flatnonzero(~loaded)
    return [np.flatnonzero(loaded), *(others[start : start + size] for start in range(0, len(others), size))]
