"""The cost of a cluster, and of starting the command."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ekm
from ekm.runtime.optional import require

from .context import Bench, best_seconds, output, python


def dask(context: Bench) -> Iterator[str]:
    points = context.library.load("Yeast").values
    distributed: Any = require("distributed", extra="dask")
    cluster = distributed.LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, distributed.Client(cluster) as client:
        executor = client.get_executor(pure=False)
        ekm.solve(points[:700], 3, "ekm", executor=executor)  # the workers load their kernels
        # In turns, since a shared machine's speed drifts by more than the cost being measured.
        pairs = [
            (ekm.solve(points, 3, "ekm", executor=executor).seconds, ekm.solve(points, 3, "ekm", threads=2).seconds)
            for _ in range(5)
        ]
    workers, threads = map(sum, zip(*pairs, strict=True))
    single = sorted(local / remote for remote, local in pairs)
    yield (
        f"Yeast on two one-thread workers: {threads / workers:.0%} of the rate of two threads "
        f"(single turns {single[0]:.0%} to {single[-1]:.0%})"
    )


def startup(context: Bench) -> Iterator[str]:
    ours = best_seconds(lambda: output(Path(sys.executable).with_name("ekm"), "--help"), trials=15)
    numpy = best_seconds(lambda: python("import numpy"), trials=15)
    yield f"ekm --help: {ours * 1000:.0f} ms = {ours / numpy:.2f} times importing NumPy"
