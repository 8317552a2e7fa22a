import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import torch
from made_up_gpu import CASE, LOWEST, MEDOIDS, WRONG, plug_in

import ekm
from ekm.exhaustive import search
from ekm.exhaustive.gpu import self_check


@pytest.mark.parametrize("fault", WRONG)
@pytest.mark.parametrize("solver", ["ekm", "ekm-torch"])
def test_a_wrong_kernel_is_an_error_by_name_and_a_warning_under_auto(monkeypatch, solver, fault):
    plug_in(monkeypatch, WRONG[fault])
    with pytest.raises(ekm.DeviceError, match="'cuda' failed its self-check"):
        CASE.solve(solver, device="cuda")
    with pytest.warns(RuntimeWarning, match="Using the CPU"):
        solution = CASE.solve(solver, threads=1)
    assert (solution.device, solution.medoids.tolist()) == ("cpu", MEDOIDS)


def test_where_triton_cannot_run_the_torch_kernel_does_and_says_so(monkeypatch, caplog):
    plug_in(monkeypatch, LOWEST)
    monkeypatch.setattr(self_check, "find_spec", lambda name: True)
    monkeypatch.setitem(sys.modules, "ekm.exhaustive.gpu.triton_kernel", None)
    solution = CASE.solve("ekm", device="cuda")
    assert (solution.backend, solution.medoids.tolist()) == ("torch", MEDOIDS)
    assert "Triton cannot run" in caplog.text


@pytest.mark.parametrize(("kind", "count"), [("mps", 1), ("cuda", 2)])
def test_one_thread_feeds_mps_and_the_self_check_runs_as_a_search_does(monkeypatch, kind, count):
    plug_in(monkeypatch, LOWEST)
    pools = []
    monkeypatch.setattr(torch.backends.mps, "is_available", lambda: True)
    for module in (self_check, search):
        monkeypatch.setattr(module, "ThreadPoolExecutor", lambda size: pools.append(size) or ThreadPoolExecutor(size))
    CASE.solve("ekm", device=kind)
    assert pools == [count, count]
