"""Scanning rank ranges with torch, on CUDA, MPS or the CPU.

A combination is a prefix and a tail. The device finds each prefix's least total over its tails, as a (min, +)
product in float32, which MPS has too. That only screens: the CPU kernel searches the few prefixes that come within
rounding of the best.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from itertools import chain, combinations
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray

from ...problem import Problem
from ...runtime.machine import free_memory
from ..cpu import Scanner
from ..ranking import Combination, rank, unrank
from .prefixes import Prefixes, by_last_item
from .torch_kernel import TorchKernel

Lows = NDArray[np.float32]
CAP = 2.0  # in units of the best total; a larger cost loses just the same
_UNDERFLOW = 1e-30  # more than all that float32 can lose near zero, in those units
_STALE = 2.0**-40  # a best total below this many units would be lost in that allowance, so it gets a new unit
_BUDGET = 2**28  # bytes at most for the tails, and as many for a batch
_MOST_TAILS = 2**18
_LISTED_ITEMS = 2**19  # of prefixes at a time, which then stay in the cache


class Upload(NamedTuple):
    costs: torch.Tensor  # above each point's least, in units, and capped
    unit: float  # the best total above those least costs when it was made
    kernel: TorchKernel


class TorchScanner(Scanner):
    def __init__(
        self,
        problem: Problem,
        start: Combination,
        device: torch.device,
        kind: type[TorchKernel],
        batch_size: int | None,
    ) -> None:
        super().__init__(problem, start)
        self._kind, self._batch_size = kind, batch_size or math.inf
        # With its index, since "cuda" can mean another card in another thread, and torch 2.4 needs one below.
        self.device = torch.empty(0, device=device).device
        free = int(torch.cuda.mem_get_info(self.device)[0]) if device.type == "cuda" else free_memory()  # MPS shares it
        self._budget, m = min(_BUDGET, free // 8), problem.m
        # Longer tails leave the host fewer prefixes to list, and fill the kernel's tiles where N is small.
        most = max(m, min(_MOST_TAILS, self._budget // (4 * problem.n)))
        self.tail = next((t - 1 for t in range(1, problem.k // 2 + 1) if math.comb(m, t) > most), problem.k // 2)
        # For each last item of a prefix, the first tail in lexicographic order that lies wholly after it.
        self._firsts = [math.comb(m, self.tail) - math.comb(m - 1 - last, self.tail) for last in range(m)]
        self._firsts_there = torch.tensor(self._firsts, dtype=torch.int32, device=self.device)
        self._upload: Upload | None = None

    def scan(self, ranks: range) -> Combination | None:
        m, k = self.problem.m, self.problem.k
        size, items = k - self.tail, m - self.tail
        first, last = (rank(unrank(position, m, k)[:size], items) for position in (ranks[0], ranks[-1]))
        step = max(1, _LISTED_ITEMS // size)
        for start in range(first, last + 1, step):
            prefixes = by_last_item(np.array(unrank(start, items, size)), min(step, last + 1 - start), items)
            lows, unit = self.screen(prefixes)
            # The most promising goes first, since the best that it gives usually excludes all the others.
            leader = int(lows.argmin())
            self._settle(prefixes[[leader]], lows[[leader]], unit, ranks)
            lows[leader] = math.inf
            self._settle(prefixes, lows, unit, ranks)
            if self._stop[0]:
                return None
        return self.best

    def screen(self, prefixes: Prefixes) -> tuple[Lows, float]:
        """Each prefix's least total, and the unit that they are in. The device is read once, at the end."""
        with _threads(self.device, self.problem.threads):
            costs, unit, kernel = self._current_upload()
            padding = kernel.padded_length(len(prefixes)) - len(prefixes)
            padded = np.pad(prefixes, ((0, padding), (0, 0)), "edge") if padding else prefixes
            there, lows = torch.from_numpy(padded).to(self.device), costs.new_zeros(len(padded))
            firsts, start = self._firsts_there.index_select(0, there[:, -1]), 0
            while start < len(prefixes) and not self._stop[0]:
                size = int(min(self._batch_size, kernel.batch_size))
                part, first = slice(start, start + size), self._firsts[prefixes[start, -1]]
                try:
                    lows[part], start = kernel.lowest(_served(costs, there[part]), firsts[part], first), part.stop
                except RuntimeError as error:
                    if size == 1 or not is_out_of_memory(error):
                        raise
                    self._batch_size = size // 2
            return lows.cpu().numpy()[: len(prefixes)], unit

    def limit(self, total: float) -> float:
        """The most that the device can make of this true total.

        No cost is negative, so rounding each of n costs and adding them in any order multiplies their sum by at
        most (1 + 2**-23) ** n. The 8 covers the float64 steps and the rounding of this limit to float32.
        Capping only lowers a total.
        """
        return total * math.exp((self.problem.n + 8) * 2.0**-23) + _UNDERFLOW

    def _settle(self, prefixes: Prefixes, lows: Lows, unit: float, ranks: range) -> None:
        """Search exactly those prefixes that may hold a combination as good as the best."""
        m = self.problem.m
        survivors = np.flatnonzero(lows <= self.limit(self.excess() / unit))
        for position in survivors[np.argsort(lows[survivors], kind="stable")]:
            if self._stop[0] or lows[position] > self.limit(self.excess() / unit):
                return
            prefix = prefixes[position].tolist()
            stop = rank([*prefix, *range(m - self.tail, m)], m) + 1
            start = stop - math.comb(m - 1 - prefix[-1], self.tail)
            super().scan(range(max(start, ranks.start), min(stop, ranks.stop)))

    def _current_upload(self) -> Upload:
        with self._lock:
            unit = self.excess() or 5e-324
            if self._upload is None or unit < self._upload.unit * _STALE:
                self._upload = None  # so that the device never holds two
                scaled = torch.empty(self.columns.shape, dtype=torch.float32, device="cpu")
                with np.errstate(over="ignore"):
                    for column, out in zip(self.columns, scaled.numpy(), strict=True):
                        np.minimum((column - self.floor) / unit, CAP, out=out)
                costs = scaled.to(self.device)
                self._upload = Upload(costs, unit, self._kind(self._tails(costs), self._budget))
            return self._upload

    def _tails(self, costs: torch.Tensor) -> torch.Tensor:
        if self.tail < 2:
            return costs if self.tail else costs.new_full((1, self.problem.n), CAP)  # the empty tail serves nobody
        items = np.fromiter(chain.from_iterable(combinations(range(self.problem.m), self.tail)), dtype=np.int32)
        return _served(costs, torch.from_numpy(items.reshape(-1, self.tail)).to(self.device))


def feeders(device: torch.device) -> int:
    """The threads of a search. On CUDA, one lists and settles its prefixes while the other's are on the device.

    On MPS, two threads that call torch at once can crash it.
    """
    return 2 if device.type == "cuda" else 1


def _served(costs: torch.Tensor, medoids: torch.Tensor) -> torch.Tensor:
    """For each row of medoids, each point's cost."""
    return reduce(torch.minimum, (costs.index_select(0, column) for column in medoids.T))


@contextmanager
def _threads(device: torch.device, count: int) -> Iterator[None]:
    before = torch.get_num_threads()
    torch.set_num_threads(count if device.type == "cpu" else before)
    try:
        yield
    finally:
        torch.set_num_threads(before)


def is_out_of_memory(error: RuntimeError) -> bool:
    """Only CUDA has an exception class for it."""
    signs = ("out of memory", "can't allocate memory", "invalid buffer size")
    return isinstance(error, torch.OutOfMemoryError) or any(sign in str(error).lower() for sign in signs)
