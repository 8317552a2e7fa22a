import math

import pytest

from ekm.experiments.analysis import claims
from ekm.experiments.analysis.claims import Verdict
from ekm.experiments.analysis.contradictions import contradictions

SEEDS = 598.29426136


def evidence(make, claim, holds):
    """Records that support claim number ``claim``, or contradict it."""
    match claim:
        case 0:
            return [make.record("ekm", 10.0, "mine"), make.record("pam", 11.0 if holds else 9.9, "mine")]
        case 1:
            return [make.record("ekm", 83.96 if holds else 83.91)]
        case 2:
            return make.timings(lambda n: math.comb(n, 3) * n ** (1 if holds else 1.4) / 1e9, [400, 600, 900, 1300])
        case 3:
            law = (lambda n: 1.2**n / 10) if holds else (lambda n: n**3 / 1e4)
            return make.timings(law, [10, 20, 30, 40, 50], "glpk", "mip")
        case 4:
            values = [610.0, SEEDS if holds else 600.0, 620.0]
            seeds = [make.record("fasterpam", value, "SEEDS", seed=seed) for seed, value in enumerate(values)]
            return [make.record("ekm-bounded", SEEDS, "SEEDS"), make.record("pam", 605.0, "SEEDS"), *seeds]
    return [make.record("ekm", 5.0, "slow", seconds=14.0 if holds else 16.0, predicted_seconds=10.0)]


@pytest.mark.parametrize("broken", [None, *range(6)])
def test_contradicting_a_claim_flips_its_verdict_and_no_other(make, broken):
    records = [record for claim in range(6) for record in evidence(make, claim, holds=claim != broken)]
    expected = [Verdict.NOT_REPRODUCED if claim == broken else Verdict.REPRODUCED for claim in range(6)]
    assert [claim.verdict for claim in claims.judge(make.results(records))] == expected


def test_no_claim_is_reproduced_without_evidence(make):
    records = [make.failed("ekm", "skipped", predicted_seconds=99.0), make.record("ekm-bounded"), make.record("pam")]
    assert {claim.verdict for claim in claims.judge(make.results(records))} == {Verdict.NOT_TESTED}


def test_partial_coverage_is_said_and_full_coverage_is_not(make):
    some = claims.judge(make.results([*evidence(make, 2, True), *evidence(make, 4, True), make.record()]))
    assert [some[i].partial for i in (1, 2, 4)] == ["1 of 20 sets", "1 of 4 values of K", "1 of 10 sets"]
    assert [claim.partial for claim in claims.judge(make.results(make.everything()))] == [""] * 6


def test_the_hit_rate_is_shown_and_iris_is_not_judged(make):
    iris = [make.record(), make.record("pam", 84.49), make.record("fasterpam", 84.49)]
    claim = claims.heuristics_are_exact(make.results(evidence(make, 4, True) + iris))
    assert claim.verdict is Verdict.REPRODUCED
    assert "SEEDS (pam 0/1, fasterpam 1/3)" in claim.evidence
    assert "IRIS (pam 0/1, fasterpam 0/1)" in claim.evidence


def test_a_miss_by_pam_alone_decides_nothing(make):
    assert claims.heuristics_are_exact(make.results(evidence(make, 4, False)[:2])).verdict is Verdict.NOT_TESTED


@pytest.mark.parametrize(("seconds", "verdict"), [(30.0, Verdict.NOT_REPRODUCED), (12.0, Verdict.NOT_TESTED)])
def test_a_time_out_counts_against_a_prediction_once_it_has_overrun(make, seconds, verdict):
    record = make.failed("ekm", "timeout", seconds=seconds, predicted_seconds=10.0)
    assert claims.predictable(make.results([record])).verdict is verdict


@pytest.mark.parametrize(
    ("records", "words"),
    [
        (lambda m: [m.record("ekm", 10.0, "x"), m.record("pam", 9.0, "x", experiment="study")], "pam found 9.0"),
        (lambda m: [m.record("ekm", 10.0, "x"), m.record("highs", 10.001, "x")], "highs gave 10.001 as optimal"),
        (lambda m: [m.record("ekm", 83.97)], "the known optimum is 83.96"),
        (lambda m: [m.record("pam", 83.9)], "pam found 83.9"),
        (lambda m: [m.failed("ekm-bounded", "timeout", objective=90.0, lower_bound=85.0)], "lower bound 85.0"),
        (lambda m: [m.record("ekm-bounded", 5820.0, "pmed1", k=5, metric="precomputed")], "Beasley"),
    ],
)
def test_a_contradicted_proof_is_found(make, records, words):
    (line,) = contradictions(records(make))
    assert words in line


def test_rounding_and_other_problems_contradict_nothing(make):
    records = [
        make.record("ekm", 83.96),
        make.record("pam", 83.96 * (1 - 1e-12)),
        make.record("ekm", 70.0, k=4),
        make.record("ekm", 83.91, data_hash="another copy", fingerprint_matches=False),
    ]
    assert contradictions(records) == []


@pytest.mark.parametrize(("power", "side", "rate"), [(-0.5, "below", "2"), (0.5, "above", "0.5")])
def test_a_missed_slope_gives_its_rates_and_only_a_flatter_one_is_within_the_bound(make, power, side, rate):
    records = make.timings(lambda n: math.comb(n, 3) * n / 1e9 * (n / 400) ** power, [400, 800, 1600])
    claim = claims.slopes_match(make.results(records))
    assert claim.verdict is Verdict.NOT_REPRODUCED
    assert f"too far {side}" in claim.evidence
    assert f"from 1 G terms/s at N = 400 to {rate} at N = 1600" in claim.evidence
    assert ("does not contradict an O(N^(K+1)) bound" in claim.evidence) is (side == "below")
