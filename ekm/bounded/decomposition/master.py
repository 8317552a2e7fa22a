"""The master problem: a relaxation into islands, which only the count of medoids couples.

Each point pays at most its radius. The candidates on no island are the remainder, and serve none for less. So every
answer costs at least the least sum of the islands' bounds, over all ways to split K among them and the remainder. A
product of trees has become a sum.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...runtime.jit import compiled
from ...solution import Floats, Indices
from ..certificate.proof import Islands, Proof
from ..context import Context
from ..lagrangian.relaxation import ALLOWANCE, bounds_by_count
from ..tree.node import Node
from ..workers import Task
from .island import Island, Request

ISLAND_OVERHEAD = 10**5  # a look at one island's tables, in Python
EARLY_MIP = 0.25  # while another island's runs, this share of the earnings will do, or a core would idle
PRICE_SPAN = 3  # a medoid's price is the bound's mean slope from K less this to K plus this
MIP_MARGIN = 1e-10  # of the objective: its cutoff is this much higher than needed, for rounding


@dataclass(frozen=True)
class Split:
    total: float
    counts: list[int]  # of the islands; the remainder holds the rest
    parts: list[float]  # the islands' shares of the total
    price: float  # about how much the total falls with each further medoid


class Master:
    def __init__(self, context: Context, root: Node, prices: Floats, islands: list[Island]) -> None:
        self._context, self._root, self._prices, self.islands = context, root, prices, islands
        self._k = root.constraints.k
        in_remainder, remainder = np.ones(len(prices), dtype=bool), root.candidates
        for island in islands:
            in_remainder[island.region.points] = False
            remainder = np.setdiff1d(remainder, island.region.candidates, assume_unique=True)
        self._remainder = remainder
        self._remainder_bounds = bounds_by_count(prices[in_remainder], np.zeros(len(remainder)))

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
        return np.concatenate([*on_islands, self._remainder[: self._k - sum(split.counts)]])

    def exchange_answers(self) -> None:
        """Each island learns its part of the incumbent, and the incumbent tries any better part of the same count."""
        oracle, incumbent = self._context.oracle, self._context.incumbent
        for island in self.islands:
            medoids = incumbent.assignment.medoids
            if (better := island.exchange(medoids)) is not None:
                elsewhere = np.setdiff1d(medoids, island.region.candidates)
                incumbent.offer(oracle.assign(np.append(elsewhere, better)))
                self._context.monitor.poll(oracle.work_per_answer(self._k))
        self._context.monitor.poll(ISLAND_OVERHEAD * len(self.islands))

    def refinements(self, split: Split) -> list[Task]:
        """A turn for each island that is unsolved at its count in this split."""
        incumbent = self._context.incumbent
        shortfall = (incumbent.cutoff - split.total) + MIP_MARGIN * abs(incumbent.objective)
        parts = zip(self.islands, split.counts, split.parts, strict=True)
        requests = {
            island: Request(k, part + shortfall, split.price) for island, k, part in parts if not island.is_solved(k)
        }
        needed = EARLY_MIP if any(island.mip_credit() >= 1 for island in requests) else 1
        return [
            partial(island.refine, request, by_mip=island.mip_credit() >= needed)
            for island, request in requests.items()
        ]

    def lower_bound(self, trusting: bool) -> float:
        return self.lowest(trusting).total

    def proof(self) -> Proof:
        originals = self._context.oracle.distinct.originals
        islands = Islands(self._prices, [island.proof(originals) for island in self.islands])
        return replace(self._root.proof, islands=islands)

    def _cheapest(self, tables: list[Floats]) -> Split:
        """By dynamic programming: row t holds the least cost of each count in the remainder and the first t islands."""
        span = PRICE_SPAN
        totals = np.full((len(tables) + 1, self._k + span + 1), np.inf)
        totals[0, : len(self._remainder_bounds)] = self._remainder_bounds[: totals.shape[1]]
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
