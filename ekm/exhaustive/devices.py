"""Choosing between the CPU kernel and a GPU, without importing torch unless a GPU could repay that."""

import ctypes
import sys
from functools import cache
from importlib.util import find_spec

from ..errors import warn_of_cpu
from .estimate import cpu_rate, torch_rate

LONG_JOB = 2 * 10**12  # terms; below this, loading torch would cost more than a GPU could save
TRIAL_POINTS = 2000


def choose_device(terms: int, device: str, threads: int) -> str:
    if device != "auto":
        return device
    if terms < LONG_JOB or not cuda_present():
        return "cpu"
    return "cuda" if _cuda_is_faster(threads) else "cpu"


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
    """On made-up points, so that warming up can settle it."""
    try:
        from .gpu.self_check import find_device

        if find_device("auto").type != "cuda":
            return False
        return torch_rate(TRIAL_POINTS, "cuda", threads) > cpu_rate(TRIAL_POINTS, threads)
    except Exception as error:  # a broken install of torch fails to import with errors of any type
        warn_of_cpu(error)
        return False
