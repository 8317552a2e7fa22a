"""The distances between two sets of rows."""

from typing import Any

import numpy as np

from ..solution import Floats, Reals
from .metrics import BUILT_IN, METRICS, Kernel, Metric, describe

__all__ = ["BOOLEAN", "BUILT_IN", "Metric", "check_metric", "distances", "fitted_parameters"]

BOOLEAN = tuple(spec.name for spec in METRICS if spec.boolean)


def check_metric(metric: object) -> str:
    """The canonical form of a metric's name."""
    return describe(metric).name


def fitted_parameters(points: Floats, metric: Metric) -> dict[str, Any]:
    """The keywords for ``distances`` that the metric estimates from the whole data set."""
    return describe(metric).fit(points)


def distances(points: Reals, candidates: Reals, metric: Metric, threads: int = 1, **parameters: Any) -> Floats:
    """One row per candidate, one column per point. A callable is called as ``metric(point, candidate)``."""
    spec = describe(metric)
    if spec.kernel is not None:
        return kernel_distances(spec.embed(points), spec.kernel, spec.embed(candidates), threads)
    from scipy.spatial.distance import cdist

    points, candidates = np.asarray(points, dtype=np.float64), np.asarray(candidates, dtype=np.float64)
    if spec.boolean:  # on other numbers, scipy's formulas can even turn negative
        return np.asarray(cdist(candidates != 0, points != 0, spec.name))  # type: ignore[call-overload]
    swapped: Any = (lambda candidate, point: metric(point, candidate)) if callable(metric) else spec.name
    return np.asarray(cdist(candidates, points, swapped, **parameters))


def kernel_distances(points: Reals, kernel: Kernel, candidates: Reals, threads: int = 1) -> Floats:
    """As ``distances``, between rows that a built-in metric has embedded."""
    from .narrow import narrow_distances
    from .wide import wide_distances

    compute = wide_distances if kernel.is_wide(points.shape[1]) else narrow_distances
    return compute(points, kernel, candidates, threads)
