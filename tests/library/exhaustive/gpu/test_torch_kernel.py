import numpy as np
import pytest
import torch
from made_up_gpu import Watch
from oracle import points

from ekm.exhaustive.gpu.torch_kernel import TorchKernel


def test_the_torch_kernels_temporaries_stay_within_a_small_budget():
    tails, budget = torch.tensor(points(700, 300), dtype=torch.float32), 2**19
    kernel = TorchKernel(tails, budget)
    served = tails[: kernel.batch_size]
    with Watch() as watch:
        lows = kernel.lowest(served, torch.arange(len(served)) + 1, 1)
    made = {name: size for name, _, size in sorted(watch.calls, key=lambda call: call[2]) if name != "__getitem__"}
    assert kernel.batch_size > 1 and made["minimum"] + made["new_empty"] + 3 * served.nbytes <= budget
    expected = [np.minimum(row, tails[p + 1 :].numpy()).sum(axis=1).min() for p, row in enumerate(served.numpy())]
    assert lows.numpy() == pytest.approx(expected, rel=1e-5)
