"""Predicting the time and memory of an exhaustive search, from a short trial on this machine."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ..distances import distances
from ..machine import cores
from ..options import Options, whole_number
from ..problem import Problem
from . import search
from .cpu import memory_bytes
from .settings import Spread
from .tile import COLUMNS, LANES, ROWS


@dataclass(frozen=True)
class Estimate:
    seconds: float
    memory_bytes: int
    terms: int  # C(m, k) * n


def estimate(n: int, k: int, d: int = 0, threads: int | None = None, m: int | None = None) -> Estimate:
    """For ``n`` points of ``d`` coordinates, and ``m`` candidates if these are not the points."""
    n, k = whole_number("n", n), whole_number("k", k)
    m = n if m is None else whole_number("m", m)
    if k > m:
        raise ValueError(f"k = {k} is larger than the number of candidates, N = {m}")
    threads = cores() if threads is None else whole_number("threads", threads)
    per_step = _per_step(threads, min(max(2 ** round(math.log2(n)), 512), 4096))
    steps = _steps(n, m, k)
    seconds = steps * per_step + matrix_seconds(n, m, d, threads) if steps < 10**300 else math.inf
    return Estimate(seconds, memory_bytes(n, m), math.comb(m, k) * n)


def matrix_seconds(n: int, m: int, d: int, threads: int) -> float:
    """For the distances, and for the passes over them that set a search up."""
    return n * m * (2 + d / 8) * _per_cell(threads)


def on_torch(n: int, m: int, k: int, device: str, threads: int | None) -> float:
    return min(math.comb(m, k) * n, 10**300) / _torch_rate(k, device, threads or cores())


@cache
def _torch_rate(k: int, device: str, threads: int) -> float:
    """Terms a second, timed on made-up points."""
    n, seconds = k, 0.0
    while seconds < 0.1:
        n = math.ceil(n * 2 ** (1 / (k + 1)))  # about twice the work
        problem = replace(Problem.build(np.random.default_rng(0).random((n, 2)), k), threads=threads)
        seconds = min(_seconds(search.solve_on_torch, problem, device, Spread()) for _ in range(2))  # one may compile
    return math.comb(n, k) * n / seconds


def _seconds(solve: Callable[..., object], problem: Problem, device: str, settings: Spread) -> float:
    """Of a search, without its distances."""
    start = time.perf_counter() - problem.distance_seconds
    solve(problem, Options(threads=problem.threads, device=device), settings)
    return time.perf_counter() - start - problem.distance_seconds


def _steps(n: int, m: int, k: int) -> int:
    """The terms that the kernel computes, with the padding of vectors and tiles and the adding of lanes."""
    per_prefix = 3 * (ROWS + COLUMNS) // 2  # its ragged tiles and its own row of costs, as measured
    slots = math.comb(m, k) + math.comb(m - 1, k - 1) * per_prefix
    return slots * (-(-n // LANES) + 3) * LANES


@cache
def _per_cell(threads: int) -> float:
    points = np.random.default_rng(0).random((2000, 4))
    distances(points[:9], points[:9], "sqeuclidean")
    start = time.perf_counter()
    cells = distances(points, points[:1000], "sqeuclidean", threads).size
    return (time.perf_counter() - start) / cells


@cache
def _per_step(threads: int, n: int) -> float:
    """Seconds per step of the kernel. It depends on how rows of n fit the caches."""
    m, points = 1000, np.random.default_rng(0).random((max(n, 1000), 4))
    costs = distances(points[:n], points[:m], "sqeuclidean", threads).T

    def trial(count: int) -> float:
        problem = replace(Problem.build(costs, 3, "precomputed"), threads=threads)
        return _seconds(search.solve, problem, "cpu", Spread(ranks=(0, count)))

    set_up, count, most = min(trial(1), trial(1)), 10**9 // n, math.comb(m, 3)
    while (seconds := trial(count) - set_up) < 0.1 and count < most:
        count = min(3 * count, most)
    return max(min(seconds, trial(count) - set_up), 1e-3) / (_steps(n, m, 3) * count / most)
