import copy
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from oracle import Case, cases, main_tree_only, points

import ekm
from ekm.bounded.certificate.checker import FORMULAS, check
from ekm.bounded.certificate.checker.costs import ComputedCosts, Costs
from ekm.distances.metrics import BUILT_IN, describe

CASE = Case(points(90, 36), 4, "precomputed")
FIXTURES = Path(__file__).parents[3] / "fixtures" / "format1"


@pytest.fixture(scope="module")
def genuine():
    with main_tree_only():
        certificate = json.loads(json.dumps(CASE.solve("auto", certificate=True).certificate, allow_nan=False))
    assert CASE.verify(certificate).optimal and "branch" in certificate["nodes"][0]
    return certificate


def with_worse_medoids(certificate, case, medoids):
    total = float(case.costs[:, medoids].min(axis=1).sum())
    return {**certificate, "medoids": medoids, "objective": total, "lower_bound": total}


def halve_multipliers(certificate):
    for node in certificate["nodes"]:
        for step in node["steps"]:
            step["multipliers"] = [value / 2 for value in step["multipliers"]]


CHANGES = {
    "medoid": lambda c: c.update(medoids=[*c["medoids"][1:], min(set(range(36)) - set(c["medoids"]))]),
    "repeated medoid": lambda c: c.update(medoids=c["medoids"][:1] * 4),
    "consistent worse answer": lambda c: c.update(with_worse_medoids(c, CASE, [0, 1, 2, 3])),
    "objective": lambda c: c.update(objective=c["objective"] * (1 - 1e-8)),
    "nan objective": lambda c: c.update(objective=float("nan")),
    "bound": lambda c: c.update(lower_bound=c["lower_bound"] * 0.99),
    "k": lambda c: c.update(k=5),
    "multipliers": halve_multipliers,
    "nan multiplier": lambda c: c["nodes"][0]["steps"][0]["multipliers"].__setitem__(0, float("nan")),
    "short multipliers": lambda c: c["nodes"][0]["steps"][0]["multipliers"].pop(),
    "branch set": lambda c: c["nodes"][0].update(branch=list(range(36))),
    "no branch": lambda c: c["nodes"][0].pop("branch"),
    "one child": lambda c: c["nodes"][0].update(children=[1]),
    "same child twice": lambda c: c["nodes"][0].update(children=[1, 1]),
    "cycle": lambda c: c["nodes"][0].update(children=[0, 1]),
    "lost node": lambda c: c["nodes"].pop(),
    "emptied node": lambda c: c["nodes"].__setitem__(2, {"steps": []}),
    "no nodes": lambda c: c.update(nodes=[]),
    "later format": lambda c: c.update(format=5),
    "metric": lambda c: c.update(metric="sqeuclidean"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_certificate_is_rejected(genuine, change):
    certificate = copy.deepcopy(genuine)
    CHANGES[change](certificate)
    verdict = CASE.verify(certificate)
    assert not verdict and not verdict.optimal and verdict.reason


@pytest.mark.parametrize("value", [None, "x", [], {}, -1, 1e308, [[None]]], ids=repr)
def test_nonsense_in_any_key_is_a_verdict_and_not_an_exception(genuine, value):
    assert not CASE.verify(value)
    for key in genuine:
        assert not CASE.verify({**genuine, key: value}), key


def test_other_data_is_rejected_even_under_a_matching_hash(genuine):
    changed = Case(CASE.X.copy(), 4, "precomputed")
    changed.X[:, min(set(range(36)) - set(genuine["medoids"]))] = 0
    assert "other data" in changed.verify(genuine).reason
    assert "does not hold" in changed.verify({**genuine, "digest": ekm.problem.digest(changed.X, "precomputed")}).reason
    assert not ekm.verify(CASE.X[::-1], genuine)
    assert not ekm.verify(CASE.X, genuine, weights=np.full(90, 2))


@given(case=cases())
def test_the_second_best_answer_cannot_be_passed_off_as_optimal(case):
    certificate, (best, *others) = case.solve("auto", certificate=True).certificate, sorted(case.ranked())
    worse = [medoids for total, medoids in others if total - best[0] > 2e-9 * abs(total)]
    assert case.verify(certificate)
    assert not worse or not case.verify(with_worse_medoids(certificate, case, worse[0]))


def test_a_huge_saving_does_not_round_a_better_answer_away():
    case = Case(np.array([[-1e20, 1, 5], [3e20, 1, 5]]), 1, "precomputed")
    forged = with_worse_medoids(case.solve("auto", certificate=True).certificate, case, [2])
    assert not case.verify({**forged, "nodes": [{"steps": [{"multipliers": [10, 10], "level": 0}], "enumerate": True}]})


def test_a_callable_metric_has_to_be_given_again():
    def metric(a, b):
        return np.abs(a - b).sum() ** 0.5

    certificate = ekm.solve(points(15), 2, metric=metric, certificate=True).certificate
    assert "callable" in ekm.verify(points(15), certificate).reason
    assert ekm.verify(points(15), certificate, metric=metric).optimal


@pytest.mark.parametrize("metric", ["canberra", "precomputed", "SQEUCLIDEAN", ""])
def test_the_checker_refuses_a_metric_that_it_does_not_know(metric):
    X, weights = points(15), np.ones(15)
    certificate = ekm.solve(X, 2, certificate=True).certificate
    assert check(certificate, X, "sqeuclidean", weights).optimal
    verdict = check(certificate, X, metric, weights)
    assert not verdict and f"does not know the metric {metric!r}" in verdict.reason


def test_the_checker_has_its_own_formula_for_every_built_in_metric():
    assert set(FORMULAS) == set(BUILT_IN)


def test_a_certificate_of_format_1_still_holds():
    certificate = json.loads((FIXTURES / "certificate.json").read_text())
    assert {"steps", "branch", "children", "enumerate"} == {key for node in certificate["nodes"] for key in node}
    assert ekm.verify(np.loadtxt(FIXTURES / "costs.csv", delimiter=","), certificate).optimal


def test_a_certificate_whose_islands_have_neighbours_still_holds():
    """Release 12af546 made it. Its islands' candidates also save something for points elsewhere."""
    folder = FIXTURES.with_name("format2-neighbours")
    certificate, X = (
        json.loads((folder / "certificate.json").read_text()),
        np.loadtxt(folder / "points.csv", delimiter=","),
    )
    (root,) = certificate["nodes"]
    assert sum(len(island["points"]) for island in root["islands"]) < len(X) and ekm.verify(X, certificate).optimal
    root["prices"] = [2 * price for price in root["prices"]]
    assert not ekm.verify(X, certificate)


def test_a_certificate_of_format_2_still_holds():
    folder = FIXTURES.with_name("format2")
    certificate = json.loads((folder / "certificate.json").read_text())
    assert certificate["format"] == 2 and certificate["nodes"][0]["islands"]
    assert ekm.verify(np.loadtxt(folder / "costs.csv", delimiter=","), certificate).optimal


@pytest.mark.parametrize("seed", [19, 26, 75])
def test_islands_hold_where_the_checker_sums_many_features_in_another_order(seed):
    random = np.random.default_rng(seed)
    X = random.normal(size=(7, 64))[random.integers(7, size=65)] * 1000 + random.normal(size=(65, 64))
    certificate = ekm.solve(X, 18, certificate=True).certificate
    assert certificate["nodes"][0]["islands"] and ekm.verify(X, certificate).optimal


def test_missing_weights_are_named():
    certificate = ekm.solve(points(15), 2, weights=np.arange(15), certificate=True).certificate
    assert "made with weights" in ekm.verify(points(15), certificate).reason


def test_a_certificate_of_frames_that_were_taken_by_position_still_holds():
    costs = pd.DataFrame(points(4, 4), index=list("abcd"), columns=list("dcba"))
    weights = pd.Series([1.0, 2, 3, 4], index=list("badc"))
    by_label, by_position = (
        ekm.solve(X, 2, metric="precomputed", weights=taken, certificate=True).certificate
        for X, taken in [(costs, weights), (costs.to_numpy(), weights.to_numpy())]
    )
    assert ekm.verify(costs, by_label, weights).reason == "proven optimal"
    assert not ekm.verify(costs, by_position, weights)
    del by_position["weighted"]  # as earlier releases wrote it
    assert (verdict := ekm.verify(costs, by_position, weights)).optimal and "by position" in verdict.reason


@pytest.mark.parametrize("metric", BUILT_IN)
def test_many_medoids_are_scored_by_boxes_as_by_all_their_costs(metric):
    X, weights, medoids = np.floor(points(3000, 2) * 80) + 1, points(3000, 1)[:, 0], list(range(0, 3000, 7))
    costs = ComputedCosts(describe(metric).embed(X), FORMULAS[metric], weights)
    assert costs.total(medoids) == Costs.total(costs, medoids)
