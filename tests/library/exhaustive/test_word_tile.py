import os
import platform
import subprocess
import sys

import pytest
from oracle import points

import ekm

WORDS = """
import numba, numpy as np, ekm
from ekm.exhaustive.word_tile import word_survivors
tile = numba.njit(lambda a, limit: word_survivors(a, 0, a, 0, 0, limit))
print(*ekm.solve(np.random.default_rng(0).random((1100, 260)), 3, "ekm", "precomputed", threads=1).medoids)
print(tile(np.repeat(np.arange(1, 5, dtype=np.uint16), 32).reshape(4, 32), 32))
print(tile.inspect_asm(tile.signatures[0]))
"""


@pytest.mark.skipif(platform.machine() != "x86_64", reason="AVX2 is an x86 extension")
def test_the_kernel_is_vectorised_and_right_with_avx2_alone():
    only_avx2 = {**os.environ, "NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2"}
    printed = subprocess.check_output([sys.executable, "-c", WORDS], env=only_avx2, text=True)
    medoids, passed, assembly = printed.split("\n", 2)
    assert medoids.split() == list(map(str, ekm.solve(points(1100, 260), 3, "ekm", "precomputed", threads=1).medoids))
    assert int(passed) == 0b0101_0111  # the pairs that hold the row of ones
    for instruction in ("vpminuw", "vpaddusw"):
        assert sum(instruction in line and "ymm" in line for line in assembly.splitlines()) >= 8
    assert "zmm" not in assembly
