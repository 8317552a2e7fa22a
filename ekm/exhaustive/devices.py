"""Choosing between the CPU kernel and a GPU."""

import ctypes
import math
import sys
import time
from importlib.util import find_spec
from typing import TYPE_CHECKING

from ..optional import require
from ..options import Options
from ..problem import Problem
from .cpu import Scanner
from .ranking import Combination

if TYPE_CHECKING:
    from .gpu import TorchScanner

LONG_JOB = 2 * 10**12  # terms; below this, loading torch would cost more than a GPU could save
_SLICE = 5 * 10**9


def torch_scanner(
    problem: Problem, start: Combination, options: Options, batch_size: int | None = None
) -> "TorchScanner":
    require("torch", extra="torch")
    from .gpu import TorchScanner

    return TorchScanner(problem, start, options, batch_size)


def choose_device(problem: Problem, options: Options) -> str:
    if options.device != "auto":
        return options.device
    count = math.comb(problem.m, problem.k)
    if count * problem.n < LONG_JOB or not cuda_present():
        return "cpu"
    start, ranks = tuple(range(problem.k)), range(min(count, _SLICE // problem.n))
    on_cpu = _seconds(Scanner(problem, start), ranks) / options.threads
    return "cuda" if _seconds(torch_scanner(problem, start, options), ranks) < on_cpu else "cpu"


def cuda_present() -> bool:
    try:  # the driver is far quicker to look for than torch is to import
        ctypes.CDLL("nvcuda.dll" if sys.platform == "win32" else "libcuda.so.1")
    except OSError:
        return False
    return find_spec("torch") is not None and bool(require("torch", extra="torch").cuda.is_available())


def _seconds(scanner: Scanner, ranks: range) -> float:
    scanner.scan(ranks)  # the first pass loads kernels and settles the scale
    start = time.perf_counter()
    scanner.scan(ranks)
    return time.perf_counter() - start
