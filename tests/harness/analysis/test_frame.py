import pytest

from ekm.experiments import load_results


@pytest.fixture
def with_options(make):
    options = {"gap": 0.5, "option_gap": 7, "size": 3, "steps": [1, 2], "=x": "=y"}
    return [make.record(objective=80.0, dataset="x"), make.record("me:solve", 100.0, "x", options=options)]


def test_load_results_has_a_row_a_job_and_a_column_an_option(make, with_options, tmp_path):
    frame = load_results(make.folder(tmp_path, [*with_options, make.failed("pam", "timeout", "x", objective=90.0)]))
    assert list(frame.status) == ["optimal", "feasible", "timeout"]
    assert list(frame.gap.fillna(-1)) == [0, 0.25, -1] and frame.gap_percent[1] == 25
    assert list(frame.loc[1, ["option_option_gap", "option_gap", "size", "steps"]]) == [0.5, 7, 3, [1, 2]]
