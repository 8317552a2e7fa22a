"""The radius formulation of Cornuéjols, Nemhauser and Wolsey (SIAM J. Algebraic Discrete Methods 1, 1980), on HiGHS.

For each distinct cost of a point, a variable says that no cheaper candidate is open, and costs the rise from the one
below. As a MIP, HiGHS's cuts close some islands that branching cannot. Its answers are scored again. Its bounds cannot
be recomputed, so the MIP runs only under ``trust_mip``.
"""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...solution import Floats, Indices
from ..costs.sorted_costs import SortedCosts
from ..monitor import Monitor
from .highs import add_covers, add_sum, new_model, status_of

MIP_OVERHEAD = 10**9  # a call's presolve and heuristics; the tree has to earn this before the first
MIP_WORK_PER_ROW = 200.0  # for each simplex iteration
MAX_MIP_ENTRIES = 3 * 10**5  # on a larger model it is slower than the tree, and slow to stop
QUICK_MIP_ENTRIES = 20_000  # on more, the overhead grows with their square, since a call holds up all other strands
MIP_SHARE = 2.0  # times the trees' work
FINISHED_MIP_CHARGE = 0.2  # of its work: the trees need not catch up with it
MIP_NODES = 500  # the limit of an island's first call, ...
MIP_NODE_GROWTH = 3  # ... which grows so much with each
_MOST_NODES = 2**31 - 1  # that HiGHS can be told
_MEAN_COST = 1e3  # HiGHS's tolerances are absolute, at 1e-6
_MOST_COST = 2.0**40  # and it takes far larger costs for infinite
_POLL_SECONDS = 0.05


class RadiusModel:
    """Its first columns are the candidates, and it has a row and a column for each of ``ranks``."""

    def __init__(self, sorted_costs: SortedCosts, charges: Floats, integral: bool, **options: Any) -> None:
        """``charges`` hold what it costs to open each candidate."""
        m, self.ranks = len(charges), sorted_costs.rising_ranks
        rises = sorted_costs.values[self.ranks] - sorted_costs.values[self.ranks - 1]
        largest = float(np.abs(np.append(charges, rises)).max(initial=0.0))
        usual = float(rises.mean()) if len(rises) else largest
        keeps_units = (integral and largest <= _MOST_COST) or not largest
        self.unit = 1.0 if keeps_units else max(usual / _MEAN_COST, largest / _MOST_COST)
        self.offset, self.size = float(sorted_costs.least.sum()), m + len(rises)
        self.highs = new_model(np.append(charges, rises) / self.unit, np.ones(self.size), **options)
        rows = sorted_costs.below(self.ranks)
        columns = sorted_costs.places[rows.ranks]
        add_covers(
            self.highs, np.arange(m, self.size), rows.starts, columns, np.ones(len(columns)), np.ones(len(rises))
        )

    def restrict(self, lower: Floats, upper: Floats) -> None:
        """How far each candidate may be open."""
        self.highs.changeColsBounds(len(lower), np.arange(len(lower), dtype=np.int32), lower, upper)


@dataclass(frozen=True)
class Question:
    """Which answer, with a count of medoids in this range, costs least with its medoids' charges?"""

    counts: range
    charges: Floats
    candidates: Indices
    cutoff: float  # only one below this is of interest


@dataclass(frozen=True)
class MipAnswer:
    medoids: Indices | None
    finished: bool  # no answer below the cutoff is better than ``medoids``


class RadiusMip:
    """The calls of the MIP solver on one island, and the work that they have taken."""

    def __init__(self, sorted_costs: SortedCosts, integral: bool, monitor: Monitor) -> None:
        self._sorted_costs, self._integral, self._monitor = sorted_costs, integral, monitor
        self._work, self._nodes = 0.0, MIP_NODES

    def credit(self, tree_work: float) -> float:
        """At 1, the trees have failed for long enough to pay for a call."""
        if (entries := self._sorted_costs.radius_entries) > MAX_MIP_ENTRIES:
            return 0.0
        size = max(1.0, entries / QUICK_MIP_ENTRIES)
        return MIP_SHARE * tree_work / max(1.0, MIP_OVERHEAD * size**2 + self._work)

    def solve(self, question: Question) -> MipAnswer:
        m, counts = len(question.charges), question.counts
        # On more threads, its path depends on how many. That can be set because ``_run`` starts a new thread.
        options = {"threads": 1, "mip_rel_gap": 0.0, "mip_max_nodes": self._nodes}
        model = RadiusModel(self._sorted_costs, question.charges, self._integral, **options)
        model.restrict(np.zeros(m), np.isin(np.arange(m), question.candidates).astype(np.float64))
        highs, size = model.highs, model.size
        highs.setOptionValue("objective_bound", float(question.cutoff - model.offset) / model.unit)
        highs.changeColsIntegrality(size, np.arange(size, dtype=np.int32), np.ones(size, dtype=np.uint8))
        if len(counts) <= m:
            add_sum(highs, np.arange(m), counts[0], counts[-1])

        _run(highs, self._monitor)
        solution, status = highs.getSolution(), status_of(highs)
        medoids = np.flatnonzero(np.array(solution.col_value[:m]) > 0.5)
        found = solution.value_valid and len(medoids) in counts
        finished = status in ("kInfeasible", "kObjectiveBound") or (status == "kOptimal" and found)
        work = MIP_OVERHEAD + MIP_WORK_PER_ROW * len(model.ranks) * highs.getInfo().simplex_iteration_count
        self._work += work * (FINISHED_MIP_CHARGE if finished else 1)
        self._nodes = min(self._nodes * MIP_NODE_GROWTH, _MOST_NODES)
        self._monitor.poll(work)
        return MipAnswer(medoids if found else None, finished)


def _run(highs: Any, monitor: Monitor) -> None:
    """HiGHS may take seconds to notice an interrupt. So it has a thread of its own, which a halt does not wait for."""
    abandoned = threading.Event()
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(abandoned.is_set()))
    thread = threading.Thread(target=highs.run)
    thread.start()
    try:
        while thread.is_alive():
            thread.join(_POLL_SECONDS)
            monitor.poll()
    finally:
        abandoned.set()
