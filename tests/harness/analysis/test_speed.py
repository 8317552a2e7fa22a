import pytest

from ekm.experiments.analysis.cases import cases
from ekm.experiments.analysis.speed import SpeedUp, profile, speed_up


def test_the_speed_up_counts_time_outs_at_the_limit_and_leaves_failures_out(race):
    assert speed_up(race) == SpeedUp(pytest.approx((0.5 * 32) ** 0.5), 2, 1, 0, left_out=2)


def test_there_is_no_speed_up_without_a_rival(race):
    assert speed_up(race[:4]) is None


def test_the_profile_credits_only_proofs(race):
    assert profile(cases(race)) == ({"ekm-bounded": [1.0, 1.0, 2.0], "pbp-pmedian": [1.0]}, 3)
