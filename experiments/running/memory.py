"""Peak resident memory of one job, in a process that has run others."""

import gc
import re
from pathlib import Path

import psutil

from ekm.runtime.machine import trim_heap


def release() -> int:
    """Hand freed memory back to the system, and return what stays resident."""
    gc.collect()
    trim_heap()
    return psutil.Process().memory_info().rss


def reset_peak() -> bool:
    """Restart the kernel's high-water mark. Only Linux can; elsewhere the supervisor's samples must do."""
    try:
        Path("/proc/self/clear_refs").write_text("5")
    except OSError:
        return False
    return True


def peak(was_reset: bool) -> int:
    found = re.search(r"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_text()) if was_reset else None
    return int(found[1]) * 1024 if found else psutil.Process().memory_info().rss
