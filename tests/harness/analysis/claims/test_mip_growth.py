"""The rule for GLPK's growth, on made-up records."""

from dataclasses import replace

import pytest

from ekm.experiments.analysis.claims import ClaimVerdict

YES, NO, OPEN, UNTESTED = ClaimVerdict
MIP_SIZES = [10, 15, 20, 30, 40, 50, 60, 70]


def glpk(make, iterations, formulation="binary", family="random-costs", **fields):
    fields |= {"label": formulation, "options": {"formulation": formulation}}
    return make.timings(lambda n: 1.0, MIP_SIZES, "glpk", "mip", family, iterations=iterations, **fields)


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


def test_the_finding_says_which_series_end_early(make, claim):
    records = glpk(make, lambda n: n**3, "strong", "gaussian")
    assert "end at" not in claim("mip-growth", records).finding
    records += glpk(make, lambda n: n**5)[:5] + glpk(make, lambda n: n**5, "aggregated")[:6]
    assert claim("mip-growth", records).finding.endswith("Of the 3, 2 end at N = 40 to 50, and the others at 70.")
