"""The rule for CLARANS's column, on made-up records."""

import itertools

import pytest

from ekm.experiments.analysis.claims import ClaimVerdict
from ekm.experiments.analysis.published import paper
from ekm.experiments.analysis.seed_ranks import shift_p_value

YES, NO, OPEN, UNTESTED = ClaimVerdict
SETS = list(paper().table)


def seeds(make, lower_by_set, experiment="ranks", count=20, **fields):
    """On each set, so many seeds are below the paper's value, and the others above."""
    return [
        make.record(
            "clarans", printed * (0.9 if seed < lower else 1.1), name, seed=seed, experiment=experiment, **fields
        )
        for name, lower in zip(SETS, lower_by_set, strict=False)
        for printed in [float(paper().table[name]["clarans"].objective)]
        for seed in range(count)
    ]


@pytest.mark.parametrize(
    ("lower", "verdict"),
    [
        ([1, 3, 5, 7, 9, 11, 13, 15, 17, 19], YES),
        ([3] * 13, NO),  # always within our range, and always low
        ([17] * 13, NO),
        ([0, 20] * 6, NO),  # no shift, and always outside
        ([10] * 9, OPEN),
        ([0] * 3, NO),
    ],
)
def test_the_papers_clarans_must_rank_as_one_more_seed_would(make, claim, lower, verdict):
    assert claim("clarans", seeds(make, lower)).verdict is verdict


@pytest.mark.parametrize("lower", [0, 1, 2.5, 4, 4.5, 9])
def test_the_chance_of_a_shift_is_that_of_all_the_possible_ranks(lower):
    totals = [sum(ranks) for ranks in itertools.product(range(3), range(4), range(5))]
    as_far = sum(abs(total - 4.5) >= abs(lower - 4.5) for total in totals)
    assert shift_p_value([2, 3, 4], lower) == pytest.approx(as_far / len(totals))


def test_a_seed_with_the_papers_digits_counts_as_half_lower(make, claim):
    records = [make.record("clarans", 157.2, seed=seed, experiment="ranks") for seed in range(20)]
    assert "IRIS: 10 of 20 are lower." in claim("clarans", records).evidence


def test_clarans_is_judged_only_on_twenty_independent_seeds_that_all_finished_with_our_settings(make, claim):
    stopped = make.failed("clarans", "timeout", SETS[0], seed=20, experiment="ranks")
    assert claim("clarans", seeds(make, [3])).verdict is OPEN
    for records in (
        seeds(make, [3], experiment="ranks with shared seeds"),
        seeds(make, [3], count=19),
        seeds(make, [3], options={"numlocal": 50}),
        [*seeds(make, [3]), stopped],
    ):
        assert claim("clarans", records).verdict is UNTESTED


@pytest.mark.parametrize(
    ("lower", "start", "end"),
    [
        ([3] * 13, "This rejects our guess", "always within our range."),
        ([10] * 13, "This does not reject our guess", "always within our range."),
        # Two sets sum to 2 or less in 6 of 441 ways, and three to 5 or less in 56 of 9,261: p = 0.027 and 0.012.
        ([1, 1, 3], "This rejects our guess", f"Leaving out just {' or '.join(SETS[:3])} reverses the test."),
        ([1, 1, 15], "This does not reject our guess", "always within our range."),
    ],
)
def test_the_finding_is_about_our_guess_and_names_the_sets_that_decide(make, claim, lower, start, end):
    finding = claim("clarans", seeds(make, lower)).finding
    assert finding.startswith(start) and finding.endswith(end)
