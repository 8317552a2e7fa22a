"""Islands at a price for each medoid."""

import copy
import json
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from oracle import (
    Case,
    assert_proven,
    assert_stops_cleanly,
    blocks,
    cases,
    grid,
    listing,
    on_short_lists,
    points,
    strands,
)

import ekm
from ekm.bounded.certificate.checker import check
from ekm.bounded.costs.lists import NeighbourLists
from ekm.bounded.facilities import search
from ekm.bounded.facilities.drawing import Drawing
from ekm.bounded.lp import radius

FIXTURES = Path(__file__).parents[3] / "fixtures"


@contextmanager
def at_a_price():
    with strands(priced=1), on_short_lists(), listing(0):
        yield


@cache
def holed_grid(seed, metric="euclidean"):
    """Its LP has a gap with several causes. The optimum is from HiGHS on the usual formulation."""
    case = Case(grid(11)[np.random.default_rng(seed).random(121) < 0.7] * 10, 22, metric)
    return case, case.solve("highs").objective


@settings(max_examples=60)
@given(case=cases(most=11))
def test_awkward_small_cases_equal_brute_force(case):
    with at_a_price():
        assert_proven(case, case.best()[0], start=max(case.ranked())[1])


@pytest.mark.parametrize("whole", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_separate_groups_equal_brute_force(seed, whole):
    with at_a_price():
        assert assert_proven(*blocks(seed, whole)).certificate["format"] == 4


@pytest.mark.parametrize(("metric", "seed"), [("floor-euclidean", 3), ("sqeuclidean", 5)])
def test_islands_with_boundaries_agree_with_highs(metric, seed):
    case, optimum = holed_grid(seed, metric)
    with at_a_price():
        certificate = assert_proven(case, optimum).certificate
    assert certificate["format"] == 4
    assert 0 < sum(len(island["points"]) for island in certificate["nodes"][0]["islands"]) < len(case.X)


def test_many_medoids_are_proven_this_way_by_default():
    X, weights = 50 * points(4000, seed=1), 1 + np.arange(4000) % 3
    solution = ekm.solve(X, 600, metric="haversine", weights=weights, certificate=True, time_limit=30)
    assert solution.certificate["format"] == 4 and ekm.verify(X, solution.certificate, weights).optimal


@pytest.mark.parametrize("rules", [{"weights": np.arange(2000) % 4}, {"fixed": range(200)}], ids=str)
def test_points_whose_costs_all_tie_are_linked_to_few_candidates(rules):
    sizes, links = [], NeighbourLists.links

    def noting(self, caps, candidates):
        sizes.append(len((found := links(self, caps, candidates)).costs))
        return found

    with strands(priced=1), mock.patch.object(NeighbourLists, "links", noting):
        ekm.solve(points(2000), 500, gap=1e-5, time_limit=3, **rules)
    assert len(sizes) > 5 and max(sizes) < 2000 * 50


def test_huge_whole_costs_are_not_infinite_to_the_mip():
    case, optimum = blocks(2)
    eager = mock.patch.object(radius.RadiusMip, "credit", lambda self, work: 1.0)
    with at_a_price(), eager, mock.patch.object(search, "FIRST_ROUNDS", 0):
        solution = Case(case.X * 2.0**62, case.k, "precomputed").solve("auto", trust_mip=True, time_limit=10)
    assert (solution.status, solution.objective) == ("optimal", optimum * 2.0**62)


def test_an_island_grows_where_its_answer_gains_nothing():
    case = Case(points(10_000, seed=3), 1000, "euclidean")
    with mock.patch.object(Drawing, "grow", autospec=True, side_effect=Drawing.grow) as grow:
        assert case.verify(case.solve("auto", certificate=True, time_limit=30).certificate).optimal
    assert any(failures for (_, failures, _), _ in grow.call_args_list)


def test_the_thread_count_changes_nothing():
    case, _ = blocks(1)
    with at_a_price():
        first, *others = (case.solve("auto", threads=threads, certificate=True).certificate for threads in (1, 2, 3))
    assert others == [first, first] and first["format"] == 4


@pytest.mark.parametrize("polls", [3, 10, 30, 60, 100, 150, 200, 300])
def test_a_stop_at_any_moment_leaves_a_certified_bound_and_no_thread(polls):
    with at_a_price():
        assert_stops_cleanly(polls)


@pytest.mark.parametrize("trust", [True, False])
def test_the_mip_runs_only_when_it_is_trusted(trust):
    (case, optimum), eager = blocks(2, False), mock.patch.object(radius.RadiusMip, "credit", lambda self, work: 1.0)
    with (
        at_a_price(),
        eager,
        mock.patch.object(search, "FIRST_ROUNDS", 0),
        mock.patch.object(radius, "_run", wraps=radius._run) as mip,
    ):
        solution = case.solve("auto", trust_mip=trust)
    assert mip.called == trust >= solution.trusted_mip
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(optimum, rel=1e-9))


