"""The torch search on the CPU device, and what guards it on any other."""

import builtins
import json
import math
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st
from oracle import Case, points

import ekm
from ekm.exhaustive import devices, search
from ekm.exhaustive.gpu import scanner as scanner_module
from ekm.exhaustive.gpu import self_check
from ekm.exhaustive.gpu.prefixes import by_last_item
from ekm.exhaustive.gpu.torch_kernel import TorchKernel
from ekm.experiments.cli import check_device
from ekm.experiments.cli.main import main
from ekm.solvers import SOLVERS

CASE = Case(points(60), 3)
CPU = torch.device("cpu")
LOWEST = TorchKernel.lowest


@pytest.fixture(scope="module")
def medoids():
    return CASE.solve("ekm").medoids.tolist()


@pytest.fixture
def checked():
    """The self-check is over, so a change to the kernel reaches only the search."""
    self_check.trusted_kernel(CPU)


@pytest.fixture
def unchecked(monkeypatch):
    monkeypatch.setattr(self_check, "tested_kernel", cache(self_check.tested_kernel.__wrapped__))


@pytest.fixture
def gpu_with(monkeypatch, unchecked):
    """Make up a CUDA device. It is the CPU, with this in place of the kernel's ``lowest``."""

    def plug_in(lowest):
        class OnCuda(scanner_module.TorchScanner):
            def __init__(self, problem, start, device, kind, batch_size):
                kind = type("Other", (TorchKernel,), {"lowest": lowest}) if device.type == "cuda" else kind
                super().__init__(problem, start, CPU, kind, batch_size)

        for module in (scanner_module, self_check):
            monkeypatch.setattr(module, "TorchScanner", OnCuda)
        monkeypatch.setattr(self_check, "find_spec", lambda name: None)
        monkeypatch.setattr(torch.cuda, "is_available", lambda: True)
        monkeypatch.setattr(torch.cuda, "device_count", lambda: 1)
        monkeypatch.setattr(torch.cuda, "get_device_name", lambda device: "Made up")
        monkeypatch.setattr(devices, "cuda_present", lambda: True)
        monkeypatch.setattr(devices, "LONG_JOB", 0)
        monkeypatch.setattr(devices, "_cuda_is_faster", cache(devices._cuda_is_faster.__wrapped__))

    return plug_in


def raising(kernel, served, firsts, start):
    raise RuntimeError("device-side assert")


WRONG = {
    "too high": lambda *arguments: LOWEST(*arguments) * 1.0001,
    "too low": lambda *arguments: LOWEST(*arguments) * 0.9999,
    "half precision": lambda kernel, served, *rest: LOWEST(kernel, served.half().float(), *rest),
    "misses a tail": lambda kernel, served, firsts, start: LOWEST(kernel, served, firsts + 1, start),
    "misses a point": lambda kernel, served, *rest: LOWEST(kernel, served * (torch.arange(19) < 18), *rest),
    "nan": lambda *arguments: LOWEST(*arguments) * math.nan,
    "raises": raising,
}


@pytest.mark.parametrize("solver", ["ekm", "ekm-torch"])
def test_an_absent_device_is_a_clear_error(solver):
    with pytest.raises(ValueError, match="'cuda:99' is not available"):
        CASE.solve(solver, device="cuda:99")


@pytest.mark.parametrize("fault", WRONG)
@pytest.mark.parametrize("solver", ["ekm", "ekm-torch"])
def test_a_wrong_kernel_is_an_error_by_name_and_a_warning_under_auto(gpu_with, medoids, solver, fault):
    gpu_with(WRONG[fault])
    with pytest.raises(ekm.DeviceError, match="'cuda' failed its self-check"):
        CASE.solve(solver, device="cuda")
    with pytest.warns(RuntimeWarning, match="Using the CPU"):
        solution = CASE.solve(solver)
    assert (solution.device, solution.medoids.tolist()) == ("cpu", medoids)


def test_where_triton_cannot_run_the_torch_kernel_does_and_says_so(monkeypatch, gpu_with, medoids, caplog):
    gpu_with(LOWEST)
    monkeypatch.setattr(self_check, "find_spec", lambda name: True)
    monkeypatch.setitem(sys.modules, "ekm.exhaustive.gpu.triton_kernel", None)
    solution = CASE.solve("ekm", device="cuda")
    assert (solution.backend, solution.medoids.tolist()) == ("torch", medoids)
    assert "Triton cannot run" in caplog.text


