import math

import numpy as np
import pytest
from scipy import stats

from ekm.experiments.analysis.curves import fit_line
from ekm.experiments.analysis.growth import Law, growths
from ekm.experiments.analysis.scaling import scalings

SIZES = [50, 100, 200, 400, 800, 1600, 3200]


def test_the_slope_and_its_interval_equal_scipys():
    x = np.arange(8.0)
    y = 3 * x + np.random.default_rng(0).normal(size=8)
    expected = stats.linregress(x, y)
    margin = stats.t.ppf(0.95, 6) * expected.stderr
    line = fit_line(list(x), list(y), confidence=0.9)
    assert (line.low, line.slope, line.high) == pytest.approx(expected.slope + np.array([-margin, 0, margin]))


def test_overhead_flattens_the_papers_range_but_not_the_large_fit(make):
    (fit,) = scalings(make.parts(make.timings(lambda n: 1e-3 + n**4 / 1e11, SIZES)))
    assert [p.n for p in fit.paper_range.points] == [50, 100, 200, 400]
    assert [p.n for p in fit.large.points] == [400, 800, 1600, 3200]
    assert fit.paper_range.line.slope < 3
    assert fit.large.line.slope == pytest.approx(4, abs=0.01)
    assert fit.remark == ""


def test_the_work_count_is_steeper_than_k_plus_one_at_small_n(make):
    (fit,) = scalings(make.parts(make.timings(lambda n: 1.0, [30, 60, 120], k=5)))
    assert fit.paper_range.work == pytest.approx(math.log(190578024 * 120 / (142506 * 30)) / math.log(4))


def test_slopes_use_the_solve_time_alone(make):
    records = [make.timings(lambda n: 99.0, [n], solve_seconds=n**4 / 1e6)[0] for n in SIZES]
    assert scalings(make.parts(records))[0].large.line.slope == pytest.approx(4)


def test_a_slope_is_never_fitted_across_machines(make):
    fast = make.timings(lambda n: n**4 / 1e6, SIZES[::2])
    slow = make.timings(lambda n: n**4 / 1e4, SIZES[1::2], machine="m2")
    assert [fit.large.line.slope for fit in scalings(make.parts(fast + slow))] == pytest.approx([4, 4])


@pytest.mark.parametrize(
    ("seconds", "words"),
    [
        (lambda n: n**3.5 / 1e6, "fixed cost"),
        (lambda n: n**4.5 / 1e6, "cache"),
        (lambda n: n**4 * (100 if n == 3200 else 1), "scatter"),
        (lambda n: n**4 / 1e15, "needs 3 sizes that take 0.05 s, and has 1"),
    ],
)
def test_a_slope_that_is_off_or_absent_is_explained(make, seconds, words):
    assert words in scalings(make.parts(make.timings(seconds, SIZES)))[0].remark


def test_growth_is_recovered_and_time_outs_stay_out_of_it(make):
    records = make.timings(lambda n: 1.1**n, [10, 20, 30, 40, 50], "glpk", "mip")
    stopped = {"experiment": "mip", "family": "gaussian", "seconds": 60.0, "objective": 1.0}
    records.append(make.failed("glpk", "timeout", "gaussian-d2-c3-s0-n90", n=90, **stopped))
    records.append(make.failed("glpk", "timeout", "gaussian-d2-c3-s1-n50", n=50, **stopped))
    (fit,) = growths(make.parts(records))
    assert fit.law is Law.EXPONENTIAL
    assert math.exp(fit.exponential.slope) == pytest.approx(1.1)
    assert [p.n for p in fit.points] == [10, 20, 30, 40]
    assert fit.curve.timeouts == [(50, 60.0), (90, 60.0)]


@pytest.mark.parametrize(
    ("times", "law"),
    [([1, 8, 27, 64], Law.POWER), ([1, 5, 1, 5], Law.UNDECIDED), ([0.001, 8, 27, 64], Law.TOO_FEW)],
)
def test_a_law_is_named_only_on_clear_evidence(make, times, law):
    records = make.timings(lambda n: float(times[n // 10 - 1]), [10, 20, 30, 40], "glpk", "mip")
    assert growths(make.parts(records))[0].law is law
