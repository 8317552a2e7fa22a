"""Each section of a report names the commit and the processor of its records."""

from ekm.experiments.report.build import build_report


def section(make, folder, records, heading):
    report = build_report(make.folder(folder, records)).files["report.md"].decode()
    return report.split(f"\n## {heading}\n")[1].split("\n## ")[0]


def test_each_section_names_its_own_origin_and_no_other(make, tmp_path):
    records = [
        make.record(commit="aaa", processor="old chip"),
        make.record("ekm-bounded", experiment="pmedian", commit="bbb", processor="new chip", job="other"),
    ]
    table = section(make, tmp_path, records, "Table 1")
    assert "These results come from commit aaa on old chip." in table and "bbb" not in table
    assert "commit bbb on new chip." in section(make, tmp_path, records, "p-median benchmarks")


def test_an_experiment_of_two_origins_says_which_jobs_come_from_which(make, tmp_path):
    records = [
        make.record(commit="aaa"),
        make.record("pam", commit="bbb", job="second"),
        make.failed("clarans", "skipped", processor=None, job="third"),
    ]
    table = section(make, tmp_path, records, "Table 1")
    assert "From commit aaa on a processor: some jobs of table (1 of ekm)." in table
    assert "From commit bbb on a processor: some jobs of table (1 of pam)." in table


def test_an_installed_release_stands_in_for_the_commit(make, tmp_path):
    records = [make.record(versions={"ekm-kmedoids": "2.0.0"})]
    assert "come from release 2.0.0 on a processor." in section(make, tmp_path, records, "Table 1")
