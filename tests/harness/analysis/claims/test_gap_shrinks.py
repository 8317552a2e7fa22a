"""The rule for the heuristics' gaps, on made-up records."""

from dataclasses import replace

import pytest

from ekm.experiments.analysis.claims import ClaimVerdict
from ekm.experiments.analysis.claims.gap_shrinks import gap_shrinks
from ekm.experiments.analysis.results import organise
from ekm.experiments.config import Config
from ekm.experiments.running.record import Outcome

YES, NO, OPEN, UNTESTED = ClaimVerdict
SIZES = [100, 130, 170, 220]
FALLING, LEVEL, RISING = (0.08, 0.04, 0.02, 0.01), (0.02, 0.02, 0.02, 0.02), (0.01, 0.02, 0.04, 0.08)
EXACT = (0, 0, 0, 0)


def mixtures(make, gaps_by_seed, solver="pam", clusters=3):
    records = []
    for seed, gaps in enumerate(gaps_by_seed):
        for n, gap in zip(SIZES, gaps, strict=False):
            fields = {"dataset": f"gaussian-d2-c{clusters}-s{seed}-n{n}", "n": n, "family": "gaussian"}
            records += [make.record("ekm-bounded", 1.0, **fields), make.record(solver, 1 + gap * (1 + seed), **fields)]
    return records


def judged(records):
    series = [{"generator": "gaussian", "clusters": c, "n": SIZES, "seeds": list(range(12))} for c in (3, 5)]
    experiment = {"name": "table", "kind": "subsamples", "synthetic": series, "k": 3, "solvers": "pam"}
    return gap_shrinks(organise(records, Config.model_validate({"experiments": [experiment]})))


@pytest.mark.parametrize(
    ("gaps", "verdict", "ground"),
    [
        ([FALLING] * 6, YES, "a fall, p = 0.016"),  # all six fall in 1 of 64 runs
        ([FALLING] * 5, OPEN, "no clear change"),
        ([RISING] * 7, NO, "a rise, p = 0.0078"),
        ([RISING] * 6, OPEN, "no clear change"),  # either of two heuristics could rise
        ([FALLING, RISING] * 5, OPEN, "no clear change"),
        ([LEVEL] * 12, OPEN, "no clear change"),
        ([FALLING[:3]] * 9, OPEN, "Neither"),
        ([EXACT] * 10, YES, "negligible"),
        ([EXACT] * 9, OPEN, "no clear change"),
        ([(0, 0, 0.009, 0.009)] + [EXACT] * 9, OPEN, "no clear change"),  # a mean of 0.09% could be more by chance
    ],
)
def test_the_gap_must_fall_beyond_chance_or_be_negligible(make, gaps, verdict, ground):
    found = judged(mixtures(make, gaps))
    assert found.verdict is verdict and ground in found.finding


def test_each_heuristic_must_pass(make):
    assert judged(mixtures(make, [FALLING] * 6) + mixtures(make, [LEVEL] * 6, "fasterpam")).verdict is OPEN


@pytest.mark.parametrize("other", [{"solver": "clarans-textbook"}, {"clusters": 5}])
def test_other_heuristics_and_data_with_another_k_are_shown_and_not_judged(make, other):
    found = judged(mixtures(make, [FALLING] * 7) + mixtures(make, [RISING] * 7, **other))
    assert found.verdict is YES and ": not judged. The mean gap goes from 6.000% to 24.000%." in found.evidence[1]


def test_real_sets_are_shown_and_not_judged(make, claim):
    records = [
        replace(r, dataset=f"set{r.dataset.split('-')[-2]}-s0-n{r.n}", family=None, experiment="subsamples")
        for r in mixtures(make, [RISING] * 7)
    ]
    found = claim("gap-shrinks", records)
    assert found.verdict is UNTESTED and "rises on 7" in found.evidence[0]


def test_a_gap_needs_a_proof(make):
    unproven = [replace(r, status=Outcome.FEASIBLE) for r in mixtures(make, [FALLING] * 6)]
    assert judged(unproven).verdict is UNTESTED
