"""The best mixture of two answers. At large K, the worse of two is usually the better somewhere."""

import numpy as np

from ...solution import Indices
from ..costs.assignment import Assignment


def recombine(own: Assignment, other: Assignment) -> Indices:
    """As many medoids, which cost no more than either answer's.

    The medoids that differ fall into groups that share no point. Each group may come from either answer, so long as
    the count is kept. That is a knapsack, solved by dynamic programming over the change in the count.
    """
    from scipy import sparse  # most searches end without it
    from scipy.sparse.csgraph import connected_components

    differing = np.setxor1d(own.medoids, other.medoids)
    size = len(differing)
    before, after = (_places(answer.medoids[answer.nearest], differing) for answer in (own, other))
    linked = (before < size) & (after < size)
    graph = sparse.coo_array((np.ones(linked.sum()), (before[linked], after[linked])), (size + 1, size + 1))
    count, groups = connected_components(graph, directed=False)
    is_new = np.isin(differing, other.medoids)
    changes = np.bincount(groups[np.minimum(before, after)], other.first - own.first, minlength=count)
    growths = np.bincount(groups[:size], np.where(is_new, 1, -1), minlength=count).astype(np.int64)

    # Growth is counted modulo this, which no mixture's reaches. Row g is the least change from the first g groups.
    span = 1 + int(growths.clip(min=0).sum())
    least = np.full((count + 1, span), np.inf)
    least[0, 0] = 0.0
    for group in range(count):
        least[group + 1] = np.minimum(least[group], np.roll(least[group], growths[group]) + changes[group])

    taken, growth = np.zeros(count, dtype=bool), 0
    for group in reversed(range(count)):
        taken[group] = least[group + 1, growth] < least[group, growth]
        growth = (growth - taken[group] * growths[group]) % span
    return np.setxor1d(own.medoids, differing[taken[groups[:size]]])


def _places(medoids: Indices, differing: Indices) -> Indices:
    """One past the last, for a medoid of both answers."""
    return np.where(np.isin(medoids, differing), np.searchsorted(differing, medoids), len(differing))
