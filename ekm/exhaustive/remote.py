"""What a worker of an executor runs. It is sent the points, and builds the costs once per search."""

import threading
from dataclasses import replace

from ..problem import Problem
from .cpu import Scanner
from .ranking import Combination

_lock = threading.Lock()
_latest: dict[str, Scanner] = {}  # one entry, so that a worker holds one matrix


def scan(search: str, problem: Problem, best: Combination, start: int, stop: int) -> Combination | None:
    with _lock:
        if search not in _latest:
            _latest.clear()
            _latest[search] = Scanner(replace(problem, values=problem.values.copy(), threads=1), best)
        scanner = _latest[search]
    scanner.offer(best)
    return scanner.scan(range(start, stop))


def forget(search: str) -> None:
    """Free the matrix and end the scans of workers that are threads of this process."""
    if scanner := _latest.pop(search, None):
        scanner.stop()
