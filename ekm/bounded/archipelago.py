"""A relaxation of the whole problem into islands, which only the count of medoids couples.

Each point has a price: its radius if it is on an island, and otherwise its multiplier. Candidates on no island form the
sea, where k medoids are just the k that save most. So every answer costs at least the least sum of the sea's and the
islands' bounds, over all ways to split K among them. A product of trees has become a sum.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..jit import compiled
from ..solution import Floats, Indices
from .context import Context
from .crew import Task
from .island import Goal, Island
from .proof import Islands
from .relaxation import ALLOWANCE, bounds_by_count, by_falling


@dataclass(frozen=True)
class Split:
    total: float
    counts: list[int]  # of the islands; the sea holds the rest
    parts: list[float]  # the islands' shares of the total
    price: float  # about how much the total falls with each further medoid


class Archipelago:
    def __init__(self, context: Context, k: int, candidates: Indices, prices: Floats, islands: list[Island]) -> None:
        self._context, self._k, self._prices, self.islands = context, k, prices, islands
        at_sea, sea = np.ones(len(prices), dtype=bool), candidates
        for island in islands:
            at_sea[island.region.points] = False
            sea = np.setdiff1d(sea, island.region.candidates, assume_unique=True)
        savings = context.source.savings(prices, sea, context.monitor)
        self._sea = sea[by_falling(savings)]
        self._sea_bounds = bounds_by_count(prices[at_sea], savings)

    def lowest(self, trusting: bool = True) -> Split:
        """A bound on every answer. ``trusting`` admits the MIP's bounds, of which there are none unless asked for."""
        tables = [island.lower_bounds(trusting) for island in self.islands]
        for island, table in zip(self.islands, tables, strict=True):
            allowances = ALLOWANCE * np.abs(table)
            allowances[island.solved_counts()] *= 2  # so that among tied splits, the one with least left to do wins
            table -= allowances
        return self._cheapest(tables)

    def best_known(self) -> Split:
        """The best solution of the relaxation so far. Its medoids may cost more in the real problem."""
        return self._cheapest([island.upper_bounds() for island in self.islands])

    def medoids(self, split: Split) -> Indices:
        on_islands = [island.best_medoids(k) for island, k in zip(self.islands, split.counts, strict=True)]
        return np.concatenate([*on_islands, self._sea[: self._k - sum(split.counts)]])

    def exchange_answers(self) -> None:
        """Each island learns its part of the incumbent, and the incumbent tries any better part of the same count."""
        source, incumbent = self._context.source, self._context.incumbent
        for island in self.islands:
            medoids = incumbent.assignment.medoids
            if (better := island.exchange(medoids)) is not None:
                elsewhere = np.setdiff1d(medoids, island.region.candidates)
                incumbent.offer(source.assign(np.append(elsewhere, better)))
                self._context.monitor.poll(source.work_per_answer(self._k))
        self._context.monitor.poll(self._context.tuning.island_overhead * len(self.islands))

    def refinements(self, split: Split) -> list[Task]:
        """A turn for each island that is unsolved at its count in this split."""
        incumbent, tuning = self._context.incumbent, self._context.tuning
        shortfall = (incumbent.cutoff - split.total) + tuning.mip_margin * abs(incumbent.objective)
        parts = zip(self.islands, split.counts, split.parts, strict=True)
        goals = {island: Goal(k, part + shortfall, split.price) for island, k, part in parts if not island.is_solved(k)}
        needed = tuning.early_mip if any(island.mip_credit() >= 1 for island in goals) else 1
        return [partial(island.refine, goal, by_mip=island.mip_credit() >= needed) for island, goal in goals.items()]

    def proof(self) -> Islands:
        originals = self._context.source.distinct.originals
        return Islands(self._prices, [island.proof(originals) for island in self.islands])

    def _cheapest(self, tables: list[Floats]) -> Split:
        """By dynamic programming: row t holds the least cost of each count in the sea and the first t islands."""
        span = self._context.tuning.price_span
        totals = np.full((len(tables) + 1, self._k + span + 1), np.inf)
        totals[0, : len(self._sea_bounds)] = self._sea_bounds[: totals.shape[1]]
        for row, table in enumerate(tables):
            min_plus(totals[row], table, totals[row + 1])

        counts, left = [0] * len(tables), self._k
        for row in reversed(range(len(tables))):
            table = tables[row][: left + 1]
            counts[row] = int((table + totals[row, left - np.arange(len(table))]).argmin())
            left -= counts[row]
        parts = [table[k] for table, k in zip(tables, counts, strict=True)]
        nearby = [total for total in totals[-1, max(0, self._k - span) :].tolist() if total < np.inf]
        price = (nearby[0] - nearby[-1]) / (len(nearby) - 1) if len(nearby) > 1 else 0.0
        return Split(float(totals[-1, self._k]), counts, parts, price)


@compiled
def min_plus(totals: Floats, table: Floats, out: Floats) -> None:
    for count in range(min(len(table), len(out))):
        shifted = out[count:]
        for rest in range(len(shifted)):
            shifted[rest] = min(shifted[rest], totals[rest] + table[count])
