"""A scikit-learn estimator that can stand in for scikit-learn-extra's ``KMedoids``."""

import warnings
from typing import Any, Self

import numpy as np

from .distances import check_metric, distances, fitted_parameters
from .errors import unknown
from .metrics import EARTH_DIAMETER_KM, Metric
from .optional import require
from .options import whole_number
from .solution import Floats, Indices, Status, Stop
from .solving import solve

require("sklearn", extra="sklearn")

from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, ClusterMixin, TransformerMixin  # noqa: E402
from sklearn.exceptions import ConvergenceWarning  # noqa: E402
from sklearn.utils.validation import check_is_fitted, validate_data  # noqa: E402

_INITS = ("random", "heuristic", "k-medoids++", "build")


class KMedoids(ClassNamePrefixFeaturesOutMixin, TransformerMixin, ClusterMixin, BaseEstimator):  # type: ignore[misc]
    """K-medoids clustering, solved to proven optimality.

    Parameters
    ----------
    n_clusters : the number of medoids.
    metric : as for ``ekm.solve``, except that ``haversine`` takes and gives radians, as in scikit-learn.
    method, init, max_iter : accepted as in scikit-learn-extra. An optimum does not depend on them, except
        that an array of centres as ``init`` sets the number of medoids, as it does there.
    random_state : seeds a randomised ``solver``; the exact ones need none.
    solver, min_size, max_size, gap, threads : as for ``ekm.solve``.
    time_limit : seconds, or None. An answer left unproven draws a ``ConvergenceWarning``.

    Attributes
    ----------
    medoid_indices_ : the medoids' rows, ascending.
    cluster_centers_ : those rows; None with ``metric="precomputed"``.
    labels_ : for each row, a position in ``medoid_indices_``.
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

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> Self:
        self._check_parameters()
        self._metric = self.metric if callable(self.metric) else check_metric(self.metric)
        X = self._dense(X, reset=True)
        k = self.n_clusters if isinstance(self.init, str) else len(self.init)
        if k != self.n_clusters:
            warnings.warn(f"init has {k} centres, which overrides n_clusters={self.n_clusters}", stacklevel=2)
        if k > len(X):
            raise ValueError(f"n_clusters={k} is larger than n_samples={len(X)}")
        state = require("sklearn.utils", extra="sklearn").check_random_state(self.random_state)
        extras: dict[str, Any] = {} if self.gap is None else {"gap": self.gap}
        solution = solve(
            self._in_degrees(X),
            k,
            self.solver,
            self._metric,
            np.full(len(X), sample_weight) if np.isscalar(sample_weight) else sample_weight,
            self.min_size,
            self.max_size,
            self.time_limit,
            self.threads,
            seed=state.randint(2**31 - 1),
            **extras,
        )
        if solution.stopped is Stop.INTERRUPT:
            raise KeyboardInterrupt  # a grid search must stop, not move on to its next fit
        self.medoid_indices_, self.labels_ = solution.medoids, solution.labels
        self.cluster_centers_ = None if self._metric == "precomputed" else X[solution.medoids]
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

    def _to_medoids(self, X: Any) -> Floats:
        check_is_fitted(self, "medoid_indices_")
        rows = self._dense(X, reset=False)
        if self.cluster_centers_ is None:
            return rows[:, self.medoid_indices_]
        centres = self._in_degrees(self.cluster_centers_)
        return distances(self._in_degrees(rows), centres, self._metric, **self._parameters).T / self._unit

    def _dense(self, X: Any, reset: bool) -> Floats:
        X = validate_data(self, X, reset=reset, accept_sparse="csr", dtype=np.float64)
        return np.asarray(X.toarray() if hasattr(X, "toarray") else X)

    def _in_degrees(self, X: Floats) -> Floats:
        if self._metric != "haversine":
            return X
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
