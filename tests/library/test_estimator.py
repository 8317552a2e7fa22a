import inspect
import itertools
import pickle
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
from oracle import Case, points
from scipy.sparse import csr_array, csr_matrix
from scipy.spatial.distance import cdist
from sklearn.datasets import load_iris
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics.pairwise import haversine_distances
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import ekm
from ekm import KMedoids, MatrixWarning, UnsupportedError
from ekm.distances.sparse import SPARSE_METRICS, sparse_distances
from ekm.estimator import empty_clusters

X = points(20)
TIED = "it shuffles rows between its two fits, and clusters are numbered in the order of their medoids' rows"


@parametrize_with_checks(
    [KMedoids(n_clusters=3)],
    expected_failed_checks=lambda _: {
        "check_sample_weight_equivalence_on_dense_data": TIED,
        "check_sample_weight_equivalence_on_sparse_data": TIED,
    },
)
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def test_it_stands_in_for_scikit_learn_extra():
    from sklearn_extra.cluster import KMedoids as Theirs

    ours, theirs = (list(inspect.signature(kind).parameters.values()) for kind in (KMedoids, Theirs))
    assert [(p.name, p.default) for p in ours[: len(theirs)]] == [(p.name, p.default) for p in theirs]
    model = KMedoids(3, method="pam", init="k-medoids++", max_iter=5, random_state=np.random.RandomState(0)).fit(X)
    total, medoids = Case(X, 3, "euclidean").best()[0], model.medoid_indices_
    assert (model.cluster_centers_ == X[medoids]).all()
    assert model.is_optimal_ and model.inertia_ == total == pytest.approx(model.lower_bound_)
    assert model.transform(X) == pytest.approx(cdist(X, X[medoids]))
    assert (model.predict(X) == model.labels_).all() and model.score(X) == pytest.approx(-total)


def test_an_array_of_centres_sets_the_number_of_clusters_as_in_scikit_learn_extra():
    with pytest.warns(UserWarning, match="overrides n_clusters=8"):
        assert KMedoids(init=X[:3]).fit(X).inertia_ == KMedoids(3).fit(X).inertia_
    with pytest.raises(ValueError, match="init"):
        KMedoids(init=3).fit(X)


def test_a_weight_counts_as_that_many_rows():
    weights = np.arange(20) % 4 + 1
    weighted, repeated = KMedoids(3).fit(X, sample_weight=weights), KMedoids(3).fit(X.repeat(weights, axis=0))
    assert (weighted.cluster_centers_ == repeated.cluster_centers_).all()
    assert -weighted.score(X, sample_weight=weights.tolist()) == pytest.approx(repeated.inertia_)


def test_frames_pipelines_grid_search_and_pickling():
    frame = load_iris(as_frame=True).data
    pipeline = make_pipeline(StandardScaler(), KMedoids()).set_output(transform="pandas")
    search = GridSearchCV(pipeline, {"kmedoids__n_clusters": [1, 3]}, cv=2, error_score="raise").fit(frame)
    again = pickle.loads(pickle.dumps(search.best_estimator_))
    assert again.transform(frame).columns.tolist() == ["kmedoids0", "kmedoids1", "kmedoids2"]
    assert (again.predict(frame) == search.best_estimator_[-1].labels_).all()


def test_precomputed_distances_give_the_same_model():
    new = points(5, seed=1)
    plain, model = KMedoids(3).fit(X), KMedoids(3, metric="precomputed").fit(cdist(X, X))
    assert model.cluster_centers_ is None and (model.predict(cdist(new, X)) == plain.predict(new)).all()


def test_haversine_is_in_radians_as_in_scikit_learn():
    model = KMedoids(3, metric="haversine").fit(X)
    assert model.inertia_ == pytest.approx(Case(haversine_distances(X), 3, "precomputed").optimum())
    assert model.transform(X) == pytest.approx(haversine_distances(X, model.cluster_centers_))


@pytest.mark.parametrize("solver", ["auto", "ekm", "pam", "highs"])
def test_no_cluster_is_empty_with_duplicate_medoids(solver):
    assert set(KMedoids(4, solver=solver).fit_predict([[0], [0], [0], [5], [5]])) == {0, 1, 2, 3}


