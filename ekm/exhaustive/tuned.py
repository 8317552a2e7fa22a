"""The solvers ``ekm`` and ``ekm-torch``. Their search is in ``search``."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from ..description import Solver
from ..machine import cores
from ..options import Options
from ..solution import Answer
from .settings import Ranged, Spread

if TYPE_CHECKING:
    from ..problem import Problem


def _solve(problem: "Problem", options: Options, settings: Spread) -> Answer:
    from . import devices, search

    if settings.executor is None:
        device = devices.choose_device(math.comb(problem.m, problem.k) * problem.n, options.device, options.threads)
        if device != "cpu":
            return search.solve_on_torch(problem, replace(options, device=device), settings)
    return search.solve(problem, options, settings)


def _solve_on_torch(problem: "Problem", options: Options, settings: Ranged) -> Answer:
    from . import search

    return search.solve_on_torch(problem, options, settings)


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
