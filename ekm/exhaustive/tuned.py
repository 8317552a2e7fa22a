"""The solvers ``ekm`` and ``ekm-torch``. Their search is in ``search``."""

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
    from .state import Ledger


def _solve(problem: "Problem", options: Options, settings: Spread) -> Answer:
    from . import devices, search
    from .state import Ledger

    ledger, batch = Ledger.open(problem, settings), settings.batch_size
    if settings.executor is not None:
        return search.on_executor(problem, options, ledger, batch, settings.executor)
    device = devices.choose_device(ledger.left * problem.n, options.device, options.threads, options.seconds_left)
    return _on_gpu(device, problem, options, ledger, batch) or search.on_cpu(problem, options, ledger, batch)


def _solve_on_torch(problem: "Problem", options: Options, settings: Ranged) -> Answer:
    from . import search
    from .state import Ledger

    require("torch", extra="torch")
    from .gpu.self_check import find_device

    ledger, batch = Ledger.open(problem, settings), settings.batch_size
    answer = _on_gpu(str(find_device(options.device)), problem, options, ledger, batch)
    return answer or search.on_torch(problem, replace(options, device="cpu"), ledger, batch)


def _on_gpu(device: str, problem: "Problem", options: Options, ledger: "Ledger", batch: int | None) -> Answer | None:
    """None where the CPU has to do what ``ledger`` has left. Under ``auto``, that includes a GPU that fails."""
    from . import search

    if device == "cpu":
        return None
    try:
        return search.on_torch(problem, replace(options, device=device), ledger, batch)
    except (TooLargeError, RuntimeError) as error:
        if options.device != "auto":
            raise
        warn_of_cpu(error)
        return None


def _warm(options: Options) -> None:
    """A trivial problem is too small for the byte screen."""
    from ..problem import Problem
    from .cpu import Scanner

    Scanner(Problem.build([[0.0], [1.0]], 1), (0,), combinations=10**12).scan(range(1))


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
EKM = replace(_BOTH, title="EKM, tuned kernel", settings=Spread, needs=("numba",), warm=_warm, predict=_predict)
EKM_TORCH = replace(
    _BOTH,
    title="EKM, torch kernel",
    function=_solve_on_torch,
    settings=Ranged,
    needs=("torch", "numba"),
    predict=_predict_on_torch,
)
