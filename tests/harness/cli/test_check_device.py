import json
import math

import pytest
import torch
from made_up_gpu import LOWEST, WRONG, plug_in, raising

from ekm.exhaustive import devices
from ekm.experiments.cli import check_device
from ekm.experiments.cli.main import main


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


def test_check_device_finds_the_gpu_and_exits_1_if_it_fails_the_self_check(monkeypatch, check):
    plug_in(monkeypatch, WRONG["too high"])
    code, printed = check()
    assert code == 1 and "cuda (Made up)" in printed.out and "DIFFER" in printed.out


def test_check_device_finds_a_fault_that_the_self_check_misses(monkeypatch, check):
    plug_in(monkeypatch, lambda kernel, served, *rest: LOWEST(kernel, served, *rest) + (served.shape[1] == 17))
    code, printed = check("cuda", "--json")
    found = json.loads(printed.out)
    assert (code, found["agrees"], len(found["disagreements"])) == (1, False, 1)
    assert found["disagreements"][0].startswith("weights")


def test_check_device_reports_an_error_on_the_device_as_a_disagreement(monkeypatch, check):
    plug_in(
        monkeypatch, lambda kernel, served, *rest: (raising if served.shape[1] == 17 else LOWEST)(kernel, served, *rest)
    )
    code, printed = check("cuda")
    assert code == 1 and "DIFFER" in printed.out and "device-side assert" in printed.out


@pytest.mark.parametrize(("build", "cause"), [(None, "built without CUDA"), ("13.0", "newer driver")])
def test_check_device_exits_2_where_there_is_a_driver_but_torch_sees_no_card(monkeypatch, check, build, cause):
    monkeypatch.setattr(devices, "has_nvidia_driver", lambda: True)
    monkeypatch.setattr(torch.cuda, "is_available", lambda: False)
    monkeypatch.setattr(torch.version, "cuda", build)
    code, printed = check()
    assert (code, printed.out) == (2, "") and cause in printed.err
