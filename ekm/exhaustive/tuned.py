"""The solvers ``ekm`` and ``ekm-torch``. Their search is in ``search``."""

from dataclasses import replace
from typing import TYPE_CHECKING

from ..description import Solver
from ..options import Options
from ..solution import Answer
from .settings import Ranged, Spread

if TYPE_CHECKING:
    from ..problem import Problem


def _solve(problem: "Problem", options: Options, settings: Spread) -> Answer:
    from . import search

    return search.solve(problem, options, settings)


def _solve_on_torch(problem: "Problem", options: Options, settings: Ranged) -> Answer:
    from . import search

    return search.solve_on_torch(problem, options, settings)


def _warm(options: Options) -> None:
    if options.device not in ("auto", "cpu"):
        _warm_torch(options)


def _warm_torch(options: Options) -> None:
    from . import gpu

    gpu.warm_up(options)


def _predict(n: int, m: int, d: int, k: int, device: str, threads: int | None) -> float:
    from .estimate import estimate

    if device in ("auto", "cpu"):
        return estimate(n, k, d, threads, m).seconds
    return _predict_on_torch(n, m, d, k, device, threads)


def _predict_on_torch(n: int, m: int, d: int, k: int, device: str, threads: int | None) -> float:
    from .estimate import on_torch

    return on_torch(n, m, k, device, threads)


_BOTH = Solver(_solve, gpu_needs=("torch", "triton"), exact=True, exhaustive=True, resumable=True)
EKM = replace(_BOTH, settings=Spread, needs=("numba",), warm=_warm, predict=_predict)
EKM_TORCH = replace(
    _BOTH, function=_solve_on_torch, settings=Ranged, needs=("torch",), warm=_warm_torch, predict=_predict_on_torch
)