@pytest.mark.parametrize(("long_job", "gpu_rate", "chosen"), [(10**12, 2.0, "cpu"), (0, 2.0, "cuda"), (0, 0.5, "cpu")])
def test_auto_takes_a_faster_gpu_for_a_long_job_and_tries_it_while_warming_up(
    monkeypatch, gpu_with, medoids, long_job, gpu_rate, chosen
):
    gpu_with(LOWEST)
    trials = []
    monkeypatch.setattr(devices, "LONG_JOB", long_job)
    monkeypatch.setattr(devices, "cpu_rate", lambda *arguments: 1.0)
    monkeypatch.setattr(devices, "torch_rate", lambda n, *where: trials.append(where) or gpu_rate)
    ekm.warm_up("ekm", threads=3)
    assert trials == [("cuda", 3)]
    solution = CASE.solve("ekm", threads=3)
    assert (solution.device, solution.medoids.tolist(), len(trials)) == (chosen, medoids, 1)
    assert ("torch" in SOLVERS["ekm"].packages(solution.device)) == (chosen == "cuda")


def test_two_threads_can_feed_one_device(monkeypatch, gpu_with):
    gpu_with(LOWEST)
    monkeypatch.setattr(TorchKernel, "range_terms", 20_000)
    monkeypatch.setattr(scanner_module, "_LISTED_ITEMS", 30)
    case = Case(np.floor(points(24) * 5), 4)
    assert case.solve("ekm", device="cuda").medoids.tolist() == case.solve("ekm", device="cpu").medoids.tolist()


@pytest.mark.parametrize(
    "error", [torch.OutOfMemoryError("CUDA"), RuntimeError("MPS backend out of memory")], ids=["cuda", "mps"]
)
def test_batches_are_halved_until_they_fit(monkeypatch, checked, medoids, error):
    sizes = []

    def small_device(kernel, served, *rest):
        sizes.append(len(served))
        if len(served) > 10:
            raise error
        return LOWEST(kernel, served, *rest)

    monkeypatch.setattr(TorchKernel, "lowest", small_device)
    assert CASE.solve("ekm-torch", batch_size=30).medoids.tolist() == medoids
    assert sizes[:4] == [30, 15, 7, 7]


def test_another_device_error_is_not_taken_for_lack_of_memory(monkeypatch, checked):
    monkeypatch.setattr(TorchKernel, "lowest", raising)
    with pytest.raises(RuntimeError, match="device-side"):
        CASE.solve("ekm-torch")


class Watch(torch.overrides.TorchFunctionMode):
    def __init__(self):
        super().__init__()
        self.calls = []

    def __torch_function__(self, function, types, args=(), kwargs=None):
        result = function(*args, **(kwargs or {}))
        self.calls.append((function.__name__, getattr(result, "dtype", None), getattr(result, "nbytes", 0)))
        return result


def test_the_device_sees_no_float64_is_read_once_and_leaves_the_cpu_almost_nothing(monkeypatch, medoids):
    scanner, settled = scanner_module.TorchScanner(ekm.Problem.build(CASE.X, 3), (0, 1, 2), CPU, TorchKernel, 16), []
    monkeypatch.setattr(
        scanner_module.Scanner, "scan", lambda *given, scan=scanner_module.Scanner.scan: settled.append(scan(*given))
    )
    with Watch() as watch:
        assert list(scanner.scan(range(34220))) == medoids
    names, kinds, _ = zip(*watch.calls, strict=True)
    assert names.count("amin") > 100 and len(settled) == 1
    assert sum(name in ("cpu", "item", "tolist", "__bool__", "__float__", "__int__") for name in names) == 1
    assert torch.float64 not in kinds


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


@given(m=st.integers(1, 9), data=st.data())
def test_any_run_of_prefixes_is_listed_by_its_last_item(m, data):
    listed = list(combinations(range(m), data.draw(st.integers(1, m))))
    run = listed[data.draw(st.integers(0, len(listed) - 1)) :][: data.draw(st.integers(1, 50))]
    assert list(map(tuple, by_last_item(np.array(run[0]), len(run), m))) == sorted(run, key=lambda items: items[-1])


def test_a_dozen_thread_counts_in_one_process_all_run_the_same_kernel(medoids):
    before = torch.get_num_threads()
    solutions = [CASE.solve("ekm-torch", device="cpu", threads=threads) for threads in range(1, 13)]
    assert {(s.backend, *s.medoids) for s in solutions} == {("torch", *medoids)}
    assert torch.get_num_threads() == before


@pytest.fixture
def check(monkeypatch, capsys):
    monkeypatch.setattr(check_device, "_TRIAL_SIZES", (100,))
    monkeypatch.setattr(check_device, "_LARGE_SECONDS", 0)
    return lambda *words: (main(["check-device", *words]), capsys.readouterr())


def test_check_device_compares_and_times_the_cpu(check):
    code, printed = check("cpu", "--json")
    found = json.loads(printed.out)
    assert (code, found["agrees"], found["kernel"], found["cases"]) == (0, True, "torch", 12)
    assert 1e6 < found["terms_per_second"] < found["cpu_terms_per_second"]
    assert found["table1_seconds"] * found["terms_per_second"] > math.comb(5000, 3) * 5000  # WDG alone
    code, printed = check("cpu")
    assert code == 0 and "agree with" in printed.out and printed.out.count("Table 1 is predicted") == 2


