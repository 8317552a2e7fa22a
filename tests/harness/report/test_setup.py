"""Each section of a report names the commit and the processor of its records."""

import pytest

from ekm.experiments.report.build import build_report

pytestmark = pytest.mark.usefixtures("figures")


def section(make, folder, records, heading):
    report = build_report(make.folder(folder, records)).files["report.md"].decode()
    return report.split(f"\n## {heading}\n")[1].split("\n## ")[0]


def test_each_section_names_its_own_origin_and_no_other(make, tmp_path):
    records = [
        make.record(commit="aaa", processor="old chip"),
        make.record("ekm-bounded", experiment="pmedian", commit="bbb", processor="new chip", job="other"),
    ]
    table = section(make, tmp_path, records, "Table 1")
    assert "Measured at commit aaa on old chip." in table and "bbb" not in table
    assert "commit bbb on new chip." in section(make, tmp_path, records, "p-median benchmarks")


def test_an_experiment_of_two_origins_says_which_jobs_come_from_which(make, tmp_path):
    records = [
        make.record(commit="aaa"),
        make.record("pam", commit="bbb", job="second"),
        make.failed("clarans", "skipped", processor=None, job="third"),
    ]
    assert "commit aaa, commit bbb on a processor." in section(make, tmp_path, records, "Table 1")
    rows = (tmp_path / "report.html").read_text().splitlines()
    for commit, jobs in (("aaa", "1 of ekm"), ("bbb", "1 of pam")):
        assert any(f"<td>commit {commit}</td>" in row and f"<td>{jobs}</td>" in row for row in rows)


def test_an_installed_release_stands_in_for_the_commit(make, tmp_path):
    records = [make.record(versions={"ekm-kmedoids": "2.0.0"})]
    assert "at release 2.0.0 on a processor." in section(make, tmp_path, records, "Table 1")
