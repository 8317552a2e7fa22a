"""The rules of the claims that the config ``claims`` tests, on made-up records."""

import itertools
import math
from dataclasses import replace

import pytest

from ekm.experiments.analysis.claims import ClaimVerdict
from ekm.experiments.analysis.published import paper
from ekm.experiments.analysis.seed_ranks import shift_p_value
from ekm.experiments.report.build import build_report

YES, NO, OPEN, UNTESTED = (
    ClaimVerdict.REPRODUCED,
    ClaimVerdict.NOT_REPRODUCED,
    ClaimVerdict.INCONCLUSIVE,
    ClaimVerdict.NOT_TESTED,
)
SETS = list(paper().table)
SIZES = [100, 130, 170, 220, 290]
FALLING, LEVEL, RISING = (0.08, 0.04, 0.02, 0.01), (0.02, 0.02, 0.02, 0.02), (0.01, 0.02, 0.04, 0.08)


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


def memory(make, k, added, solver="ekm-paper"):
    fields = {"k": k, "startup_memory_bytes": 2**27, "peak_memory_bytes": lambda n: 2**27 + round(added(n))}
    return make.timings(lambda n: 1.0, SIZES, solver, f"memory-k{k}", **fields)


@pytest.mark.parametrize(
    ("added", "verdict"),
    [
        (lambda n: 12 * math.comb(n, 3), YES),
        (lambda n: n**4, NO),
        (lambda n: 200 * n**2, NO),
        (lambda n: 10 * n**3 * (3 if n in (130, 220) else 1), OPEN),
        (lambda n: n**3 / 10, OPEN),  # one size passes a mebibyte
    ],
)
def test_memory_must_have_the_power_k_less_one(make, claim, added, verdict):
    assert claim("space", memory(make, 4, added)).verdict is verdict


def test_the_cost_matrix_at_k_2_is_shown_and_not_judged(make, claim):
    found = claim("space", memory(make, 2, lambda n: 160 * n**2) + memory(make, 3, lambda n: 180 * n**2))
    assert (found.verdict, found.scope) == (YES, "in part: 1 of 3 values of K")
    assert "2.0 and not 1" in found.finding


def test_a_fixed_overhead_is_estimated_and_does_not_change_the_verdict(make, claim):
    found = claim("space", memory(make, 4, lambda n: 5 * 2**20 + n**3))
    assert found.verdict is NO and "5.0 MiB plus a multiple of N^3.0" in found.evidence[0]


def test_the_memory_of_the_tuned_kernel_is_never_judged(make, claim):
    assert claim("space", memory(make, 4, lambda n: 200 * n**2, "ekm")).verdict is UNTESTED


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
    assert "ekm-paper alone, against glpk: Sets won: 0; lost: 3" in found.evidence[1]
    assert claim("fastest-exact", records + race(make, "ekm-bounded", [0.1] * 3)).verdict is NO


@pytest.mark.parametrize(("predicted", "verdict"), [(80.0, NO), (79.0, OPEN)])
def test_a_skipped_search_counts_at_half_its_prediction(make, claim, predicted, verdict):
    skipped = race(make, "ekm", ["skipped"] * 3, predicted_seconds=predicted)
    assert claim("fastest-exact", skipped + race(make, "highs", [20] * 3)).verdict is verdict


@pytest.mark.parametrize("unlike", [{"machine": "m2"}, {"threads": 2}])
def test_unlike_times_are_not_compared(make, claim, unlike):
    records = race(make, "ekm", [1] * 3, threads=1) + race(make, "glpk", [9] * 3, **unlike)
    assert claim("fastest-exact", records).verdict is UNTESTED


def subsamples(make, gaps_by_set, solver="pam"):
    records = []
    for place, gaps in enumerate(gaps_by_set):
        for n, gap in zip(SIZES, gaps, strict=False):
            fields = {"dataset": f"set{place}-s0-n{n}", "n": n, "experiment": "subsamples"}
            records += [make.record("ekm-bounded", 1.0, **fields), make.record(solver, 1 + gap * (1 + place), **fields)]
    return records


@pytest.mark.parametrize(
    ("gaps", "verdict"),
    [
        ([FALLING] * 6, YES),  # all six fall in 1 of 64 runs
        ([FALLING] * 5, OPEN),
        ([RISING] * 6, NO),
        ([FALLING, RISING] * 5, OPEN),
        ([LEVEL] * 9, OPEN),
        ([FALLING[:3]] * 9, OPEN),
    ],
)
def test_the_gap_must_fall_on_more_sets_than_chance_allows(make, claim, gaps, verdict):
    assert claim("gap-shrinks", subsamples(make, gaps)).verdict is verdict


def test_each_heuristics_gap_must_fall(make, claim):
    records = subsamples(make, [FALLING] * 6) + subsamples(make, [LEVEL] * 6, "fasterpam")
    assert claim("gap-shrinks", records).verdict is OPEN


def test_a_gap_needs_a_proof(make, claim):
    unproven = [replace(r, status=make.record("pam").status) for r in subsamples(make, [FALLING] * 6)]
    assert claim("gap-shrinks", unproven).verdict is UNTESTED


def test_the_report_shows_the_figures_behind_each_verdict(make, tmp_path):
    records = seeds(make, [3]) + memory(make, 3, lambda n: 180 * n**2) + subsamples(make, [FALLING])
    records += race(make, "ekm", [1.5]) + race(make, "glpk", ["timeout"])
    text = " ".join(build_report(make.folder(tmp_path, records)).text.split())
    assert "LM clarans 20/20 47.97 58.63 58.63 5.33e1 3" in text
    assert "100 to 290 5 1.72 to 14.4 2.00 (2.00 to 2.00) 2" in text
    assert "LM 150 3 1.50 s over 60 s" in text
    assert "set0 8.0% 4.0% 2.0% 1.0%" in text
