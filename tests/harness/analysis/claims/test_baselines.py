"""The rule for PAM's and FasterPAM's columns, on made-up records."""

import pytest

from ekm.experiments.analysis.claims import ClaimVerdict
from ekm.experiments.analysis.published import paper

YES, NO, OPEN, UNTESTED = ClaimVerdict


def around(make, solver, name, factors):
    printed = float(paper().table[name][solver].objective)
    return [make.record(solver, printed * factor, name, seed=seed) for seed, factor in enumerate(factors)]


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