def test_a_time_limit_that_leaves_the_answer_unproven_warns():
    with pytest.warns(ConvergenceWarning, match="unproven"):
        model = KMedoids(5, time_limit=0).fit(points(200))
    assert not model.is_optimal_ and model.lower_bound_ < model.inertia_


@pytest.mark.parametrize("form", [np.asarray, lambda rows: hashed(rows, 2**17)], ids=["dense", "sparse"])
def test_with_max_iter_0_the_centres_are_kept_as_in_scikit_learn_extra(form):
    from sklearn_extra.cluster import KMedoids as Theirs

    theirs = Theirs(3, init=X[[7, 2, 11]], max_iter=0).fit(X)
    ours = KMedoids(3, init=form(X)[[7, 2, 11]], max_iter=0).fit(form(X))
    assert ours.medoid_indices_.tolist() == [7, 2, 11] and not ours.is_optimal_
    assert (ours.labels_ == theirs.labels_).all() and (ours.predict(form(X)) == theirs.labels_).all()
    assert ours.inertia_ == pytest.approx(theirs.inertia_)


def test_a_centre_that_is_no_row_cannot_be_kept():
    with pytest.raises(ValueError, match="centre 0 must be a row"):
        KMedoids(2, init=X[:2] + 1, max_iter=0).fit(X)


def test_haversine_goes_by_a_data_frames_names():
    north_east = np.array([[70.0, 10], [70, 30], [60, 10], [50, 10]])
    frame = pd.DataFrame(north_east[:, ::-1], columns=["lon", "lat"])
    least = haversine_distances(np.radians(north_east)).sum(axis=0).min()
    model = KMedoids(1, metric="haversine").fit(np.radians(frame))
    assert model.inertia_ == pytest.approx(least) == model.transform(np.radians(frame)).sum()
    assert model.cluster_centers_.tolist() == np.radians(frame).iloc[model.medoid_indices_].values.tolist()
    solution = ekm.solve(frame, 1, metric="haversine", candidates=frame[["lat", "lon"]])
    assert solution.objective == pytest.approx(least * 6371.0088)
    for rows in (frame, frame.to_numpy()):
        assert ekm.verify(frame, ekm.solve(rows, 1, metric="haversine", certificate=True).certificate).optimal


def test_what_scikit_learn_extra_treats_differently_draws_a_warning():
    with pytest.warns(MatrixWarning, match="20 x 5, not square"):
        KMedoids(3, metric="precomputed").fit(cdist(X, X[:5]))
    with warnings.catch_warnings(action="error"):
        KMedoids(3, init=X[:3]).fit(X)
        KMedoids(3, metric="precomputed", max_iter=0).fit(cdist(X, X))


def one_cheap_candidate(seed):
    costs = np.random.default_rng(seed).integers(2, 20, (5, 5)).astype(float)
    costs[:, seed % 5] = 1
    return costs


@pytest.mark.parametrize("seed", range(8))
def test_with_a_diagonal_that_is_not_zero_the_optimum_has_no_empty_cluster(seed):
    costs, weights = one_cheap_candidate(seed), np.arange(1, 6)
    choices = (choice for choice in itertools.product(range(5), repeat=5) if len(set(choice)) == 3)
    least = min(weights @ costs[range(5), choice] for choice in choices)
    with pytest.warns(UserWarning, match="cluster empty"):
        model = KMedoids(3, metric="precomputed").fit(costs, sample_weight=weights)
    assert set(model.labels_) == {0, 1, 2} and model.is_optimal_
    assert model.inertia_ == weights @ costs[range(5), model.medoid_indices_[model.labels_]] == least


def test_filled_clusters_are_not_called_optimal_without_a_proof(monkeypatch):
    monkeypatch.setattr(empty_clusters, "MOST_COSTS_TO_PROVE", 0)
    with pytest.warns(UserWarning, match="cluster empty"):
        model = KMedoids(3, metric="precomputed").fit(one_cheap_candidate(0))
    assert set(model.labels_) == {0, 1, 2} and not model.is_optimal_ and model.lower_bound_ == 5 < model.inertia_


