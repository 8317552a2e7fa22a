"""The distances between two sets of rows."""

from typing import Any

import numpy as np

from ..solution import Floats, Reals
from .metrics import BUILT_IN, METRICS, Metric, describe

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
    if spec.kernel is not None and spec.is_wide(points.shape[1]):
        from .wide import wide_distances

        return wide_distances(spec.embed(points), spec.kernel, spec.embed(candidates), threads)
    if spec.kernel is not None:
        from ..runtime.jit import in_parallel
        from .narrow import fill_distances

        axes, kernel = np.array(spec.embed(points).T, dtype=np.float64, order="C"), int(spec.kernel)
        rows = np.asarray(spec.embed(candidates), dtype=np.float64)
        out = np.empty((len(candidates), len(points)))
        in_parallel(lambda part: fill_distances(axes, kernel, rows[part], out[part]), len(rows), axes.size, threads)
        return out
    from scipy.spatial.distance import cdist

    points, candidates = np.asarray(points, dtype=np.float64), np.asarray(candidates, dtype=np.float64)
    if spec.boolean:  # on other numbers, scipy's formulas can even turn negative
        return np.asarray(cdist(candidates != 0, points != 0, spec.name))  # type: ignore[call-overload]
    swapped: Any = (lambda candidate, point: metric(point, candidate)) if callable(metric) else spec.name
    return np.asarray(cdist(candidates, points, swapped, **parameters))
