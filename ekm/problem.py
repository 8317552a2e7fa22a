"""A validated K-medoids problem. Code that is given a Problem trusts it."""

import hashlib
import math
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from . import frames
from .arrays import blocks, finite, transposed
from .assignment.labelling import label
from .assignment.nearest import Nearest, least_of, nearest_medoids
from .assignment.nearest import warm_up_scoring as warm_up_scoring
from .distances.metrics import Metric, MetricSpec, describe
from .distances.pairwise import distances
from .errors import InfeasibleError
from .options import whole_number
from .runtime import clock
from .runtime.machine import reserve
from .solution import Floats, Indices, Reals

LARGEST_TOTAL = 1e305  # leaves room for the sums and differences of bounds
_BARRED_TOTALS = 4  # a barred cost, in the largest totals; the other points may offset one of them
_TOO_LARGE = "the costs are so large that their sum would overflow float64; rescale the data"


@dataclass(eq=False)
class Problem:
    """Choose ``k`` of ``m`` candidates to serve ``n`` points. Make one with ``Problem.build``."""

    values: Reals  # points, or with the metric "precomputed" their distances to the candidates
    k: int
    metric: Metric
    weights: Floats | None
    min_size: int | None = None
    max_size: int | None = None
    threads: int = 1  # for computing distances
    candidates: Floats | None = None  # their coordinates, where they are not the points
    fixed: tuple[int, ...] = ()  # the candidates that every answer holds, ascending
    candidate_labels: frames.Labels = None  # from a data frame
    metric_parameters: dict[str, Any] = field(default_factory=dict)  # those that it estimates from the points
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
        candidates: ArrayLike | None = None,
        fixed: Any = None,
    ) -> Self:
        metric = metric if callable(metric) else describe(metric).name
        weights = frames.with_rows_of(X, weights, "the weights")
        labels = frames.row_labels(X if candidates is None else candidates)
        if metric == "precomputed":
            X = frames.in_row_order(X)
            labels = frames.candidate_labels(X)
        elif metric == "haversine":
            X, candidates = frames.latitudes_first(X, candidates)
        else:
            candidates = frames.with_columns(frames.column_labels(X), candidates, "the candidates")
        data = finite(X, "the data", may_bar=metric == "precomputed")
        if data.size == 0:
            raise ValueError(f"the data is empty: its shape is {data.shape}")
        if data.ndim != 2:
            raise ValueError(f"the data must be 2-D with one row per point, not of shape {data.shape}")
        problem = cls(
            data,
            whole_number("k", k),
            metric,
            None if weights is None else _weights(weights, len(data)),
            None if min_size is None else whole_number("min_size", min_size, least=0),
            None if max_size is None else whole_number("max_size", max_size),
            candidates=None if candidates is None else _candidates(candidates, data, metric),
            candidate_labels=labels,
            metric_parameters=describe(metric).fit(data),
        )
        if fixed is not None:
            problem.fixed = _fixed(frames.positions(fixed, labels, "fixed"), problem.k, problem.m)
        if problem.k > problem.m:
            raise ValueError(f"k = {k} is larger than the number of candidates, N = {problem.m}")
        problem._check_sizes()
        if problem.metric_spec.built_in:
            problem._check_extent()
        if problem.has_barred_costs and np.isinf(least := data.min(axis=1)).any():
            raise InfeasibleError(f"no candidate can serve point {least.argmax()}: all its costs are inf")
        return problem

    @cached_property
    def data(self) -> Floats:
        """The values as float64."""
        return np.asarray(self.values, dtype=np.float64)

    @property
    def n(self) -> int:
        return len(self.values)

    @property
    def m(self) -> int:
        return int(self.values.shape[1]) if self.metric == "precomputed" else len(self._sites)

    @property
    def metric_spec(self) -> MetricSpec:
        return describe(self.metric)

    @property
    def size_limited(self) -> bool:
        return self.min_size is not None or self.max_size is not None

    @property
    def size_range(self) -> tuple[int, int]:
        return self.min_size or 0, min(self.max_size or self.n, self.n)

    @property
    def has_rules(self) -> bool:
        return self.size_limited or bool(self.fixed) or self.candidates is not None

    @cached_property
    def has_barred_costs(self) -> bool:
        """Whether some cost is inf, which means that the candidate cannot serve the point."""
        return bool(self.metric == "precomputed" and self.values.max() == np.inf)

    @cached_property
    def most_possible_total(self) -> float:
        """With barred costs: no answer that serves every point costs more, and all others do."""
        if not self.has_barred_costs:
            return math.inf
        largest = np.abs(self.data).max(axis=1, where=self.data < np.inf, initial=0.0)
        total = float((largest if self.weights is None else largest * self.weights).sum())
        if not _BARRED_TOTALS * total * self.n < LARGEST_TOTAL:
            raise ValueError(_TOO_LARGE)
        return math.ldexp(1.0, math.frexp(total)[1])  # a power of two, so that whole costs stay whole

    @cached_property
    def digest(self) -> str:
        return digest(self.values, self.metric, self.weights, self.candidates)

    @cached_property
    def columns(self) -> Floats:
        """The weighted costs, one contiguous row per candidate. A barred cost is too high for any good answer."""
        reserve(8 * self.n * self.m, f"the {self.n:,} x {self.m:,} cost matrix")
        return self.columns_of(np.arange(self.m))

    def columns_of(self, candidates: Indices, caps: Floats | None = None) -> Floats:
        """Some rows of ``columns``, computed anew and timed. ``caps`` hold the most distance for each point."""
        start = clock.seconds()
        columns = self.distances(candidates)
        if not self.metric_spec.built_in and not self.has_barred_costs:
            largest = max(columns.max(), -columns.min())
            if not np.isfinite(largest):
                j, i = np.argwhere(~np.isfinite(columns))[0]
                raise ValueError(f"the metric gives {columns[j, i]} (NaN or infinite) for rows {i} and {candidates[j]}")
            self.check_total(largest)
        self._weigh(columns if caps is None else np.minimum(columns, caps, out=columns))
        self.distance_seconds += clock.seconds() - start
        return columns

    @property
    def costs(self) -> Floats:
        """The weighted costs: rows are points, columns are candidates."""
        return self.columns.T

    def checked(self, given: Any, name: str) -> Indices:
        """``given`` as ascending medoids of this problem."""
        given = frames.positions(given, self.candidate_labels, name)
        medoids = np.asarray(sorted(given) if isinstance(given, set | frozenset) else given)
        valid = medoids.shape == (self.k,) and medoids.dtype.kind in "iu" and len(set(medoids.tolist())) == self.k
        if not valid or medoids.min() < 0 or medoids.max() >= self.m:
            raise ValueError(f"{name} must be {self.k} different integers from 0 to {self.m - 1}, not {given!r}")
        if missing := sorted(set(self.fixed) - set(medoids.tolist())):
            raise ValueError(f"{name} lacks the fixed medoids {missing}")
        return np.sort(medoids).astype(np.int64)

    def completed(self, medoids: ArrayLike) -> Indices:
        return completed(medoids, self.k)

    def distances(self, candidates: Indices, points: Indices | slice = slice(None)) -> Floats:
        """Before any weight, with a row for each candidate."""
        values = self.values[points]
        if self.metric == "precomputed":
            return np.asarray(transposed(values, candidates, np.float64), dtype=np.float64)
        return distances(values, self._sites[candidates], self.metric, self.threads, **self.metric_parameters)

    def weighted_distances(self, candidates: Indices) -> Floats:
        """As ``columns_of``, but neither checked nor timed."""
        return self._weigh(self.distances(candidates))

    def nearest(self, medoids: Indices) -> Nearest:
        """Whatever the size limits."""
        if self.metric == "precomputed":
            return least_of(lambda some: self.distances(medoids[some]), len(medoids), self.n)
        return nearest_medoids(self.values, self._sites[medoids], self.metric, self.threads, **self.metric_parameters)

    def assign(self, medoids: ArrayLike, labels: Indices | None = None) -> Nearest:
        """Each point's cluster and its distance there. Under size limits, ``labels`` stand in for the best."""
        return label(self, np.asarray(medoids, dtype=np.int64), labels)

    def total(self, distances: Floats) -> float:
        """The objective, from each point's distance to its medoid. It is inf if some point is not served."""
        if distances.max() == np.inf:
            return math.inf
        return math.fsum((distances if self.weights is None else self.weights * distances).tolist())

    def score(self, medoids: ArrayLike, labels: Indices | None = None) -> tuple[Indices, float]:
        """The labels that ``assign`` gives, and their objective."""
        labels, paid = self.assign(medoids, labels)
        return labels, self.total(paid)

    def objective(self, medoids: ArrayLike) -> float:
        return self.score(medoids)[1]

    @property
    def _sites(self) -> Reals:
        return self.values if self.candidates is None else self.candidates

    def _weigh(self, distances: Floats) -> Floats:
        """In place. A point of weight 0 has to be served too."""
        barred = np.isinf(distances) if self.has_barred_costs else False
        if self.weights is not None:
            np.multiply(distances, self.weights, out=distances, where=np.logical_not(barred))
        if self.has_barred_costs:
            distances[barred] = _BARRED_TOTALS * self.most_possible_total
        return distances

    def _check_sizes(self) -> None:
        if self.min_size is not None and self.k * self.min_size > self.n:
            raise ValueError(f"min_size is impossible: {self.k} clusters of {self.min_size} need over {self.n} rows")
        if self.max_size is not None and self.k * self.max_size < self.n:
            raise ValueError(f"max_size is impossible: {self.k} clusters of {self.max_size} hold under {self.n} rows")

    def _check_extent(self) -> None:
        """Bound the distances by the data's bounding box, since the matrix may never be formed."""
        with np.errstate(over="ignore"):
            rows = self.values if self.candidates is None else np.vstack([self.values, self.candidates])
            coordinates = self.metric_spec.embed(rows)
            sides = coordinates.max(axis=0).astype(np.float64) - coordinates.min(axis=0)
            self.check_total(self.metric_spec.extent(sides))

    def check_total(self, largest_distance: float) -> None:
        weight = self.n if self.weights is None else float(self.weights.sum())
        if not float(largest_distance) * weight < LARGEST_TOTAL:
            raise ValueError(_TOO_LARGE)


