"""The (min, +) product in plain torch: for MPS, for CUDA without Triton, and for the CPU.

MPS compiles a graph for each new shape of an operation. So lengths that vary are rounded up to a power of two.
"""

import math

import torch

_CACHE_BYTES = 2**19  # of terms at a time on a CPU, for each thread
_CPU_PREFIXES, _GPU_PREFIXES = 32, 256  # to a batch, all of which pay for the tails of the first
_FEWEST_BLOCKS, _LEAST_BLOCK = 16, 32  # a batch pays for whole blocks of tails, so they are kept short


class TorchKernel:
    """Holds the costs of the tails, one row each. A call's temporaries stay within ``budget`` bytes."""

    name = "torch"
    range_terms = 10**10  # to a range of ranks, which is the unit of progress

    def __init__(self, tails: torch.Tensor, budget: int) -> None:
        count, n = tails.shape
        # Half of the budget is for a batch's costs, totals and mask, and half for one block of its terms.
        fitting = max(1, budget // 2 // (12 * n + 5 * count))
        self.batch_size = min(fitting, _CPU_PREFIXES if tails.is_cpu else _GPU_PREFIXES)
        room = min(budget // 2, _CACHE_BYTES * torch.get_num_threads()) if tails.is_cpu else budget // 2
        self._block = max(1, min(room // (4 * n * self.batch_size), max(count // _FEWEST_BLOCKS, _LEAST_BLOCK)))
        self._tails = tails

    def padded_length(self, prefixes: int) -> int:
        """How long a list of prefixes is made, by repeating the last, so that every batch of it is full."""
        return _power_of_two(prefixes + self.batch_size)

    def lowest(self, served: torch.Tensor, firsts: torch.Tensor, start: int) -> torch.Tensor:
        """For each prefix p, the least ``minimum(served[p], tails[t]).sum()`` over all ``t >= firsts[p]``.

        ``firsts`` ascends from ``start``.
        """
        count = len(self._tails)
        blocks = -(-(count - start) // self._block)  # counted from the last tail
        top = max(0, count - _power_of_two(blocks) * self._block)
        totals = served.new_empty((count - top, len(served)))
        for end in range(count, start, -self._block):
            begin = max(0, end - self._block)
            sums = torch.minimum(self._tails[begin:end, None], served).sum(dim=2)
            totals[begin - top : end - top] = sums  # a list of small results would fragment the heap
        too_early = torch.arange(top, count, device=served.device)[:, None] < firsts
        return totals.masked_fill_(too_early, math.inf).amin(dim=0)


def _power_of_two(least: int) -> int:
    return 1 << (least - 1).bit_length()
