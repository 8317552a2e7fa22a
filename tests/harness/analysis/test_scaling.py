import math

import pytest

from ekm.experiments.analysis.scaling import scalings

SIZES = [50, 100, 200, 400, 800, 1600, 3200]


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


def test_the_bend_of_the_work_count_is_not_taken_for_noise(make):
    (fit,) = scalings(make.parts(make.timings(lambda n: math.comb(n, 5) * n / 1e9, [30, 50, 100, 200], k=5)))
    assert (fit.paper_range.line.low, fit.paper_range.line.high) == pytest.approx([fit.paper_range.work] * 2)


@pytest.mark.parametrize(("threads", "slope"), [(1, 4), (2, 3)])
def test_processor_time_is_used_only_for_one_thread(make, threads, slope):
    records = make.timings(lambda n: n**3.0, SIZES, cpu_seconds=lambda n: n**4.0, threads=threads)
    assert scalings(make.parts(records))[0].large.line.slope == pytest.approx(slope)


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


def test_processor_time_leaves_out_distances_and_set_up(make):
    solving, whole = (lambda n: n**4 / 1e9), (lambda n: 0.1 + n**4 / 1e9)
    records = make.timings(whole, SIZES[:4], solve_seconds=solving, cpu_seconds=whole, threads=1)
    assert scalings(make.parts(records))[0].paper_range.line.slope == pytest.approx(4)
