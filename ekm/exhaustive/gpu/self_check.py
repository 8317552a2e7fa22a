"""Finding a torch device, and checking its kernel against the CPU before the first search."""

import logging
import math
import os
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from importlib.util import find_spec
from itertools import combinations

import numpy as np
import torch

from ...errors import DeviceError, warn_of_cpu
from ...problem import Problem
from ..cpu import Scanner
from .prefixes import by_last_item
from .scanner import CAP, TorchScanner, feeders
from .torch_kernel import TorchKernel


def find_device(name: str) -> torch.device:
    """``auto`` is CUDA if that is present and passes its check, or else the CPU."""
    if name == "auto":
        try:
            if torch.cuda.is_available():
                trusted_kernel(torch.device("cuda"))
                return torch.device("cuda")
        except DeviceError as error:
            warn_of_cpu(error)
        return torch.device("cpu")
    device = torch.device(name)
    present = {"cpu": 1, "cuda": torch.cuda.device_count(), "mps": int(torch.backends.mps.is_available())}
    if (device.index or 0) >= present[device.type]:
        raise ValueError(f"the device {name!r} is not available to torch on this machine; use the device 'cpu'")
    return device


def trusted_kernel(device: torch.device) -> type[TorchKernel]:
    kind, fault = tested_kernel(device)
    if fault:
        raise DeviceError(f"the device '{device}' failed its self-check: its {kind.name} kernel {fault}")
    return kind


@cache
def tested_kernel(device: torch.device) -> tuple[type[TorchKernel], str | None]:
    """The best kernel that runs on this device, and what is wrong with it, if anything."""
    interpreted = device.type == "cpu" and os.environ.get("TRITON_INTERPRET") == "1"
    if (device.type == "cuda" or interpreted) and find_spec("triton"):
        try:
            from .triton_kernel import TritonKernel

            return TritonKernel, _fault(device, TritonKernel)
        except Exception as error:  # an old Triton or card, or no C compiler; each raises a type of its own
            logging.getLogger("ekm").warning("Triton cannot run here (%s), so a slower torch kernel will", error)
    try:
        return TorchKernel, _fault(device, TorchKernel)
    except RuntimeError as error:
        return TorchKernel, f"raised an error ({error})"


def _fault(device: torch.device, kind: type[TorchKernel]) -> str | None:
    """Solve a case with ties, differences below float32's resolution, uneven scales, ragged tiles and batches."""
    n, m, k, random = 19, 26, 4, np.random.default_rng(0)
    costs = (random.integers(0, 5, (n, m)) + 1e-10 * random.random((n, m))) * random.uniform(0.1, 10, (n, 1))
    problem, start = Problem.build(np.hstack([costs[:, 3:], costs[:, 3:6]]), k, "precomputed"), tuple(range(k))
    scanner, ranks = TorchScanner(problem, start, device, kind, batch_size=100), range(math.comb(m, k))
    # A right answer can be luck, so every prefix's total must be within the rounding bound too.
    size, items = k - scanner.tail, m - scanner.tail
    prefixes = by_last_item(np.arange(size), math.comb(items, size), items)
    lows, unit = scanner.screen(prefixes)
    scaled = np.minimum((problem.columns - scanner.floor) / unit, CAP)
    for prefix, low in zip(prefixes.tolist(), lows.tolist(), strict=True):
        whole = [[*prefix, *tail] for tail in combinations(range(prefix[-1] + 1, m), scanner.tail)]
        true = scaled[whole].min(axis=1).sum(axis=1).min()
        if not (low <= scanner.limit(true) and true <= scanner.limit(low)):
            return f"gave a total of {low:.9g} where the CPU gives {true:.9g}"
    with ThreadPoolExecutor(feeders(device)) as pool:  # as in a search
        list(pool.map(scanner.scan, [ranks[: len(ranks) // 2], ranks[len(ranks) // 2 :]]))
    theirs, ours = scanner.best, Scanner(problem, start).scan(ranks)
    return None if theirs == ours else f"chose the medoids {theirs} where the CPU chooses {ours}"
