"""Scanning rank ranges with the CPU kernel, from any number of threads."""

import threading

import numpy as np

from ..problem import Problem
from ..runtime.jit import in_parallel
from ..runtime.machine import reserve
from ..solution import Floats, Indices
from . import kernel
from .exact import compare
from .ranking import Combination, unrank
from .tile import COLUMNS, LANES


def memory_bytes(n: int, m: int) -> int:
    """The float64 costs, and two 16-bit screens while one replaces the other."""
    return (8 + 2 * 2) * n * m


class Scanner:
    """Keeps the best of all combinations offered to it or scanned by it."""

    def __init__(self, problem: Problem, start: Combination) -> None:
        reserve(memory_bytes(problem.n, problem.m), f"the exhaustive search of {problem.n:,} points")
        self.problem, self.columns, self.best = problem, problem.columns, start
        self.floor: Floats = self.columns.min(axis=0)
        self._screen: kernel.Screen | None = None
        self._stop = np.zeros(1, dtype=np.int64)
        self._lock = threading.Lock()

    def served(self, medoids: Combination) -> Floats:
        return np.asarray(self.columns[list(medoids)].min(axis=0))

    def excess(self) -> float:
        """The best total above each point's least cost."""
        return float((self.served(self.best) - self.floor).sum())

    def offer(self, medoids: Combination) -> None:
        with self._lock:
            if medoids != self.best:
                sign = compare(self.served(medoids), self.served(self.best))
                if sign < 0 or (sign == 0 and medoids < self.best):
                    self.best = medoids

    def stop(self) -> None:
        self._stop[0] = 1

    def scan(self, ranks: range) -> Combination | None:
        """The best so far once these ranks are searched, or None if the search was stopped."""
        n, m, k = self.problem.n, self.problem.m, self.problem.k
        first, last = (np.array(unrank(position, m, k)) for position in (ranks.start, ranks.stop - 1))
        scratch = _aligned_words(kernel.PANEL + k, n)
        outcome = kernel.RESCALE
        while outcome == kernel.RESCALE:
            screen = self._current_screen()
            medoids: Indices = np.array(best := self.best)
            workspace = kernel.Workspace(medoids, self.served(best), first.copy(), np.empty(n), self._stop)
            outcome = kernel.scan(self.columns, screen, workspace, first, last, scratch)
            self.offer(tuple(medoids.tolist()))
        return self.best if outcome == kernel.FINISHED else None

    def _current_screen(self) -> kernel.Screen:
        with self._lock:
            excess = self.excess()
            if self._screen is None or 0 < excess < 0.6 * self._screen.unit:
                self._screen = self._quantise(excess or 5e-324)
            return self._screen

    def _quantise(self, unit: float) -> kernel.Screen:
        m, n = self.columns.shape
        # Rounding loses up to 1 a point, so many points need more bits. Few are better off without, since a
        # lane then cannot saturate on one outlier.
        shift = min((n // 1024).bit_length(), LANES.bit_length() - 3)
        words = _aligned_words(m + COLUMNS, n)

        def fill(part: slice) -> None:
            kernel.quantise(self.columns[part], self.floor, unit, shift, words[part])

        in_parallel(fill, m, n, self.problem.threads)
        return kernel.Screen(words, self.floor, unit, shift)


def _aligned_words(rows: int, n: int) -> kernel.Words:
    """Zeroed rows of whole vectors, none of which straddles a cache line."""
    width = -(-n // LANES) * LANES
    buffer = np.zeros(rows * width + 32, dtype=np.uint16)
    skip = -buffer.ctypes.data % 64 // 2
    return buffer[skip : skip + rows * width].reshape(rows, width)
