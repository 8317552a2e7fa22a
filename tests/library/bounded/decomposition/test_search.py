"""Branch and bound on the LP: the warm LP itself, separate groups as islands, and the trusted MIP."""

import copy
import json
from contextlib import contextmanager
from itertools import combinations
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
    main_tree_only,
    points,
    strands,
    without_volume_steps,
)

import ekm
from ekm.bounded.decomposition import island
from ekm.bounded.lp import benders, radius


@contextmanager
def on_the_lp(main_tree=0.01):
    with strands(main_tree, lp_trees=1, annealing=0.1), without_volume_steps():
        yield


@contextmanager
def eager_mip():
    with on_the_lp(), listing(0), mock.patch.object(radius.RadiusMip, "credit", lambda self, work: 1.0):
        yield


@settings(max_examples=120)
@given(case=cases(most=11))
def test_awkward_small_cases_equal_brute_force(case):
    with on_the_lp(main_tree=1):
        assert_proven(case, case.best()[0], start=max(case.ranked())[1])


@pytest.mark.parametrize("whole", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_separate_groups_are_proven_as_islands(seed, whole):
    case, optimum = blocks(seed, whole)
    with on_the_lp(), listing(4000 * (seed % 2)):
        certificate = assert_proven(case, optimum).certificate
    assert certificate["format"] == 2 and len(certificate["nodes"][0]["islands"]) > 1


@pytest.mark.parametrize(("metric", "seed"), [("euclidean", 2), ("floor-euclidean", 3)])
@pytest.mark.parametrize("matrix", [True, False])
def test_the_trees_on_the_lp_agree_with_the_main_tree(metric, seed, matrix):
    case = Case(grid(12)[np.random.default_rng(seed).random(144) < 0.7] * 10, 24, metric)
    with main_tree_only():
        optimum = case.solve("auto").objective
    with on_the_lp():
        assert_proven(case, optimum, matrix=matrix)


def test_the_lp_alone_closes_a_root_whose_relaxation_is_tight():
    case = Case(points(50), 4)
    with on_the_lp():
        certificate = assert_proven(case, case.optimum()).certificate
    assert certificate["format"] == 1 and len(certificate["nodes"]) == 1


def test_rows_that_were_dropped_from_the_lp_come_back():
    case = Case(points(90, 36), 4, "precomputed")
    with on_the_lp(), listing(0), mock.patch.object(benders, "LP_ROWS_PER_POINT", 0):
        (whole,) = assert_proven(case, case.optimum()).certificate["nodes"][0]["islands"]
    assert max(len(tree["nodes"]) for tree in whole["trees"]) > 3


def test_the_thread_count_changes_nothing():
    case, _ = blocks(0)
    with on_the_lp():
        first, *others = (case.solve("auto", threads=threads, certificate=True).certificate for threads in (1, 2, 3))
    assert others == [first, first] and first["format"] == 2


@pytest.mark.parametrize("polls", [30, 60, 100, 150, 250, 400])
def test_a_stop_at_any_moment_leaves_a_certified_bound_and_no_thread(polls):
    with on_the_lp():
        assert_stops_cleanly(polls)


@pytest.mark.parametrize("whole", [True, False])
@pytest.mark.parametrize("trust", [True, False])
def test_the_mip_runs_only_when_it_is_trusted(trust, whole):
    case, optimum = blocks(2, whole)
    with eager_mip(), mock.patch.object(radius, "_run", wraps=radius._run) as mip:
        solution = case.solve("auto", trust_mip=trust, certificate=not trust)
    assert mip.called == trust and (solution.status, solution.objective) == (
        "optimal",
        pytest.approx(optimum, rel=1e-9),
    )
    assert solution.backend == ("numba+highs-mip" if trust else "numba")
    assert solution.trusted_mip == trust
    assert trust or case.verify(solution.certificate).optimal


@pytest.mark.parametrize(("seed", "whole", "k"), [(0, True, 9), (1, False, 17), (3, True, 21)])
def test_one_mip_bounds_a_range_of_counts_and_none_too_high(seed, whole, k):
    case, optimum = blocks(seed, whole, k)
    run_mip, bounded = island.Island._run_mip, []

    def checking(self, goal):
        run_mip(self, goal)
        matrix, bounds = self.region.oracle.columns(np.arange(self.region.oracle.m)), self.lower_bounds(trusting=True)
        bounded.append(np.isfinite(self._by_mip).sum())
        for size in range(1, len(matrix) + 1):
            least = min(matrix[list(s)].min(axis=0).sum() for s in combinations(range(len(matrix)), size))
            assert bounds[size] <= least + 1e-6

    with eager_mip(), mock.patch.object(island.Island, "_run_mip", checking):
        solution = case.solve("auto", trust_mip=True)
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(optimum, rel=1e-9))
    assert max(bounded) > 1


