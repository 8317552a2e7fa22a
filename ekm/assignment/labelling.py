"""The labels of an answer, with each point's distance to its medoid."""

from typing import TYPE_CHECKING

import numpy as np

from ..solution import Floats, Indices
from .nearest import Nearest

if TYPE_CHECKING:
    from ..problem import Problem


def label(problem: "Problem", medoids: Indices, known: Indices | None) -> Nearest:
    """Where it costs nothing, a medoid's own row joins its cluster, so that duplicate medoids leave none empty."""
    found = problem.nearest(medoids)
    are_points = problem.m == problem.n and problem.candidates is None
    if are_points:
        own = 0.0 if problem.metric_spec.built_in else _distances(problem, medoids, medoids)
        at_home = own <= found.distances[medoids]
        found.labels[medoids[at_home]] = np.flatnonzero(at_home)
    counts, (least, most) = np.bincount(found.labels, minlength=len(medoids)), problem.size_range
    if least <= counts.min() and counts.max() <= most:
        return found
    from .size_limits import labels_within
    from .transportation import Sizes

    if known is not None and len(known) != problem.n:
        raise ValueError(f"the answer has {len(known)} labels for {problem.n} points")
    labels = labels_within(Sizes(least, most), problem.weighted_distances, medoids, are_points, known)
    return Nearest(labels, _distances(problem, np.arange(problem.n), medoids[labels]))


def _distances(problem: "Problem", points: Indices, candidates: Indices) -> Floats:
    """From each of these points to the candidate in the same place."""
    if problem.metric == "precomputed":
        return problem.values[points, candidates].astype(np.float64)
    found, order = np.empty(len(points)), np.argsort(candidates)
    for places in np.split(order, 1 + np.flatnonzero(np.diff(candidates[order]))):
        found[places] = problem.distances(candidates[places[:1]], points[places])[0]
    return found
