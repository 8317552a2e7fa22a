"""The (min, +) product in plain torch: for MPS, for CUDA without Triton, and for the CPU."""

import math

import torch

_CACHE_BYTES = 2**19  # of terms at a time on a CPU, for each thread
_CPU_PREFIXES, _GPU_PREFIXES = 32, 256  # to a batch, all of which pay for the tails of the first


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
        self._tails, self._block = tails, max(1, room // (4 * n * self.batch_size))

    def lowest(self, served: torch.Tensor, firsts: torch.Tensor, start: int) -> torch.Tensor:
        """For each prefix p, the least ``minimum(served[p], tails[t]).sum()`` over all ``t >= firsts[p]``.

        ``firsts`` ascends from ``start``.
        """
        tails = self._tails[start:, None]
        totals = served.new_empty((len(tails), len(served)))
        for block, out in zip(torch.split(tails, self._block), torch.split(totals, self._block), strict=True):
            out.copy_(torch.minimum(block, served).sum(dim=2))  # a list of small results would fragment the heap
        too_early = torch.arange(start, len(self._tails), device=served.device)[:, None] < firsts
        return totals.masked_fill_(too_early, math.inf).amin(dim=0)
