import io
import warnings

import numpy as np
import pandas as pd
import pytest
from oracle import points
from scipy.spatial.distance import cdist

import ekm

NAMES = list("abcdefgh")
FRAME = pd.DataFrame(points(8) * [1, 50], index=NAMES, columns=["x", "y"])
WEIGHTS = pd.Series(4.0 ** np.arange(8), index=NAMES)
SITES = pd.DataFrame(points(5, seed=1) * [1, 50], index=[40, 3, 2, 1, 0], columns=["x", "y"])
DISTANCES = pd.DataFrame(np.rint(100 * cdist(FRAME, FRAME)), index=NAMES, columns=NAMES)
PLACES = pd.DataFrame({"Longitude": [10.0, 30, 10], "lat": [70.0, 70, 60]})


def outcome(solution):
    return solution.medoids.tolist(), solution.labels.tolist(), solution.objective


def test_weights_and_the_candidates_columns_are_matched_by_label():
    labelled = {"weights": WEIGHTS[::-1], "candidates": SITES[["y", "x"]]}
    solution = ekm.solve(FRAME, 2, certificate=True, **labelled)
    assert outcome(solution) == outcome(ekm.solve(FRAME.values, 2, weights=WEIGHTS.values, candidates=SITES.values))
    assert ekm.verify(FRAME, solution.certificate, WEIGHTS, candidates=SITES).optimal
    assert ekm.verify(FRAME, solution.certificate, **labelled).optimal


def test_what_goes_with_an_array_is_matched_by_position():
    plain = ekm.solve(FRAME.values, 2, weights=WEIGHTS.values[::-1])
    assert outcome(ekm.solve(FRAME.values, 2, weights=WEIGHTS[::-1])) == outcome(plain)
    assert outcome(ekm.solve(FRAME, 2, weights=WEIGHTS[::-1].to_numpy())) == outcome(plain)


def test_labels_may_repeat_where_they_are_in_the_same_order():
    twice = ekm.solve(pd.concat([FRAME, FRAME]), 2, weights=pd.concat([WEIGHTS, WEIGHTS]))
    assert twice.objective == pytest.approx(2 * ekm.solve(FRAME, 2, weights=WEIGHTS).objective)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"weights": WEIGHTS.reset_index(drop=True)}, "weights.*'a' is missing"),
        ({"X": FRAME[1:], "weights": WEIGHTS}, "the data has no 'a'"),
        ({"X": pd.concat([FRAME, FRAME]), "weights": pd.concat([WEIGHTS, WEIGHTS[::-1]])}, "repeat"),
        ({"candidates": SITES.rename(columns={"y": "z"})}, "candidates.*'y' is missing"),
        ({"X": PLACES, "candidates": SITES, "metric": "haversine"}, "'Longitude' is missing"),
        ({"X": PLACES, "candidates": PLACES.values, "metric": "haversine"}, "longitude first"),
        ({"fixed": pd.Index(["z"])}, "no candidate has the label 'z'"),
        ({"candidates": SITES, "fixed": pd.Series([0])}, "labels or positions"),
        ({"fixed": FRAME.x > 0.5}, "as integers"),
    ],
)
def test_labels_that_do_not_match_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        ekm.solve(**{"X": FRAME, "k": 2, **arguments})


@pytest.mark.parametrize(
    ("arguments", "medoid"),
    [
        ({"fixed": FRAME.index[[6]]}, 6),
        ({"fixed": pd.Series(["g"])}, 6),
        ({"fixed": pd.Series([6])}, 6),
        ({"candidates": SITES, "fixed": SITES.index[[4]]}, 4),
        ({"candidates": SITES, "fixed": [0]}, 0),
        ({"X": DISTANCES[["h", "c"]], "metric": "precomputed", "fixed": pd.Index(["c"])}, 1),
        ({"candidates": SITES, "start": SITES.index[[4]], "time_limit": 0}, 4),
    ],
)
def test_an_index_names_candidates_by_label_and_a_list_by_position(arguments, medoid):
    assert ekm.solve(**{"X": FRAME, "k": 1, **arguments}).medoids.tolist() == [medoid]


def through_csv(frame):
    return pd.read_csv(io.StringIO(frame.to_csv()), index_col=0)


NUMBERED = pd.DataFrame(DISTANCES.values)


