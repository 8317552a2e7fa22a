"""Choosing between the CPU kernel and a GPU, without importing torch unless a GPU could repay that."""

import ctypes
import sys
from functools import cache
from importlib.util import find_spec

from .estimate import cpu_rate, torch_rate

LONG_JOB = 2 * 10**12  # terms; below this, loading torch would cost more than a GPU could save
TRIAL_POINTS = 2000


def choose_device(terms: int, device: str, threads: int) -> str:
    if device != "auto":
        return device
    if terms < LONG_JOB or not cuda_present():
        return "cpu"
    from .gpu.self_check import find_device

    return "cuda" if find_device("auto").type == "cuda" and _cuda_is_faster(threads) else "cpu"


def cuda_present() -> bool:
    try:  # the driver is far quicker to look for than torch is to import
        ctypes.CDLL("nvcuda.dll" if sys.platform == "win32" else "libcuda.so.1")
    except OSError:
        return False
    return find_spec("torch") is not None


@cache
def _cuda_is_faster(threads: int) -> bool:
    """On made-up points, so that warming up can settle it."""
    return torch_rate(TRIAL_POINTS, "cuda", threads) > cpu_rate(TRIAL_POINTS, threads)
