"""A scikit-learn estimator that can stand in for scikit-learn-extra's ``KMedoids``."""

import warnings
from dataclasses import replace
from typing import Any, Self

import numpy as np
from scipy.sparse import issparse

from ..distances.coordinates import latitude_and_longitude
from ..distances.matrix_checks import check_missing_costs
from ..distances.metrics import EARTH_DIAMETER_KM, Metric
from ..distances.pairwise import check_metric, distances, fitted_parameters
from ..distances.sparse import SPARSE_METRICS, sparse_distances
from ..errors import MatrixWarning, UnsupportedError, unknown
from ..options import whole_number
from ..problem import Problem
from ..runtime.machine import reserve
from ..runtime.optional import require
from ..solution import Floats, Indices, Solution, Status, Stop
from ..solving import solve
from .empty_clusters import has_empty_cluster, without_empty_clusters

require("sklearn", extra="sklearn")

from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, ClusterMixin, TransformerMixin  # noqa: E402
from sklearn.exceptions import ConvergenceWarning  # noqa: E402
from sklearn.utils.validation import check_is_fitted, validate_data  # noqa: E402

_INITS = ("random", "heuristic", "k-medoids++", "build")
# Sparse input is made dense if it has no more cells than the first, or the second where its metric needs that.
_FEW_CELLS = 2**20
_MOST_DENSE_CELLS = 2**28

_NOT_SQUARE = (
    "the precomputed matrix is {} x {}, not square, which scikit-learn-extra refuses; here its columns are the "
    "candidates, and medoid_indices_ are columns. If its rows are coordinates, choose another metric"
)
_FILLED = (
    "the cheapest assignment leaves a cluster empty, as can happen when the diagonal is not zero, so a point was "
    "moved to it at extra cost; see is_optimal_, or pass min_size=0 to allow empty clusters"
)


def _dense(X: Any) -> Floats:
    if not hasattr(X, "toarray"):
        return np.asarray(X)
    reserve(8 * X.shape[0] * X.shape[1], f"a dense copy of {X.shape[0]:,} x {X.shape[1]:,} sparse values")
    return np.asarray(X.toarray())


def _rows_of(centres: Floats, X: Any) -> Indices:
    """A different row of X for each centre."""
    if centres.shape[1] != X.shape[1]:
        raise ValueError(f"the centres in init have {centres.shape[1]} columns, and X has {X.shape[1]}")
    rows: list[int] = []
    for number, centre in enumerate(centres):
        equal = sparse_distances(X, centre[None], "chebyshev")[:, 0] == 0 if issparse(X) else (centre == X).all(axis=1)
        equal[rows] = False
        if not equal.any():
            raise ValueError(f"with max_iter=0 the centres in init are kept, so centre {number} must be a row of X")
        rows.append(int(equal.argmax()))
    return np.array(rows)


