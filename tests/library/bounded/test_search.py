import csv
import gc
import tracemalloc
import weakref
from itertools import count
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import Case, assert_proven, cases, grid, listing, main_tree_only, points

import ekm
from ekm.bounded import solver
from ekm.bounded.costs import swap
from ekm.bounded.costs.choice import oracle_of
from ekm.bounded.lagrangian import pricing
from ekm.bounded.monitor import Monitor
from ekm.bounded.settings import Bounded
from ekm.distances.metrics import BUILT_IN
from ekm.experiments.datasets.library import Library


@settings(max_examples=300)
@given(case=cases())
def test_the_answer_and_its_certificate_equal_brute_force(case):
    assert_proven(case, case.best()[0])


@settings(max_examples=150)
@given(case=cases(most=11), swaps=st.booleans(), lists=st.booleans())
def test_the_search_itself_finds_the_optimum_from_the_worst_start(case, swaps, lists):
    ranked = case.ranked()
    with pytest.MonkeyPatch.context() as patch, listing(4000 * lists):
        if not swaps:
            patch.setattr(swap, "improve", lambda *arguments: None)
        assert_proven(case, float(min(ranked)[0]), start=max(ranked)[1])


@pytest.mark.parametrize("huge", [1e6, 1e9, 1e16])
@pytest.mark.parametrize("seed", range(8))
def test_costs_of_both_signs_that_cancel(seed, huge):
    case = Case(np.floor(points(10, 8, seed) * 3) + 1e-7 * points(10, 8, seed + 1) * (seed % 2), 2, "precomputed")
    case.X[0], case.X[-1] = huge, -huge
    assert_proven(case, case.best()[0])


@pytest.mark.parametrize("seed", range(3))
def test_random_costs_which_need_branching(seed):
    case = Case(np.ceil(points(90, 36, seed) * 1000) if seed % 2 else points(90, 36, seed), 4, "precomputed")
    with listing(0), main_tree_only():
        solution = assert_proven(case, case.optimum(), start=range(4))
    assert solution.nodes == len(solution.certificate["nodes"]) > 1


@pytest.mark.parametrize("matrix", [True, False])
def test_a_swap_among_many_medoids_leaves_the_same_costs_as_assigning_afresh(matrix):
    oracle = oracle_of(ekm.Problem.build(grid(40), 60), matrix, ekm.Options())
    swapped = oracle.assign(np.arange(60))
    oracle.improve(swapped, np.arange(0, 1600, 7), Monitor(lambda: None))
    afresh = oracle.assign(swapped.medoids)
    assert swapped.medoids.max() > 60
    assert np.array_equal(swapped.first, afresh.first) and np.array_equal(swapped.second, afresh.second)
    assert np.array_equal(oracle.columns(swapped.medoids)[swapped.nearest, range(1600)], afresh.first)


@settings(max_examples=120)
@given(case=cases(most=26, most_k=4), polls=st.integers(0, 25))
def test_a_stop_at_any_moment_leaves_a_true_and_certified_bound(case, polls):
    calls = count()

    def poll(monitor, work=0):
        if next(calls) == polls:
            raise KeyboardInterrupt

    with mock.patch.object(Monitor, "poll", poll):
        solution = case.solve("ekm-bounded", certificate=True, start=range(case.k))
    optimum = case.optimum()
    assert solution.lower_bound <= optimum + 1e-13 * abs(optimum)
    assert solution.status == "feasible" or solution.objective == pytest.approx(optimum, rel=1e-9, abs=0)
    verdict = case.verify(solution.certificate)
    assert verdict, verdict.reason


@pytest.mark.parametrize(("option", "stopped"), [({"time_limit": 0.3}, "time_limit"), ({"gap": 0.4}, "gap")])
def test_a_time_limit_or_a_gap_ends_a_hard_search(option, stopped):
    case, seen = Case(points(300, 300), 15, "precomputed"), []
    solution = case.solve("auto", **{"time_limit": 60, **option}, certificate=True, progress=seen.append)
    assert (solution.solver, solution.status, solution.stopped) == ("ekm-bounded", "feasible", stopped)
    assert solution.objective * (1 - option.get("gap", 1)) <= solution.lower_bound < solution.objective
    assert all(step.lower_bound <= solution.lower_bound for step in seen)
    assert (verdict := case.verify(solution.certificate)) and not verdict.optimal


