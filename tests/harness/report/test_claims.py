"""Each rule, on made-up records that should pass, fail and be undecided."""

import math
from dataclasses import replace

import pytest

from ekm.experiments.analysis.claims import ClaimVerdict, judge
from ekm.experiments.analysis.published import paper

YES, NO, OPEN, UNTESTED = (
    ClaimVerdict.REPRODUCED,
    ClaimVerdict.NOT_REPRODUCED,
    ClaimVerdict.INCONCLUSIVE,
    ClaimVerdict.NOT_TESTED,
)
NAMES = ["never-beaten", "objectives", "baselines", "clarans", "heuristics-exact", "slopes", "mip-growth"]
NAMES += ["predictable", "space", "fastest-exact", "gap-shrinks"]
SEEDS = 598.29426136
SIZES = [50, 80, 130, 205, 330, 530]
MIP_SIZES = [10, 15, 20, 30, 40, 50, 60, 70]


def work(extra_power=0.0):
    return lambda n: math.comb(n, 3) * n / 1e9 * (n / 50) ** extra_power


def glpk(make, iterations, formulation="binary", family="random-costs", **fields):
    fields |= {"label": formulation, "options": {"formulation": formulation}}
    return make.timings(lambda n: 1.0, MIP_SIZES, "glpk", "mip", family, iterations=iterations, **fields)


def around(make, solver, name, factors):
    printed = float(paper().table[name][solver].objective)
    return [make.record(solver, printed * factor, name, seed=seed) for seed, factor in enumerate(factors)]


def test_no_claim_is_judged_without_evidence(make):
    claims = judge(make.results([make.failed("ekm", "skipped", predicted_seconds=99.0), make.record("ekm-bounded")]))
    assert [(claim.name, claim.verdict) for claim in claims] == [(name, UNTESTED) for name in NAMES]


def test_partial_coverage_is_said_and_full_coverage_is_not(make, claim):
    assert claim("objectives", [make.record()]).scope == "in part: 1 of 20 sets"
    assert claim("slopes", make.timings(work(), SIZES)).scope == "in part: 1 of 4 values of K"
    assert claim("slopes", make.timings(work(), SIZES[:4])).scope.endswith("the lower part of each range of N")
    assert [claim.scope for claim in judge(make.results(make.everything()))] == [""] * len(NAMES)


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
    assert (found.verdict, found.evidence[-1]) == (YES, "IRIS: pam hits in 0 of 1.")


@pytest.mark.parametrize(("objective", "verdict"), [(84.49, YES), (84.6, NO)])
def test_pam_must_give_the_printed_digits(make, claim, objective, verdict):
    assert claim("baselines", [make.record("pam", objective)]).verdict is verdict


@pytest.mark.parametrize(
    ("sets", "outside", "verdict"),
    [
        (20, 0, YES),
        (20, 14, YES),  # three seeds leave each set outside half of the time: P(14 or more) = 0.058
        (20, 15, NO),  # P(15 or more) = 0.021
        (2, 0, YES),
        (2, 2, OPEN),  # the worst that two sets can show happens in a quarter of runs
    ],
)
def test_a_seeded_baseline_may_miss_as_often_as_chance_allows(make, claim, sets, outside, verdict):
    records = []
    for place, name in enumerate(list(paper().table)[:sets]):
        records += around(make, "fasterpam", name, (1.1, 1.2, 1.3) if place < outside else (0.9, 1.2, 1.3))
    assert claim("baselines", records).verdict is verdict


def test_the_evidence_gives_the_side_of_each_miss_and_sets_lone_seeds_apart(make, claim):
    factors = {"IRIS": (1.1, 1.2), "Wine": (0.8, 0.9), "SEEDS": (0.9, 1.1), "UKM": (1.3,)}
    found = claim("baselines", [r for name, own in factors.items() for r in around(make, "fasterpam", name, own)])
    assert "FasterPAM on 1 of 3" in found.finding
    assert "below ours on IRIS. It is above ours on Wine." in found.evidence[0]
    assert "one seed finished on UKM" in found.evidence[0]


def test_clarans_is_no_part_of_the_baselines(make, claim):
    assert claim("baselines", around(make, "clarans", "IRIS", (0.6, 0.7))).verdict is UNTESTED


@pytest.mark.parametrize(("extra", "verdict"), [(0, YES), (0.2, YES), (0.4, NO), (-1, NO)])
def test_a_slope_must_be_near_the_work_counts(make, claim, extra, verdict):
    assert claim("slopes", make.timings(work(extra), SIZES)).verdict is verdict


def test_a_tuned_kernel_is_never_judged(make, claim):
    tuned = make.timings(work(-2), SIZES, "ekm")
    for name in ("slopes", "predictable"):
        assert claim(name, tuned).verdict is UNTESTED
        assert claim(name, tuned + make.timings(work(), SIZES)).verdict is YES


