"""A region on HiGHS's MIP solver, whose cuts close some that branching cannot.

For each rung of a point's ladder, a binary says that no lower one is open, and costs the rise from the one below. Its
answers are scored again. Its bounds cannot be recomputed, so they count only under ``trust_mip``.
"""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..solution import Indices
from .highs import add_covers, add_sum, new_model, status_of
from .ladders import Ladders
from .monitor import Monitor
from .region import Region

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


def size_of(ladders: Ladders) -> int:
    """The entries of the model."""
    return int(ladders.heights(_distinct_rungs(ladders)).sum())


def solve_mip(region: Region, question: Question, node_limit: int) -> MipResult:
    ladders, m, counts = region.ladders, region.source.m, question.counts
    rungs = _distinct_rungs(ladders)
    rises = ladders.values[rungs] - ladders.values[rungs - 1]
    unit = 1.0 if region.source.integral else float(rises.mean()) / _MEAN_COST
    model = new_model(
        costs=np.append(np.full(m, question.price), rises) / unit,
        upper=np.append(np.isin(np.arange(m), question.candidates), np.ones(len(rungs))),
        mip_rel_gap=0.0,
        mip_max_nodes=node_limit,
        objective_bound=float(question.cutoff - ladders.least.sum()) / unit,
    )
    count = m + len(rungs)
    model.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, dtype=np.uint8))
    add_sum(model, np.arange(m), counts[0], counts[-1])
    rows = ladders.below(rungs)
    columns = ladders.places[rows.rungs]
    add_covers(model, np.arange(m, count), rows.starts, columns, np.ones(len(columns)), lower=np.ones(len(rungs)))

    _run(model, region.monitor)
    tuning, info = region.tuning, model.getInfo()
    region.monitor.poll(tuning.mip_overhead + tuning.mip_work_per_row * len(rungs) * info.simplex_iteration_count)
    solution = model.getSolution()
    medoids = np.flatnonzero(np.array(solution.col_value[:m]) > 0.5)
    found = solution.value_valid and len(medoids) in counts
    status = status_of(model)
    finished = status in ("kInfeasible", "kObjectiveBound") or (status == "kOptimal" and found)
    return MipResult(medoids if found else None, finished)


def _distinct_rungs(ladders: Ladders) -> Indices:
    rungs = np.unique(ladders.lowest_equal)
    return np.asarray(rungs[ladders.heights(rungs) > 0])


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
