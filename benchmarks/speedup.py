"""The exhaustive search against the last one with 16-bit costs alone, in turns and on the same threads."""

import io
import math
import subprocess
import sys
import tarfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import module_from_spec, spec_from_file_location
from itertools import product
from pathlib import Path
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

import ekm
from ekm.exhaustive.settings import Ranged
from ekm.exhaustive.state import Ledger
from ekm.solution import Floats

from .context import Bench

BASELINE = "1a984bb"
_LARGE_SETS = ("ABS", "Energy", "TR", "SGC", "Yeast", "HEMI", "PR2392", "IC", "WDG")  # of Table 1, from 700 rows
_MOST_TERMS, _SLICES = 5 * 10**11, 25  # of a longer search of those, this much is timed, in evenly spaced slices
_SIZES = {2: (150, 700, 2400), 3: (60, 170, 460), 4: (40, 80, 180), 5: (30, 55, 100)}  # by K
_TURNS_SECONDS, _MOST_TURNS = 0.5, 21


class Race(NamedTuple):
    times: float  # as fast as the baseline: the median over the turns
    rate: float  # ours, in 1e9 terms a second

    def __str__(self) -> str:
        return f"{self.times:.2f} times as fast, at {self.rate:.0f} G terms/s"


def speedup(context: Bench) -> Iterator[str]:
    with _imported(context.baseline) as baseline:
        race = _race(baseline, context.library.load("WDG").values[:2000], 3)
        yield f"WDG's first 2,000 rows, K = 3: {race} (target 1.8)"
        races = []
        for name in _LARGE_SETS:
            races.append(race := _race(baseline, context.library.load(name).values, 3, _MOST_TERMS))
            yield f"  {name}: {race}"
        mean = geometric_mean(race.times for race in races)
        yield f"Table 1's sets of 700 rows or more: {mean:.2f} times as fast, as a geometric mean (target 1.5)"
        yield from _awkward_cases(baseline)


def _awkward_cases(baseline: ModuleType) -> Iterator[str]:
    found = {}
    for (kind, points), k in product(_awkward_points().items(), _SIZES):
        for n in _SIZES[k]:
            values, metric = (points[:n, :n], "precomputed") if kind.endswith("costs") else (points[:n], "sqeuclidean")
            found[f"{kind}, N = {n}, K = {k}"] = _race(baseline, values, k, metric=metric).times
    for case, times in sorted(found.items(), key=lambda pair: pair[1])[:5]:
        yield f"  {case}: {times:.2f} times as fast"
    yield (
        f"{len(found)} cases at K = 2 to 5, all with the same medoids: {min(found.values()):.2f} to "
        f"{max(found.values()):.2f} times as fast (target 0.95)"
    )


def _awkward_points() -> dict[str, Floats]:
    random, n = np.random.default_rng(0), max(map(max, _SIZES.values()))
    outliers = random.normal(size=(n, 2))
    outliers[[7, 19, 23]] *= 1e4
    return {
        "Gaussian": random.normal(size=(n, 2)),
        "200 features": random.normal(size=(n, 200)),
        "sorted": np.sort(random.random((n, 1)), axis=0),
        "Cauchy": random.standard_cauchy((n, 2)),
        "log-normal": random.lognormal(0, 2, (n, 3)),
        "three outliers": outliers,
        "independent heavy-tailed costs": 10 ** random.uniform(0, 12, (n, n)),  # bytes screen these poorly
        "binary": random.integers(0, 2, (n, 10)).astype(float),
        "nine distinct points": random.integers(0, 3, (n, 2)).astype(float),
    }


def _race(
    baseline: ModuleType, points: Floats, k: int, most_terms: float = math.inf, metric: str = "sqeuclidean"
) -> Race:
    """Of searches with all their set-up but the distances."""
    count, options = math.comb(len(points), k), dict[str, Any](solver="ekm", device="cpu", metric=metric, as_given=True)
    if count * len(points) > most_terms:
        problem, size = ekm.Problem.build(points, k, metric), int(most_terms) // len(points) // _SLICES
        ledger = Ledger.open(problem, Ranged())
        starts = [(count - size) * place // (_SLICES - 1) for place in range(_SLICES)]
        ledger.remaining = [range(start, start + size) for start in starts]
        count, options["resume"] = ledger.left, ledger.state(problem)
    turns: list[tuple[float, float]] = []
    while len(turns) < _MOST_TURNS and sum(map(sum, turns)) < _TURNS_SECONDS:
        order = -1 if len(turns) % 2 else 1
        old, new = [package.solve(points, k, **options) for package in (baseline, ekm)[::order]][::order]
        if old.medoids.tolist() != new.medoids.tolist():
            raise AssertionError(f"the medoids are {new.medoids}, and the baseline's are {old.medoids}")
        turns.append((old.solve_seconds, new.solve_seconds))
    return Race(median(old / new for old, new in turns), count * len(points) / median(new for _, new in turns) / 1e9)


@contextmanager
def _imported(checkout: Path | None) -> Iterator[ModuleType]:
    """The baseline's library under another name, from that checkout or else from git. Both sides are warmed up."""
    with TemporaryDirectory() as folder:
        if checkout is None:
            command = ["git", "-C", str(Path(__file__).parents[1]), "archive", BASELINE, "ekm"]
            with tarfile.open(fileobj=io.BytesIO(subprocess.check_output(command))) as archive:
                archive.extractall(folder, filter="data")
        spec = spec_from_file_location("ekm_baseline", Path(checkout or folder, "ekm", "__init__.py"))
        assert spec is not None and spec.loader is not None
        baseline = sys.modules[spec.name] = module_from_spec(spec)
        spec.loader.exec_module(baseline)
        for package in (baseline, ekm):
            package.warm_up("ekm", "cpu")
        yield baseline
