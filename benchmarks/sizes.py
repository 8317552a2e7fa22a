"""The bounded search under size limits: equal clusters of points in two dimensions."""

import json
import time
from collections.abc import Iterator, Sequence

import numpy as np

import ekm
from ekm.assignment.transportation import Sizes, transport
from ekm.solution import Floats
from ekm.solvers import warm_up

from .context import Bench, best_seconds, python

_SECONDS, _MIP_SECONDS = 60, 120
_UNEVEN = (100, 150, 200, 250, 300)


def sample(kind: str, n: int, k: int, seed: int = 0) -> Floats:
    """Uniform on a square, or groups of unit variance around centres that are uniform on one of side 20."""
    random = np.random.default_rng(seed)
    if kind == "uniform":
        return random.random((n, 2))
    groups = np.repeat(np.arange(k), random.permutation(_UNEVEN)) if kind == "uneven" else np.arange(n) % k
    return np.asarray(random.uniform(-10, 10, (k, 2))[groups] + random.normal(size=(n, 2)))


def solve(
    kind: str, n: int, k: int, seed: int = 0, solver: str = "ekm-bounded", seconds: int = _SECONDS
) -> ekm.Solution:
    return ekm.solve(sample(kind, n, k, seed), k, solver, min_size=n // k, max_size=n // k, time_limit=seconds)


def outcome(solutions: Sequence[ekm.Solution]) -> str:
    return ", ".join(
        f"proven in {s.seconds:.3g} s" if s.status == "optimal" else f"gap {1 - (s.lower_bound or 0) / s.objective:.2%}"
        for s in solutions
    )


_LARGE = """
import json
from benchmarks.context import peak_bytes
from benchmarks.sizes import outcome, solve, warm_up
warm_up("ekm-bounded", size_limited=True)
text = outcome([solve({kind!r}, 5000, 10)])
print(json.dumps([text, peak_bytes()]))
"""


def size_limits(context: Bench) -> Iterator[str]:
    warm_up("ekm-bounded", size_limited=True)
    for kind in ("uniform", "gaussian"):
        ours, mip = solve(kind, 450, 3), solve(kind, 450, 3, solver="highs", seconds=_MIP_SECONDS)
        seconds = mip.seconds if mip.status == "optimal" else _MIP_SECONDS
        theirs = f"{seconds:.3g} s" + ("" if mip.status == "optimal" else ", a time-out")
        yield f"{kind}, N = 450, K = 3: {outcome([ours])} = {seconds / ours.seconds:.0f} times highs ({theirs})"
        yield f"{kind}, N = 1000, K = 5: {outcome([solve(kind, 1000, 5)])}"
        text, peak = json.loads(python(_LARGE.format(kind=kind)))
        yield f"{kind}, N = 5000, K = 10: {text}, with a peak of {peak / 2**20:.0f} MiB"
    yield f"groups of 100 to 300, K = 5, five seeds: {outcome([solve('uneven', 1000, 5, seed) for seed in range(5)])}"
    yield from _hard_cases()


def _hard_cases() -> Iterator[str]:
    def under_a_second(points: Floats, k: int, **rules: object) -> str:
        start = time.perf_counter()
        solution = ekm.solve(points, k, time_limit=1, **rules)
        return f"{solution.status} after {time.perf_counter() - start:.2f} s, under a limit of 1 s"

    yield f"uniform, N = 4000, K = 800: {under_a_second(sample('uniform', 4000, 1), 800, min_size=5, max_size=5)}"
    many, sites = sample("uniform", 2_000_000, 1), sample("uniform", 100, 1, seed=1)
    outcome_of_many = under_a_second(many[:200_000], 5, candidates=sites, max_size=44_000)
    yield f"uniform, N = 200,000, 100 candidates, K = 5: {outcome_of_many}"

    def assigning(n: int) -> float:
        costs = ((sites[:5, None] - many[:n]) ** 2).sum(axis=2)
        return best_seconds(lambda: transport(costs, Sizes(0, 22 * n // 100)), trials=2)

    small, large = assigning(200_000), assigning(2_000_000)
    yield f"one such assignment: {small:.2f} s; of ten times the points: {large:.1f} s = {large / small:.1f} times"

    angles = 2 * np.pi * np.arange(11) / 11
    ring = 10 * np.column_stack([np.cos(angles), np.sin(angles)])
    rings = np.vstack([ring[:count] + np.array([1000 * place, 0]) for place, count in enumerate((11, 11, 5))])
    ours, mip = (ekm.solve(rings, 8, solver, min_size=3, time_limit=_SECONDS) for solver in ("ekm-bounded", "highs"))
    yield f"three rings, N = 27, K = 8: {outcome([ours])}; highs: {outcome([mip])}"