@pytest.mark.parametrize("device", ["cuda:99", "gpu"])
def test_check_device_exits_2_without_the_device(check, device):
    code, printed = check(device)
    assert (code, printed.out) == (2, "") and device in printed.err


def test_check_device_finds_the_gpu_and_exits_1_if_it_fails_the_self_check(check, gpu_with):
    gpu_with(WRONG["too high"])
    code, printed = check()
    assert code == 1 and "cuda (Made up)" in printed.out and "DIFFER" in printed.out


def test_check_device_finds_a_fault_that_the_self_check_misses(check, gpu_with):
    gpu_with(lambda kernel, served, *rest: LOWEST(kernel, served, *rest) + (served.shape[1] == 17))
    code, printed = check("cuda", "--json")
    found = json.loads(printed.out)
    assert (code, found["agrees"], len(found["disagreements"])) == (1, False, 1)
    assert found["disagreements"][0].startswith("weights")


def test_check_device_reports_an_error_on_the_device_as_a_disagreement(check, gpu_with):
    gpu_with(lambda kernel, served, *rest: (raising if served.shape[1] == 17 else LOWEST)(kernel, served, *rest))
    code, printed = check("cuda")
    assert code == 1 and "DIFFER" in printed.out and "device-side assert" in printed.out


@pytest.mark.parametrize(("kind", "count"), [("mps", 1), ("cuda", 2)])
def test_one_thread_feeds_mps_and_the_self_check_runs_as_a_search_does(monkeypatch, gpu_with, kind, count):
    gpu_with(LOWEST)
    pools = []
    monkeypatch.setattr(torch.backends.mps, "is_available", lambda: True)
    for module in (self_check, search):
        monkeypatch.setattr(module, "ThreadPoolExecutor", lambda size: pools.append(size) or ThreadPoolExecutor(size))
    CASE.solve("ekm", device=kind)
    assert pools == [count, count]


@pytest.mark.parametrize("error", [ImportError("libcudart.so"), OSError("a DLL failed to load")])
def test_auto_ends_on_the_cpu_where_torch_fails_to_import(monkeypatch, gpu_with, medoids, error):
    gpu_with(LOWEST)
    usual = builtins.__import__

    def broken(name, *arguments, **keywords):
        if name.endswith("self_check"):
            raise error
        return usual(name, *arguments, **keywords)

    monkeypatch.setattr(builtins, "__import__", broken)
    with pytest.warns(RuntimeWarning, match="Using the CPU"):
        ekm.warm_up("ekm")
        solution = CASE.solve("ekm")
    assert (solution.device, solution.medoids.tolist()) == ("cpu", medoids)


@pytest.mark.parametrize("solver", ["ekm", "ekm-torch"])
def test_a_matrix_too_large_for_a_named_card_is_refused_and_auto_solves_it(monkeypatch, gpu_with, medoids, solver):
    def small_card(kernel, served, *rest):
        if served.shape[1] == len(CASE.X):
            raise torch.OutOfMemoryError("CUDA")
        return LOWEST(kernel, served, *rest)

    gpu_with(small_card)
    monkeypatch.setattr(devices, "_cuda_is_faster", lambda threads: True)
    with pytest.raises(ekm.TooLargeError, match="do not fit on the device 'cuda'"):
        CASE.solve(solver, device="cuda")
    with pytest.warns(RuntimeWarning, match="Using the CPU"):
        solution = CASE.solve(solver)
    assert (solution.device, solution.medoids.tolist()) == ("cpu", medoids)


@pytest.mark.parametrize(("build", "cause"), [(None, "built without CUDA"), ("13.0", "newer driver")])
def test_check_device_exits_2_where_there_is_a_driver_but_torch_sees_no_card(monkeypatch, check, build, cause):
    monkeypatch.setattr(devices, "has_nvidia_driver", lambda: True)
    monkeypatch.setattr(torch.cuda, "is_available", lambda: False)
    monkeypatch.setattr(torch.version, "cuda", build)
    code, printed = check()
    assert (code, printed.out) == (2, "") and cause in printed.err


def test_the_free_memory_is_asked_of_an_indexed_device(monkeypatch):
    asked = []
    monkeypatch.setattr(torch, "empty", lambda *_, device: SimpleNamespace(device=torch.device(device.type, 0)))
    monkeypatch.setattr(torch, "tensor", lambda *_, **keywords: None)
    monkeypatch.setattr(torch.cuda, "mem_get_info", lambda device: asked.append(device.index) or (2**30, 2**30))
    scanner_module.TorchScanner(ekm.Problem.build(CASE.X, 3), (0, 1, 2), torch.device("cuda"), TorchKernel, None)
    assert asked == [0]
