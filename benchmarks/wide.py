"""The bounded search on images and embeddings, against the heuristics as their own users run them.

The embeddings are any file ``embeddings.npy`` in the data folder.
"""

import json
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median

import numpy as np

import ekm
from ekm.runtime.machine import cores
from ekm.solution import Reals

from .context import Bench, python

_SEEDS = range(3)
_BLOCK_ROWS = 2000
_PEAK = """
import json, numpy as np, psutil, sklearn.metrics, ekm
from benchmarks.context import peak_bytes
from benchmarks.wide import longest_silence, matrix_of
ekm.warm_up("ekm-bounded")
X, metric = np.load({path!r})[:{rows}], {metric!r}
start = psutil.Process().memory_info().rss
if {precomputed}:
    X, metric = matrix_of(X, metric), "precomputed"
solution, silence = longest_silence(X, {k}, metric=metric, **{options!r})
gap = 1 - solution.lower_bound / solution.objective
print(json.dumps([gap, solution.seconds, silence, peak_bytes() / 2**30, (peak_bytes() - start) / X.nbytes]))
"""


def matrix_of(X: Reals, metric: str) -> Reals:
    """scikit-learn's float32 matrix, by blocks so that making it does not set the peak."""
    from sklearn.metrics import pairwise_distances

    X, matrix = X.astype(np.float32), np.empty((len(X), len(X)), dtype=np.float32)
    for start in range(0, len(X), 100):
        matrix[start : start + 100] = pairwise_distances(X[start : start + 100], X, metric=metric)
    return matrix


def longest_silence(X: Reals, k: int, **options: object) -> tuple[ekm.Solution, float]:
    """A solution, and the longest time between two reports of progress, in which no limit could have acted."""
    times = [time.perf_counter()]
    solution = ekm.solve(X, k, progress=lambda _: times.append(time.perf_counter()), **options)
    return solution, float(np.diff([*times, time.perf_counter()]).max())


def _apart(path: Path, rows: int, k: int, metric: str, precomputed: bool = False, **options: object) -> list[float]:
    """In a process of its own: the gap, the seconds, the longest silence, the peak in GiB and in sizes of the input."""
    code = _PEAK.format(path=str(path), rows=rows, k=k, metric=metric, precomputed=precomputed, options=options)
    return json.loads(python(code))


def _timed(action: Callable[[], object]) -> tuple[float, object]:
    start = time.perf_counter()
    result = action()
    return time.perf_counter() - start, result


def _heuristics(X: Reals, k: int, metric: str) -> dict[str, tuple[float, float]]:
    """The median seconds and objective of each."""
    import kmedoids
    from onebatch import OneBatchPAM
    from sklearn.metrics import pairwise_distances

    singles, problem = X.astype(np.float32), ekm.Problem.build(X, k, metric)
    matrix_seconds, matrix = _timed(lambda: pairwise_distances(singles, metric=metric))
    runs = {
        "FasterPAM": lambda seed: kmedoids.fasterpam(matrix, k, random_state=seed, n_cpu=cores()).medoids,
        "OneBatchPAM": lambda seed: OneBatchPAM(k, metric, random_state=seed).fit(singles).medoid_indices_,
    }
    found = {}
    for name, run in runs.items():
        times, answers = zip(*(_timed(lambda run=run, seed=seed: run(seed)) for seed in _SEEDS), strict=True)
        found[name] = median(times) + matrix_seconds * (name == "FasterPAM"), median(map(problem.objective, answers))
    return found


def _race(title: str, X: Reals, k: int, metric: str) -> Iterator[str]:
    """Returns FasterPAM's time."""
    found = _heuristics(X, k, metric)
    for name, factor in ("FasterPAM", 1), ("OneBatchPAM", 4):
        seconds, objective = found[name]
        ours = ekm.solve(X, k, metric=metric, time_limit=factor * seconds)
        yield (
            f"{title}, K = {k}, at {factor} x {name}'s {seconds:.2f} s: {ours.objective / objective - 1:+.3%} "
            f"against its median, with a bound of {ours.lower_bound / ours.objective:.2%} of the answer"
        )
    return found["FasterPAM"][0]


def _warm_up(X: Reals, metric: str) -> None:
    ekm.warm_up("ekm-bounded")
    ekm.solve(X[:6000], 2, metric=metric, gap=0.1)


def _mnist(context: Bench) -> tuple[Path, Reals]:
    path = context.out / "mnist.npy"
    path.parent.mkdir(parents=True, exist_ok=True)
    np.save(path, pixels := context.library.load("mnist").values.astype(np.uint8))
    _warm_up(pixels, "euclidean")
    return path, pixels


def _precomputed(title: str, path: Path, rows: int, metric: str) -> str:
    *_, silence, _, copies = _apart(path, rows, 10, metric, precomputed=True, time_limit=15)
    return f"{title} as a float32 matrix, for 15 s: {copies:.2f} times its size; silent for {silence:.1f} s at most"


def images(context: Bench) -> Iterator[str]:
    path, pixels = _mnist(context)
    X = pixels[:10_000]
    theirs = yield from _race("MNIST, 10,000 rows", X, 10, "euclidean")
    ours, silence = longest_silence(X, 10, metric="euclidean", certificate=True)
    seconds, verdict = _timed(lambda: ekm.verify(X, ours.certificate))
    yield (
        f"{ours.objective:,.3f} is {ours.status} in {ours.seconds:.1f} s = {ours.seconds / theirs:.2f} times "
        f"FasterPAM's; silent for {silence:.1f} s at most; verified in {seconds:.1f} s: {verdict.reason}"
    )
    yield _precomputed("those rows", path, 10_000, "euclidean")


def all_images(context: Bench) -> Iterator[str]:
    path, pixels = _mnist(context)
    X = pixels.astype(np.float32)
    product, _ = _timed(lambda: all((X[i : i + _BLOCK_ROWS] @ X.T).size for i in range(0, len(X), _BLOCK_ROWS)))
    gap, seconds, silence, peak, _ = _apart(path, len(X), 10, "euclidean", gap=0.005, time_limit=10 * product)
    yield (
        f"MNIST, 70,000 rows, K = 10: a gap of {gap:.2%} in {seconds:.0f} s = {seconds / product:.1f} float32 products "
        f"of {product:.0f} s, in {peak:.1f} GiB; silent for {silence:.1f} s at most"
    )


def embeddings(context: Bench) -> Iterator[str]:
    if context.data_dir is None or not (path := context.data_dir / "embeddings.npy").exists():
        yield "skipped: the data folder has no embeddings.npy"
        return
    X = np.load(path)
    _warm_up(X, "cosine")
    for k in (10, 50):
        theirs = yield from _race(f"{len(X):,} embeddings", X, k, "cosine")
        gap, seconds, silence, peak, _ = _apart(path, len(X), k, "cosine", gap=0.01, time_limit=3 * theirs)
        yield (
            f"a gap of {gap:.2%} in {seconds:.1f} s = {seconds / theirs:.2f} times FasterPAM's, in {peak:.1f} GiB; "
            f"silent for {silence:.1f} s at most"
        )
    gap, _, silence, peak, _ = _apart(path, 8000, 10, "cosine", time_limit=40)
    yield f"the first 8,000, K = 10, in 40 s: a gap of {gap:.2%} in {peak:.2f} GiB; silent for {silence:.1f} s at most"
    yield _precomputed("the first 8,000", path, 8000, "cosine")
    yield _precomputed("all of them", path, len(X), "cosine")
