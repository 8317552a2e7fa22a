"""The rules about the optimum, on made-up records."""

import pytest

from ekm.experiments.analysis.claims import ClaimVerdict

YES, NO, OPEN, UNTESTED = ClaimVerdict
SEEDS = 598.29426136


@pytest.mark.parametrize(("rival", "verdict"), [(11.0, YES), (10.0 - 1e-12, YES), (9.9, NO)])
def test_never_beaten(make, claim, rival, verdict):
    assert claim("never-beaten", [make.record("ekm", 10.0, "x"), make.record("pam", rival, "x")]).verdict is verdict


@pytest.mark.parametrize(("objective", "verdict"), [(83.96, YES), (83.91, NO)])
def test_objectives(make, claim, objective, verdict):
    assert claim("objectives", [make.record("ekm", objective)]).verdict is verdict


@pytest.mark.parametrize(
    ("values", "verdict"), [([610.0, SEEDS], YES), ([610.0] * 5, NO), ([610.0] * 4, OPEN), ([], OPEN)]
)
def test_heuristics_miss_only_once_enough_seeds_have(make, claim, values, verdict):
    seeds = [make.record("fasterpam", value, "SEEDS", seed=seed) for seed, value in enumerate(values)]
    records = [make.record("ekm-bounded", SEEDS, "SEEDS"), make.record("pam", 605.0, "SEEDS"), *seeds]
    assert claim("heuristics-exact", records).verdict is verdict


def test_iris_is_shown_and_not_judged(make, claim):
    records = [make.record("ekm", SEEDS, "SEEDS"), make.record("pam", SEEDS, "SEEDS"), make.record()]
    found = claim("heuristics-exact", [*records, make.record("pam", 84.49)])
    assert (found.verdict, found.evidence[-1]) == (YES, "IRIS: PAM hits in 0 of 1.")


def test_never_beaten_says_how_many_of_its_problems_are_small_and_synthetic(make, claim):
    synthetic = [r for solver in ("ekm", "glpk") for r in make.timings(lambda n: 1.0, [10, 20], solver, "mip")]
    finding = claim("never-beaten", [make.record(), make.record("pam"), *synthetic]).finding
    assert "3 problems (2 of them synthetic, with at most 20 points)" in finding
