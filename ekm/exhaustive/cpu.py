"""Scanning rank ranges with the CPU kernel, from any number of threads."""

import threading

import numpy as np

from ..problem import Problem
from ..runtime.machine import free_memory, reserve
from ..solution import Floats, Indices
from . import kernel, screens
from .byte_tile import GROUP, IS_FAST
from .exact import compare, difference, serve
from .ranking import Combination, unrank
from .word_tile import ROWS

_FEWEST_PER_CANDIDATE = 200  # combinations; fewer would not repay making the byte screen
_SHORT = 50_000  # combinations for each candidate, below which a byte screen that fails is a noticeable waste


def memory_bytes(n: int, m: int, in_bytes: bool = True) -> int:
    """The float64 costs, and two of each screen while one replaces the other."""
    return (8 * n + 2 * (2 * n + in_bytes * (n + int(screens.MOST_EXTRA * n)))) * m


def fewest_terms_in_bytes(threads: int) -> int:
    """About a twentieth of a second in words. In a shorter search, planning the byte screen could be a loss."""
    return 3 * 10**9 * min(threads, 8)


def bytes_repay(n: int, m: int, combinations: int, threads: int) -> bool:
    is_long = combinations * n >= fewest_terms_in_bytes(threads) and combinations >= _FEWEST_PER_CANDIDATE * m
    return IS_FAST and is_long and n <= screens.MOST_BYTE_POINTS and memory_bytes(n, m) <= free_memory()


class Scanner:
    """Keeps the best of all combinations offered to it or scanned by it."""

    def __init__(self, problem: Problem, start: Combination, combinations: int = 0) -> None:
        """``combinations`` is about how many it will scan."""
        reserve(memory_bytes(problem.n, problem.m, in_bytes=False), f"the exhaustive search of {problem.n:,} points")
        self._in_bytes = bytes_repay(problem.n, problem.m, combinations, problem.threads)
        self._is_short = combinations < _SHORT * problem.m
        self.problem, self.columns, self.best = problem, problem.columns, start
        self.floor: Floats = self.columns.min(axis=0)
        self.credit = 1  # of the byte screen, as the last scan left it
        self._screens: screens.Screens | None = None
        self._stop = np.zeros(1, dtype=np.int64)
        self._lock = threading.Lock()

    def served(self, medoids: Combination) -> Floats:
        costs = np.empty(self.problem.n)
        serve(self.columns, np.array(medoids), costs)
        return costs

    def excess(self) -> float:
        """The best total above each point's least cost."""
        return difference(self.served(self.best), self.floor)[0]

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
        m, k = self.problem.m, self.problem.k
        first, last = (np.array(unrank(position, m, k)) for position in (ranks.start, ranks.stop - 1))
        outcome = kernel.RESCALE
        while outcome == kernel.RESCALE:
            current = self._current_screens()
            work = self._workspace(first, last, current)
            outcome = kernel.scan(self.columns, current, work)
            self.credit = int(work.credit[0])
            self.offer(tuple(work.medoids.tolist()))
        return self.best if outcome == kernel.FINISHED else None

    def _workspace(self, first: Indices, last: Indices, current: screens.Screens) -> kernel.Workspace:
        k, best, groups = self.problem.k, self.best, current.groups
        if len(groups):
            groups = screens.aligned_zeros((kernel.PANEL // GROUP + k, *groups.shape[1:]), groups.dtype)
        return kernel.Workspace(
            first=first,
            last=last,
            medoids=np.array(best),
            served=self.served(best),
            excess=np.empty(1),
            trial=first.copy(),
            trial_served=np.empty(self.problem.n),
            words=screens.aligned_zeros((kernel.PANEL + ROWS + k, current.words.shape[1]), np.uint16),
            groups=groups,
            credit=np.array([self.credit]),
            stop=self._stop,
        )

    def _current_screens(self) -> screens.Screens:
        with self._lock:
            excess = self.excess()
            if self._screens is None or 0 < excess < 0.6 * self._screens.unit:
                plan = self._plan_bytes(excess) if self._in_bytes and excess else None
                self._screens = screens.build(self.columns, self.floor, excess or 5e-324, plan, self.problem.threads)
                self.credit = 1
            return self._screens

    def _plan_bytes(self, unit: float) -> screens.BytePlan | None:
        plan = screens.plan_bytes(self.columns, self.floor, unit, self.served(self.best), self.problem.k)
        return None if self._is_short and not plan.is_promising else plan