def completed(medoids: ArrayLike, k: int) -> Indices:
    """``k`` different candidates: these, and the first others where identical candidates left too few."""
    chosen = dict.fromkeys([*np.asarray(medoids, dtype=np.int64).tolist(), *range(k)])
    return np.array(list(chosen)[:k])


def digest(
    X: ArrayLike, metric: Metric = "sqeuclidean", weights: ArrayLike | None = None, candidates: ArrayLike | None = None
) -> str:
    """SHA-256 of the ordered values, weights, candidates and metric. A callable is known by its distances."""
    data = np.asarray(X)
    sites = data[:0] if candidates is None else np.asarray(candidates, dtype=np.float64)
    weighing = blocks(np.ones(len(data)) if weights is None else np.asarray(weights, dtype=np.float64))
    if callable(metric):
        sites = sites if len(sites) else data
        heading = f"precomputed {len(data)} {len(sites)}"
        parts = chain((distances(point[None], sites, metric) for point in data), weighing)
    else:
        heading = f"{describe(metric).name} {data.shape[0]} {data.shape[1]}"
        parts = chain(blocks(data), weighing, blocks(sites))
    result = hashlib.sha256(heading.encode())
    for part in parts:
        result.update((part.astype("<f8", order="C") + 0.0).ravel().data)  # + 0.0 turns -0.0 into 0.0
    return result.hexdigest()


