"""The choice of a device, and what happens when it fails."""

import builtins
import math
import subprocess
import sys
import time

import pytest
import torch
from made_up_gpu import CASE, LOWEST, MEDOIDS, plug_in

import ekm
from ekm.exhaustive import devices
from ekm.exhaustive.gpu import scanner as scanner_module
from ekm.exhaustive.gpu import self_check
from ekm.exhaustive.gpu.torch_kernel import TorchKernel
from ekm.exhaustive.ranking import rank
from ekm.exhaustive.state import Ledger
from ekm.solvers import SOLVERS


@pytest.mark.parametrize("solver", ["ekm", "ekm-torch"])
def test_an_absent_device_is_a_clear_error(solver):
    with pytest.raises(ValueError, match="'cuda:99' is not available"):
        CASE.solve(solver, device="cuda:99")


@pytest.mark.parametrize(("long_job", "gpu_rate", "chosen"), [(10**12, 2.0, "cpu"), (0, 2.0, "cuda"), (0, 0.5, "cpu")])
def test_auto_takes_a_faster_gpu_for_a_long_job_and_tries_it_once(monkeypatch, long_job, gpu_rate, chosen):
    plug_in(monkeypatch, LOWEST)
    trials = []
    monkeypatch.setattr(devices, "LONG_JOB", long_job)
    monkeypatch.setattr(devices, "cpu_rate", lambda *arguments: 1.0)
    monkeypatch.setattr(devices, "torch_rate", lambda n, *where: trials.append(where) or gpu_rate)
    for solution in (CASE.solve("ekm", threads=3), CASE.solve("ekm", threads=3)):
        assert (solution.device, solution.medoids.tolist()) == (chosen, MEDOIDS)
        assert ("torch" in SOLVERS["ekm"].packages(solution.device)) == (chosen == "cuda")
    assert trials == ([] if long_job else [("cuda", 3)])


WITH_A_DRIVER = """
import sys, numpy as np, ekm
from ekm.exhaustive import devices
from ekm.solvers import SOLVERS
devices.has_nvidia_driver = lambda: True
devices._cuda_is_faster = lambda threads: print("trial")
[solver.packages() for solver in SOLVERS.values()]
ekm.warm_up("ekm")
ekm.solve(np.eye(30), 3, "ekm")
ekm.solve(np.eye(300), 6, "ekm", time_limit=0)
print("torch" in sys.modules)
devices.choose_device(devices.LONG_JOB, "auto", 1)
"""


def test_beside_a_driver_only_a_long_search_with_time_to_spare_loads_torch():
    printed = subprocess.run([sys.executable, "-c", WITH_A_DRIVER], capture_output=True, text=True, check=True).stdout
    assert printed.split() == ["False", "trial"]


@pytest.mark.parametrize("solver", ["ekm", "ekm-torch"])
def test_when_the_gpu_fails_under_auto_the_cpu_searches_only_what_is_left(monkeypatch, solver):
    plug_in(monkeypatch, LOWEST)
    self_check.trusted_kernel(torch.device("cuda"))
    monkeypatch.setattr(devices, "_cuda_is_faster", lambda threads: True)
    monkeypatch.setattr(TorchKernel, "range_terms", 60 * 1000)
    monkeypatch.setattr(scanner_module, "feeders", lambda device: 1)
    failing, last, finished = rank(MEDOIDS, 60) // 1000 * 1000 + 1000, math.comb(60, 3), []

    def scan(scanner, ranks, scan=scanner_module.TorchScanner.scan):
        if scanner._kind is not TorchKernel and ranks.start >= failing:
            while sum(map(len, finished)) < failing:  # so that the failure is the last thing that the search hears of
                time.sleep(0.001)
            raise RuntimeError("the card fell off the bus")
        return scan(scanner, ranks)

    monkeypatch.setattr(scanner_module.TorchScanner, "scan", scan)
    finish = Ledger.finish
    monkeypatch.setattr(Ledger, "finish", lambda ledger, done: (finished.append(done), finish(ledger, done)))
    with pytest.warns(RuntimeWarning, match="fell off the bus"):
        solution = CASE.solve(solver, threads=1)
    assert (solution.device, solution.status, solution.medoids.tolist()) == ("cpu", "optimal", MEDOIDS)
    assert failing < last == sum(map(len, finished))


@pytest.mark.parametrize("error", [ImportError("libcudart.so"), OSError("a DLL failed to load")])
def test_auto_ends_on_the_cpu_where_torch_fails_to_import(monkeypatch, error):
    plug_in(monkeypatch, LOWEST)
    usual = builtins.__import__

    def broken(name, *arguments, **keywords):
        if name.endswith("self_check"):
            raise error
        return usual(name, *arguments, **keywords)

    monkeypatch.setattr(builtins, "__import__", broken)
    with pytest.warns(RuntimeWarning, match="Using the CPU"):
        solution = CASE.solve("ekm")
    assert (solution.device, solution.medoids.tolist()) == ("cpu", MEDOIDS)


@pytest.mark.parametrize("solver", ["ekm", "ekm-torch"])
def test_a_matrix_too_large_for_a_named_card_is_refused_and_auto_solves_it(monkeypatch, solver):
    def small_card(kernel, served, *rest):
        if served.shape[1] == len(CASE.X):
            raise torch.OutOfMemoryError("CUDA")
        return LOWEST(kernel, served, *rest)

    plug_in(monkeypatch, small_card)
    monkeypatch.setattr(devices, "_cuda_is_faster", lambda threads: True)
    with pytest.raises(ekm.TooLargeError, match="do not fit on the device 'cuda'"):
        CASE.solve(solver, device="cuda")
    with pytest.warns(RuntimeWarning, match="Using the CPU"):
        solution = CASE.solve(solver, threads=1)
    assert (solution.device, solution.medoids.tolist()) == ("cpu", MEDOIDS)
