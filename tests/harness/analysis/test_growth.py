import math

import pytest

from ekm.experiments.analysis.growth import Law, growths


def test_the_hardest_seed_gives_the_counts(make):
    records = make.timings(lambda n: 1.0, [10, 20], "glpk", "mip", iterations=lambda n: 15 * n, nodes=1)
    records += make.timings(lambda n: 1.0, [10, 20], "glpk", "mip", repeat=1, iterations=lambda n: n * n, nodes=3)
    (fit,) = growths(make.parts(records))
    assert (fit.iterations, fit.nodes) == ({10: 150, 20: 400}, {10: 3, 20: 3})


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
