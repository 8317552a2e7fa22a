"""The rule for the other exact solvers, on made-up records."""

import pytest

from ekm.experiments.analysis.claims import ClaimVerdict
from ekm.experiments.analysis.published import paper
from ekm.experiments.running.record import Outcome, Skip

YES, NO, OPEN, UNTESTED = ClaimVerdict
SETS = list(paper().table)


def race(make, solver, seconds, **fields):
    """A text in place of the seconds is the status of a job with no answer."""
    return [
        make.failed(solver, own, name, experiment="exact", **fields)
        if isinstance(own, str)
        else make.record(solver, 1.0, name, experiment="exact", seconds=own, **fields)
        for name, own in zip(SETS, seconds, strict=False)
    ]


@pytest.mark.parametrize(
    ("rival", "verdict"),
    [
        ([2, 2, 2, 1], YES),
        (["timeout"] * 4, YES),
        ([0.5, 0.5, 0.5, 100], NO),
        ([9, 9, 9, 0.5], OPEN),
        ([1.9] * 4, OPEN),
        ([0.6] * 4, OPEN),
        (["error"] * 4, OPEN),
        (["unavailable"] * 4, UNTESTED),
    ],
)
def test_ekm_must_win_three_sets_by_a_factor_of_two_and_lose_none(make, claim, rival, verdict):
    assert claim("fastest-exact", race(make, "ekm", [1] * 4) + race(make, "glpk", rival)).verdict is verdict


def test_one_faster_rival_decides_and_the_faster_search_stands_for_ekm(make, claim):
    records = race(make, "ekm", [1] * 3) + race(make, "ekm-paper", [99] * 3) + race(make, "glpk", [9] * 3)
    found = claim("fastest-exact", records)
    assert (found.verdict, found.scope) == (YES, "in part: 1 of 4 rivals")
    assert "The plain search alone, against GLPK. Sets won: 0; lost: 3" in found.evidence[1]
    assert claim("fastest-exact", records + race(make, "ekm-bounded", [0.1] * 3)).verdict is NO


@pytest.mark.parametrize(("predicted", "verdict"), [(80.0, NO), (79.0, OPEN)])
def test_a_skipped_search_counts_at_half_its_prediction(make, claim, predicted, verdict):
    skipped = race(make, "ekm", ["skipped"] * 3, predicted_seconds=predicted, skip=Skip.OVER_BUDGET)
    found = claim("fastest-exact", skipped + race(make, "highs", [20] * 3))
    assert found.verdict is verdict
    assert ("On 3 sets that it lost, its time is a prediction." in found.evidence[0]) is (verdict is NO)


@pytest.mark.parametrize("unlike", [{"machine": "m2"}, {"threads": 2}])
def test_unlike_times_are_not_compared(make, claim, unlike):
    records = race(make, "ekm", [1] * 3, threads=1) + race(make, "glpk", [9] * 3, **unlike)
    assert claim("fastest-exact", records).verdict is UNTESTED


def test_the_finding_gives_the_outside_solvers_then_ours_then_the_one_never_run(make, claim):
    records = race(make, "ekm", [1] * 3) + race(make, "ekm-paper", [99] * 3) + race(make, "ekm-bounded", [0.1] * 3)
    assert claim("fastest-exact", records + race(make, "glpk", [9] * 3)).finding == (
        "The tuned search beats every outside solver that we ran, by sets of Table 1: 3 to 0 against GLPK. It loses "
        "only to our own later bounded search (0 to 3), of the branch-and-bound family that the paper cites. The "
        "solver of Ren et al. was never run. Our plain search alone loses, 0 to 3 against GLPK."
    )
    finding = claim("fastest-exact", records + race(make, "glpk", [0.1] * 3)).finding
    assert "does not beat every outside solver" in finding and "only" not in finding


def test_a_users_solver_may_be_that_of_ren_et_al(make, claim):
    records = race(make, "ekm", [1] * 3) + race(make, "ren:solve", [9] * 3, status=Outcome.OPTIMAL)
    assert "never run" not in claim("fastest-exact", records).finding
