"""The times of exact solvers."""

from ekm.experiments.kinds.exact import section
from ekm.experiments.report.to_text import to_text
from ekm.experiments.running.record import Skip


def shown(make, records):
    return " ".join(to_text(section(make.parts(records)).summary).split())


def test_a_cell_has_the_time_the_limit_that_was_passed_or_the_prediction(make):
    records = [
        make.record("ekm", seconds=1.5, experiment="exact"),
        make.failed("glpk", "timeout", experiment="exact"),
        make.failed("ekm-paper", "skipped", skip=Skip.OVER_BUDGET, predicted_seconds=99.0, experiment="exact"),
    ]
    assert "IRIS 150 3 1.50 s over 60 s needs 99.0 s" in shown(make, records)