@pytest.mark.parametrize(
    "matrix",
    [DISTANCES.iloc[:, ::-1], through_csv(NUMBERED.iloc[:, ::-1]), NUMBERED.set_axis(range(7, -1, -1))],
    ids=["names", "numbers as text", "only the rows are labelled"],
)
def test_the_medoids_of_a_labelled_matrix_are_its_rows(matrix):
    solution = ekm.solve(matrix, 3, metric="precomputed", certificate=True)
    assert outcome(solution) == outcome(ekm.solve(DISTANCES.values, 3, metric="precomputed"))
    assert ekm.verify(matrix, solution.certificate).optimal


def test_a_numbered_matrix_whose_rows_were_shuffled_follows_them():
    solution = ekm.solve(NUMBERED[::-1], 3, metric="precomputed")
    assert outcome(solution) == outcome(ekm.solve(DISTANCES.values[::-1, ::-1], 3, metric="precomputed"))


@pytest.mark.parametrize("matrix", [DISTANCES, DISTANCES[::-1], DISTANCES + np.tri(8), NUMBERED, through_csv(NUMBERED)])
def test_a_frame_of_distances_is_not_taken_for_points(matrix):
    for metric in (None, "euclidean"):
        with pytest.raises(ValueError, match=r'metric="precomputed".*as_given=True'):
            ekm.solve(matrix, 2, metric=metric)
    with pytest.raises(ValueError, match='metric="precomputed"'):
        ekm.KMedoids(2).fit(matrix)
    assert ekm.solve(matrix, 2, as_given=True).objective == ekm.solve(matrix.values, 2).objective
    assert ekm.KMedoids(2, as_given=True).fit(matrix).is_optimal_


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame(points(8, 8)),
        through_csv(pd.DataFrame(points(8, 8))),
        pd.DataFrame(points(8, 8), columns=NAMES),
        pd.DataFrame(points(8), columns=["latency", "longest"]),
        pd.DataFrame(points(8) * 1e5, columns=["lat", "lon"]),
        pd.DataFrame(points(8, 3), columns=["lat", "lon", "income"]),
    ],
)
def test_an_ordinary_frame_is_taken_for_points(frame):
    assert outcome(ekm.solve(frame, 2)) == outcome(ekm.solve(frame.values, 2))


@pytest.mark.parametrize("names", ["Longitude,lat", "gpslon,gpslat", "longitud,latitud", "londeg,latdeg"])
def test_latitudes_and_longitudes_need_their_metric_named(names):
    places = PLACES.set_axis(names.split(","), axis=1)
    with pytest.raises(ValueError, match=r'metric="haversine".*metric="sqeuclidean"'):
        ekm.solve(places, 1)
    assert ekm.solve(places, 1, metric="sqeuclidean").objective == 500


def test_the_estimator_warns_of_coordinates_under_its_default_metric():
    with pytest.warns(UserWarning, match='metric="haversine"'):
        ekm.KMedoids(1).fit(PLACES)
    with warnings.catch_warnings(action="error", category=UserWarning):
        ekm.KMedoids(1, as_given=True).fit(PLACES)
        ekm.KMedoids(1, "haversine").fit(np.radians(PLACES))


def test_the_estimator_matches_its_weights_and_centres_by_label():
    plain = ekm.KMedoids(2).fit(FRAME.values, sample_weight=WEIGHTS.values)
    model = ekm.KMedoids(2).fit(FRAME, sample_weight=WEIGHTS[::-1])
    assert model.inertia_ == plain.inertia_ == pytest.approx(-model.score(FRAME, sample_weight=WEIGHTS[::-1]))
    kept = ekm.KMedoids(2, init=FRAME.loc[["f", "b"], ["y", "x"]], max_iter=0).fit(FRAME)
    assert kept.medoid_indices_.tolist() == [5, 1]
    with pytest.raises(ValueError, match="same order"):
        model.predict(FRAME[["y", "x"]])
    with pytest.raises(ValueError, match="one number for each"):
        model.score(FRAME, sample_weight=WEIGHTS.to_frame())


@pytest.mark.parametrize(
    ("fitted", "metric"), [(DISTANCES, "precomputed"), (NUMBERED, "precomputed"), (pd.DataFrame(FRAME.values), "l1")]
)
def test_the_estimator_matches_the_columns_of_new_rows_by_label(fitted, metric):
    plain, new = ekm.KMedoids(3, metric).fit(fitted.values), fitted.iloc[:5, ::-1]
    model = ekm.KMedoids(3, metric).fit(fitted.iloc[:, ::-1] if metric == "precomputed" else fitted)
    assert model.medoid_indices_.tolist() == plain.medoid_indices_.tolist()
    assert model.predict(new).tolist() == plain.labels_[:5].tolist()
    assert (model.transform(new) == plain.transform(fitted.values[:5])).all()
    assert model.score(new) == plain.score(fitted.values[:5])
