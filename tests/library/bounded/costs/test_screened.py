"""Data of many features, on which a matrix product has few digits left."""

import tracemalloc
from itertools import combinations
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import Case, assert_proven, listing, points
from scipy.spatial.distance import cdist

import ekm
from ekm import arrays
from ekm.adapters.square import square_costs
from ekm.bounded import portfolio
from ekm.bounded.certificate.checker import wide as checker
from ekm.bounded.costs import choice, screened
from ekm.bounded.costs import oracle as stored
from ekm.bounded.costs.choice import oracle_of
from ekm.bounded.costs.kernels import fill_columns
from ekm.bounded.costs.oracle import Oracle, TooManyCosts
from ekm.bounded.costs.screened import ScreenedOracle
from ekm.bounded.lagrangian import root
from ekm.bounded.monitor import Monitor
from ekm.distances import products

KINDS = ["plain", "offset", "near-duplicates", "far apart", "ties", "pixels", "mixed scales"]
METRICS = ["sqeuclidean", "euclidean", "cosine", "cityblock"]
UNWATCHED = Monitor(lambda: None)


class WideCase(Case):
    @property
    def costs(self):
        if self.metric != "cosine":
            return super().costs
        units = ekm.distances.metrics.describe("cosine").embed(
            self.X
        )  # scipy's 1 - cos has no digits between near-duplicates
        return Case(units, self.k, "sqeuclidean", self.weights).costs / 2


def hard(seed, kind, n):
    random = np.random.default_rng(seed)
    d, k = int(random.choice([32, 33, 100])), int(random.integers(1, 5))
    X, groups = random.random((n, d)), random.random((3, d))[np.arange(n) % 3]
    X = {
        "plain": X,
        "offset": X + 1e9,
        "near-duplicates": groups + X * 10.0 ** random.integers(-12, -3),
        "far apart": 1e4 * groups + X,
        "ties": np.eye(n, d) + np.eye(d)[random.integers(0, 3, n)],
        "pixels": np.floor(256 * X),
        "mixed scales": X * 10.0 ** random.integers(-8, 9, (n, 1)),
    }[kind] * random.choice([1, 1, 1, 1e-100, 1e100])
    weights = [None, None, random.integers(0, 4, n) + np.eye(n)[0], 10.0 ** random.uniform(-6, 6, n)]
    return WideCase(X, k, METRICS[random.integers(4)], weights[random.integers(4)])


def screening(**rows):
    return mock.patch.multiple(choice, MIN_SCREENED_TERMS=0, **rows)


def assert_rough_costs_are_a_little_low(case):
    with screening():
        oracle = oracle_of(ekm.Problem.build(case.X, 1, case.metric), None, ekm.Options())
    rough, rows = np.empty((oracle.m, oracle.n)), oracle.distinct.originals
    fill_columns(oracle._view, oracle.load(np.arange(oracle.m), UNWATCHED), rough)
    exact = WideCase(case.X[rows], 1, case.metric).costs * oracle.weights
    assert (rough <= exact).all() and (rough >= 0.98 * exact - 1e-30 * exact.max()).all()


def assert_equals_brute_force(case, **options):
    with screening(MIN_ROWS=0), listing(8):
        assert_proven(case, case.optimum(), start=range(case.k), **options)


@settings(max_examples=150)
@given(seed=st.integers(0, 2**32), kind=st.sampled_from(KINDS))
def test_a_rough_cost_is_never_too_high_and_nearly_right(seed, kind):
    assert_rough_costs_are_a_little_low(hard(seed, kind, 30))


@settings(max_examples=150)
@given(seed=st.integers(0, 2**32), kind=st.sampled_from(KINDS), matrix=st.sampled_from([None, False]))
def test_the_answer_and_its_certificate_equal_brute_force(seed, kind, matrix):
    assert_equals_brute_force(hard(seed, kind, 18), matrix=matrix)


@given(seed=st.integers(0, 2**32), kind=st.sampled_from(KINDS))
def test_fixed_medoids_cap_the_products_and_the_certificate_holds(seed, kind):
    case, fixed = hard(seed, kind, 16), [5, 2][: 1 + seed % 2]
    case.X[[0, 9, 12]] = case.X[[2, 5, 7]]
    case.k = len(fixed) + min(case.k, 3)
    costs, free = case.costs, combinations(range(16), case.k - len(fixed))
    optimum = min(costs[:, [*fixed, *others]].min(axis=1).sum() for others in free)
    with screening(MIN_ROWS=0), listing(8):
        assert_proven(case, optimum, fixed=fixed)


