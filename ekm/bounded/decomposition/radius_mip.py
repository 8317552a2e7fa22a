"""A region on HiGHS's MIP solver, whose cuts close some that branching cannot.

The model is the radius formulation of Cornuéjols, Nemhauser and Wolsey (SIAM J. Algebraic Discrete Methods 1, 1980).
For each distinct cost of a point, a binary says that no cheaper candidate is open, and costs the rise from the one
below. HiGHS's answers are scored again. Its bounds cannot be recomputed, so it runs only under ``trust_mip``.
"""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...solution import Indices
from ..costs.sorted_costs import SortedCosts
from ..lp.highs import add_covers, add_sum, new_model, status_of
from ..lp.subproblem import Region
from ..monitor import Monitor

MIP_OVERHEAD = 10**9  # a call's presolve and heuristics; the tree has to earn this before the first
MIP_WORK_PER_ROW = 200.0  # for each simplex iteration
_MEAN_COST = 1e3  # HiGHS's tolerances are absolute, at 1e-6
_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class MipResult:
    medoids: Indices | None
    finished: bool  # no answer below the cutoff is better than ``medoids``


@dataclass(frozen=True)
class Question:
    """Which answer, with a count of medoids in this range, costs least with ``price`` added for each?"""

    counts: range
    price: float
    candidates: Indices
    cutoff: float  # only one below this is of interest


def size_of(sorted_costs: SortedCosts) -> int:
    """The entries of the model."""
    return int(sorted_costs.lower_counts(_distinct_ranks(sorted_costs)).sum())


def solve_mip(region: Region, question: Question, node_limit: int) -> MipResult:
    sorted_costs, m, counts = region.sorted_costs, region.oracle.m, question.counts
    ranks = _distinct_ranks(sorted_costs)
    rises = sorted_costs.values[ranks] - sorted_costs.values[ranks - 1]
    unit = 1.0 if region.oracle.integral else float(rises.mean()) / _MEAN_COST
    model = new_model(
        costs=np.append(np.full(m, question.price), rises) / unit,
        upper=np.append(np.isin(np.arange(m), question.candidates), np.ones(len(ranks))),
        threads=1,  # on more, its path depends on how many; it can be set because ``_run`` starts a new thread
        mip_rel_gap=0.0,
        mip_max_nodes=node_limit,
        objective_bound=float(question.cutoff - sorted_costs.least.sum()) / unit,
    )
    count = m + len(ranks)
    model.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, dtype=np.uint8))
    add_sum(model, np.arange(m), counts[0], counts[-1])
    rows = sorted_costs.below(ranks)
    columns = sorted_costs.places[rows.ranks]
    add_covers(model, np.arange(m, count), rows.starts, columns, np.ones(len(columns)), lower=np.ones(len(ranks)))

    _run(model, region.monitor)
    info = model.getInfo()
    region.monitor.poll(MIP_OVERHEAD + MIP_WORK_PER_ROW * len(ranks) * info.simplex_iteration_count)
    solution = model.getSolution()
    medoids = np.flatnonzero(np.array(solution.col_value[:m]) > 0.5)
    found = solution.value_valid and len(medoids) in counts
    status = status_of(model)
    finished = status in ("kInfeasible", "kObjectiveBound") or (status == "kOptimal" and found)
    return MipResult(medoids if found else None, finished)


def _distinct_ranks(sorted_costs: SortedCosts) -> Indices:
    ranks = np.unique(sorted_costs.lowest_equal)
    return np.asarray(ranks[sorted_costs.lower_counts(ranks) > 0])


def _run(model: Any, monitor: Monitor) -> None:
    """HiGHS may take seconds to notice an interrupt. So it has a thread of its own, which a halt does not wait for."""
    abandoned = threading.Event()
    model.cbMipInterrupt.subscribe(lambda event: event.interrupt(abandoned.is_set()))
    thread = threading.Thread(target=model.run)
    thread.start()
    try:
        while thread.is_alive():
            thread.join(_POLL_SECONDS)
            monitor.poll()
    finally:
        abandoned.set()
