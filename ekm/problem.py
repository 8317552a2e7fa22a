"""A validated K-medoids problem. Code that is given a Problem trusts it."""

import hashlib
import math
import time
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .assignment import assign
from .distances import distances
from .machine import reserve
from .metrics import Metric, MetricSpec, describe
from .options import whole_number
from .solution import Floats, Indices

LARGEST_TOTAL = 1e305  # leaves room for the sums and differences of bounds


@dataclass(eq=False)
class Problem:
    """Choose ``k`` of ``m`` candidates to serve ``n`` points. Make one with ``Problem.build``."""

    data: Floats  # points, or with the metric "precomputed" their distances to the candidates
    k: int
    metric: Metric
    weights: Floats | None
    min_size: int | None = None
    max_size: int | None = None
    threads: int = 1  # for computing distances
    distance_seconds: float = field(default=0.0, init=False)

    @classmethod
    def build(
        cls,
        X: ArrayLike,
        k: int,
        metric: Metric = "sqeuclidean",
        weights: ArrayLike | None = None,
        min_size: int | None = None,
        max_size: int | None = None,
    ) -> Self:
        data = _finite(X, "the data")
        if data.size == 0:
            raise ValueError(f"the data is empty: its shape is {data.shape}")
        if data.ndim != 2:
            raise ValueError(f"the data must be 2-D with one row per point, not of shape {data.shape}")
        problem = cls(
            data,
            whole_number("k", k),
            metric if callable(metric) else describe(metric).name,
            None if weights is None else _weights(weights, len(data)),
            None if min_size is None else whole_number("min_size", min_size, least=0),
            None if max_size is None else whole_number("max_size", max_size),
        )
        if problem.k > problem.m:
            raise ValueError(f"k = {k} is larger than the number of candidates, N = {problem.m}")
        problem._check_sizes()
        if problem.metric_spec.built_in:
            problem._check_extent()
        return problem

    @property
    def n(self) -> int:
        return len(self.data)

    @property
    def m(self) -> int:
        return int(self.data.shape[1]) if self.metric == "precomputed" else self.n

    @property
    def metric_spec(self) -> MetricSpec:
        return describe(self.metric)

    @property
    def size_limited(self) -> bool:
        return self.min_size is not None or self.max_size is not None

    @cached_property
    def digest(self) -> str:
        return digest(self.data, self.metric, self.weights)

    @cached_property
    def columns(self) -> Floats:
        """The weighted costs, one contiguous row per candidate."""
        reserve(8 * self.n * self.m, f"the {self.n:,} x {self.m:,} cost matrix")
        start = time.perf_counter()
        columns = self._distances(np.arange(self.m))
        if not self.metric_spec.built_in:
            largest = max(columns.max(), -columns.min())
            if not np.isfinite(largest):
                j, i = np.argwhere(~np.isfinite(columns))[0]
                raise ValueError(f"the metric gives {columns[j, i]} (NaN or infinite) for rows {i} and {j}")
            self._check_total(largest)
        if self.weights is not None:
            columns *= self.weights
        self.distance_seconds += time.perf_counter() - start
        return columns

    @property
    def costs(self) -> Floats:
        """The weighted costs: rows are points, columns are candidates."""
        return self.columns.T

    def checked(self, given: Any, name: str) -> Indices:
        """``given`` as ascending medoids of this problem."""
        medoids = np.asarray(sorted(given) if isinstance(given, set | frozenset) else given)
        valid = medoids.shape == (self.k,) and medoids.dtype.kind in "iu" and len(set(medoids.tolist())) == self.k
        if not valid or medoids.min() < 0 or medoids.max() >= self.m:
            raise ValueError(f"{name} must be {self.k} different integers from 0 to {self.m - 1}, not {given!r}")
        return np.sort(medoids).astype(np.int64)

    def completed(self, medoids: ArrayLike) -> Indices:
        """``k`` different candidates: these, and the first others where identical candidates left too few."""
        chosen = dict.fromkeys([*np.asarray(medoids, dtype=np.int64).tolist(), *range(self.k)])
        return np.array(list(chosen)[: self.k])

    def score(self, medoids: ArrayLike) -> tuple[Indices, float]:
        """The labels and the objective of these medoids. Every solver's answer is scored here."""
        chosen = np.asarray(medoids, dtype=np.int64)
        weights = np.ones(self.n) if self.weights is None else self.weights
        reserve(8 * self.n * len(chosen), f"assigning {self.n:,} points to {len(chosen):,} medoids")
        near = self._distances(chosen)
        labels = assign(near, weights, chosen if self.m == self.n else None, self.min_size, self.max_size)
        return labels, math.fsum((weights * near[labels, np.arange(self.n)]).tolist())

    def objective(self, medoids: ArrayLike) -> float:
        return self.score(medoids)[1]

    def _distances(self, candidates: Indices) -> Floats:
        if self.metric == "precomputed":
            return np.ascontiguousarray(self.data.T[candidates])
        parameters = self.metric_spec.fit(self.data)
        return distances(self.data, self.data[candidates], self.metric, self.threads, **parameters)

    def _check_sizes(self) -> None:
        if self.min_size is not None and self.k * self.min_size > self.n:
            raise ValueError(f"min_size is impossible: {self.k} clusters of {self.min_size} need over {self.n} rows")
        if self.max_size is not None and self.k * self.max_size < self.n:
            raise ValueError(f"max_size is impossible: {self.k} clusters of {self.max_size} hold under {self.n} rows")

    def _check_extent(self) -> None:
        """Bound the distances by the data's bounding box, since the matrix may never be formed."""
        with np.errstate(over="ignore"):
            sides = np.ptp(self.metric_spec.embed(self.data), axis=0)
            self._check_total(self.metric_spec.extent(sides))

    def _check_total(self, largest_distance: float) -> None:
        weight = self.n if self.weights is None else float(self.weights.sum())
        if not float(largest_distance) * weight < LARGEST_TOTAL:
            raise ValueError("the costs are so large that their sum would overflow float64; rescale the data")


