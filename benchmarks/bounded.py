"""The bounded search against a heuristic and the rival exact solver, and its memory."""

import subprocess
import sys
from collections.abc import Iterator
from statistics import median

import ekm
from ekm.experiments.analysis.speed import speed_up
from ekm.experiments.running.store import read_records
from ekm.solvers import warm_up

from .context import Bench, python

TABLE = "LM UKM LD Energy VC Wine Yeast IC WDG IRIS SEEDS GLASS BM HF WHO ABS TR SGC HEMI PR2392"


def against_fasterpam(context: Bench) -> Iterator[str]:
    totals = {"ekm-bounded": 0.0, "fasterpam": 0.0}
    for solver in totals:
        warm_up(solver)
    proven = 0
    for name in TABLE.split():
        points = context.library.load(name).values
        for solver in totals:
            runs = [ekm.solve(points, 3, solver, seed=seed) for seed in range(5)]
            totals[solver] += median(run.seconds for run in runs)
            proven += runs[0].status == "optimal"
    ours, theirs = totals.values()
    yield f"Table 1, {proven} of 20 proven: {ours:.3f} s = {ours / theirs:.2f} times fasterpam's {theirs:.3f} s"


def against_rival(context: Bench) -> Iterator[str]:
    """Through the harness, since the rival needs a hard time limit. A finished run in ``--out`` is not repeated.

    The config gives both sides one thread. The rival's processor time shows that it used no more.
    """
    data = ["--data-dir", context.data_dir] if context.data_dir else []
    command = [sys.executable, "-m", "ekm.experiments", "run", "pmedian", "--out", context.out, *data]
    run = subprocess.run(list(map(str, command)), stdout=subprocess.DEVNULL)
    if run.returncode != 1:  # which only says that some job failed; failures are counted below
        run.check_returncode()
    records = read_records(context.out)
    for experiment in ("pmedian-table1", "pmedian-orlib"):
        result = speed_up(
            [record for record in records if record.experiment == experiment], "ekm-bounded", "pbp-pmedian"
        )
        yield f"{experiment}: " + (
            f"{result.mean:.0f} times pbp-pmedian (geometric mean of {result.cases}; "
            f"it timed out on {result.rival_timeouts}; {result.left_out} left out)"
            if result
            else "nothing to compare"
        )
    rivals = [record for record in records if record.solver == "pbp-pmedian" and record.cpu_seconds]
    if rivals:
        used = sum(record.cpu_seconds for record in rivals) / sum(record.seconds for record in rivals)
        yield f"pbp-pmedian's processor time is {used:.2f} times its wall-clock time"


_MEMORY = """
import psutil, ekm
from benchmarks.context import peak_bytes
from ekm.experiments.datasets.synthetic import generate
from ekm.solvers import warm_up
warm_up("ekm-bounded")
start = psutil.Process().memory_info().rss
ekm.solve(generate("gaussian", {n}, 2, 3, 0).values, 3, matrix=False)
print(peak_bytes() - start)
"""


def memory_growth(context: Bench) -> Iterator[str]:
    python(_MEMORY.format(n=1000))  # leaves nothing to compile
    small, large = (int(python(_MEMORY.format(n=n))) / 2**20 for n in (10**4, 10**5))
    yield f"above start-up, 1e4 to 1e5 points: {small:.0f} MiB to {large:.0f} MiB = {large / small:.1f} times"
