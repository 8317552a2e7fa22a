"""Whether the host could keep ahead of a fast GPU, measured with a stand-in for the device that computes nothing."""

import math
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from importlib.util import find_spec
from typing import Any
from unittest.mock import patch

import ekm
from ekm.exhaustive import search
from ekm.exhaustive.cpu import Scanner
from ekm.exhaustive.settings import Ranged
from ekm.exhaustive.state import Ledger
from ekm.experiments.datasets.synthetic import generate
from ekm.options import Options

from .context import Bench

DEVICE_RATE = 10**13  # terms a second
_OPTIONS = Options(threads=1, device="cpu")


def host_share(context: Bench) -> Iterator[str]:
    """The host's processor time for a whole search, but the distances, over the time that the device would need."""
    if not find_spec("triton"):
        yield "left out, as it needs Triton, which scripts/test installs"
        return
    ekm.warm_up("ekm-torch", "cpu", 1)
    cases = [
        ("WDG", context.library.load("WDG").values, 3, 150),
        ("Gaussian", generate("gaussian", 200, 2, 5, 0).values, 5, 60),
    ]
    for name, points, k, few in cases:
        problem = replace(ekm.Problem.build(points, k), threads=1)
        spacing = _prefixes_per_survivor(ekm.Problem.build(problem.columns[:few].T, k, "precomputed"))
        host = min(_host_seconds(problem, spacing) for _ in range(3))
        device = math.comb(problem.m, k) * problem.n / DEVICE_RATE
        yield (
            f"{name}, N = {problem.n}, K = {k}, settling 1 prefix in {spacing:,}: the host takes {host:.3g} s "
            f"= {host / device:.0%} of the {device:.3g} s of a device of {DEVICE_RATE:.0e} terms/s"
        )


def _prefixes_per_survivor(problem: ekm.Problem) -> int:
    """In a real search among a few of the candidates. Its share of survivors is taken for the whole problem's."""
    with patch.object(Scanner, "scan", autospec=True, side_effect=Scanner.scan) as settle:
        search.on_torch(replace(problem, threads=1), _OPTIONS, Ledger.open(problem, Ranged()))
    tail = problem.k // 2
    return math.comb(problem.m - tail, problem.k - tail) // settle.call_count


def _host_seconds(problem: ekm.Problem, spacing: int) -> float:
    """All the code of a search on CUDA runs, but the device's gathers copy no points and its kernel only marks."""
    from ekm.exhaustive.gpu import scanner as scanner_module
    from ekm.exhaustive.gpu import self_check, triton_kernel

    gather, seen = scanner_module._served, 0

    def gather_nothing(costs: Any, medoids: Any) -> Any:
        return gather(costs[:, :0], medoids[:1]).expand(len(medoids), 0)

    def launch(served: Any, tails: Any, firsts: Any, lows: Any, *sizes: int, **tile: int) -> None:
        nonlocal seen
        lows[-seen % spacing :: spacing] = 0  # a total of 0 survives any screen
        seen += len(lows)

    class StandIn(triton_kernel.TritonKernel):
        def __init__(self, tails: Any, budget: int) -> None:
            super().__init__(tails.new_zeros((1, problem.n)), budget)

    with (
        patch.object(self_check, "trusted_kernel", lambda device: StandIn),
        patch.object(scanner_module, "_served", gather_nothing),
        patch.object(triton_kernel, "lowest_totals", defaultdict(lambda: launch)),
    ):
        start = time.process_time()
        search.on_torch(problem, _OPTIONS, Ledger.open(problem, Ranged()))
        return time.process_time() - start
