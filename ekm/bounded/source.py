"""The search's only view of the costs: stored in a matrix, or computed from coordinates when needed."""

from dataclasses import replace

import numpy as np

from ..errors import UnsupportedError
from ..jit import in_parallel
from ..machine import free_memory, reserve
from ..metrics import BUILT_IN, Kernel, is_whole
from ..problem import Problem
from ..solution import Floats, Indices
from . import passes
from .duplicates import Distinct, distinct_rows
from .monitor import Monitor
from .passes import STORED, CostView, SparseCosts
from .tuning import Tuning

_UNUSED = np.empty((0, 0))
_ROWS_AT_A_TIME = 64  # of a matrix, where a pass over the whole would copy it


class Source:
    """The weighted costs of ``m`` candidates for ``n`` points.

    Equal candidates count once. With a built-in metric, equal points merge into one heavier point too.
    """

    view: CostView
    distinct: Distinct  # maps the problem's candidates to the search's, and back
    least_costs: Floats  # of each point, over all candidates
    integral: bool  # whether all costs are whole numbers, so that bounds can be rounded up

    def __init__(self, problem: Problem, matrix: bool | None, threads: int, tuning: Tuning) -> None:
        self._threads, self._tuning = threads, tuning
        if (kernel := problem.metric_spec.kernel) is not None:
            self._from_points(problem, kernel, matrix)
        elif matrix is None or matrix:
            self._from_matrix(problem.columns)
        else:
            raise UnsupportedError(f"matrix=False needs one of the metrics {', '.join(BUILT_IN)}")
        self.n, self.m = len(self.view.weights), len(self.distinct.originals)
        room = max(tuning.min_core_costs, tuning.core_costs_per_point * self.n)
        self._make_room(min(room, self.n * self.m))

    @property
    def is_stored(self) -> bool:
        return self.view.kernel == STORED

    @property
    def work_per_candidate(self) -> int:
        return self.n * (1 + len(self.view.axes) // self._tuning.axes_per_unit_of_work)

    def columns(self, candidates: Indices) -> Floats:
        """All costs of some candidates, one row for each."""
        out = np.empty((len(candidates), self.n))
        passes.fill_columns(self.view, candidates, out)
        return out

    def costs_of_point(self, point: int, candidates: Indices) -> Floats:
        if self.is_stored:
            return np.asarray(self.view.matrix[candidates, point])
        # Built-in metrics are symmetric, so the point can play the candidate.
        swapped = self.view._replace(axes=self.view.axes.take(candidates, axis=1), weights=np.ones(len(candidates)))
        out = np.empty((1, len(candidates)))
        passes.fill_columns(swapped, np.array([point]), out)
        return np.asarray(out[0] * self.view.weights[point])

    def costs_below(self, caps: Floats, candidates: Indices, at_least: int) -> SparseCosts:
        """The costs below ``caps`` of as many of the first candidates as fit. Valid until the next call."""
        while True:
            out = SparseCosts(np.zeros(len(candidates) + 1, dtype=np.int64), self._points, self._values)
            count = passes.collect_below(self.view, caps, candidates, out)
            if count >= at_least:
                used = out.starts[count]
                return SparseCosts(out.starts[: count + 1], out.points[:used], out.values[:used])
            self._make_room(2 * len(self._values))

    def savings(self, multipliers: Floats, candidates: Indices, monitor: Monitor) -> Floats:
        """For each candidate, the sum over points of max(0, multiplier - cost)."""
        return self._savings(self.view, multipliers, candidates, monitor)

    def box_savings(self, multipliers: Floats, low: Floats, high: Floats, monitor: Monitor) -> Floats:
        """For each box of coordinates, a saving that no candidate inside it exceeds."""
        return self._savings(self.view._replace(low=low, high=high), multipliers, np.arange(len(low)), monitor)

    def _savings(self, view: CostView, multipliers: Floats, candidates: Indices, monitor: Monitor) -> Floats:
        batch = 1 if self.is_stored else self._tuning.pricing_batch  # stored costs are best read in order

        def price(some: Indices, out: Floats) -> None:
            in_parallel(
                lambda part: passes.add_savings(view, multipliers, some[part], batch, out[part]),
                count=len(some),
                work_each=self.n,
                threads=self._threads,
            )

        savings = np.zeros(len(candidates))
        per_poll = max(self._threads, self._tuning.pricing_work_per_poll // self.work_per_candidate)
        for start in range(0, len(candidates), per_poll):
            monitor.poll()
            price(candidates[start : start + per_poll], savings[start : start + per_poll])
        return savings

    def _from_points(self, problem: Problem, kernel: Kernel, matrix: bool | None) -> None:
        coordinates = problem.metric_spec.embed(problem.data)
        self.distinct = distinct_rows(coordinates)
        points = problem.data[self.distinct.originals]
        weights = np.bincount(self.distinct.places, problem.weights).astype(np.float64)
        if matrix is None:
            matrix = self._matrix_fits(len(points))
        if matrix:
            merged = replace(problem, data=points, weights=None if (weights == 1).all() else weights)
            self.view = _stored(merged.columns, weights)
            problem.distance_seconds += merged.distance_seconds
        else:
            self.view = _computed(kernel, coordinates[self.distinct.originals], weights)
        self.least_costs = np.zeros(len(points))
        whole_weights = problem.weights is None or is_whole(problem.weights)
        self.integral = whole_weights and problem.metric_spec.is_integral(points)

    def _from_matrix(self, columns: Floats) -> None:
        self.distinct = distinct_rows(columns)
        if len(self.distinct.originals) < len(columns):
            columns = columns[self.distinct.originals]
        self.view = _stored(columns, np.ones(columns.shape[1]))
        self.least_costs = columns.min(axis=0)
        starts = range(0, len(columns), _ROWS_AT_A_TIME)
        self.integral = all(is_whole(columns[start : start + _ROWS_AT_A_TIME]) for start in starts)

    def _matrix_fits(self, points: int) -> bool:
        return 8 * points**2 <= min(self._tuning.max_matrix_bytes, self._tuning.max_matrix_share * free_memory())

    def _make_room(self, count: int) -> None:
        """The arrays behind ``costs_below``, which all cores use in turn."""
        reserve((4 + 8) * count, f"the search of {self.n:,} points")
        self._points, self._values = np.empty(count, dtype=np.uint32), np.empty(count)


def _stored(matrix: Floats, weights: Floats) -> CostView:
    return CostView(STORED, weights, matrix, axes=_UNUSED, low=_UNUSED, high=_UNUSED)


def _computed(kernel: Kernel, coordinates: Floats, weights: Floats) -> CostView:
    axes = np.array(coordinates.T, order="C")
    return CostView(int(kernel), weights, matrix=_UNUSED, axes=axes, low=coordinates, high=coordinates)