def test_the_mip_of_an_island_runs_on_one_thread():
    run, counts = radius._run, []

    def noting(model, monitor):
        counts.append(model.getOptions().threads)
        run(model, monitor)

    with eager_mip(), mock.patch.object(radius, "_run", noting):
        blocks(2)[0].solve("auto", trust_mip=True)
    assert set(counts) == {1}


def test_a_proof_that_needed_no_trust_does_not_claim_it():
    assert ekm.solve(points(30), 3, trust_mip=True).backend == "numba"
    with pytest.raises(ValueError, match="trust_mip cannot be combined"):
        ekm.solve(points(30), 3, trust_mip=True, certificate=True)


@pytest.fixture(scope="module")
def genuine():
    with on_the_lp():
        certificate = blocks(0)[0].solve("auto", certificate=True).certificate
    certificate = json.loads(json.dumps(certificate, allow_nan=False))
    assert blocks(0)[0].verify(certificate).optimal
    return certificate


def trees(root):
    return [tree for part in root["islands"] for tree in part["trees"]]


FORGERIES = {
    "higher claims": lambda root: [tree.update(bound=tree["bound"] + 1) for tree in trees(root)],
    "a claim for another count": lambda root: [tree.update(k=tree["k"] + 1) for tree in trees(root)],
    "an infinite claim": lambda root: trees(root)[0].update(bound=float("inf")),
    "no trees": lambda root: [part.update(trees=[]) for part in root["islands"]],
    "empty trees": lambda root: [tree.update(nodes=[{"steps": []}]) for tree in trees(root)],
    "an island twice": lambda root: root["islands"].append(root["islands"][0]),
    "a point twice": lambda root: root["islands"][0]["points"].__setitem__(1, root["islands"][0]["points"][0]),
    "a shared point": lambda root: root["islands"][0]["points"].__setitem__(0, root["islands"][1]["points"][0]),
    "a shared candidate": lambda root: root["islands"][0]["candidates"].append(root["islands"][1]["candidates"][0]),
    "hidden candidates": lambda root: [
        part.update(candidates=part["candidates"][:1], trees=[]) for part in root["islands"]
    ],
    "no islands": lambda root: root.update(islands=[]),
    "higher prices": lambda root: root.update(prices=[price + 100 for price in root["prices"]]),
    "a nan price": lambda root: root["prices"].__setitem__(0, float("nan")),
    "islands on an island": lambda root: trees(root)[0].update(nodes=[dict(root, steps=[])]),
}


@pytest.mark.parametrize("forgery", FORGERIES)
def test_forged_islands_are_rejected(genuine, forgery):
    certificate = copy.deepcopy(genuine)
    FORGERIES[forgery](certificate["nodes"][0])
    assert not blocks(0)[0].verify(certificate)


def test_islands_cannot_prove_one_more_than_the_optimum(genuine):
    case, optimum = blocks(0)
    swaps = ([*genuine["medoids"][1:], j] for j in range(50) if j not in genuine["medoids"])
    medoids = next(s for s in swaps if case.costs[:, s].min(axis=1).sum() > optimum)
    claim = {"medoids": medoids, "objective": case.costs[:, medoids].min(axis=1).sum(), "status": "feasible"}
    assert case.verify(genuine | claim)
    assert not case.verify(genuine | claim | {"lower_bound": optimum + 1})
