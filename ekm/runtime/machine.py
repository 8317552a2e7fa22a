"""The cores and memory that this process may use."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from ..errors import TooLargeError


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def free_memory() -> int:
    free = int(psutil.virtual_memory().available)
    with suppress(OSError, ValueError):  # psutil does not see a container's limit
        free = min(free, int(Path("/sys/fs/cgroup/memory.max").read_text()) - psutil.Process().memory_info().rss)
    return min([free, *_room_under_limits()])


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
