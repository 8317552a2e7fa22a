"""The torch search, on the CPU device."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
import torch
from made_up_gpu import CASE, CPU, LOWEST, MEDOIDS, Watch, plug_in, raising
from oracle import Case, points

import ekm
from ekm.exhaustive.gpu import scanner as scanner_module
from ekm.exhaustive.gpu import self_check
from ekm.exhaustive.gpu.torch_kernel import TorchKernel


def test_two_threads_can_feed_one_device(monkeypatch):
    plug_in(monkeypatch, LOWEST)
    monkeypatch.setattr(TorchKernel, "range_terms", 20_000)
    monkeypatch.setattr(scanner_module, "_LISTED_ITEMS", 30)
    case = Case(np.floor(points(24) * 5), 4)
    assert case.solve("ekm", device="cuda").medoids.tolist() == case.solve("ekm", device="cpu").medoids.tolist()


@pytest.mark.parametrize(
    "error", [torch.OutOfMemoryError("CUDA"), RuntimeError("MPS backend out of memory")], ids=["cuda", "mps"]
)
def test_batches_are_halved_until_they_fit(monkeypatch, error):
    self_check.trusted_kernel(CPU)  # so that a change to the kernel reaches only the search
    sizes = []

    def small_device(kernel, served, *rest):
        sizes.append(len(served))
        if len(served) > 10:
            raise error
        return LOWEST(kernel, served, *rest)

    monkeypatch.setattr(TorchKernel, "lowest", small_device)
    assert CASE.solve("ekm-torch", batch_size=30).medoids.tolist() == MEDOIDS
    assert sizes[:4] == [30, 15, 7, 7]


def test_another_device_error_is_not_taken_for_lack_of_memory(monkeypatch):
    self_check.trusted_kernel(CPU)  # so that a change to the kernel reaches only the search
    monkeypatch.setattr(TorchKernel, "lowest", raising)
    with pytest.raises(RuntimeError, match="device-side"):
        CASE.solve("ekm-torch")


def test_the_device_sees_no_float64_is_read_once_and_leaves_the_cpu_almost_nothing(monkeypatch):
    scanner, settled = scanner_module.TorchScanner(ekm.Problem.build(CASE.X, 3), (0, 1, 2), CPU, TorchKernel, 16), []
    monkeypatch.setattr(
        scanner_module.Scanner, "scan", lambda *given, scan=scanner_module.Scanner.scan: settled.append(scan(*given))
    )
    with Watch() as watch:
        assert list(scanner.scan(range(34220))) == MEDOIDS
    names, kinds, _ = zip(*watch.calls, strict=True)
    assert names.count("amin") > 100 and len(settled) == 1
    assert sum(name in ("cpu", "item", "tolist", "__bool__", "__float__", "__int__") for name in names) == 1
    assert torch.float64 not in kinds


def test_a_dozen_thread_counts_in_one_process_all_run_the_same_kernel():
    before = torch.get_num_threads()
    solutions = [CASE.solve("ekm-torch", device="cpu", threads=threads) for threads in range(1, 13)]
    assert {(s.backend, *s.medoids) for s in solutions} == {("torch", *MEDOIDS)}
    assert torch.get_num_threads() == before


def test_the_free_memory_is_asked_of_an_indexed_device(monkeypatch):
    asked = []
    monkeypatch.setattr(torch, "empty", lambda *_, device: SimpleNamespace(device=torch.device(device.type, 0)))
    monkeypatch.setattr(torch, "tensor", lambda *_, **keywords: None)
    monkeypatch.setattr(torch.cuda, "mem_get_info", lambda device: asked.append(device.index) or (2**30, 2**30))
    scanner_module.TorchScanner(ekm.Problem.build(CASE.X, 3), (0, 1, 2), torch.device("cuda"), TorchKernel, None)
    assert asked == [0]


@pytest.mark.parametrize(("m", "k"), [(600, 2), (200, 3), (45, 5)])
def test_a_search_uses_few_shapes_since_mps_compiles_a_graph_for_each(m, k):
    problem, count = ekm.Problem.build(points(8, m), k, "precomputed"), math.comb(m, k)
    scanner = scanner_module.TorchScanner(problem, tuple(range(k)), CPU, TorchKernel, None)
    with Watch() as watch:
        for part in range(30):
            scanner.scan(range(count * part // 30, count * (part + 1) // 30))
    assert len(watch.shapes) < 120
    assert scanner.best == tuple(ekm.solve(points(8, m), k, "ekm", "precomputed").medoids)
