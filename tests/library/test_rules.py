"""Size limits, fixed medoids, separate candidates and barred costs, alone and together."""

import copy
import math
from itertools import combinations, product
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import cases, listing, points
from scipy.spatial.distance import cdist

import ekm
from ekm.bounded import portfolio
from ekm.solvers import SOLVERS


def brute_force(costs, k, least=0, most=None, fixed=()):
    n, m = costs.shape
    labellings = np.array(list(product(range(k), repeat=n)))
    sizes = (labellings[:, :, None] == range(k)).sum(axis=1)
    allowed = labellings[(sizes.min(axis=1) >= (least or 0)) & (sizes.max(axis=1) <= (most or n))]
    answers = [np.array(s) for s in combinations(range(m), k) if set(fixed) <= set(s)]
    return min(math.fsum(paid) for s in answers for paid in costs[range(n), s[allowed]].tolist())


@st.composite
def mixed(draw, limits=True):
    """The arguments of ``ekm.solve``, and the optimum, which is inf if no answer serves every point."""
    case, random = draw(cases(most=7, most_k=3)), np.random.default_rng(draw(st.integers(0, 2**32)))
    X, n, candidates, costs = case.X, len(case.X), None, case.costs
    if case.metric == "precomputed":
        barred = random.random(X.shape) < random.choice([0, 0.2, 0.5])
        X, costs = np.where(barred, np.inf, X), np.where(barred, np.inf, costs)
    elif random.random() < 0.5:
        taken = random.integers(0, n, random.integers(case.k, 8))
        candidates, costs = X[taken], costs[:, taken]
    fixed = random.choice(costs.shape[1], random.integers(0, case.k + 1), replace=False).tolist()
    least = random.choice([n // case.k, None, min(1, n // case.k)]) if limits else None
    most = random.choice([-(-n // case.k), -(-n // case.k) + 1, None]) if limits else None
    arguments = {"X": X, "k": case.k, "metric": case.metric, "weights": case.weights, "candidates": candidates}
    return arguments | {"fixed": fixed, "min_size": least, "max_size": most}, brute_force(
        costs, case.k, least, most, fixed
    )


def check(arguments, optimum, solver, **options):
    if optimum == np.inf:
        with pytest.raises(ekm.InfeasibleError, match="can serve"):
            ekm.solve(solver=solver, as_given=True, **arguments, **options)
        return None
    solution = ekm.solve(solver=solver, as_given=True, **arguments, **options)
    sizes = np.bincount(solution.labels, minlength=arguments["k"])
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(optimum, rel=1e-9, abs=0))
    assert (arguments["min_size"] or 0) <= sizes.min() and sizes.max() <= (arguments["max_size"] or np.inf)
    assert set(arguments["fixed"]) <= set(solution.medoids)
    return solution


@settings(max_examples=300)
@given(drawn=mixed(), few=st.booleans())
def test_the_bounded_search_and_its_certificate_equal_brute_force(drawn, few):
    arguments, optimum = drawn
    with listing(2 if few else 4000):
        solution = check(arguments, optimum, "auto", certificate=True, time_limit=20)
    if solution:
        given = {key: arguments[key] for key in ("weights", "candidates")}
        assert (verdict := ekm.verify(arguments["X"], solution.certificate, **given)).optimal, verdict.reason


@pytest.mark.parametrize("solver", ["highs", "glpk"])
@given(drawn=mixed())
def test_the_mip_equals_brute_force(solver, drawn):
    check(*drawn, solver)


@pytest.mark.parametrize("solver", ["ekm", "ekm-paper", "ekm-reference", "ekm-torch", "pbp-pmedian"])
@settings(max_examples=25)
@given(drawn=mixed(limits=False))
def test_the_other_exact_solvers_take_all_but_size_limits(solver, drawn):
    check(*drawn, solver)


@pytest.mark.parametrize("lp_pairs", [0, 10**4])
@pytest.mark.parametrize("seed", range(3))
def test_a_branching_search_under_limits_agrees_with_highs(seed, lp_pairs):
    rules = {"metric": "precomputed", "min_size": 5, "max_size": 8, "fixed": [seed][: seed % 2]}
    with listing(20), mock.patch.object(portfolio, "MAX_LP_PAIRS", lp_pairs):
        solution = ekm.solve(points(26, 18, seed), 4, certificate=True, **rules)
    assert solution.objective == pytest.approx(ekm.solve(points(26, 18, seed), 4, "highs", **rules).objective)
    assert ekm.verify(points(26, 18, seed), solution.certificate).optimal


UNEVEN = np.repeat([[0, 0], [9, 0], [4, 11]], [15, 15, 10], axis=0) + points(40)


@pytest.fixture(scope="module")
def genuine():
    """The LP puts one and a half medoids in each group of 15."""
    with listing(30), mock.patch.object(portfolio, "MAX_LP_PAIRS", 0):
        certificate = ekm.solve(UNEVEN, 4, min_size=10, max_size=10, fixed=[35], certificate=True).certificate
    assert ekm.verify(UNEVEN, certificate).optimal
    assert {"quota", "scored"} <= {key for node in certificate["nodes"] for key in node}
    return certificate


def each(certificate, key):
    return [node for node in certificate["nodes"] if key in node]


def negate_quotas(certificate):
    for step in (step for node in certificate["nodes"] for step in node["steps"]):
        step["multipliers"][40:] = [-1 - value for value in step["multipliers"][40:]]


FORGERIES = {
    "wider limits": lambda c: c.update(min_size=5, max_size=15),
    "no limits": lambda c: [c.pop("min_size"), c.pop("max_size")],
    "one limit": lambda c: c.pop("max_size"),
    "another fixed medoid": lambda c: c.update(fixed=[min(set(range(40)) - set(c["medoids"]))]),
    "nothing fixed": lambda c: c.pop("fixed"),
    "format 1": lambda c: c.update(format=1),
    "unequal labels": lambda c: c["labels"].__setitem__(0, (c["labels"][0] + 1) % 4),
    "short labels": lambda c: c["labels"].pop(),
    "no tolls": lambda c: [node.pop("scored") for node in each(c, "scored")],
    "huge tolls": lambda c: [s.update(tolls=[1e6, 0, 0, 0]) for node in each(c, "scored") for s in node["scored"]],
    "another quota": lambda c: [node.update(quota=node["quota"] - 1) for node in each(c, "quota")],
    "a quota above K": lambda c: each(c, "quota")[0].update(quota=5),
    "a negative multiplier for a quota": negate_quotas,
}


@pytest.mark.parametrize("forgery", FORGERIES)
def test_a_forged_certificate_is_rejected(genuine, forgery):
    certificate = copy.deepcopy(genuine)
    FORGERIES[forgery](certificate)
    assert not ekm.verify(UNEVEN, certificate)


def test_a_certificate_belongs_to_its_candidates_and_fixed_medoids():
    X, sites = points(40), points(12, seed=1)
    solution = ekm.solve(X, 3, candidates=sites, fixed=[1], certificate=True)
    least = min(cdist(X, sites[[1, *s]], "sqeuclidean").min(axis=1).sum() for s in combinations(range(12), 2))
    assert (
        solution.objective == pytest.approx(least) and solution.objective > ekm.solve(X, 3, candidates=sites).objective
    )
    assert ekm.verify(X, solution.certificate, candidates=sites).optimal
    assert "separate candidates" in ekm.verify(X, solution.certificate).reason
    assert not ekm.verify(X, solution.certificate, candidates=sites[::-1])
    assert not ekm.verify(X, {key: v for key, v in solution.certificate.items() if key != "fixed"}, candidates=sites)


def test_a_certificate_cannot_pass_off_a_barred_cost():
    costs = np.array([[1, np.inf], [np.inf, 1], [2, 3]])
    certificate = ekm.solve(costs, 2, metric="precomputed", certificate=True).certificate
    assert ekm.verify(costs, certificate).optimal
    assert not ekm.verify(costs, certificate | {"k": 1, "medoids": [0], "status": "feasible", "lower_bound": 0})


@pytest.mark.parametrize("solver", [name for name in SOLVERS if not SOLVERS[name].exact])
def test_a_heuristic_says_what_it_cannot_take(solver):
    barred = np.where(np.eye(6, k=1), np.inf, 1 - np.eye(6))
    for X, rule, word in (
        (points(6), {"fixed": [1]}, "fixed medoids"),
        (points(6), {"candidates": points(6, seed=1)}, "separate candidates"),
        (barred, {"metric": "precomputed"}, "costs of inf"),
    ):
        with pytest.raises(ekm.UnsupportedError, match=f"{solver} does not support {word}"):
            ekm.solve(X, 2, solver, **rule)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ({"fixed": [0, 1, 2]}, "count towards k"),
        ({"fixed": [6]}, "from 0 to 5"),
        ({"fixed": [-1]}, "from 0 to 5"),
        ({"fixed": [0.5]}, "integers"),
        ({"fixed": [1, 1]}, "twice"),
        ({"candidates": points(4, 3)}, "rows of 2 coordinates"),
        ({"candidates": points(1)}, "larger than the number of candidates"),
        ({"candidates": [[0, np.nan], [1, 1]]}, "NaN in the candidates"),
        ({"candidates": points(4), "metric": "precomputed"}, "its columns"),
        ({"fixed": [1], "start": [0, 2]}, "lacks the fixed"),
        ({"fixed": [1], "matrix": False}, "matrix=False"),
    ],
)
def test_bad_rules_are_named(rule, message):
    with pytest.raises(ValueError, match=message):
        ekm.solve(points(6), 2, **rule)


def test_the_rules_reach_a_users_function_and_are_enforced_on_its_answer():
    def mine(problem, options):
        return [*problem.fixed, problem.m - 1]

    assert ekm.solve(points(6), 2, mine, fixed=[4], candidates=points(9)).medoids.tolist() == [4, 8]
    with pytest.raises(ValueError, match="lacks the fixed"):
        ekm.solve(points(6), 2, lambda problem, options: [0, 1], fixed=[4])


def test_an_option_of_another_solver_names_that_solver():
    with pytest.raises(ValueError, match='solver="highs"'):
        ekm.solve(points(8), 2, min_size=4, formulation="aggregated")
