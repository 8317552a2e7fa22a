"""Neighbour lists that start far too short."""

import tracemalloc
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import Case, assert_proven, cases, listing, on_short_lists, points

import ekm
from ekm.bounded.costs import listed
from ekm.bounded.costs.choice import oracle_of
from ekm.bounded.costs.lists import NeighbourLists
from ekm.bounded.costs.oracle import Oracle
from ekm.bounded.monitor import Monitor
from ekm.distances.metrics import BUILT_IN

UNWATCHED = Monitor(lambda: None)


def with_outliers(seed):
    """Ties, duplicates, weights and two far points."""
    random = np.random.default_rng(seed)
    X = random.integers(0, 4, (12, 2)) + (seed % 2) * random.random((12, 2))
    X[0], X[1], X[2] = 1e3, -1e6, X[3]
    weights = [None, random.integers(1, 5, 12), random.integers(0, 2, 12) + np.eye(12)[5]][seed % 3]
    metric = ["sqeuclidean", "euclidean", "floor-euclidean", "cityblock", "chebyshev", "canberra"][seed % 6]
    return Case(X, int(random.integers(2, 7)), metric, weights)


def assert_equals_brute_force(case):
    ranked = case.ranked()
    with on_short_lists(), listing(0):
        assert_proven(case, float(min(ranked)[0]), start=max(ranked)[1])


def listed_and_whole(problem):
    """Two oracles that number their points and candidates alike."""
    whole = oracle_of(problem, None, ekm.Options())
    with on_short_lists():
        oracle = oracle_of(problem, None, ekm.Options())
    columns = whole.columns(whole.distinct.places[oracle.distinct.originals])
    return oracle, Oracle.of_matrix(columns.take(oracle.point_numbers, axis=1))


def assert_savings_are_true(case):
    problem = ekm.Problem.build(case.X, case.k, case.metric, case.weights)
    oracle, whole = listed_and_whole(problem)
    candidates = np.arange(oracle.m)
    costs = np.sort(whole.columns(candidates), axis=0)
    for rank in range(oracle.m):
        true = whole.savings(costs[rank], candidates, UNWATCHED)
        assert oracle.savings(costs[rank], candidates, UNWATCHED) == pytest.approx(true, rel=1e-13, abs=0)


@settings(max_examples=120)
@given(case=cases())
def test_the_answer_and_its_certificate_equal_brute_force(case):
    assert_equals_brute_force(case)


@pytest.mark.parametrize("check", [assert_equals_brute_force, assert_savings_are_true])
@settings(max_examples=30)
@given(seed=st.integers(0, 2**32))
def test_ties_duplicates_weights_and_outliers(check, seed):
    check(with_outliers(seed))


@pytest.mark.parametrize("check", [assert_equals_brute_force, assert_savings_are_true])
def test_those_checks_fail_if_a_multiplier_may_pass_the_end_of_its_list(check):
    reach = NeighbourLists.reach

    def never_growing(self, caps, monitor):
        return reach(self, np.minimum(caps, -1e300), monitor)

    with mock.patch.object(NeighbourLists, "reach", never_growing), pytest.raises(AssertionError):
        for seed in range(10):
            check(with_outliers(seed))


@pytest.mark.parametrize("seed", range(6))
def test_lists_with_no_more_room_leave_the_question_to_all_costs(seed):
    with mock.patch.object(listed, "MAX_ROOM", 20):
        assert_savings_are_true(with_outliers(seed))
        assert_equals_brute_force(with_outliers(seed))


@pytest.mark.parametrize("metric", [*BUILT_IN, "canberra", "precomputed"])
def test_the_lists_hold_the_very_costs_of_the_matrix(metric):
    X = np.floor(points(300, 300 if metric == "precomputed" else 2) * 80) + 1
    problem = ekm.Problem.build(X, 30, metric, weights=1 + np.arange(300) % 3)
    oracle, whole = listed_and_whole(problem)
    medoids, candidates = np.arange(30)[::-1], np.arange(0, oracle.m, 2)
    caps = whole.assign(medoids).second
    for _ in "12":  # with empty lists, and with lists that reach those caps
        found, true = oracle.assign(medoids), whole.assign(medoids)
        assert np.array_equal(found.first, true.first) and np.array_equal(found.second, true.second)
        assert np.array_equal(whole.columns(medoids)[found.nearest, range(oracle.n)], true.first)
        entries = (each.all_costs_below(caps, candidates, UNWATCHED) for each in (oracle, whole))
        assert all(map(np.array_equal, *entries))


def test_the_order_of_the_rows_changes_neither_a_start_nor_a_certificate():
    X, weights = np.resize(points(1200), (1500, 2)), 1 + np.arange(1500) % 3
    objectives = []
    for order in np.argsort(X[:, 0]), np.random.default_rng(0).permutation(len(X)):
        solution = ekm.solve(X[order], 300, weights=weights[order], certificate=True)
        assert ekm.verify(X[order], solution.certificate, weights=weights[order]).optimal
        again = ekm.solve(X[order], 300, weights=weights[order], start=solution.medoids, time_limit=0)
        objectives += [solution.objective, again.objective]
    assert objectives == pytest.approx([objectives[0]] * 4, rel=1e-9)


def test_many_medoids_are_searched_scored_and_verified_in_far_less_than_n_times_k():
    X = points(8000)
    ekm.warm_up("ekm-bounded")
    tracemalloc.start()
    solution = ekm.solve(X, 3000, gap=0.001, certificate=True)
    verdict = ekm.verify(X, solution.certificate)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert verdict and verdict.lower_bound >= 0.999 * solution.objective
    assert peak < 8 * 8000 * 3000 / 5
