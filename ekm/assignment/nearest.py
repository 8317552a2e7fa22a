"""Each point's nearest medoid, without ever holding the distances from all points to all medoids."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..distances.metrics import MANY_FEATURES, Kernel, Metric, describe
from ..distances.pairwise import distances, kernel_distances
from ..solution import Floats, Indices, Reals

_CELLS_AT_A_TIME = 2**21
_FEWEST_MEDOIDS_TO_SCREEN = 64
_FEWEST_TERMS_FOR_PRODUCTS = 10**9
_MOST_AXES_FOR_BOXES = 8
_POINTS_PER_LEAF = 256


class Nearest(NamedTuple):
    labels: Indices  # of equally near medoids, the first
    distances: Floats


def least_of(rows: Callable[[slice], Floats], k: int, n: int) -> Nearest:
    """``rows`` gives the distances of some of the ``k`` medoids to the ``n`` points, with a row for each medoid."""
    found = Nearest(np.zeros(n, dtype=np.int64), np.full(n, np.inf))
    step = 1 + _CELLS_AT_A_TIME // n
    for start in range(0, k, step):
        block = rows(slice(start, start + step))
        least = block.min(axis=0)
        if np.isnan(least).any():
            raise ValueError(f"the metric gives NaN for row {np.isnan(least).argmax()} and a medoid")
        nearer = least < found.distances
        found.labels[nearer] = start + (block == least).argmax(axis=0)[nearer]
        found.distances[nearer] = least[nearer]
    return found


def nearest_medoids(points: Reals, medoids: Reals, metric: Metric, threads: int = 1, **parameters: Any) -> Nearest:
    """From the coordinates of both. Shortcuts only rule medoids out, so the result is that of comparing them all."""
    spec, k, n = describe(metric), len(medoids), len(points)
    if (kernel := spec.kernel) is None:
        points = np.asarray(points, dtype=np.float64)
        return least_of(lambda some: distances(points, medoids[some], metric, **parameters), k, n)
    points, medoids = spec.embed(points), spec.embed(medoids)
    if k >= _FEWEST_MEDOIDS_TO_SCREEN:
        if points.shape[1] <= _MOST_AXES_FOR_BOXES:
            return _by_boxes(np.asarray(points, dtype=np.float64), np.asarray(medoids, dtype=np.float64), kernel)
        if kernel.is_wide(points.shape[1]) and kernel != Kernel.SUM and k * points.size >= _FEWEST_TERMS_FOR_PRODUCTS:
            from ..distances.products import nearest_by_products

            return Nearest(*nearest_by_products(points, kernel, medoids, threads))
    return _among_all(points, medoids, kernel, threads)


def _among_all(points: Reals, medoids: Reals, kernel: Kernel, threads: int = 1) -> Nearest:
    return least_of(lambda some: kernel_distances(points, kernel, medoids[some], threads), len(medoids), len(points))


def _by_boxes(points: Floats, medoids: Floats, kernel: Kernel) -> Nearest:
    """Descend a k-d tree of the points. Each box passes on the medoids that may be nearest to a point in it."""
    found = Nearest(np.empty(len(points), dtype=np.int64), np.empty(len(points)))
    boxes = [(np.arange(len(points)), np.arange(len(medoids)))]
    while boxes:
        inside, contenders = boxes.pop()
        own = np.asfortranarray(points.take(inside, axis=0))  # each axis in one piece, to find its extremes
        contenders = contenders[_may_be_nearest(own, medoids[contenders], kernel)]
        if len(inside) <= _POINTS_PER_LEAF or len(contenders) < _FEWEST_MEDOIDS_TO_SCREEN:
            places, found.distances[inside] = _among_all(own, medoids[contenders], kernel)
            found.labels[inside] = contenders[places]
        else:
            order = np.argpartition(own[:, np.ptp(own, axis=0).argmax()], len(inside) // 2)
            boxes += [(half, contenders) for half in np.array_split(inside[order], 2)]
    return found


def _may_be_nearest(points: Floats, medoids: Floats, kernel: Kernel) -> Indices:
    """The medoids that are no farther from the points' box than its most central medoid is from any of the points."""
    from ..distances.narrow import box_distances

    low, high = points.min(axis=0), points.max(axis=0)
    central = kernel_distances(medoids, kernel, (low / 2 + high / 2)[None]).argmin()
    reach = kernel_distances(points, kernel, medoids[[central]]).max()
    to_box = np.empty(len(medoids))
    box_distances(np.array(medoids.T, order="C"), int(kernel), low, high, 0, to_box)
    return np.flatnonzero(to_box <= reach * (1 + 1e-12))  # a rounded arcsin need not rise with its argument


def warm_up_scoring() -> None:
    from ..distances.products import nearest_by_products

    narrow, wide = np.eye(2), np.eye(2, MANY_FEATURES)
    _by_boxes(narrow, narrow, Kernel.LENGTH)
    _among_all(wide, wide, Kernel.LENGTH)
    nearest_by_products(wide, Kernel.LENGTH, wide, threads=1)
