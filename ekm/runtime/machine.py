"""The cores and memory that this process may use."""

import ctypes
import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress

import proclimits
import psutil

from ..errors import TooLargeError


def cores() -> int:
    """Those that the process may run on, or fewer under the quota of a container or a job scheduler."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(usable, math.ceil(proclimits.get_cpu_limit() or usable))


def total_memory() -> int:
    """The machine's, or the limit of a container or a job scheduler. Child processes share it."""
    budget = proclimits.get_memory_budget()
    return int(psutil.virtual_memory().total) if budget is None else budget.limit


def free_memory() -> int:
    """What this process can still take."""
    budget = proclimits.get_memory_budget()
    in_budget = [] if budget is None else [budget.available]
    return min([int(psutil.virtual_memory().available), *in_budget, *_room_under_limits()])


def _room_under_limits() -> Iterator[int]:
    """Those that ``ulimit`` and job schedulers set."""
    if sys.platform == "linux":
        process = psutil.Process()
        held = process.memory_info()
        for kind, used in (psutil.RLIMIT_AS, held.vms), (psutil.RLIMIT_DATA, held.data):
            if (limit := process.rlimit(kind)[0]) != psutil.RLIM_INFINITY:
                yield max(0, limit - used)


def reserve(size: float, purpose: str) -> None:
    """Refuse, before any work, what would not fit."""
    if size > 2**26 and size > (free := free_memory()):
        raise TooLargeError(f"{purpose} needs {size / 2**30:,.1f} GiB of memory, and {free / 2**30:,.1f} GiB is free")


def trim_heap() -> None:
    """Hand freed memory back to the system."""
    if sys.platform == "linux":
        with suppress(AttributeError):  # only glibc has it
            ctypes.CDLL(None).malloc_trim(0)
