"""A clock that stands still while kernels are compiled or loaded, so that a first run reports the time of any other."""

import time

compile_seconds = 0.0  # so far, in this process; ``jit`` adds to it


def seconds() -> float:
    return time.perf_counter() - compile_seconds


def cpu_seconds() -> float:
    return time.process_time() - compile_seconds
