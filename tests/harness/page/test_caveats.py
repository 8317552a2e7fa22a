import pytest

from ekm.experiments.page.caveats import mixed_versions, unlike_times
from ekm.experiments.report.build import build_report


@pytest.mark.parametrize("kind", ["table", "study", "pmedian"])
def test_a_report_names_the_versions_that_one_solvers_records_mix(make, tmp_path, figures, kind):
    versions = [{"numpy": "2.4", "kmedoids": version} for version in ("0.5.4", "0.5.5")]
    records = [make.record("mine", seed=seed, versions=own, experiment=kind) for seed, own in enumerate(versions)]
    report = build_report(make.folder(tmp_path, records))
    for text in (report.text, report.files["report.md"].decode()):
        assert "runs of mine mix versions: kmedoids 0.5.4 and 0.5.5." in text


def test_two_solvers_on_different_versions_mix_nothing(make):
    assert mixed_versions([make.record(name, versions={"numpy": name}) for name in "ab"]) == []


def test_unlike_budgets_are_named_where_they_shaped_the_answers(make):
    def record(name, limit, seconds, **fields):
        return make.record(name, budgeted=True, time_limit=limit, seconds=seconds, **fields)

    assert unlike_times([record("a", 1.0, 1.0), record("b", 1.0, 1.0), record("c", 10.0, 0.01)]) == []
    assert unlike_times([record("a", 1.0, 1.0), record("b", 1.0, 1.0), record("b", 10.0, 10.0, k=4)]) == [
        "Some answers depend on their time limit, and the limits differ: "
        "1 s for a, b in some runs; 10 s for b in some runs."
    ]
