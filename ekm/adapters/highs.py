"""The p-median MIP on HiGHS, through highspy."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..description import Solver
from ..options import Options
from ..runtime.optional import require
from ..solution import Answer, Stop
from .mip import Formulated, MipResult, solve_mip

if TYPE_CHECKING:
    from ..problem import Problem


def solve(problem: "Problem", options: Options, settings: Formulated) -> Answer:
    require("highspy", extra="mip")
    return replace(solve_mip(problem, options, settings, "HiGHS", _run), threads=options.threads)


def _run(path: Path, options: Options) -> MipResult:
    highspy = require("highspy", extra="mip")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.setOptionValue("mip_rel_gap", 0.0)  # the default, 1e-4, is no proof
    highs.setOptionValue("threads", options.threads)  # it can be set only for a thread that has not yet run HiGHS
    highs.setOptionValue("time_limit", options.seconds_left)
    interrupted = _run_until_ctrl_c(highs)
    status, info, known = highs.getModelStatus(), highs.getInfo(), highspy.HighsModelStatus
    if status not in (known.kOptimal, known.kTimeLimit, known.kInterrupt):
        raise RuntimeError(f"HiGHS failed: {highs.modelStatusToString(status)}")
    stopped = Stop.INTERRUPT if interrupted else None if status == known.kOptimal else Stop.TIME_LIMIT
    counts = {"nodes": max(info.mip_node_count, 0), "iterations": max(info.simplex_iteration_count, 0)}  # -1 is none
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return MipResult(None, stopped, **counts)
    values = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
    return MipResult(values, stopped, info.mip_dual_bound, **counts)


def _run_until_ctrl_c(highs: Any) -> bool:
    """Python handles signals only in its main thread, and only while that is not in native code."""
    stop = threading.Event()
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(stop.is_set()))
    with ThreadPoolExecutor(1) as pool:
        try:
            pool.submit(highs.run).result()
        except KeyboardInterrupt:
            stop.set()
    return stop.is_set()


SOLVER = Solver(
    solve, Formulated, title="HiGHS", needs=("pulp", "highspy"), exact=True, size_limits=True, fixed_medoids=True
)