def test_a_fixed_medoid_needs_no_matrix():
    with screening(), mock.patch.object(ekm.Problem, "columns_of", side_effect=AssertionError):
        assert ekm.solve(clustered(300), 5, fixed=[7]).status == "optimal"


@pytest.mark.parametrize("check", [assert_rough_costs_are_a_little_low, assert_equals_brute_force])
@pytest.mark.parametrize("kind", ["near-duplicates", "far apart"])
def test_those_checks_fail_without_the_error_bound(check, kind):
    with mock.patch.object(products, "error_bound", lambda features: 0.0), pytest.raises(AssertionError):
        for seed in range(30):
            check(hard(seed, kind, 18))


@settings(max_examples=100)
@given(seed=st.integers(0, 2**32), kind=st.sampled_from(KINDS))
def test_the_checkers_rough_savings_are_too_high_by_no_more_than_it_says(seed, kind):
    case = hard(seed, kind, 20)
    X = np.unique(case.X, axis=0)
    costs = checker.WideCosts(X, ekm.bounded.certificate.checker.FORMULAS["euclidean"], None)
    exact = cdist(X, X)
    multipliers = np.sort(exact, axis=0)[min(3, len(X) - 1)]
    savings = np.maximum(multipliers - exact, 0).sum(axis=1)
    rough, excess = costs.rough_savings(multipliers, costs.candidates, 0.0)
    assert (savings - 1e-14 * multipliers.sum() <= rough).all() and (rough <= savings + excess).all()


def test_a_certificate_of_a_worse_answer_is_rejected():
    case = Case(points(40, 50), 2, "euclidean")
    certificate = case.solve("auto", certificate=True).certificate
    total, medoids = sorted((case.costs[:, s].min(axis=1).sum(), s) for s in combinations(range(40), 2))[1]
    assert not case.verify(certificate | {"medoids": list(medoids), "objective": total, "lower_bound": total})


def clustered(n, d=64):
    return points(n, d) + points(5, d, seed=1)[np.arange(n) % 5]


@pytest.mark.parametrize("matrix", [None, False])
def test_the_thread_count_changes_nothing(matrix):
    with screening(MIN_ROWS=300):
        first, *others = (
            ekm.solve(clustered(1500), 5, threads=threads, matrix=matrix, certificate=True).certificate
            for threads in (1, 2, 3)
        )
    assert others == [first, first] and first["status"] == "optimal"