class KMedoids(ClassNamePrefixFeaturesOutMixin, TransformerMixin, ClusterMixin, BaseEstimator):  # type: ignore[misc]
    """K-medoids clustering, solved to proven optimality.

    Parameters
    ----------
    n_clusters : the number of medoids.
    metric : as for ``ekm.solve``, except that ``haversine`` takes and gives radians, as in scikit-learn.
    method, init, max_iter : accepted as in scikit-learn-extra. An optimum does not depend on them, except
        that an array of centres as ``init`` sets the number of medoids, as it does there. With
        ``max_iter=0`` those centres are kept, in their order, and there is no search.
    random_state : seeds a randomised ``solver``; the exact ones need none.
    solver, min_size, max_size, gap, threads, as_given : as for ``ekm.solve``.
    time_limit : seconds, or None. An answer left unproven draws a ``ConvergenceWarning``.

    Attributes
    ----------
    medoid_indices_ : the medoids' rows, ascending unless they were kept from ``init``.
    cluster_centers_ : those rows, always dense; None with ``metric="precomputed"``.
    labels_ : for each row, a position in ``medoid_indices_``. No cluster is empty, unless ``min_size=0``.
    inertia_ : the weighted sum of each row's distance to its medoid.
    lower_bound_ : no choice of medoids has less inertia; None after a heuristic.
    is_optimal_ : whether ``inertia_`` is proven to be the least.
    n_iter_ : always 1, for the one search.
    """

    def __init__(
        self,
        n_clusters: int = 8,
        metric: Metric = "euclidean",
        method: str = "alternate",
        init: Any = "heuristic",
        max_iter: int = 300,
        random_state: Any = None,
        *,
        solver: str = "auto",
        time_limit: float | None = 60.0,
        gap: float | None = None,
        min_size: int | None = None,
        max_size: int | None = None,
        threads: int | None = None,
        as_given: bool = False,
    ) -> None:
        self.n_clusters = n_clusters
        self.metric = metric
        self.method = method
        self.init = init
        self.max_iter = max_iter
        self.random_state = random_state
        self.solver = solver
        self.time_limit = time_limit
        self.gap = gap
        self.min_size = min_size
        self.max_size = max_size
        self.threads = threads
        self.as_given = as_given

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> Self:
        self._check_parameters()
        self._metric = self.metric if callable(self.metric) else check_metric(self.metric)
        X = self._validated(X, reset=True)
        n = X.shape[0]
        k = self.n_clusters if isinstance(self.init, str) else np.shape(self.init)[0]
        if k > n:
            raise ValueError(f"n_clusters={k} is larger than n_samples={n}")
        self._warn_of_differences(X, k)
        solution = self._solve(X, k, np.full(n, sample_weight) if np.isscalar(sample_weight) else sample_weight)
        if solution.stopped is Stop.INTERRUPT:
            raise KeyboardInterrupt  # a grid search must stop, not move on to its next fit
        self.medoid_indices_, self.labels_ = solution.medoids, solution.labels
        self.cluster_centers_ = None if self._metric == "precomputed" else _dense(X[solution.medoids])
        self.inertia_ = solution.objective / self._unit
        self.lower_bound_ = None if solution.lower_bound is None else solution.lower_bound / self._unit
        self.is_optimal_, self.n_iter_ = solution.status is Status.OPTIMAL, 1
        self._n_features_out, self._parameters = k, fitted_parameters(X, self._metric)
        if solution.stopped is Stop.TIME_LIMIT:
            message = f"time_limit={self.time_limit} left the medoids unproven; see lower_bound_, or raise the limit"
            warnings.warn(message, ConvergenceWarning, stacklevel=2)
        return self

    def transform(self, X: Any) -> Floats:
        """Distances to the medoids. With ``metric="precomputed"``, X holds distances to all the fitted rows."""
        return self._to_medoids(X)

    def predict(self, X: Any) -> Indices:
        """Each row's nearest medoid. Size limits apply to ``labels_`` only."""
        return np.asarray(self._to_medoids(X).argmin(axis=1))

    def score(self, X: Any, y: Any = None, sample_weight: Any = None) -> float:
        """The weighted sum of distances to the nearest medoid, negated so that higher is better."""
        return -float(np.sum(self._to_medoids(X).min(axis=1) * (1 if sample_weight is None else sample_weight)))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = self.metric == "precomputed"
        tags.input_tags.sparse = True
        return tags

    def _solve(self, X: Any, k: int, weights: Any) -> Solution:
        metric: Metric
        if issparse(X):
            data, metric = sparse_distances(X, X, str(self._metric)), "precomputed"
        else:
            data, metric = self._in_degrees(X), self._metric
        state = require("sklearn.utils", extra="sklearn").check_random_state(self.random_state)
        if self.max_iter == 0 and not isinstance(self.init, str):
            return self._with_centres_kept(X, data, metric, weights)
        extras: dict[str, Any] = {} if self.gap is None else {"gap": self.gap}
        solution = solve(
            data,
            k,
            self.solver,
            metric,
            weights,
            None if self.min_size == 0 else self.min_size,  # a limit, even of 0, would ask for the slower search
            self.max_size,
            self.time_limit,
            self.threads,
            seed=state.randint(2**31 - 1),
            as_given=self.as_given,
            **extras,
        )
        if self.min_size is not None or not has_empty_cluster(solution):
            return solution
        seconds = None if self.time_limit is None else max(0.0, self.time_limit - solution.seconds)
        filled = without_empty_clusters(solution, Problem.build(data, k, metric, weights, 1, self.max_size), seconds)
        if filled.objective > solution.objective:
            warnings.warn(_FILLED, stacklevel=3)
        return filled

    def _with_centres_kept(self, X: Any, data: Floats, metric: Metric, weights: Any) -> Solution:
        rows = _rows_of(_dense(self.init), X)
        limits = self.min_size, self.max_size
        kept = solve(data, len(rows), lambda *_: rows, metric, weights, *limits, as_given=self.as_given)
        return replace(kept, medoids=rows, labels=np.argsort(rows)[kept.labels])

    def _to_medoids(self, X: Any) -> Floats:
        check_is_fitted(self, "medoid_indices_")
        rows = self._validated(X, reset=False)
        if self.cluster_centers_ is None:
            return np.asarray(rows[:, self.medoid_indices_])
        if issparse(rows):
            return sparse_distances(rows, self.cluster_centers_, str(self._metric))
        centres = self._in_degrees(self.cluster_centers_)
        return distances(self._in_degrees(rows), centres, self._metric, **self._parameters).T / self._unit

    def _validated(self, X: Any, reset: bool) -> Any:
        """A dense array, or else sparse rows that would take more room dense than the distances to be computed."""
        X = validate_data(self, X, reset=reset, accept_sparse="csr", dtype=np.float64)
        n, d = X.shape
        if issparse(X) and self._metric == "precomputed" and not self.as_given:
            check_missing_costs(X, rows_are_candidates=reset and n == d)
        candidates = n if reset else self._n_features_out
        if not issparse(X) or self._metric == "precomputed" or n * d <= _FEW_CELLS or d <= candidates:
            return _dense(X)
        if isinstance(self._metric, str) and self._metric in SPARSE_METRICS:
            return X
        if n * d > _MOST_DENSE_CELLS:
            raise UnsupportedError(
                f"metric={self.metric!r} needs dense rows, and {n:,} x {d:,} is too many; "
                f"use one of {', '.join(SPARSE_METRICS)}, or reduce the columns first"
            )
        return _dense(X)

    def _warn_of_differences(self, X: Any, k: int) -> None:
        """Where code written for scikit-learn-extra means something else here."""
        if k != self.n_clusters:
            warnings.warn(f"init has {k} centres, which overrides n_clusters={self.n_clusters}", stacklevel=3)
        if self._metric == "precomputed" and X.shape[0] != X.shape[1]:
            warnings.warn(_NOT_SQUARE.format(*X.shape), MatrixWarning, stacklevel=3)

    def _in_degrees(self, X: Floats) -> Floats:
        if self._metric != "haversine":
            return X
        if named := latitude_and_longitude(getattr(self, "feature_names_in_", ())):
            X = X[:, named]
        if np.abs(X[:, 0]).max() > np.pi / 2:
            raise ValueError("KMedoids takes haversine's latitude and longitude in radians; apply numpy.radians")
        return np.degrees(X)

    @property
    def _unit(self) -> float:
        return EARTH_DIAMETER_KM / 2 if self._metric == "haversine" else 1.0

    def _check_parameters(self) -> None:
        whole_number("n_clusters", self.n_clusters)
        whole_number("max_iter", self.max_iter, least=0)
        if self.method not in ("alternate", "pam"):
            raise unknown("method", self.method, ("alternate", "pam"))
        if self.init not in _INITS if isinstance(self.init, str) else np.ndim(self.init) != 2:
            raise unknown("init", self.init, _INITS)
