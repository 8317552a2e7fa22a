"""Labels that keep size limits, where the nearest medoids do not."""

from collections.abc import Callable

import numpy as np

from ..solution import Floats, Indices
from .transportation import Sizes, transport


def labels_within(
    sizes: Sizes, costs_of: Callable[[Indices], Floats], medoids: Indices, are_points: bool, known: Indices | None
) -> Indices:
    """``costs_of`` gives a row of weighted costs for each candidate. ``known`` labels spare the search for the best."""
    labels = transport(costs_of(medoids), sizes).labels if known is None else known.copy()
    counts = np.bincount(labels, minlength=len(medoids))
    if len(counts) != len(medoids) or counts.min() < sizes.least or counts.max() > sizes.most:
        raise ValueError("the answer's labels break the size limits")
    for cluster, row in enumerate(medoids if are_points else ()):
        if labels[row] != cluster:
            _bring_home(labels, row, cluster, sizes, *costs_of(medoids[[cluster, labels[row]]]))
    return labels


def _bring_home(labels: Indices, row: int, cluster: int, sizes: Sizes, at_home: Floats, when_away: Floats) -> None:
    """Move a medoid's own row to its cluster, alone or in exchange for a member, if that costs nothing."""
    away, members = labels[row], np.flatnonzero(labels == cluster)
    saving = when_away[row] - at_home[row]
    if saving >= 0 and len(members) < sizes.most and (labels == away).sum() > sizes.least:
        labels[row] = cluster
        return
    partners = members[when_away[members] - at_home[members] <= saving]
    if len(partners):
        labels[partners[0]], labels[row] = away, cluster