@pytest.mark.parametrize("dtype", [np.uint8, np.int64, np.float16, np.float32])
def test_a_small_type_stays_small_and_gives_the_same_proof(dtype):
    X = np.floor(100 * clustered(300))
    with mock.patch.object(arrays, "LARGE", 0), screening():
        problem = ekm.Problem.build(X.astype(dtype), 5)
        small, full = (ekm.solve(rows, 5, metric="euclidean", certificate=True) for rows in (X.astype(dtype), X))
    assert problem.values.dtype == np.float32 and problem.data.dtype == np.float64
    assert small.certificate == full.certificate


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("symmetric", [False, True])
def test_a_large_matrix_is_copied_at_most_once(dtype, weighted, symmetric):
    X = np.tile(clustered(1050, 3) + np.arange(1050)[:, None] % 5, (2, 1))
    weights = 1 + np.arange(2100) % 3 if weighted else None
    costs = (cdist(X, X) + (0 if symmetric else 1e-3 * np.arange(2100)[:, None])).astype(dtype)
    ekm.solve(costs, 5, metric="precomputed", weights=weights)
    tracemalloc.start()
    with mock.patch.object(stored, "MIN_CORE_COSTS", 0):
        solution = ekm.solve(costs, 5, metric="precomputed", weights=weights, certificate=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert ekm.verify(costs, solution.certificate, weights).optimal
    assert peak < (0.5 if symmetric and not weighted else 1.5) * costs.nbytes


def test_collecting_costs_polls_and_stops_at_its_budget():
    oracle, polls = Oracle.of_matrix(points(300, 300)), []
    with mock.patch.object(stored, "MAX_COLLECTED_COSTS", 10_000):
        few = oracle.all_costs_below(np.full(300, 0.1), np.arange(300), Monitor(lambda: polls.append(1)))
        with pytest.raises(TooManyCosts):
            oracle.all_costs_below(np.full(300, 0.2), np.arange(300), UNWATCHED)
    assert len(few.values) == (points(300, 300) < 0.1).sum() and len(polls) >= 9


def test_the_search_goes_on_without_the_parts_that_would_collect_too_much():
    case = Case(points(90, 36), 4, "precomputed")
    with (
        mock.patch.object(stored, "MAX_COLLECTED_COSTS", 100),
        mock.patch.object(portfolio, "SCHEDULE", portfolio.Schedule(simplex_root=0)),
        listing(0),
    ):
        assert assert_proven(case, case.optimum()).nodes > 1


@pytest.mark.parametrize("solver", ["pam", "fasterpam"])
@pytest.mark.parametrize("kind", ["plain", "offset", "far apart"])
@pytest.mark.parametrize("seed", range(3))
def test_a_baseline_ends_where_no_swap_helps(solver, kind, seed):
    case = hard(seed, kind, 25)
    solution = case.solve(solver)
    swaps = [[*np.delete(solution.medoids, place), j] for place in range(case.k) for j in range(25)]
    assert min(case.costs[:, s].min(axis=1).sum() for s in swaps) == pytest.approx(solution.objective, rel=1e-4)


@pytest.mark.parametrize("solver", ["onebatch", "banditpam"])
@pytest.mark.parametrize("metric", ["euclidean", "cityblock", "cosine"])
def test_the_sampling_baselines_find_clear_clusters_and_repeat(solver, metric):
    pytest.importorskip(solver)
    ekm.warm_up(solver, threads=1)  # as `ekm run` does
    X = clustered(200) + 5 * points(5, 64, seed=2)[np.arange(200) % 5]
    first, again = (ekm.solve(X, 5, solver, metric, seed=3, threads=1) for _ in "12")
    assert sorted(first.medoids % 5) == [0, 1, 2, 3, 4] and first.medoids.tolist() == again.medoids.tolist()
    with pytest.raises(ekm.UnsupportedError, match="takes only the metrics"):
        ekm.solve(X, 5, solver, "canberra")


@pytest.mark.parametrize("cell", [1e21, 9.97e36, 1e151])
@pytest.mark.parametrize("metric", ["sqeuclidean", "euclidean"])
def test_one_huge_cell_hides_no_other_distance(cell, metric):
    case = Case(clustered(20), 4, metric)
    case.X[0, 0] = cell
    assert_equals_brute_force(case, matrix=False)
    costs = square_costs(ekm.Problem.build(case.X, 4, metric), "pam")
    assert costs[1:, 1:] / costs[1, 2] == pytest.approx(case.costs[1:, 1:] / case.costs[1, 2], rel=1e-4)


def test_a_constant_column_at_the_top_of_the_range_changes_nothing():
    X = 1e20 * clustered(20)
    X[:, 0] = 1e308
    assert_equals_brute_force(Case(X, 3), matrix=False)


def test_a_stop_while_the_batch_is_ranked_keeps_its_answer():
    X = clustered(300) + 5 * points(5, 64, seed=2)[np.arange(300) % 5]
    with mock.patch.object(root, "_first_multipliers", side_effect=KeyboardInterrupt):
        solution = ekm.solve(X, 5, matrix=False)
    assert solution.stopped == "interrupt" and sorted(solution.medoids % 5) == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("fixed", [None, [5]])
def test_with_no_time_left_the_exact_rows_of_many_medoids_are_never_computed(fixed):
    X = points(1500, 64)
    spy = mock.patch.object(ScreenedOracle, "costs", autospec=True, side_effect=ScreenedOracle.costs)
    with screening(), mock.patch.object(screened, "QUICK_TERMS", 0), spy as exact:
        solution = ekm.solve(X, 300, time_limit=0, fixed=fixed, certificate=True)
    assert solution.stopped == "time_limit" and not exact.called
    assert solution.objective == pytest.approx(cdist(X, X[solution.medoids], "sqeuclidean").min(axis=1).sum())
    assert ekm.verify(X, solution.certificate)
