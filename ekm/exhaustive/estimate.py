"""Predicting the time and memory of an exhaustive search, from a short trial on this machine."""

import math
import time
import timeit
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ..distances.pairwise import distances
from ..options import Options, whole_number
from ..problem import Problem
from ..runtime.machine import cores
from . import search
from .cpu import fewest_terms_in_bytes, memory_bytes
from .settings import Ranged
from .state import Ledger
from .word_tile import COLUMNS, LANES, ROWS

MOST_TERMS = 10**4000  # a count beyond it would itself take long to compute
_ENDLESS = 10**200  # terms; the time of more may not fit in a float
_TRIAL_SECONDS = 0.1
_SCREEN_PASSES = 5  # making the screens, usually twice, takes as long as this many passes over the costs
_TORCH_SIDE = 2000  # from about here the rate no longer depends on the size


@dataclass(frozen=True)
class Estimate:
    seconds: float
    memory_bytes: int
    terms: int  # C(m, k) * n, or MOST_TERMS


def estimate(n: int, k: int, d: int = 0, threads: int | None = None, m: int | None = None) -> Estimate:
    """For ``n`` points of ``d`` coordinates, and ``m`` candidates if these are not the points."""
    n, k = whole_number("n", n), whole_number("k", k)
    m = n if m is None else whole_number("m", m)
    if k > m:
        raise ValueError(f"k = {k} is larger than the number of candidates, N = {m}")
    threads = cores() if threads is None else whole_number("threads", threads)
    if (terms := count_terms(n, m, k)) >= _ENDLESS:
        return Estimate(math.inf, memory_bytes(n, m), terms)
    set_up = matrix_seconds(n, m, d, threads) + _SCREEN_PASSES * n * m * _per_cell(threads)
    return Estimate(set_up + _steps(n, m, k) * _per_step(threads, _size_class(n)), memory_bytes(n, m), terms)


def count_terms(n: int, m: int, k: int) -> int:
    terms = n
    for taken in range(min(k, m - k)):
        terms = terms * (m - taken) // (taken + 1)
        if terms >= MOST_TERMS:
            return MOST_TERMS
    return terms


def matrix_seconds(n: int, m: int, d: int, threads: int) -> float:
    """For the distances, and for the passes over them that set a search up."""
    return n * m * (2 + d / 8) * _per_cell(threads)


def on_torch(n: int, m: int, d: int, k: int, device: str, threads: int) -> float:
    """Seconds, from a trial of the same search on made-up costs of the same shape, or as near as is quick."""
    if (terms := count_terms(n, m, k)) >= _ENDLESS:
        return math.inf
    rows, columns = min(n, _TORCH_SIDE), min(m, max(_TORCH_SIDE, 2 * k))
    set_up, per_term = _torch_trial(rows, columns, k, device, threads)
    before = set_up * n * m / (rows * columns) + matrix_seconds(n, m, d, threads)
    return before + terms * per_term


def cpu_rate(n: int, threads: int) -> float:
    """Terms a second of the CPU kernel, for n points at K = 3."""
    return math.comb(n, 3) * n / (_steps(n, n, 3) * _per_step(threads, _size_class(n)))


def torch_rate(n: int, device: str, threads: int) -> float:
    """Terms a second on a torch device, for n points at K = 3."""
    return 1 / _torch_trial(n, n, 3, device, threads)[1]


def _size_class(n: int) -> int:
    return int(min(max(2 ** round(math.log2(n)), 512), 4096))


def _steps(n: int, m: int, k: int) -> int:
    """The terms that the kernel computes, with the padding of vectors and tiles and the work at a tile's end.

    They are counted for the 16-bit tile. The byte tile is quicker in about the same proportion at every size.
    """
    per_prefix = 3 * (ROWS + COLUMNS) // 2  # its ragged tiles and its own row of costs, as measured
    slots = math.comb(m, k) + math.comb(m - 1, k - 1) * per_prefix
    return slots * (-(-n // LANES) + 3) * LANES


@cache
def _per_cell(threads: int) -> float:
    points = np.random.default_rng(0).random((2000, 4))
    times = timeit.repeat(lambda: distances(points, points[:1000], "sqeuclidean", threads), number=1, repeat=4)
    return min(times) / (2000 * 1000)  # the first also loads the kernel, and may wait for fresh memory


@cache
def _per_step(threads: int, n: int) -> float:
    """Seconds per step of the kernel. It depends on how rows of n fit the caches."""
    m, count = 1000, fewest_terms_in_bytes(threads) // n + 1
    per_combination = _trial(search.on_cpu, _made_up(n, m, 3, threads), "cpu", count, centred=False)[1]
    return per_combination * math.comb(m, 3) / _steps(n, m, 3)


@cache
def _torch_trial(n: int, m: int, k: int, device: str, threads: int) -> tuple[float, float]:
    """Seconds to set up, and for a term. Nothing models the waste of the last ranks, so it times the middle ones."""
    set_up, per_combination = _trial(search.on_torch, _made_up(n, m, k, threads), device, 10 * m, centred=True)
    return set_up, per_combination / n


def _made_up(n: int, m: int, k: int, threads: int) -> Problem:
    points = np.random.default_rng(0).random((max(n, m), 4))
    costs = distances(points[:n], points[:m], "sqeuclidean", threads).T
    return replace(Problem.build(costs, k, "precomputed"), threads=threads)


def _trial(
    solve: Callable[..., object], problem: Problem, device: str, count: int, centred: bool
) -> tuple[float, float]:
    """Seconds to set a search up, and for a combination, from a range of ranks that grows from ``count``."""
    most, options = math.comb(problem.m, problem.k), Options(threads=problem.threads, device=device)

    def seconds(size: int) -> float:
        start, first = time.perf_counter(), (most - size) // 2 if centred else 0
        solve(problem, options, Ledger.open(problem, Ranged(ranks=(first, first + size))))
        return time.perf_counter() - start

    set_up, count = min(seconds(1), seconds(1)), min(count, most)  # the first also builds the costs and loads kernels
    while (taken := seconds(count) - set_up) < _TRIAL_SECONDS and count < most:
        count = min((3 if taken > _TRIAL_SECONDS / 10 else 10) * count, most)
    return set_up, max(min(taken, seconds(count) - set_up), 1e-6) / count
