"""The exhaustive solvers against the processor's limits and a plain torch loop, in 1e9 terms per second."""

import math
import os
import shutil
from collections.abc import Iterator
from itertools import combinations, islice
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import ekm
from ekm.experiments.datasets.synthetic import generate
from ekm.runtime.machine import cores
from ekm.solution import Floats
from ekm.solvers import SOLVERS, warm_up

from .context import Bench, best_seconds, output, python


def rate(points: Floats, k: int, solver: str = "ekm", trials: int = 3) -> float:
    """Of whole searches, with all their set-up but the distances."""
    warm_up(solver)
    seconds = min(ekm.solve(points, k, solver, device="cpu").solve_seconds for _ in range(trials))
    return math.comb(len(points), k) * len(points) / seconds / 1e9


def _peak(source: Path, *flags: str) -> float:
    with TemporaryDirectory() as folder:
        output("cc", "-O3", "-march=native", "-pthread", *flags, source, "-o", f"{folder}/peak")
        return float(output(f"{folder}/peak", cores()))


def kernel(context: Bench) -> Iterator[str]:
    cases = [
        ("SGC", context.library.load("SGC").values, 3, 3),
        ("HEMI", context.library.load("HEMI").values, 3, 1),
        ("Gaussian", generate("gaussian", 2500, 2, 2, 0).values, 2, 5),
        ("Gaussian", generate("gaussian", 400, 2, 4, 0).values, 4, 3),
        ("Gaussian", generate("gaussian", 200, 2, 5, 0).values, 5, 3),
    ]
    rates, limit, peak = [], 0.0, 0.0
    for _, points, k, trials in cases:
        rates.append(rate(points, k, trials=trials))
        if shutil.which("cc"):  # the best over all cases, since one slow moment would flatter every ratio
            limit = max(limit, _peak(Path(__file__).with_name("peak.c"), "-DBYTES"))
            peak = max(peak, _peak(context.peak))
    for (name, points, k, _), ours in zip(cases, rates, strict=True):
        shares = "(the limits need a C compiler)"
        if limit:
            shares = f"= {ours / limit:.0%} of the limit in bytes, {limit:.0f}; "
            shares += f"{ours / peak:.0%} of the float32 peak, {peak:.0f}"
        yield f"{name}, N = {len(points)}, K = {k}: {ours:.0f} G terms/s {shares}"


def torch_loop(context: Bench) -> Iterator[str]:
    points = context.library.load("SGC").values
    plain = max(_plain_rate(points, batch) for batch in (256, 1024, 4096, 16384))
    yield f"plain batched loop on SGC, at its best batch size: {plain:.2f} G terms/s"
    for solver in ("ekm", "ekm-torch"):
        ours = rate(points, 3, solver, trials=1)
        yield f"{solver}: {ours:.1f} G terms/s = {ours / plain:.1f} times the plain loop"


def _plain_rate(points: Floats, batch: int) -> float:
    """Gather, minimum, sum and select, in float32, over the first combinations. Listing them is not timed."""
    import torch

    costs = torch.from_numpy(ekm.Problem.build(points, 3).columns.astype(np.float32))
    listed = torch.tensor(list(islice(combinations(range(len(points)), 3), 2**18)))
    seconds = best_seconds(lambda: min(costs[part].amin(dim=1).sum(dim=1).min() for part in listed.split(batch)))
    return len(listed) * len(points) / seconds / 1e9


def prediction(solver: str, context: Bench) -> Iterator[str]:
    """What ``ekm run`` predicts on the CPU, against the search itself."""
    cases = [
        ("Energy", context.library.load("Energy").values, 3),
        ("Gaussian", generate("gaussian", 2500, 2, 2, 0).values, 2),
        ("Gaussian", generate("gaussian", 100, 2, 5, 0).values, 5),
    ]
    if solver == "ekm":
        cases += [(name, context.library.load(name).values, k) for name, k in (("SGC", 3), ("Yeast", 3), ("VC", 4))]
    predict = SOLVERS[solver].predict
    assert predict is not None
    for threads in sorted({1, cores()}):
        warm_up(solver, "cpu", threads)
        for name, points, k in cases:
            n, d = points.shape
            predicted = predict(n, n, d, k, "cpu", threads)
            taken = ekm.solve(points, k, solver, device="cpu", threads=threads).seconds
            yield (
                f"{name}, N = {n}, K = {k}, threads = {threads}: "
                f"predicted {predicted:.3g} s = {predicted / taken:.2f} times the {taken:.3g} s taken"
            )


def avx2(context: Bench) -> Iterator[str]:
    """Scalar code does at most about one term a cycle, so a rate far above the clock's is vectorised."""
    code = (
        "from benchmarks.exhaustive import *; from ekm.exhaustive.word_tile import LANES;"
        "print(LANES, rate(generate('gaussian', 1000, 2, 3, 0).values, 3))"
    )
    only_avx2 = {**os.environ, "NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2"}
    (lanes, narrow), (_, native) = python(code, only_avx2).split(), python(code).split()
    yield f"AVX2 only ({lanes} lanes): {float(narrow):.0f} G terms/s = {float(narrow) / float(native):.0%} of native"
