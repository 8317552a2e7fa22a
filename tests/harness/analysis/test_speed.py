import pytest

from ekm.experiments.analysis.cases import cases
from ekm.experiments.analysis.speed import SpeedUp, profile, speed_up


@pytest.fixture
def race(make):
    return [make.record("ekm-bounded", 1.0, name, seconds=2.0) for name in "abcd"] + [
        make.record("pbp-pmedian", 1.0, "a", seconds=1.0),
        make.failed("pbp-pmedian", "timeout", "b", seconds=70.0, time_limit=64.0),
        make.failed("pbp-pmedian", "error", "c", seconds=5.0),
        make.record("pbp-pmedian", 1.0, "d", seconds=500.0, machine="m2"),
    ]


def test_the_speed_up_counts_time_outs_at_the_limit_and_leaves_failures_out(race):
    assert speed_up(race) == SpeedUp(pytest.approx((0.5 * 32) ** 0.5), 2, 1, 0, left_out=2)


def test_there_is_no_speed_up_without_a_rival(race):
    assert speed_up(race[:4]) is None


def test_the_profile_credits_only_proofs(race):
    assert profile(cases(race)) == ({"ekm-bounded": [1.0, 1.0, 2.0], "pbp-pmedian": [1.0]}, 3)
