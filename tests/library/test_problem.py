import numpy as np
import pandas as pd
import pytest
from oracle import Case, points
from scipy.spatial.distance import cdist
from sklearn.metrics.pairwise import haversine_distances

import ekm

X = points(6)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"X": [[0.0], [np.nan], [1.0]]}, r"NaN in the data, at index \[1, 0\]"),
        ({"X": [[0.0], [np.inf], [1.0]]}, "infinite"),
        ({"X": []}, "empty"),
        ({"X": np.empty((4, 0))}, "empty"),
        ({"X": [1, 2, 3]}, "2-D"),
        ({"X": [[1, 2], [3]]}, "rectangular"),
        ({"X": [["a"], ["b"]]}, "real numbers"),
        ({"X": X * 1j}, "complex"),
        ({"X": np.ma.masked_less(X, 0.5)}, "masked"),
        ({"X": X * 1e200}, "overflow"),
        ({"X": X * 1e-200}, "underflow"),
        ({"k": 0}, "k must be at least 1"),
        ({"k": 7}, "k = 7 is larger"),
        ({"k": 2.0}, "k must be an integer"),
        ({"k": True}, "k must be an integer"),
        ({"weights": [1, 1, -1, 1, 1, 1]}, "negative"),
        ({"weights": [1, 1]}, "each of 6 points"),
        ({"weights": [0] * 6}, "all zero"),
        ({"weights": [np.nan] * 6}, "NaN in the weights"),
        ({"metric": "euclidian"}, "did you mean 'euclidean'"),
        ({"metric": lambda a, b: np.nan}, "NaN"),
        ({"metric": "haversine", "X": X * 1000}, "degrees"),
        ({"metric": "cosine", "X": X * 0}, "all zeros"),
        ({"solver": "fastpam"}, "did you mean 'fasterpam'"),
        ({"solver": "ekm", "gap": 0.1}, "ekm has no option 'gap'"),
        ({"solver": "ekm", "ranks": (3, 99)}, "ranks"),
        ({"solver": "highs", "formulation": "weak"}, "formulation"),
        ({"solver": "pam", "device": "cuda"}, "pam does not run"),
        ({"solver": lambda problem, options: [1, 1]}, "2 different integers"),
        ({"gap": 5}, "fraction"),
        ({"device": "gpu"}, "unknown device"),
        ({"time_limit": -1}, "time_limit"),
        ({"threads": 0}, "threads"),
        ({"progress": True}, "progress"),
        ({"offers": []}, "offers must be"),
        ({"X": pd.DataFrame({"t": pd.to_datetime(["2020", None, "2021"])})}, "NaT"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        ekm.solve(**{"X": X, "k": 2, **arguments})


@pytest.mark.parametrize("solver", ["ekm", "ekm-torch", "ekm-reference", "highs"])
def test_a_problem_too_big_for_memory_is_refused_with_its_size(solver):
    with pytest.raises(ekm.TooLargeError, match=r"needs [\d,.]+ GiB"):
        ekm.solve(points(2_000_000, 1), 3, solver)


def test_any_array_and_numpy_integers_are_accepted_and_left_unchanged():
    whole = (X * 100).astype(np.int32)
    frozen = whole.astype(float)
    frozen.flags.writeable = False
    for given in (whole, whole.tolist(), frozen, np.asfortranarray(whole), pd.DataFrame(whole), whole.astype(">f4")):
        assert ekm.solve(given, np.int8(2), threads=np.int64(1)).objective == Case(whole, 2).best()[0]
    costs = cdist(X, X)[:, :1].copy()
    ekm.solve(costs, 1, metric="precomputed", weights=np.arange(6))
    assert (costs == cdist(X, X)[:, :1]).all()


@pytest.mark.parametrize("solver", ["ekm", "ekm-bounded"])
@pytest.mark.parametrize(
    "metric", ["cosine", "canberra", "braycurtis", "correlation", "minkowski", "seuclidean", "mahalanobis", "hamming"]
)
def test_scipy_metrics(solver, metric):
    data = points(12, 3)
    fitted = {"seuclidean": {"V": data.var(axis=0, ddof=1)}, "mahalanobis": {"VI": np.linalg.inv(np.cov(data.T))}}
    expected = Case(cdist(data, data, metric, **fitted.get(metric, {})), 3, "precomputed").optimum()
    assert ekm.solve(data, 3, solver, metric).objective == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("metric", ["dice", "jaccard", "rogerstanimoto", "russellrao", "sokalsneath", "yule"])
def test_boolean_metrics_take_every_number_but_zero_as_true(metric):
    counts = np.random.default_rng(0).poisson(1.5, (14, 8))
    expected = Case(cdist(counts > 0, counts > 0, metric), 3, "precomputed").optimum()
    assert ekm.solve(counts, 3, metric=metric).objective == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("short", "name"), [("mahal", "mahalanobis"), ("se", "seuclidean"), ("cheb", "chebyshev")])
def test_scipys_short_names_mean_the_same(short, name):
    assert ekm.solve(X, 2, metric=short).objective == ekm.solve(X, 2, metric=name).objective


def test_haversine_takes_degrees_and_gives_kilometres():
    places = (points(9) - 0.5) * [180, 360]
    expected = haversine_distances(np.radians(places)) * 6371.0088
    assert ekm.Problem.build(places, 1, "haversine").costs == pytest.approx(expected)


def test_a_callable_takes_the_point_and_then_the_candidate():
    def uphill(point, candidate):
        return max(0, candidate[0] - point[0])

    assert ekm.solve([[3], [1], [2]], 1, metric=uphill).medoids.tolist() == [1]


def test_a_large_offset_loses_no_digits():
    seconds = np.random.default_rng(0).integers(0, 100, (30, 2)).astype(float)
    assert ekm.solve(seconds + 1.7e15, 3).objective == ekm.solve(seconds, 3).objective
