"""A scikit-learn estimator that can stand in for scikit-learn-extra's ``KMedoids``."""

import warnings
from dataclasses import replace
from functools import partial
from typing import Any, Self

import numpy as np
from scipy.sparse import issparse

from .. import frames
from ..assignment.nearest import Nearest, least_of, nearest_medoids
from ..distances.coordinates import are_coordinates
from ..distances.metrics import EARTH_DIAMETER_KM, Metric
from ..distances.pairwise import check_metric, distances, fitted_parameters
from ..distances.sparse import sparse_distances
from ..errors import MatrixWarning, unknown
from ..options import whole_number
from ..problem import Problem
from ..runtime.machine import cores
from ..runtime.optional import require
from ..solution import Floats, Indices, Solution, Status, Stop
from ..solving import solve
from .absent_costs import check_costs_to_fit, check_new_costs, projections
from .empty_clusters import has_empty_cluster, without_empty_clusters
from .inputs import dense, dense_unless_wide, in_degrees, reserve_dense, rows_of, weights_of

require("sklearn", extra="sklearn")

from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, ClusterMixin, TransformerMixin  # noqa: E402
from sklearn.exceptions import ConvergenceWarning  # noqa: E402
from sklearn.utils.validation import check_is_fitted, validate_data  # noqa: E402

_INITS = ("random", "heuristic", "k-medoids++", "build")

