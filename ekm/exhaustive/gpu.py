"""Scanning rank ranges with torch, on CUDA, MPS or the CPU.

The device screens in float32, which MPS has too: a batch of prefixes with all later candidates is one (min, +)
product. The few prefixes that come within the rounding bound of the best go back to the host, once per
range, to be settled exactly.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import torch

from ..jit import compiled
from ..machine import free_memory
from ..options import Options
from ..problem import Problem
from ..solution import Indices
from .cpu import Scanner
from .minplus import Product, by_cdist, fused
from .ranking import Combination, rank, unrank

WORTH_COMPILING = 5 * 10**10  # terms
_CAP = 2.0  # in units of the best total; a larger cost loses just the same


class TorchScanner(Scanner):
    def __init__(self, problem: Problem, start: Combination, options: Options, batch_size: int | None) -> None:
        self.device = _device(options.device)
        super().__init__(problem, start)
        n, m, on_cpu = problem.n, problem.m, self.device.type == "cpu"
        self._threads = options.threads
        self._product: Product = by_cdist
        # Compiling cannot be cut short, so a tight time limit rules it out.
        if math.comb(m, problem.k) * n >= WORTH_COMPILING and options.seconds_left > 25:
            with _threads(self._threads):
                self._product = fused(self.device, self._threads)
        self._costs, self._unit = torch.empty(0), math.inf
        # A range holds at most 2**18 prefixes or so, and a batch takes a fraction of a second.
        self.chunk_size = min((10**10 if on_cpu else 10**11) // n, 2**18 * max(1, (m - problem.k) // problem.k))
        fitting = _free_bytes(self.device) // (4 * 4 * (2 * n + 4 * m))
        brief = (2**27 if on_cpu else 2**33) // (n * m)
        self.batch_size = batch_size or max(1, min(fitting, max(brief, 32), 4096))

    def scan(self, ranks: range) -> Combination | None:
        m, k = self.problem.m, self.problem.k
        first, last = (np.array(unrank(position, m, k)[:-1], dtype=np.int64) for position in (ranks[0], ranks[-1]))
        prefixes = _prefixes(first, last, m - 1)
        # The two end prefixes reach outside the range, so they must not set the device's running best.
        inner = prefixes[1:-1]
        for prefix in np.concatenate([prefixes[[0, -1]], self._screen_prefixes(inner) if len(inner) else inner]):
            stop = rank([*prefix, m - 1], m) + 1
            start = stop - (m - 1 - int(prefix[-1]) if k > 1 else m)
            if super().scan(range(max(start, ranks.start), min(stop, ranks.stop))) is None:
                return None
        return None if self._stop[0] else self.best

    def _screen_prefixes(self, prefixes: Indices) -> Indices:
        """Those that may complete to a combination as good as the best, the most promising first."""
        prefixes = prefixes[np.argsort(prefixes[:, -1], kind="stable")]  # a batch then shares its candidates
        excess = self._upload()
        with _threads(self._threads):
            on_device = torch.from_numpy(prefixes).to(self.device)
            lows = torch.full((len(prefixes),), math.inf, dtype=torch.float32, device=self.device)
            best = torch.tensor(excess / self._unit * (1 + 1e-6), dtype=torch.float32, device=self.device)
            start = 0
            while start < len(prefixes) and not self._stop[0]:
                part = slice(start, start + self.batch_size)
                try:
                    lows[part], high = self._batch(on_device[part], int(prefixes[start, -1]) + 1)
                except RuntimeError as error:
                    if self.batch_size == 1 or not _out_of_memory(error):
                        raise
                    self.batch_size //= 2
                    continue
                best, start = torch.minimum(best, high), part.stop
            low = torch.where(lows <= best, lows, math.inf).cpu().numpy()
        return prefixes[np.argsort(low, kind="stable")[: np.isfinite(low).sum()]]

    def _batch(self, prefixes: torch.Tensor, first: int) -> tuple[torch.Tensor, torch.Tensor]:
        """A lower bound on each prefix's best total, and an upper bound on the batch's."""
        served = self._costs[prefixes[:, 0]]
        for place in range(1, prefixes.shape[1]):
            served = torch.minimum(served, self._costs[prefixes[:, place]])
        both = served.sum(dim=1)[:, None] + self._sums[first:]
        totals = self._product(served, self._costs[first:])
        # Three float32 sums of n terms, in any order, none above ``both``; the constant covers underflow.
        error = both * math.expm1((self.problem.n + 8) * 2.0**-23) + 1e-20
        repeated = torch.arange(first, self.problem.m, device=self.device) <= prefixes[:, -1:]
        totals = totals.masked_fill(repeated, math.inf)
        return (totals - error).amin(dim=1), (totals + error).amin()

    def _upload(self) -> float:
        """Put the costs on the device, in units of about the best total, and return that total."""
        excess = self.excess()
        if (unit := excess or 5e-324) < self._unit / 4:
            scaled = np.empty(self.columns.shape, dtype=np.float32)
            with np.errstate(over="ignore"):
                for j, column in enumerate(self.columns):
                    scaled[j] = np.minimum((column - self.floor) / unit, _CAP)
            self._costs, self._unit = torch.from_numpy(scaled).to(self.device), unit
            self._sums = self._costs.sum(dim=1)
        return excess


@compiled
def _prefixes(first: Indices, last: Indices, m: int) -> Indices:
    """The combinations of ``range(m)`` from ``first`` to ``last``, inclusive."""
    size, current, count = len(first), first.copy(), 1
    items = [item for item in current]  # noqa: C416 (numba has no list of an array)
    while (current != last).any():
        place = size - 1
        while current[place] == m - size + place:
            place -= 1
        current[place] += 1
        for later in range(place + 1, size):
            current[later] = current[later - 1] + 1
        for item in current:
            items.append(item)
        count += 1
    return np.array(items).reshape(count, size)


@contextmanager
def _threads(count: int) -> Iterator[None]:
    before = torch.get_num_threads()
    torch.set_num_threads(count)
    try:
        yield
    finally:
        torch.set_num_threads(before)


def warm_up(options: Options) -> None:
    with _threads(options.threads):
        fused(_device(options.device), options.threads)


def _device(name: str) -> torch.device:
    if name == "auto":
        name = "cuda" if torch.cuda.is_available() else "cpu"
    device = torch.device(name)
    present = {"cpu": 1, "cuda": torch.cuda.device_count(), "mps": int(torch.backends.mps.is_available())}
    if (device.index or 0) >= present[device.type]:
        raise ValueError(f"the device {name!r} is not available to torch on this machine; use the device 'cpu'")
    return device


def _free_bytes(device: torch.device) -> int:
    return int(torch.cuda.mem_get_info(device)[0]) if device.type == "cuda" else free_memory()  # MPS shares it


def _out_of_memory(error: RuntimeError) -> bool:
    """Only CUDA has an exception class for it."""
    signs = ("out of memory", "can't allocate memory", "invalid buffer size")
    return isinstance(error, torch.OutOfMemoryError) or any(sign in str(error).lower() for sign in signs)
