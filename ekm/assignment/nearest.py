"""Assigning points to given medoids at least cost."""

from collections.abc import Callable

import numpy as np

from ..solution import Floats, Indices

_CELLS_AT_A_TIME = 2**18  # argmin transposes its input, which takes seconds beyond the cache


def assign(
    distances: Floats,
    weigh: Callable[[Floats], Floats],
    own_rows: Indices | None,
    least: int,
    most: int,
    known: Indices | None,
) -> Indices:
    """Labels, from one row of distances per medoid.

    Where it costs nothing, a medoid's own row joins its cluster, so that duplicate medoids leave none empty.
    ``known`` labels, which keep the limits, spare the search for the best ones.
    """
    k, n = distances.shape
    step = 1 + _CELLS_AT_A_TIME // k
    labels: Indices = np.concatenate([distances[:, start : start + step].argmin(axis=0) for start in range(0, n, step)])
    if own_rows is not None:
        at_home = distances[np.arange(k), own_rows] <= distances[labels[own_rows], own_rows]
        labels[own_rows[at_home]] = np.flatnonzero(at_home)
    sizes = np.bincount(labels, minlength=k)
    if sizes.min() >= least and sizes.max() <= most:
        return labels
    from .transportation import Sizes, transport

    costs = weigh(distances.copy())
    labels = transport(costs, Sizes(least, most)).labels if known is None else known.copy()
    sizes = np.bincount(labels, minlength=k)
    if len(labels) != n or len(sizes) != k or sizes.min() < least or sizes.max() > most:
        raise ValueError("the answer's labels break the size limits")
    for cluster, row in enumerate(() if own_rows is None else own_rows):
        _bring_home(costs, labels, row, cluster, least, most)
    return labels


def _bring_home(costs: Floats, labels: Indices, row: int, cluster: int, least: int, most: int) -> None:
    away, members = labels[row], np.flatnonzero(labels == cluster)
    saving = costs[away, row] - costs[cluster, row]
    if saving >= 0 and len(members) < most and (labels == away).sum() > least:
        labels[row] = cluster
        return
    partners = members[costs[away, members] - costs[cluster, members] <= saving]
    if len(partners):
        labels[partners[0]], labels[row] = away, cluster