@pytest.fixture(scope="module")
def stored():
    folder = FIXTURES / "format4"
    X, certificate = (
        np.loadtxt(folder / "points.csv", delimiter=","),
        json.loads((folder / "certificate.json").read_text()),
    )
    return Case(X, certificate["k"], certificate["metric"]), certificate


def test_a_certificate_of_format_4_still_holds(stored):
    case, certificate = stored
    assert certificate["format"] == 4 and case.verify(certificate).optimal


def each(root, change):
    for island in root["islands"]:
        change(island)


def scaled(values, factor):
    values[:] = [factor * value for value in values]


FORGERIES = {
    "higher claims": lambda root: each(root, lambda island: island.update(bound=island["bound"] + 1)),
    "an infinite claim": lambda root: root["islands"][0].update(bound=float("inf")),
    "lower charges": lambda root: each(root, lambda island: scaled(island["charges"], 0.9)),
    "higher charges": lambda root: each(root, lambda island: scaled(island["charges"], 1.1)),
    "too few charges": lambda root: root["islands"][0]["charges"].pop(),
    "a lower price": lambda root: root.update(medoid_price=0.9 * root["medoid_price"]),
    "a higher price": lambda root: root.update(medoid_price=1.1 * root["medoid_price"]),
    "a nan price": lambda root: root.update(medoid_price=float("nan")),
    "higher prices": lambda root: scaled(root["prices"], 1.1),
    "empty trees": lambda root: each(root, lambda island: island.update(nodes=[{"steps": []}])),
    "no branches": lambda root: each(root, lambda island: island["nodes"][0].pop("branch", None)),
    "one child twice": lambda root: each(root, lambda island: island["nodes"][0].update(children=[1, 1])),
    "an island twice": lambda root: root["islands"].append(root["islands"][0]),
    "a point twice": lambda root: each(root, lambda island: island["points"].__setitem__(1, island["points"][0])),
    "a candidate twice": lambda root: each(root, lambda one: one["candidates"].__setitem__(1, one["candidates"][0])),
    "hidden candidates": lambda root: each(root, lambda island: island.update(candidates=[], charges=[])),
    "no islands": lambda root: root.update(islands=[]),
}


@pytest.mark.parametrize("forgery", FORGERIES)
def test_forged_islands_are_rejected(stored, forgery):
    case, certificate = stored[0], copy.deepcopy(stored[1])
    FORGERIES[forgery](certificate["nodes"][0])
    assert not case.verify(certificate)


def test_the_islands_cannot_prove_more_than_the_optimum(stored):
    case, genuine = stored
    medoids = list(range(case.k))
    claim = {"medoids": medoids, "objective": case.costs[:, medoids].min(axis=1).sum(), "status": "feasible"}
    assert case.verify(genuine | claim)
    assert not case.verify(genuine | claim | {"lower_bound": genuine["objective"] + 1e-6})


def test_the_rounding_of_many_islands_leftovers_proves_nothing():
    """Each island's saving is rounded up as it is added to a huge leftover."""
    n, huge = 16_000, 2.0**66

    def island(point, charge, bound):
        nodes = [{"steps": [{"multipliers": [charge]}]}]
        return {"points": [point], "candidates": [0, 1], "charges": [charge] * 2, "bound": bound, "nodes": nodes}

    islands = [*(island(point, 0, 0) for point in range(1, n)), island(0, huge + 7.5e7, huge + 3.5e7)]
    root = {"steps": [], "medoid_price": huge, "prices": [2.5 * huge] + [8194] * (n - 1), "islands": islands}
    claim = {"format": 4, "k": 1, "medoids": [1], "objective": n, "lower_bound": n, "status": "optimal"}
    verdict = check(claim | {"nodes": [root]}, np.array([np.zeros(n), np.ones(n)]))
    assert not verdict and "cost too little" in verdict.reason
