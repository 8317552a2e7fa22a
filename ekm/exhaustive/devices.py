"""Choosing between the CPU kernel and a GPU, without importing torch unless a GPU could repay that."""

import ctypes
import math
import sys
from functools import cache
from importlib.util import find_spec

from ..errors import warn_of_cpu
from ..runtime import clock
from .estimate import cpu_rate, torch_rate

LONG_JOB = 2 * 10**12  # terms; below this, loading torch would cost more than a GPU could save
LOADING_SECONDS = 20  # a shorter time limit would go mostly to loading torch and trying the GPU
TRIAL_POINTS = 2000


def choose_device(terms: int, device: str, threads: int, seconds_left: float = math.inf) -> str:
    if device != "auto":
        return device
    no_time_to_load = seconds_left < LOADING_SECONDS and "torch" not in sys.modules
    if terms < LONG_JOB or no_time_to_load or not cuda_present():
        return "cpu"
    start = clock.seconds()
    is_faster = _cuda_is_faster(threads)
    clock.compile_seconds += clock.seconds() - start  # like compiling, the trial is no part of a solve's time
    return "cuda" if is_faster else "cpu"


def cuda_present() -> bool:
    return has_nvidia_driver() and find_spec("torch") is not None


def has_nvidia_driver() -> bool:
    """It is far quicker to look for than torch is to import."""
    try:
        ctypes.CDLL("nvcuda.dll" if sys.platform == "win32" else "libcuda.so.1")
    except OSError:
        return False
    return True


@cache
def _cuda_is_faster(threads: int) -> bool:
    """On made-up points, so that one trial serves all searches, and a prediction can make it."""
    try:
        from .gpu.self_check import find_device

        if find_device("auto").type != "cuda":
            return False
        return torch_rate(TRIAL_POINTS, "cuda", threads) > cpu_rate(TRIAL_POINTS, threads)
    except Exception as error:  # a broken install of torch fails to import with errors of any type
        warn_of_cpu(error)
        return False
