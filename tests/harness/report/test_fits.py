import csv
import math

import numpy as np
import pytest
from scipy import stats

from ekm.experiments.analysis.growth import Law, growths
from ekm.experiments.analysis.lines import fit_line
from ekm.experiments.analysis.scaling import scalings
from ekm.experiments.kinds import mip, scaling
from ekm.experiments.page import style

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


def test_the_interval_covers_the_variation_between_repeats():
    x, slopes = [0.0, 1.0, 2.0], [2.0, 3.0, 4.0]
    line = fit_line(x, [0.0, 3.0, 6.0], 0.95, repeats=[[slope * a for a in x] for slope in slopes])
    assert (line.low, line.high) == pytest.approx(stats.ttest_1samp(slopes, 0).confidence_interval())


def test_the_bend_of_the_work_count_is_not_taken_for_noise(make):
    (fit,) = scalings(make.parts(make.timings(lambda n: math.comb(n, 5) * n / 1e9, [30, 50, 100, 200], k=5)))
    assert (fit.paper_range.line.low, fit.paper_range.line.high) == pytest.approx([fit.paper_range.work] * 2)


@pytest.mark.parametrize(("threads", "slope"), [(1, 4), (2, 3)])
def test_processor_time_is_used_only_for_one_thread(make, threads, slope):
    records = make.timings(lambda n: n**3.0, SIZES, cpu_seconds=lambda n: n**4.0, threads=threads)
    assert scalings(make.parts(records))[0].large.line.slope == pytest.approx(slope)


def test_the_hardest_seed_gives_the_counts(make):
    records = make.timings(lambda n: 1.0, [10, 20], "glpk", "mip", iterations=lambda n: 15 * n, nodes=1)
    records += make.timings(lambda n: 1.0, [10, 20], "glpk", "mip", repeat=1, iterations=lambda n: n * n, nodes=3)
    (fit,) = growths(make.parts(records))
    assert (fit.iterations, fit.nodes) == ({10: 150, 20: 400}, {10: 3, 20: 3})


def test_the_ratio_to_ekm_is_given_at_both_ends(make):
    records = make.timings(lambda n: n**2.0, [10, 20, 40], "glpk", "mip")
    records += make.timings(lambda n: n / 2, [10, 20, 40], experiment="mip")
    with style.applied():
        row, _ = csv.DictReader(mip.section(make.parts(records)).files["mip.csv"].splitlines())
    assert (row["ratio_at_n_min"], row["ratio_at_n_max"]) == ("20.0", "80.0")


def test_growth_is_recovered_and_time_outs_stay_out_of_it(make):
    records = make.timings(lambda n: 1.1**n, [10, 20, 30, 40, 50], "glpk", "mip")
    stopped = {"experiment": "mip", "family": "gaussian", "seconds": 60.0, "objective": 1.0}
    records.append(make.failed("glpk", "timeout", "gaussian-d2-c3-s0-n90", n=90, **stopped))
    records.append(make.failed("glpk", "timeout", "gaussian-d2-c3-s1-n50", n=50, **stopped))
    (fit,) = growths(make.parts(records))
    assert fit.law is Law.EXPONENTIAL
    assert math.exp(fit.models.exponential.slope) == pytest.approx(1.1)
    assert list(fit.models.efforts) == [10, 20, 30, 40]
    assert [r.n for r in fit.curve.timeouts] == [50, 90]


@pytest.mark.parametrize(
    ("times", "law"),
    [([1, 8, 27, 64], Law.POWER), ([1, 5, 1, 5], Law.UNDECIDED), ([0.001, 8, 27, 64], Law.TOO_FEW)],
)
def test_a_law_is_named_only_on_clear_evidence(make, times, law):
    records = make.timings(lambda n: float(times[n // 10 - 1]), [10, 20, 30, 40], "glpk", "mip")
    assert growths(make.parts(records))[0].law is law


def test_the_control_takes_a_change_of_speed_out_of_the_slope_but_leaves_the_solvers_own(make):
    slowdown = lambda n: 2 if n > 100 else 1  # noqa: E731

    def slope(power, **fields):
        seconds = lambda n: slowdown(n) * n**power / 1e9  # noqa: E731
        (fit,) = scalings(make.parts(make.timings(seconds, SIZES[:4], cpu_seconds=seconds, threads=1, **fields)))
        return fit.paper_range.line.slope

    assert slope(4) == pytest.approx(4.4)
    assert slope(4, control_seconds=lambda n: slowdown(n) / 1e3) == pytest.approx(4)
    assert slope(5, control_seconds=lambda n: slowdown(n) / 1e3) == pytest.approx(5)
    assert slope(4, control_seconds=lambda n: None if n == 50 else slowdown(n) / 1e3) == pytest.approx(4.4)


def test_the_sheet_gives_the_slope_of_the_unscaled_times_too(make):
    seconds = lambda n: n**5 / 1e9  # noqa: E731
    records = make.timings(seconds, SIZES[:4], cpu_seconds=seconds, threads=1, control_seconds=lambda n: n / 1e6)
    with style.applied():
        row, _ = csv.DictReader(scaling.section(make.parts(records)).files["slopes.csv"].splitlines())
    assert (float(row["slope"]), float(row["raw_slope"])) == pytest.approx((4, 5))
    assert float(row["high"]) < float(row["raw_low"]) < 5 < float(row["raw_high"])


def test_processor_time_leaves_out_distances_and_set_up(make):
    solving, whole = (lambda n: n**4 / 1e9), (lambda n: 0.1 + n**4 / 1e9)
    records = make.timings(whole, SIZES[:4], solve_seconds=solving, cpu_seconds=whole, threads=1)
    assert scalings(make.parts(records))[0].paper_range.line.slope == pytest.approx(4)
