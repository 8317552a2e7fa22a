import numpy as np
import pytest
import torch
from oracle import Case, points

import ekm
from ekm.exhaustive import devices, gpu, minplus

CASE = Case(points(60), 3)


@pytest.fixture(scope="module")
def medoids():
    return CASE.solve("ekm").medoids.tolist()


@pytest.mark.parametrize("solver", ["ekm", "ekm-torch"])
def test_an_absent_device_is_a_clear_error(solver):
    with pytest.raises(ValueError, match="'cuda:99' is not available"):
        CASE.solve(solver, device="cuda:99")


@pytest.mark.parametrize(
    "error", [torch.OutOfMemoryError("CUDA"), RuntimeError("MPS backend out of memory")], ids=["cuda", "mps"]
)
def test_batches_are_halved_until_they_fit(monkeypatch, medoids, error):
    sizes = []

    def small_device(a, b):
        sizes.append(len(a))
        if len(a) > 10:
            raise error
        return minplus.by_cdist(a, b)

    monkeypatch.setattr(gpu, "by_cdist", small_device)
    assert CASE.solve("ekm-torch", batch_size=64).medoids.tolist() == medoids
    assert sizes[:5] == [64, 32, 16, 8, 8]


def test_another_device_error_is_not_taken_for_lack_of_memory(monkeypatch):
    def broken(a, b):
        raise RuntimeError("device-side assert")

    monkeypatch.setattr(gpu, "by_cdist", broken)
    with pytest.raises(RuntimeError, match="device-side"):
        CASE.solve("ekm-torch")


def test_the_device_sees_no_float64_and_is_read_once_for_all_batches(medoids):
    calls = []

    class Watch(torch.overrides.TorchFunctionMode):
        def __torch_function__(self, function, types, args=(), kwargs=None):
            result = function(*args, **(kwargs or {}))
            calls.append((function.__name__, getattr(result, "dtype", None)))
            return result

    options = ekm.Options(device="cpu")
    scanner = gpu.TorchScanner(ekm.Problem.build(CASE.X, 3), (0, 1, 2), options, 16)
    with Watch():
        assert list(scanner.scan(range(34220))) == medoids
    names = [name for name, _ in calls]
    assert names.count("cdist") > 100
    assert sum(name in ("cpu", "item", "tolist", "__bool__", "__float__", "__int__") for name in names) == 1
    assert torch.float64 not in {dtype for _, dtype in calls}


def test_the_compiled_product_gives_the_same_medoids(monkeypatch, medoids):
    monkeypatch.setattr(gpu, "WORTH_COMPILING", 0)
    assert CASE.solve("ekm-torch", threads=1).medoids.tolist() == medoids
    assert minplus.fused(torch.device("cpu"), 1) is not minplus.by_cdist


def test_where_torch_cannot_compile_the_product_is_still_right(monkeypatch):
    def no_compiler(*arguments, **keywords):
        raise RuntimeError("no C++ compiler")

    monkeypatch.setattr(torch, "compile", no_compiler)
    product = minplus.fused.__wrapped__(torch.device("cpu"), 1)
    a, b = points(5, 40), points(7, 40, seed=1)
    assert product(torch.tensor(a), torch.tensor(b)).numpy() == pytest.approx(np.minimum(a[:, None], b).sum(axis=2))


@pytest.mark.parametrize(
    ("long_job", "gpu_seconds", "chosen"), [(10**12, 0.1, "cpu"), (0, 0.1, "cuda"), (0, 10.0, "cpu")]
)
def test_auto_takes_a_gpu_only_for_a_long_job_on_which_it_is_faster(monkeypatch, long_job, gpu_seconds, chosen):
    monkeypatch.setattr(devices, "LONG_JOB", long_job)
    monkeypatch.setattr(devices, "cuda_present", lambda: True)
    monkeypatch.setattr(devices, "_seconds", lambda s, _: gpu_seconds if isinstance(s, gpu.TorchScanner) else 1.0)
    assert devices.choose_device(ekm.Problem.build(CASE.X, 3), ekm.Options()) == chosen
