"""The solvers ``ekm`` and ``ekm-torch``. Their search is in ``search``."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from ..description import Solver
from ..errors import TooLargeError, warn_of_cpu
from ..options import Options
from ..runtime.machine import cores
from ..runtime.optional import require
from ..solution import Answer
from .settings import Ranged, Spread

if TYPE_CHECKING:
    from ..problem import Problem


def _solve(problem: "Problem", options: Options, settings: Spread) -> Answer:
    from . import devices, search

    terms = math.comb(problem.m, problem.k) * problem.n
    device = "cpu" if settings.executor else devices.choose_device(terms, options.device, options.threads)
    return _on_gpu(device, problem, options, settings) or search.solve(problem, options, settings)


def _solve_on_torch(problem: "Problem", options: Options, settings: Ranged) -> Answer:
    from . import search

    require("torch", extra="torch")
    from .gpu.self_check import find_device

    answer = _on_gpu(str(find_device(options.device)), problem, options, settings)
    return answer or search.solve_on_torch(problem, replace(options, device="cpu"), settings)


def _on_gpu(device: str, problem: "Problem", options: Options, settings: Ranged) -> Answer | None:
    """None where the CPU has to do it. Under ``auto`` that includes a GPU that is too small, or fails."""
    from . import search

    if device == "cpu":
        return None
    try:
        return search.solve_on_torch(problem, replace(options, device=device), settings)
    except (TooLargeError, RuntimeError) as error:
        if options.device != "auto":
            raise
        warn_of_cpu(error)
        return None


def _warm(options: Options) -> None:
    """Under ``auto``, a trivial problem does not reach the check and the trial of a GPU."""
    from . import devices

    devices.choose_device(devices.LONG_JOB, options.device, options.threads)


def _predict(n: int, m: int, d: int, k: int, device: str, threads: int | None) -> float:
    from . import devices, estimate

    device = devices.choose_device(estimate.count_terms(n, m, k), device, threads or cores())
    if device == "cpu":
        return estimate.estimate(n, k, d, threads, m).seconds
    return _predict_on_torch(n, m, d, k, device, threads)


def _predict_on_torch(n: int, m: int, d: int, k: int, device: str, threads: int | None) -> float:
    from . import estimate

    return estimate.on_torch(n, m, d, k, device, threads or cores())


_BOTH = Solver(_solve, gpu_needs=("torch", "triton"), exact=True, exhaustive=True, resumable=True)
EKM = replace(_BOTH, settings=Spread, needs=("numba",), warm=_warm, predict=_predict)
EKM_TORCH = replace(
    _BOTH, function=_solve_on_torch, settings=Ranged, needs=("torch", "numba"), predict=_predict_on_torch
)
