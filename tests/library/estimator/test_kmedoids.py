import inspect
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


def hashed(rows, width):
    """Sparse rows that hold these values in scattered columns."""
    n, d = rows.shape
    columns = np.random.default_rng(0).choice(width, d, replace=False)
    return csr_matrix((rows.ravel(), np.tile(columns, n), d * np.arange(n + 1)), shape=(n, width))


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


def test_a_row_whose_distances_overflow_gets_no_cluster():
    with pytest.raises(ValueError, match="row 1 is so far"):
        KMedoids(3).fit(X).predict([[0, 0], [1e200, 0]])


def test_one_number_weighs_every_row():
    model = KMedoids(3).fit(X, sample_weight=2)
    assert model.inertia_ == pytest.approx(-2 * model.score(X)) == -model.score(X, sample_weight=2)


def as_release_2_pickled_it(model):
    for name in ("_columns", "_projections"):
        vars(model).pop(name, None)
    return pickle.loads(pickle.dumps(model))


@pytest.mark.parametrize(
    ("rows", "metric"),
    [(X, "euclidean"), (cdist(X, X), "precomputed"), (pd.DataFrame(X * [3, 1], columns=["lon", "lat"]), "haversine")],
)
def test_a_model_of_the_last_release_predicts_as_it_did(rows, metric):
    model = KMedoids(3, metric).fit(rows)
    distances, old = model.transform(rows), as_release_2_pickled_it(model)
    assert (old.transform(rows) == distances).all() and (old.predict(rows) == old.labels_).all()


def test_a_model_of_the_last_release_takes_absent_costs_for_zeros_only_if_told_to():
    old, costs = as_release_2_pickled_it(KMedoids(3, "precomputed").fit(cdist(X, X))), csr_array(cdist(X, X))
    assert (old.predict(csr_array(cdist(X, X) + 1)) == old.labels_).all()
    with pytest.raises(ValueError, match="fit it again"):
        old.predict(costs)
    assert (old.set_params(as_given=True).predict(costs) == old.labels_).all()
