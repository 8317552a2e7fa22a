"""The bounded search with many medoids on many points: against FasterPAM, its certificate, and its growth."""

import json
import time
from collections.abc import Iterator

import numpy as np

import ekm
from ekm.distances.pairwise import distances
from ekm.runtime.machine import cores

from .context import Bench, python

_METRIC = "floor-euclidean"
_PUBLISHED_SECONDS = 127  # for sw24978 at K = 5,000, on another machine
_GROWTH = """
import json, numpy as np, psutil, ekm
from benchmarks.context import peak_bytes
from benchmarks.wide import longest_silence
ekm.warm_up("ekm-bounded")
X, start = np.random.default_rng(0).random(({n}, 2)), psutil.Process().memory_info().rss
solution, silence = longest_silence(X, {n} // 10, gap=0.001)
print(json.dumps([solution.seconds, (peak_bytes() - start) / 2**20, silence]))
"""


def large_k(context: Bench) -> Iterator[str]:
    ekm.warm_up("ekm-bounded")
    X = context.library.load("sw24978").values
    yield from _against_fasterpam(X)
    solution, start = ekm.solve(X, 5000, metric=_METRIC, certificate=True), time.perf_counter()
    verdict = ekm.verify(X, solution.certificate)
    yield (
        f"sw24978, K = 5,000: {solution.objective:,.0f} is {solution.status} in {solution.seconds:.1f} s (target "
        f"{_PUBLISHED_SECONDS}); verified in {time.perf_counter() - start:.1f} s: {verdict.reason}"
    )
    small, large = (json.loads(python(_GROWTH.format(n=n))) for n in (25_000, 250_000))
    yield (
        f"25,000 to 250,000 uniform points, K = N / 10, to a gap of 0.1%: {small[0]:.1f} s to {large[0]:.1f} s = "
        f"{large[0] / small[0]:.1f} times (target 15); {small[1]:.0f} MiB to {large[1]:.0f} MiB above start-up = "
        f"{large[1] / small[1]:.1f} times (target 12); silent for {large[2]:.1f} s at most"
    )


def _against_fasterpam(X: np.ndarray) -> Iterator[str]:
    """Its float32 matrix counts towards its time. It is made in blocks, which halves the memory."""
    import kmedoids

    start, matrix = time.perf_counter(), np.empty((len(X), len(X)), dtype=np.float32)
    for first in range(0, len(X), 500):
        matrix[first : first + 500] = distances(X, X[first : first + 500], _METRIC, cores())
    matrix_seconds = time.perf_counter() - start
    for k in (1000, 5000):
        start = time.perf_counter()
        medoids = kmedoids.fasterpam(matrix, k, random_state=0, n_cpu=cores()).medoids
        seconds = matrix_seconds + time.perf_counter() - start
        ours, theirs = (
            ekm.solve(X, k, metric=_METRIC, time_limit=seconds),
            ekm.Problem.build(X, k, _METRIC).objective(medoids),
        )
        yield (
            f"sw24978, K = {k:,}, in FasterPAM's {seconds:.1f} s: {ours.objective / theirs - 1:+.3%} against its "
            f"answer, with a gap of {1 - ours.lower_bound / ours.objective:.3%} (targets: below 0, and under 1%)"
        )
