"""The rules about EKM's time, on made-up records."""

import math
from dataclasses import replace

import pytest

from ekm.experiments.analysis.claims import ClaimVerdict

YES, NO, OPEN, UNTESTED = ClaimVerdict
SIZES = [50, 80, 130, 205, 330, 530]


def work(extra_power=0.0):
    return lambda n: math.comb(n, 3) * n / 1e9 * (n / 50) ** extra_power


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