def digest(X: ArrayLike, metric: Metric = "sqeuclidean", weights: ArrayLike | None = None) -> str:
    """SHA-256 of the ordered values, weights and metric. A callable is known by the distances that it gives."""
    data = np.asarray(X, dtype=np.float64)
    if callable(metric):
        data, metric = distances(data, data, metric).T, "precomputed"
    result = hashlib.sha256(f"{describe(metric).name} {data.shape[0]} {data.shape[1]}".encode())
    for values in (data, np.ones(len(data)) if weights is None else np.asarray(weights, dtype=np.float64)):
        result.update(np.ascontiguousarray(values + 0.0, dtype="<f8").data)  # + 0.0 turns -0.0 into 0.0
    return result.hexdigest()


def _finite(values: Any, name: str) -> Floats:
    if hasattr(values, "toarray"):
        raise ValueError(f"{name} is a sparse matrix; pass a dense array, from its toarray()")
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked (missing) values")
    try:
        given = np.asarray(values)
        if given.dtype.kind == "c":
            raise TypeError("it is complex")
        if given.dtype.kind in "mM" and np.isnat(given).any():
            raise TypeError("it has a missing time (NaT)")
        # Kernels are compiled for writable arrays; a read-only one would compile them again.
        array: Floats = np.require(given.astype(np.float64, copy=False), requirements=["C", "W"])
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be a rectangular array of real numbers: {error}") from None
    if not np.isfinite(array).all():
        where = np.argwhere(~np.isfinite(np.atleast_1d(array)))[0]
        what = "NaN" if np.isnan(np.atleast_1d(array)[tuple(where)]) else "an infinite value"
        raise ValueError(f"{what} in {name}, at index {where.tolist()}")
    return array


def _weights(values: ArrayLike, n: int) -> Floats:
    weights = _finite(values, "the weights")
    if weights.shape != (n,):
        raise ValueError(f"the weights must hold one number for each of {n} points, not shape {weights.shape}")
    if weights.min() < 0:
        raise ValueError(f"the weights must not be negative, but weight {weights.argmin()} is {weights.min()}")
    if not weights.any():
        raise ValueError("the weights are all zero; at least one weight must be positive")
    return weights