@pytest.mark.parametrize("matrix", [True, False])
def test_the_thread_count_changes_nothing(matrix):
    first, *others = (
        ekm.solve(
            points(2500, 5) + np.arange(2500)[:, None] % 4, 4, threads=threads, matrix=matrix, certificate=True
        ).certificate
        for threads in (1, 2, 3)
    )
    assert others == [first, first]


@settings(max_examples=100)
@given(case=cases(most=150, most_k=5, precomputed=False), tree=st.booleans())
def test_the_matrix_free_form_agrees_with_the_matrix(case, tree):
    optimum = case.solve("ekm-bounded", matrix=True).objective
    with mock.patch.object(pricing, "MIN_BOX_WORK", 0 if tree else np.inf):
        solution = case.solve("ekm-bounded", matrix=False, certificate=True)
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(optimum, rel=1e-9, abs=0))
    assert case.verify(solution.certificate).optimal


@pytest.mark.parametrize("metric", BUILT_IN)
def test_the_tree_keeps_the_optimum_of_every_built_in_metric(metric):
    X = points(1500) * 80 + 1
    with mock.patch.object(pricing, "MIN_BOX_WORK", 0):
        solution = ekm.solve(X, 2, metric=metric, matrix=False, certificate=True)
    assert solution.objective == pytest.approx(ekm.solve(X, 2, "ekm", metric).objective, rel=1e-9)
    assert ekm.verify(X, solution.certificate).optimal
    assert any(step["level"] > 0 for node in solution.certificate["nodes"] for step in node["steps"])


def test_the_search_leaves_no_cycle_that_would_keep_its_matrix_alive():
    problem = ekm.Problem.build(points(90, 36), 4, "precomputed")
    matrix = weakref.ref(problem.columns)
    gc.disable()
    try:
        solver.solve(problem, ekm.Options(), Bounded(certificate=True))
        del problem
        assert matrix() is None
    finally:
        gc.enable()


def test_a_large_problem_goes_without_the_matrix_by_itself():
    X = points(20_000) + 3 * (np.arange(20_000) % 3)[:, None]
    tracemalloc.start()
    solution = ekm.solve(X, 3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert solution.status == "optimal" and peak < 8 * len(X) ** 2 / 20


@pytest.mark.parametrize(
    ("X", "k", "optimum"),
    [
        (np.ones((5000, 3)), 40, 0),
        (np.repeat(points(30), 1000, axis=0), 30, 0),
        (points(300), 300, 0),
        (grid(12), 16, 16 * 12),
        (np.arange(200.0)[:, None], 100, 100),
    ],
    ids=["all equal", "duplicates", "k=n", "grid", "line"],
)
def test_massive_ties_do_not_blow_up(X, k, optimum):
    solution = ekm.solve(X, k, time_limit=60, certificate=True)
    assert (solution.status, solution.objective, len(set(solution.labels))) == ("optimal", optimum, k)
    assert ekm.verify(X, solution.certificate).optimal


def test_the_published_optima_of_the_table(shared_data):
    library = Library(shared_data, offline=True)
    with (shared_data / "optima.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["metric"] == "sqeuclidean" and row["k"] == "3"][:20]
    assert len(rows) == 20
    for row in rows:
        solution = ekm.solve(library.load(row["dataset"]).values, 3)
        assert (solution.status, solution.objective) == ("optimal", pytest.approx(float(row["objective"]), rel=1e-9))


def test_the_search_offers_ever_better_answers_with_true_bounds():
    case, offered = Case(points(90, 36), 4, "precomputed"), []
    options = ekm.Options(listener=lambda medoids, bound: offered.append((sorted(medoids), bound)))
    problem = ekm.Problem.build(case.X, 4, "precomputed", fixed=[35])
    optimum = problem.objective(solver.solve(problem, options, Bounded(start=[0, 1, 2, 35])).medoids)
    totals = [problem.objective(medoids) for medoids, _ in offered]
    assert offered[0][0] == [0, 1, 2, 35] and totals == sorted(totals, reverse=True) and totals[-1] < totals[0]
    assert all(35 in medoids and bound <= optimum for medoids, bound in offered)
