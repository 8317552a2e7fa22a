import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import points
from scipy.spatial.distance import cdist

import ekm
from ekm.assignment import nearest
from ekm.distances.metrics import BUILT_IN
from ekm.distances.pairwise import distances

KINDS = ["plain", "ties", "near-ties", "offset", "mixed scales", "outliers"]


def awkward(random, kind, n, d):
    X = 1 + random.random((n, d))
    return {
        "plain": 30 * X,
        "ties": np.floor(3 * X),
        "near-ties": np.floor(2 * X[random.integers(0, 9, n)]) + 1e-13 * X,
        "offset": X + 1e9,
        "mixed scales": X * 10.0 ** random.integers(-8, 9, (n, 1)),
        "outliers": X * np.where(random.random((n, 1)) < 0.03, 10.0 ** random.choice([15, 37, 150]), 1),
    }[kind]


@pytest.fixture(scope="module")
def shortcuts_on_little_data():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(nearest, "_FEWEST_MEDOIDS_TO_SCREEN", 4)
        patch.setattr(nearest, "_FEWEST_TERMS_FOR_PRODUCTS", 0)
        patch.setattr(nearest, "_POINTS_PER_LEAF", 8)
        patch.setattr(nearest, "_CELLS_AT_A_TIME", 500)
        yield


@settings(max_examples=250)
@given(seed=st.integers(0, 2**32), kind=st.sampled_from(KINDS), metric=st.sampled_from([*BUILT_IN, "canberra"]))
def test_labels_ties_and_distances_are_those_of_the_whole_matrix(shortcuts_on_little_data, seed, kind, metric):
    random = np.random.default_rng(seed)
    X = awkward(random, kind, 120, random.choice([1, 2, 3, 12, 33, 100]))
    X = np.resize(X, (120, 2)) % 90 if metric == "haversine" else X
    medoids = X[random.integers(0, 120, random.integers(1, 60))]
    matrix, found = distances(X, medoids, metric), nearest.nearest_medoids(X, medoids, metric)
    assert (found.labels == matrix.argmin(axis=0)).all() and (found.distances == matrix.min(axis=0)).all()


@pytest.mark.parametrize(("metric", "features"), [("euclidean", 2), ("euclidean", 12), ("cosine", 40), ("canberra", 1)])
def test_nothing_holds_the_distances_from_all_points_to_all_medoids(metric, features, monkeypatch):
    monkeypatch.setattr(nearest, "_CELLS_AT_A_TIME", 2**18)
    monkeypatch.setattr(nearest, "_FEWEST_TERMS_FOR_PRODUCTS", 0)
    X, k = points(4000, features), 2000
    model = ekm.KMedoids(k, metric, solver=lambda problem, options: np.arange(k))
    ekm.warm_up("ekm-reference")
    tracemalloc.start()
    model.fit(X)
    labels, score, peak = model.predict(X), model.score(X), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * len(X) * k / 4
    assert (labels == model.labels_).all() and score == pytest.approx(-model.inertia_)
    assert (labels[::97] == cdist(X[::97], X[:k], metric).argmin(axis=1)).all()


@pytest.mark.parametrize("limits", [{}, {"min_size": 5}])
@pytest.mark.parametrize("metric", ["euclidean", "canberra", "precomputed"])
def test_a_solution_has_each_points_distance_before_its_weight(metric, limits):
    X = points(20, 20 if metric == "precomputed" else 2)
    solution = ekm.solve(X, 4, lambda *_: [0, 5, 6, 7], metric, weights=np.arange(20), **limits)
    matrix = X if metric == "precomputed" else cdist(X, X, metric)
    assert solution.distances == pytest.approx(matrix[range(20), solution.medoids[solution.labels]])
    assert solution.objective == pytest.approx(solution.distances @ np.arange(20))


@pytest.mark.parametrize(
    ("X", "k", "arguments", "cause"),
    [
        (np.ones((5, 2)), 2, {"metric": "seuclidean"}, "constant"),
        (points(10**6, 1), 10**5, {"min_size": 10}, "GiB"),
    ],
)
def test_what_scoring_would_refuse_is_refused_before_the_search(X, k, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        ekm.solve(X, k, lambda *_: pytest.fail("the search began"), **arguments)


def test_a_distance_of_nan_is_no_objective():
    with pytest.raises(ValueError, match="NaN for row 0"):
        ekm.solve(points(4), 1, lambda *_: [1], metric=lambda a, b: np.nan)