def _candidates(values: ArrayLike, points: Reals, metric: Metric) -> Floats:
    if metric == "precomputed":
        raise ValueError("the candidates of a precomputed matrix are its columns, so no others can be given")
    candidates = finite(values, "the candidates").astype(np.float64, copy=False)
    if candidates.ndim != 2 or candidates.shape[1] != points.shape[1] or not len(candidates):
        raise ValueError(
            f"the candidates must be rows of {points.shape[1]} coordinates, like the points, "
            f"not of shape {candidates.shape}"
        )
    return candidates


def _fixed(given: Any, k: int, m: int) -> tuple[int, ...]:
    values = np.atleast_1d(sorted(given) if isinstance(given, set | frozenset) else given)
    if not values.size:
        return ()
    if values.ndim != 1 or values.dtype.kind not in "iu" or values.min() < 0 or values.max() >= m:
        raise ValueError(f"fixed must list candidates, as integers from 0 to {m - 1}, not {given!r}")
    if len(set(values.tolist())) < len(values):
        raise ValueError(f"fixed lists a candidate twice: {given!r}")
    if len(values) > k:
        raise ValueError(f"{len(values)} medoids are fixed, and they count towards k, which is {k}")
    return tuple(sorted(values.tolist()))


def _weights(values: ArrayLike, n: int) -> Floats:
    weights = finite(values, "the weights").astype(np.float64, copy=False)
    if weights.shape != (n,):
        raise ValueError(f"the weights must hold one number for each of {n} points, not shape {weights.shape}")
    if weights.min() < 0:
        raise ValueError(f"the weights must not be negative, but weight {weights.argmin()} is {weights.min()}")
    if not weights.any():
        raise ValueError("the weights are all zero; at least one weight must be positive")
    return weights
