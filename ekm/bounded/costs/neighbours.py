"""Finding some points' nearest candidates: by a k-d tree, or by one pass over all their costs."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from ...distances.metrics import Kernel
from ...distances.narrow import finish
from ...runtime.jit import compiled
from ...solution import Floats, Indices

MAX_TREE_DIMENSIONS = 8  # in more, a query visits most of the tree
TREE_WORK = 150  # for each neighbour found
PASS_WORK = 8  # for each cost among which they are selected
_TREE_ERROR = 1e-12  # the tree's own distances are rounded differently, so it may misorder near ties
_NORMS = {Kernel.SUM: 1.0, Kernel.MAXIMUM: np.inf}


class Neighbours(NamedTuple):
    """A row for each point, by rising cost."""

    candidates: Indices
    costs: Floats
    ends: Floats  # no candidate that is left out costs less


class Finder(Protocol):
    def among(self, candidates: Indices) -> "Finder":
        """The same, for these candidates only."""

    def work_per_point(self, count: int) -> int: ...

    def nearest(self, points: Indices, count: int) -> Neighbours:
        """``count`` is at most the number of candidates."""


def spatial_order(rows: Floats) -> Indices:
    """Neighbours come together. Points so numbered share cache lines with the other points of their candidates."""
    from scipy.spatial import KDTree

    return np.asarray(KDTree(rows, balanced_tree=False).indices, dtype=np.int64)


class TreeFinder:
    """For points that are also the candidates. Its costs have the same bits as those of ``narrow``."""

    def __init__(self, rows: Floats, kernel: int, weights: Floats, threads: int, candidates: Indices) -> None:
        from scipy.spatial import KDTree  # most searches end without it

        self._rows, self._kernel, self._weights, self._threads = rows, kernel, weights, threads
        self._candidates, self._tree = candidates, KDTree(rows[candidates], balanced_tree=False)

    def among(self, candidates: Indices) -> "TreeFinder":
        return TreeFinder(self._rows, self._kernel, self._weights, self._threads, candidates)

    def work_per_point(self, count: int) -> int:
        return TREE_WORK * count * max(1, self._rows.shape[1] - 1)

    def nearest(self, points: Indices, count: int) -> Neighbours:
        norm = _NORMS.get(Kernel(self._kernel), 2.0)
        _, places = self._tree.query(self._rows[points], count, p=norm, workers=self._threads)
        candidates = self._candidates[np.reshape(places, (len(points), count))]
        found = Neighbours(candidates, np.empty(candidates.shape), np.empty(len(points)))
        _fill_costs(self._rows, self._kernel, self._weights, points, found)
        if count == len(self._candidates):
            found.ends[:] = np.inf
        return found


class PassFinder:
    """For any costs. ``costs`` gives a row for each of some candidates, with a column for each of some points."""

    def __init__(self, costs: Callable[[Indices, Indices], Floats], candidates: Indices) -> None:
        self._costs, self._candidates = costs, candidates

    def among(self, candidates: Indices) -> "PassFinder":
        return PassFinder(self._costs, candidates)

    def work_per_point(self, count: int) -> int:
        return PASS_WORK * len(self._candidates)

    def nearest(self, points: Indices, count: int) -> Neighbours:
        costs = np.ascontiguousarray(self._costs(self._candidates, points).T)
        places = np.argpartition(costs, count - 1, axis=1)[:, :count]
        order = np.argsort(np.take_along_axis(costs, places, axis=1), axis=1, kind="stable")
        places = np.take_along_axis(places, order, axis=1)
        lowest = np.take_along_axis(costs, places, axis=1)
        ends = lowest[:, -1].copy() if count < len(self._candidates) else np.full(len(points), np.inf)
        return Neighbours(self._candidates[places], lowest, ends)


@compiled
def _fill_costs(rows: Floats, kernel: int, weights: Floats, points: Indices, out: Neighbours) -> None:
    """Compute the costs of the candidates in ``out``, and put any near ties in order."""
    for row, point in enumerate(points):
        candidates, costs = out.candidates[row], out.costs[row]
        for rank, candidate in enumerate(candidates):
            total = 0.0
            for axis in range(rows.shape[1]):
                step = abs(rows[point, axis] - rows[candidate, axis])
                if kernel == Kernel.MAXIMUM:
                    total = max(total, step)
                else:
                    total += step if kernel == Kernel.SUM else step * step
            while rank and costs[rank - 1] > total:
                candidates[rank], costs[rank] = candidates[rank - 1], costs[rank - 1]
                rank -= 1
            candidates[rank], costs[rank] = candidate, total
        end = out.ends[row : row + 1]
        end[0] = costs[-1] * (1 - _TREE_ERROR)
        for totals in (costs, end):
            finish(totals, kernel)
            for rank in range(len(totals)):
                totals[rank] *= weights[point]
