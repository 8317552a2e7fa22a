"""Holding the thread pools of BLAS and OpenMP to a number of threads, for a while."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from threadpoolctl import ThreadpoolController

# A BLAS has one count for the whole process. The least limit in force holds, and the last to end restores the count.
_lock = threading.Lock()
_limits: list[int] = []
_unlimited: dict[str, tuple[Any, int]] = {}  # by its file, each BLAS and the count that it had


@contextmanager
def native_threads(count: int) -> Iterator[None]:
    """It reaches the libraries that are already imported. Calls from several threads may overlap in any order."""
    pools = _pools(len(sys.modules))
    with pools.select(user_api="openmp").limit(limits=count):  # OpenMP's count belongs to the calling thread
        try:
            with _lock:
                _limits.append(count)
                for blas in pools.select(user_api="blas").lib_controllers:
                    _unlimited.setdefault(blas.filepath, (blas, blas.get_num_threads()))
                _apply_limits()
            yield
        finally:
            with _lock:
                _limits.remove(count)
                _apply_limits()
                if not _limits:
                    _unlimited.clear()


def _apply_limits() -> None:
    for blas, count in _unlimited.values():
        blas.set_num_threads(min([count, *_limits]))


@lru_cache(maxsize=1)
def _pools(modules_imported: int) -> ThreadpoolController:
    """Finding them takes milliseconds, so it is repeated only after an import."""
    return ThreadpoolController()
