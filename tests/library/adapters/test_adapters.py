import random
import sys

import numpy as np
import pytest
from oracle import Case, points

import ekm
from ekm.experiments.datasets.library import Library

HEURISTICS = ["pam", "fasterpam", "alternating", "clara", "clarans", "clarans-textbook"]
EXACT = ["glpk", "highs", "pbp-pmedian"]
IRIS = Library(offline=True).load("iris").values


@pytest.mark.parametrize("solver", HEURISTICS + EXACT)
@pytest.mark.parametrize(
    "case",
    [
        Case(points(20), 3),
        Case(points(9), 1),
        Case(points(5), 5),
        Case(np.repeat(points(2), 4, axis=0), 3),
        Case(points(16) * 1e-4, 3),
        Case(np.round(points(30) * 1e9), 3),
    ],
    ids=["plain", "k=1", "k=n", "duplicates", "small", "large"],
)
def test_every_adapter_gives_valid_medoids_scored_alike(solver, case):
    solution = case.solve(solver)
    medoids, optimum = solution.medoids.tolist(), case.optimum()
    assert medoids == sorted(set(medoids)) and len(medoids) == case.k
    assert solution.objective == pytest.approx(case.costs[:, medoids].min(axis=1).sum())
    assert solution.objective == pytest.approx(case.costs[range(len(case.X)), solution.medoids[solution.labels]].sum())
    assert set(solution.labels) == set(range(case.k))
    if solver in EXACT:
        assert (solution.status, solution.objective) == ("optimal", pytest.approx(optimum, rel=1e-9, abs=0))
    else:
        assert (solution.status, solution.lower_bound) == ("feasible", None)


@pytest.mark.parametrize("solver", ["fasterpam", "alternating", "clara", "clarans", "clarans-textbook"])
def test_the_seed_alone_decides_a_randomised_answer(solver):
    before = random.getstate()
    first, again = ([tuple(ekm.solve(points(90), 14, solver, seed=s).medoids) for s in range(4)] for _ in "12")
    assert first == again and len(set(first)) > 1
    assert random.getstate() == before


@pytest.mark.parametrize("solver", ["pam", "fasterpam"])
def test_pam_ends_where_no_swap_helps_also_with_weights(solver):
    case = Case(points(25), 3, weights=10 ** points(25, 1, seed=1).ravel() ** 2)
    solution = case.solve(solver)
    swaps = [[*np.delete(solution.medoids, p), j] for p in range(3) for j in range(25)]
    assert min(case.costs[:, s].min(axis=1).sum() for s in swaps) == pytest.approx(solution.objective)


@pytest.mark.parametrize("seed", range(3))
def test_alternating_ends_where_each_medoid_is_the_best_of_its_cluster(seed):
    case = Case(points(30), 3)
    solution = case.solve("alternating", seed=seed)
    clusters = [np.flatnonzero(solution.labels == label) for label in range(3)]
    best = sum(case.costs[np.ix_(members, members)].sum(axis=0).min() for members in clusters)
    assert solution.objective == pytest.approx(best)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("n", [48, 150])
def test_clara_gives_the_best_of_its_librarys_samples(n):
    from sklearn_extra.cluster import CLARA

    for seed in range(6):
        stopped_after = [CLARA(3, "cityblock", n_sampling_iter=count, random_state=seed) for count in range(1, 6)]
        best = min(model.fit(points(n)).inertia_ for model in stopped_after)
        assert ekm.solve(points(n), 3, "clara", "cityblock", seed=seed).objective == pytest.approx(best)


def test_clara_says_how_to_get_its_library(monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn_extra.cluster", None)
    with pytest.raises(ekm.MissingLibraryError, match="scripts/setup"):
        ekm.solve(points(5), 2, "clara")


def test_alternating_refuses_weights_which_its_library_would_misread():
    with pytest.raises(ekm.UnsupportedError, match="symmetric"):
        ekm.solve(points(4), 2, "alternating", weights=[1, 2, 3, 4])


def test_pam_gives_the_papers_iris_figure_and_labels_its_fallback(monkeypatch):
    real = ekm.solve(IRIS, 3, "pam")
    assert (real.backend, round(real.objective, 1)) == ("scikit-learn-extra", 84.5)
    monkeypatch.setitem(sys.modules, "sklearn_extra.cluster", None)
    fallback = ekm.solve(IRIS, 3, "pam")
    assert "fallback" in fallback.backend and fallback.objective == pytest.approx(real.objective)


@pytest.mark.parametrize(
    ("solver", "module", "extra"),
    [
        ("fasterpam", "kmedoids", "kmedoids"),
        ("clarans", "pyclustering.cluster.clarans", "clarans"),
        ("glpk", "swiglpk", "mip"),
        ("highs", "pulp", "mip"),
        ("pbp-pmedian", "pbp_pmedian", "pbp"),
        ("ekm-torch", "torch", "torch"),
    ],
)
def test_a_missing_library_gives_an_install_hint(monkeypatch, solver, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ekm.MissingLibraryError, match=rf"pip install .*\[{extra}\]"):
        ekm.solve(points(5), 2, solver)


@pytest.mark.parametrize(
    ("solver", "shape"), [("pam", (4, 3)), ("fasterpam", (4, 4)), ("clara", (4, 4)), ("clarans", (4, 4))]
)
def test_costs_that_a_library_would_misread_are_refused(solver, shape):
    with pytest.raises(ekm.UnsupportedError, match=solver):
        ekm.solve(points(*shape), 2, solver, "precomputed")
