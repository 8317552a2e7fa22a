from pathlib import Path

from ekm.experiments.config import load_saved, parse
from ekm.experiments.datasets.library import Library
from ekm.experiments.running import selection
from ekm.experiments.running.folder import Folder
from ekm.experiments.running.plan import Plan

from ..projects import shipped


def test_table1_has_the_documented_jobs():
    assert Plan(shipped("table1"), Library(offline=True)).size() == 20 * (1 + 1 + 1 + 10 + 3 + 10)


def test_full_lifts_the_limit_of_the_exhaustive_search_alone():
    library = Library(offline=True)
    config = selection.with_datasets(shipped("table1"), ["iris"], library)
    limits = {job.task.label: job.task.time_limit for jobs in Plan(config, library, True).chains() for job in jobs}
    assert limits.pop("ekm") is None
    assert "clarans" in limits and set(limits.values()) == {30}


def test_a_series_runs_all_its_sizes_for_one_seed_before_the_next_and_loses_none(tmp_path):
    def config(*series):
        entries = [{"generator": "uniform", **each} for each in series]
        return parse({"experiments": [{"name": "e", "k": 2, "solvers": "pam", "synthetic": entries}]}, "test")

    first = config({"n": [5, 6], "seeds": [1, 0]}, {"n": [6, 9], "seed": 0})
    sets = [job.task.dataset for chain in Plan(first, Library(offline=True)).chains() for job in chain]
    assert [name.removeprefix("uniform-d2-c3-") for name in sets] == ["s1-n5", "s1-n6", "s0-n5", "s0-n6", "s0-n9"]
    Folder(tmp_path).save_config(first)
    Folder(tmp_path).save_config(config({"n": 7, "seeds": [0]}, {"n": 8}))
    saved = load_saved(tmp_path).experiments[0].synthetic
    assert [(series.seed, series.n) for series in saved] == [(1, [5, 6]), (0, [5, 6, 7, 8, 9])]


def test_synthetic_data_is_held_to_the_limits_of_its_jobs(project, monkeypatch):
    monkeypatch.delattr("ekm.experiments.running.plan.generate")
    sizes = {"generator": "gaussian", "n": [20_000_000, 10_000_000_000]}
    project.config(synthetic=sizes, solvers=["ekm-bounded"], memory_limit_gib=0.5, time_limit=1)
    project.run()
    assert [(r["status"], "building the data" in r["reason"]) for r in project.lines()] == [("out_of_memory", True)] * 2


def test_the_d_of_a_gower_set_counts_its_columns(project):
    Path("a.csv").write_text("size,colour\n1.5,red\n2.5,green\n4.5,blue\n9.5,red\n")
    project.config(datasets=[{"path": "a.csv", "reading": {"metric": "gower"}}], solvers=["mine:first"])
    assert project.run() == 0 and project.lines()[0]["d"] == 2
    records = project.out / "runs.jsonl"
    records.write_text(records.read_text().replace('"d":2', '"d":4'))  # as release 2.0 wrote it
    assert project.run() == 0 and "1 kept" in project.stdout and project.lines()[-1]["d"] == 2
