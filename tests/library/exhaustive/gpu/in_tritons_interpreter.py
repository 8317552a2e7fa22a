"""Run by test_triton_kernel.py in a process of its own, since Triton reads TRITON_INTERPRET when it is imported."""

import mmap

import numpy as np
import pytest
import torch
from hypothesis import given, settings
from oracle import cases

import ekm
from ekm.exhaustive.gpu import triton_kernel
from ekm.exhaustive.gpu.triton_kernel import TILE, TritonKernel
from ekm.experiments.cli.check_device import hard_cases
from ekm.solvers import SOLVERS

HARD = dict(hard_cases(most_terms=0))


@pytest.mark.parametrize("title", HARD)
def test_a_whole_search_gives_the_cpu_kernels_medoids(title):
    ours, theirs = (ekm.solve(**HARD[title], solver=solver) for solver in ("ekm", "ekm-torch"))
    assert (ours.backend, theirs.backend, theirs.status) == ("numba", "triton (interpreted)", "optimal")
    assert theirs.medoids.tolist() == ours.medoids.tolist()
    assert {"torch", "triton"} <= set(SOLVERS["ekm-torch"].packages(theirs.device, theirs.backend))


@settings(max_examples=25)
@given(case=cases(most=9, most_k=5))
def test_the_answer_is_the_first_best_combination(case):
    solution = case.solve("ekm-torch", batch_size=20)
    assert (solution.backend, solution.medoids.tolist()) == ("triton (interpreted)", case.best()[1])


@pytest.mark.parametrize(("size", "count", "start"), [(1, 1, 0), (17, 256, 200), (35, 513, 255), (16, 600, 256)])
def test_ragged_edges_are_right_and_need_no_second_variant(monkeypatch, size, count, start):
    random, launches = np.random.default_rng(0), []
    served, tails = (random.random((rows, 3), dtype=np.float32) for rows in (size, count))
    firsts = np.sort(random.integers(start, count, size, dtype=np.int32))
    run = triton_kernel.lowest_totals.run
    monkeypatch.setattr(triton_kernel.lowest_totals, "run", lambda *a, **k: (launches.append(a), run(*a, **k)))
    lows = TritonKernel(torch.tensor(tails), 2**20).lowest(torch.tensor(served), torch.tensor(firsts), start)
    expected = [np.minimum(row, tails[first:]).sum(axis=1).min() for row, first in zip(served, firsts, strict=True)]
    assert lows.numpy() == pytest.approx(expected, rel=1e-6)
    (launch,) = launches
    assert not any(value % 16 for value in (*(tensor.data_ptr() for tensor in launch[:4]), *launch[6:]))


def test_offsets_go_past_31_bits():
    """Rows of 2**30 floats, of which only the pages at their starts are ever touched."""
    stride, points, rows, columns = 2**30, 4, TILE["ROWS"], TILE["COLUMNS"]
    flags = mmap.MAP_PRIVATE | getattr(mmap, "MAP_NORESERVE", 0x4000)
    costs = np.frombuffer(mmap.mmap(-1, 4 * stride * points, flags), dtype=np.float32).reshape(points, stride)
    costs[:, :columns] = np.random.default_rng(0).random((points, columns))
    corner, lows = torch.from_numpy(costs[0, :columns]), torch.full((rows,), np.inf)
    firsts = torch.full((rows,), rows, dtype=torch.int32)
    triton_kernel.lowest_totals[(1,)](corner, corner, firsts, lows, points, columns, stride, stride, 0, **TILE)
    expected = np.minimum(costs[:, :rows, None], costs[:, None, rows:columns]).sum(axis=0).min(axis=1)
    assert lows.numpy() == pytest.approx(expected, rel=1e-6)