_NOT_SQUARE = (
    "the precomputed matrix is {} x {}, not square, which scikit-learn-extra refuses; here its columns are the "
    "candidates, and medoid_indices_ are columns. If its rows are coordinates, choose another metric"
)
_COORDINATES = (
    "the data frame holds latitudes and longitudes, which Euclidean distance distorts; pass them in radians with "
    'metric="haversine" for distances on the globe, or as_given=True to keep them as they are'
)
_FILLED = (
    "the cheapest assignment leaves a cluster empty, as can happen when the diagonal is not zero, so a point was "
    "moved to it at extra cost; see is_optimal_, or pass min_size=0 to allow empty clusters"
)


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
        given, X = X, self._rows_to_fit(X)
        n, features = X.shape
        k = self.n_clusters if isinstance(self.init, str) else np.shape(self.init)[0]
        if k > n:
            raise ValueError(f"n_clusters={k} is larger than n_samples={n}")
        self._warn_of_differences(X, k)
        if self._metric == "euclidean" and not self.as_given and are_coordinates(self._columns or (), X):
            warnings.warn(_COORDINATES, stacklevel=2)
        self._parameters = fitted_parameters(X, self._metric)
        if issparse(X):
            reserve_dense(k, features)
        solution = self._solve(X, k, None if sample_weight is None else weights_of(given, sample_weight, n))
        if solution.stopped is Stop.INTERRUPT:
            raise KeyboardInterrupt  # a grid search must stop, not move on to its next fit
        self.medoid_indices_, self.labels_ = solution.medoids, solution.labels
        self.cluster_centers_ = None if self._metric == "precomputed" else dense(X[solution.medoids])
        self.inertia_ = solution.objective / self._unit
        self.lower_bound_ = None if solution.lower_bound is None else solution.lower_bound / self._unit
        self.is_optimal_, self.n_iter_ = solution.status is Status.OPTIMAL, 1
        self._n_features_out = k
        if solution.stopped is Stop.TIME_LIMIT:
            message = f"time_limit={self.time_limit} left the medoids unproven; see lower_bound_, or raise the limit"
            warnings.warn(message, ConvergenceWarning, stacklevel=2)
        return self

    def transform(self, X: Any) -> Floats:
        """Distances to the medoids. With ``metric="precomputed"``, X holds distances to all the fitted rows."""
        rows = self._new_rows(X)
        if self._metric == "precomputed" or issparse(rows):
            return self._from_medoids(rows, slice(None)).T
        points, centres = self._coordinates(rows), self._coordinates(self.cluster_centers_)
        return distances(points, centres, self._metric, self._threads, **self._parameters).T / self._unit

    def predict(self, X: Any) -> Indices:
        """Each row's nearest medoid. Size limits apply to ``labels_`` only."""
        return self._nearest(X).labels

    def score(self, X: Any, y: Any = None, sample_weight: Any = None) -> float:
        """The weighted sum of distances to the nearest medoid, negated so that higher is better."""
        paid = self._nearest(X).distances
        if sample_weight is None:
            return -float(paid.sum())
        return -float(np.sum(paid * weights_of(X, sample_weight, len(paid))))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A model that release 2.0 pickled has neither of these."""
        names = state.get("feature_names_in_")
        super().__setstate__({"_columns": None if names is None else list(names), "_projections": None} | state)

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
            data, metric = self._coordinates(X), self._metric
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
        problem = replace(Problem.build(data, k, metric, weights, 1, self.max_size), threads=self._threads)
        filled = without_empty_clusters(solution, problem, seconds)
        if filled.objective > solution.objective:
            warnings.warn(_FILLED, stacklevel=3)
        return filled

    def _with_centres_kept(self, X: Any, data: Floats, metric: Metric, weights: Any) -> Solution:
        rows = rows_of(dense(frames.with_columns(self._columns, self.init, "init")), X)
        limits = self.min_size, self.max_size
        kept = solve(
            data, len(rows), lambda *_: rows, metric, weights, *limits, threads=self.threads, as_given=self.as_given
        )
        return replace(kept, medoids=rows, labels=np.argsort(rows)[kept.labels])

    def _rows_to_fit(self, X: Any) -> Any:
        if self._metric == "precomputed":
            X = frames.in_row_order(X)
        elif not self.as_given:
            frames.refuse_a_matrix(X)
        self._columns = frames.column_labels(X)
        X = validate_data(self, X, accept_sparse="csr", dtype=np.float64)
        if self._metric != "precomputed":
            return dense_unless_wide(X, self._metric, candidates=X.shape[0])
        if issparse(X) and not self.as_given:
            check_costs_to_fit(X)
        self._projections = projections(X)
        return dense(X)

    def _new_rows(self, X: Any) -> Any:
        check_is_fitted(self, "medoid_indices_")
        # scikit-learn has estimators refuse features in another order, but it knows only names that are strings.
        if self._metric == "precomputed" or not hasattr(self, "feature_names_in_"):
            X = frames.with_columns(self._columns, X, "X")
        X = validate_data(self, X, reset=False, accept_sparse="csr", dtype=np.float64)
        if self._metric != "precomputed":
            return dense_unless_wide(X, self._metric, candidates=self._n_features_out)
        if issparse(X) and not self.as_given:
            check_new_costs(X, self._projections)
        return X

    def _nearest(self, X: Any) -> Nearest:
        rows = self._new_rows(X)
        if self._metric == "precomputed" or issparse(rows):
            return least_of(partial(self._from_medoids, rows), self._n_features_out, rows.shape[0])
        points, centres = self._coordinates(rows), self._coordinates(self.cluster_centers_)
        labels, paid = nearest_medoids(points, centres, self._metric, self._threads, **self._parameters)
        if paid.max() == np.inf:
            raise ValueError(f"row {paid.argmax()} is so far from every medoid that its distances overflow float64")
        return Nearest(labels, paid / self._unit)

    def _from_medoids(self, rows: Any, some: slice) -> Floats:
        """For precomputed costs or sparse rows: the distances of some medoids, with a row for each."""
        if self.cluster_centers_ is None:
            return dense(rows[:, self.medoid_indices_[some]]).T
        return sparse_distances(rows, self.cluster_centers_[some], str(self._metric)).T

    def _warn_of_differences(self, X: Any, k: int) -> None:
        """Where code written for scikit-learn-extra means something else here."""
        if k != self.n_clusters:
            warnings.warn(f"init has {k} centres, which overrides n_clusters={self.n_clusters}", stacklevel=3)
        if self._metric == "precomputed" and X.shape[0] != X.shape[1]:
            warnings.warn(_NOT_SQUARE.format(*X.shape), MatrixWarning, stacklevel=3)

    def _coordinates(self, X: Any) -> Floats:
        return in_degrees(X, self._columns or ()) if self._metric == "haversine" else np.asarray(X)

    @property
    def _threads(self) -> int:
        return cores() if self.threads is None else whole_number("threads", self.threads)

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
