"""The (min, +) product as one tiled Triton kernel. Neither its terms nor its totals reach memory."""

import math

import torch
import triton
import triton.language as tl
from torch.nn.functional import pad

from .torch_kernel import TorchKernel

# One warp holds a tile's totals in registers, 8 x 8 to a thread, so four vector loads serve 64 minima.
TILE = {"ROWS": 8, "COLUMNS": 256}
WARPS = 1
_ALIGNED = 16  # Triton vectorises where sizes are multiples of this, and compiles anew where they are not


@triton.jit(do_not_specialize=["points", "count"])  # type: ignore[untyped-decorator]
def lowest_totals(  # type: ignore[no-untyped-def]
    served, tails, firsts, lows, points, count, height, width, start, ROWS: tl.constexpr, COLUMNS: tl.constexpr
):
    """``served`` is points x height and ``tails`` is points x width. Both are padded, since masked loads spill."""
    tiles_down = height // ROWS  # neighbouring programs share their tails, through the cache
    top, left = tl.program_id(0) % tiles_down * ROWS, start + tl.program_id(0) // tiles_down * COLUMNS
    if left + COLUMNS > tl.load(firsts + top):
        rows, columns = top + tl.arange(0, ROWS), left + tl.arange(0, COLUMNS)
        totals = tl.zeros((ROWS, COLUMNS), tl.float32)
        while points > 0:  # Triton 3.6 cannot interpret range(points) on NumPy 2.4
            # Shaped after one load and before the other, so that both vectorise and need no shared memory.
            totals += tl.minimum(tl.load(served + rows)[:, None], tl.load(tails + columns[None, :]))
            served += height  # pointers have 64 bits, where the offset point * height would overflow
            tails += width
            points -= 1
        real = (columns[None, :] >= tl.load(firsts + rows)[:, None]) & (columns[None, :] < count)
        tl.atomic_min(lows + rows, tl.min(tl.where(real, totals, float("inf")), axis=1), sem="relaxed")


class TritonKernel(TorchKernel):
    name = "triton (interpreted)" if triton.knobs.runtime.interpret else "triton"
    range_terms = 2 * 10**11

    def __init__(self, tails: torch.Tensor, budget: int) -> None:
        self._count, n = tails.shape
        self._tails = _by_point(tails, TILE["COLUMNS"])
        self.batch_size = max(1, min(budget // (12 * n), 2**17))  # which keeps the programs far below 2**31

    def padded_length(self, prefixes: int) -> int:
        return prefixes  # one compiled kernel takes every size

    def lowest(self, served: torch.Tensor, firsts: torch.Tensor, start: int) -> torch.Tensor:
        size, served = len(served), _by_point(served, _ALIGNED)
        (points, height), width = served.shape, self._tails.shape[1]
        firsts, lows = pad(firsts, (0, height - size), value=width), served.new_full((height,), math.inf)
        start -= start % TILE["COLUMNS"]
        programs = height // TILE["ROWS"] * ((width - start) // TILE["COLUMNS"])
        with torch.cuda.device(served.get_device()):  # Triton launches on the current card
            arguments = served, self._tails, firsts, lows, points, self._count, height, width, start
            lowest_totals[(programs,)](*arguments, **TILE, num_warps=WARPS)
        return lows[:size]


def _by_point(costs: torch.Tensor, multiple: int) -> torch.Tensor:
    """Transposed, with zeros to fill the rows to this multiple."""
    count, n = costs.shape
    padded = costs.new_zeros((n, count + -count % multiple))
    padded[:, :count] = costs.T
    return padded
