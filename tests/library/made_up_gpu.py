"""A CUDA device that is really the CPU, and kernels for it that are wrong on purpose."""

import math
from functools import cache
from itertools import combinations

import torch
from oracle import Case, points

from ekm.exhaustive import devices
from ekm.exhaustive.gpu import scanner as scanner_module
from ekm.exhaustive.gpu import self_check
from ekm.exhaustive.gpu.torch_kernel import TorchKernel

CASE = Case(points(60), 3)
MEDOIDS = min(map(list, combinations(range(60), 3)), key=lambda s, costs=CASE.costs: costs[:, s].min(axis=1).sum())
CPU = torch.device("cpu")
LOWEST = TorchKernel.lowest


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


class Watch(torch.overrides.TorchFunctionMode):
    def __init__(self):
        super().__init__()
        self.calls, self.shapes = [], set()

    def __torch_function__(self, function, types, args=(), kwargs=None):
        result = function(*args, **(kwargs or {}))
        self.calls.append((function.__name__, getattr(result, "dtype", None), getattr(result, "nbytes", 0)))
        tensors = [value for value in (*args, result) if isinstance(value, torch.Tensor)]
        self.shapes.add((function.__name__, *(tensor.shape for tensor in tensors)))
        return result


def plug_in(monkeypatch, lowest):
    """Make up a CUDA device, with this in place of the kernel's ``lowest``. It has not had its self-check."""
    tested = self_check.tested_kernel
    unchecked = cache(tested.__wrapped__)
    monkeypatch.setattr(self_check, "tested_kernel", lambda device: (tested if device == CPU else unchecked)(device))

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