def test_min_size_0_allows_empty_clusters():
    model = KMedoids(3, metric="precomputed", min_size=0).fit(one_cheap_candidate(0))
    assert (model.inertia_, len(set(model.labels_))) == (5, 1)


def hashed(rows, width):
    """Sparse rows that hold these values in scattered columns."""
    n, d = rows.shape
    columns = np.random.default_rng(0).choice(width, d, replace=False)
    return csr_matrix((rows.ravel(), np.tile(columns, n), d * np.arange(n + 1)), shape=(n, width))


@pytest.mark.parametrize("metric", SPARSE_METRICS)
def test_sparse_distances_are_those_of_dense_rows_even_far_from_the_origin(metric):
    random = np.random.default_rng(0)
    rows = random.normal(size=(12, 9)) * (random.random((12, 9)) < 0.5)
    rows[:, 0] = 1 if metric == "cosine" else 1e9 * (np.arange(12) < 6)
    rows[1] = rows[0]
    dense = rows != 0 if metric == "jaccard" else rows
    sparse = hashed(rows, 1000)
    found = sparse_distances(sparse, sparse, metric)
    assert found == pytest.approx(cdist(dense, dense, metric), rel=1e-12, abs=1e-15)
    assert (found == found.T).all() and found[0, 1] == 0 and not np.diagonal(found).any()
    assert (sparse != hashed(rows, 1000)).nnz == 0


def test_tiny_sparse_values_keep_their_angles_and_are_refused_where_their_squares_vanish():
    tiny = hashed(X * 1e-200, 1000)
    assert sparse_distances(tiny, tiny, "cosine") == pytest.approx(cdist(X, X, "cosine"))
    with pytest.raises(ValueError, match="underflow"):
        sparse_distances(tiny, tiny, "euclidean")


def test_wide_sparse_input_is_never_made_dense():
    rows = points(700) + 5 * (np.arange(700) % 3)[:, None]
    plain, wide = KMedoids(3).fit(rows), hashed(rows, 2**20)
    KMedoids(3, metric="precomputed").fit(cdist(X, X))  # compiling is not to be measured
    tracemalloc.start()
    model = KMedoids(3).fit(wide)
    labels, peak = model.predict(csr_array(wide)), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6
    assert model.is_optimal_ and model.inertia_ == pytest.approx(plain.inertia_, rel=1e-12)
    assert (labels == plain.labels_).all() and (model.labels_ == labels).all()
    assert (model.cluster_centers_ == wide[plain.medoid_indices_].toarray()).all()
    with pytest.raises(UnsupportedError, match="needs dense rows"):
        KMedoids(3, metric="correlation").fit(wide)


def test_a_graph_of_neighbours_is_not_taken_for_costs_of_zero():
    line = np.array([0.0, 0, 1, 2, 10, 11, 12, 13])
    distances = np.abs(line[:, None] - line)
    neighbours = csr_array(np.where(distances <= 1, distances, 0))
    with pytest.raises(ValueError, match="as_given=True"):
        KMedoids(2, metric="precomputed").fit(neighbours)
    assert KMedoids(2, metric="precomputed", as_given=True).fit(neighbours).inertia_ == 0
    whole = KMedoids(2, metric="precomputed").fit(csr_array(distances))  # it lacks only the zeros between equal points
    assert whole.inertia_ == 7
    with pytest.raises(ValueError, match="graph of neighbours"):
        whole.predict(neighbours)
    assert whole.predict(csr_array(distances)).tolist() == whole.labels_.tolist()


@pytest.mark.parametrize("missing", [[(0, 4)], [(0, 4), (4, 0)], [(1, 3), (2, 3)]])
def test_even_a_few_missing_distances_are_refused(missing):
    line = np.array([0.0, 1, 2, 10, 11])
    distances = np.abs(line[:, None] - line)
    for cell in missing:
        distances[cell] = 0
    with pytest.raises(ValueError, match=f"row {missing[0][0]} of this sparse matrix lacks entries"):
        KMedoids(2, metric="precomputed").fit(csr_array(distances))


def test_a_sparse_matrix_of_mostly_equal_points_is_solved():
    line = np.array([0.0] * 9 + [5, 7])
    assert KMedoids(2, metric="precomputed").fit(csr_array(np.abs(line[:, None] - line))).inertia_ == 2