@pytest.mark.parametrize("extras", [(-0.4, 0, 0.4), (0.1, 0.4, 0.9)])
def test_repeats_that_disagree_leave_the_slope_open(make, claim, extras):
    records = [r for repeat, extra in enumerate(extras) for r in make.timings(work(extra), SIZES, repeat=repeat)]
    assert claim("slopes", records).verdict is OPEN


def test_a_busy_machine_does_not_move_processor_time(make, claim):
    assert claim("slopes", make.timings(work(1), SIZES, cpu_seconds=work(), threads=1)).verdict is YES


@pytest.mark.parametrize("name", ["slopes", "predictable"])
def test_a_verdict_on_scaled_times_gives_the_unscaled_one_beside_it(make, claim, name):
    fields = {"cpu_seconds": work(1), "threads": 1}
    found = claim(name, make.timings(work(1), SIZES, control_seconds=lambda n: n / 1e6, **fields))
    assert found.verdict is YES and found.finding.endswith("the same rule says not reproduced.")
    assert "scaled" not in claim(name, make.timings(work(1), SIZES, **fields)).finding


@pytest.mark.parametrize("name", ["slopes", "predictable"])
def test_two_sizes_decide_nothing(make, claim, name):
    assert claim(name, make.timings(work(), SIZES[:2])).verdict is OPEN


@pytest.mark.parametrize(
    ("extras", "verdict"), [([0], YES), ([0.1], YES), ([1], NO), ([-1], NO), ([0, 0.5, 0.5], OPEN)]
)
def test_the_smaller_sizes_must_predict_the_larger(make, claim, extras, verdict):
    records = [r for repeat, extra in enumerate(extras) for r in make.timings(work(extra), SIZES, repeat=repeat)]
    assert claim("predictable", records).verdict is verdict


def test_one_slow_run_is_no_evidence_against_predictability(make, claim):
    *records, last = make.timings(work(), SIZES)
    assert claim("predictable", [*records, replace(last, solve_seconds=3 * last.seconds)]).verdict is OPEN


def test_our_own_estimate_is_no_evidence_and_a_time_out_leaves_it_open(make, claim):
    records = make.timings(work(), SIZES, predicted_seconds=1e-6)
    assert claim("predictable", records).verdict is YES
    stopped = replace(records.pop(), status=make.failed("x", "timeout").status, time_limit=60.0)
    assert claim("predictable", [*records, stopped]).verdict is OPEN


def test_one_exponential_series_is_the_worst_case(make, claim):
    records = glpk(make, lambda n: n**3, "strong", "gaussian") + glpk(make, lambda n: round(100 * 1.2**n))
    assert claim("mip-growth", records).verdict is YES


@pytest.mark.parametrize(("formulation", "lasting"), [("binary", True), ("strong", False)])
def test_an_exponential_fit_states_its_reach(make, claim, formulation, lasting):
    finding = claim("mip-growth", glpk(make, lambda n: round(100 * 1.2**n), formulation)).finding
    assert "Up to N = 70" in finding and ("cannot keep it up" not in finding) is lasting


def test_an_exponential_is_seen_through_scatter(make, claim):
    assert claim("mip-growth", glpk(make, lambda n: round(100 * 1.2**n * (1.2 if n % 20 else 1)))).verdict is YES


def test_power_laws_count_against_the_worst_case_only_if_it_was_looked_for(make, claim):
    easy = glpk(make, lambda n: n**3, "strong", "gaussian")
    assert claim("mip-growth", easy).verdict is OPEN
    assert claim("mip-growth", easy + glpk(make, lambda n: n**5)).verdict is NO


@pytest.mark.parametrize(
    "iterations",
    [lambda n: 1000 * (1 + n % 20), lambda n: round(10**4 * n + n**6 / 10**4)],
    ids=["scatter", "a steeper power takes over"],
)
def test_what_is_neither_law_stays_open(make, claim, iterations):
    assert claim("mip-growth", glpk(make, iterations)).verdict is OPEN


@pytest.mark.parametrize(("spent", "verdict"), [(80**4, NO), (10 * 80**5, OPEN)])
def test_a_time_out_far_above_the_power_law_leaves_it_open(make, claim, spent, verdict):
    (last,) = make.timings(lambda n: 9.0, [80], "glpk", "mip", "random-costs", iterations=spent, label="binary")
    stopped = replace(
        last, status=make.failed("x", "timeout").status, time_limit=9.0, options={"formulation": "binary"}
    )
    assert claim("mip-growth", [*glpk(make, lambda n: n**5), stopped]).verdict is verdict
