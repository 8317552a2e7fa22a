"""``ekm check-device``: compare a device's answers with the CPU kernel's, and time both."""

import argparse
import json
import math
import tomllib
from collections.abc import Iterator
from importlib.resources import files
from typing import Any

from .estimate import duration

_TRIAL_SIZES = (100, 500, 2000)  # a slow device stops early, and a quick one needs the last to be kept busy
_LARGE_SECONDS = 5  # a comparison that would take longer is left out


def add_parser(subparsers: Any) -> None:
    summary = "compare a GPU's answers with the CPU kernel's, and time both"
    parser = subparsers.add_parser("check-device", help=summary, description=f"C{summary[1:]}.")
    parser.add_argument(
        "device", nargs="?", default="auto", metavar="DEVICE", help="cuda, cuda:INDEX, mps or cpu (default: any GPU)"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.set_defaults(handler=run)


def run(args: argparse.Namespace) -> int:
    from ekm.options import checked_device
    from ekm.runtime.machine import cores
    from ekm.runtime.optional import require

    name, torch = checked_device(args.device), require("torch", extra="torch")
    from ekm.exhaustive import estimate
    from ekm.exhaustive.gpu import self_check

    name = _any_gpu(torch) if name == "auto" else name
    device, threads = self_check.find_device(name), cores()
    kernel, fault = self_check.tested_kernel(device)
    faults, compared = [f"self-check: the kernel {fault}"] if fault else [], 1
    rate = None
    if not fault:
        try:
            rate = _rate(name, threads)
            for title, problem in hard_cases(_LARGE_SECONDS * rate):
                compared += 1
                faults += _differences(title, problem, name)
        except RuntimeError as error:  # a device is of no more use after one
            faults.append(f"the device raised an error ({error})")
    cpu_rate = estimate.cpu_rate(_TRIAL_SIZES[-1], threads)
    found = {
        "device": name,
        "name": torch.cuda.get_device_name(device) if device.type == "cuda" else None,
        "kernel": kernel.name,
        "agrees": not faults,
        "cases": compared,
        "disagreements": faults,
        "terms_per_second": rate,
        "cpu_terms_per_second": cpu_rate,
        "cpu_threads": threads,
        "table1_seconds": rate and _table1_seconds(rate, threads),
        "cpu_table1_seconds": _table1_seconds(cpu_rate, threads),
    }
    print(json.dumps(found) if args.json else "\n".join(_lines(found)))
    return 1 if faults else 0


def _any_gpu(torch: Any) -> str:
    """Unlike the solvers' ``auto``, it must not pass over a GPU that does not work."""
    from ekm.exhaustive.devices import has_nvidia_driver

    if torch.cuda.is_available():
        return "cuda"
    if not has_nvidia_driver():
        return "mps" if torch.backends.mps.is_available() else "cpu"
    if torch.version.cuda is None:
        cause = "it was built without CUDA; install a CUDA build, as pytorch.org describes"
    else:
        cause = f"its CUDA {torch.version.cuda} may need a newer driver or card, or CUDA_VISIBLE_DEVICES hides the card"
    raise ValueError(f"there is an NVIDIA driver, but torch {torch.__version__} sees no card: {cause}")


def hard_cases(most_terms: float) -> Iterator[tuple[str, dict[str, Any]]]:
    """Titles and arguments of ``ekm.solve``: all the small ones, and the large ones of up to so many terms."""
    import numpy as np

    random = np.random.default_rng(0)
    yield "ties", {"X": np.indices((4, 4)).reshape(2, -1).T, "k": 3}
    yield "duplicates", {"X": np.repeat(random.random((5, 2)), 3, axis=0), "k": 4}
    yield "weights", {"X": random.random((17, 2)), "k": 3, "weights": 10 ** random.uniform(-6, 6, 17)}
    costs = {
        "near ties": random.integers(0, 3, (13, 18)) + 1e-11 * random.random((13, 18)),
        "a huge range": 10 ** random.uniform(-150, 150, (9, 18)),
        "negative costs": random.random((9, 18)) - 1e9,
    }
    for title, values in costs.items():
        yield title, {"X": values, "k": 3, "metric": "precomputed"}
    ragged = [(7, 300, 1), (5, 259, 2), (11, 21, 3), (9, 25, 4), (7, 14, 5)]
    large = [(100_003, 41, 2), (1001, 1001, 2), (301, 301, 3), (67, 67, 5), (1501, 1501, 3), (200, 200, 5)]
    for n, m, k in ragged + [(n, m, k) for n, m, k in large if math.comb(m, k) * n <= most_terms]:
        yield f"{n:,} x {m:,} costs at K = {k}", {"X": random.random((n, m)), "k": k, "metric": "precomputed"}


def _differences(title: str, problem: dict[str, Any], device: str) -> list[str]:
    import ekm

    ours = ekm.solve(**problem, solver="ekm", device="cpu").medoids.tolist()
    theirs = ekm.solve(**problem, solver="ekm-torch", device=device).medoids.tolist()
    return [] if theirs == ours else [f"{title}: the medoids {theirs}, where the CPU kernel gives {ours}"]


def _rate(device: str, threads: int) -> float:
    from ekm.exhaustive.estimate import torch_rate

    for n in _TRIAL_SIZES:
        if (rate := torch_rate(n, device, threads)) < math.comb(n, 3) * n:  # a whole search takes over a second
            break
    return rate


def _table1_seconds(rate: float, threads: int) -> float:
    from ekm.exhaustive.estimate import matrix_seconds

    paper = tomllib.loads(files("ekm.configs").joinpath("published/paper.toml").read_text(encoding="utf-8"))
    shapes = [(row["n"], row["d"]) for row in paper["table"].values()]
    return sum(math.comb(n, paper["k"]) * n / rate + matrix_seconds(n, n, d, threads) for n, d in shapes)


def _lines(found: dict[str, Any]) -> Iterator[str]:
    yield f"device      {found['device']}" + (f" ({found['name']})" if found["name"] else "")
    yield f"kernel      {found['kernel']}"
    if found["agrees"]:
        yield f"answers     agree with the CPU kernel's on all {found['cases']} cases"
    else:
        yield "answers     DIFFER from the CPU kernel's; do not use this device, and please report these lines"
        yield from (f"            {fault}" for fault in found["disagreements"])
    threads = f", on {found['cpu_threads']} thread{'s' * (found['cpu_threads'] > 1)}"
    for label, prefix, note in (("its rate", "", ""), ("CPU kernel", "cpu_", threads)):
        if rate := found[f"{prefix}terms_per_second"]:
            table = duration(found[f"{prefix}table1_seconds"])
            yield f"{label:11} {rate:.2e} terms a second{note}; Table 1 is predicted to take {table}"
