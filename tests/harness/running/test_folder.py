import pytest

from ekm.experiments.config import load_saved, loading
from ekm.experiments.datasets.library import Library
from ekm.experiments.running import selection
from ekm.experiments.running.folder import Folder

from ..projects import outline, shipped


@pytest.mark.parametrize("name", loading.shipped())
def test_a_shipped_config_survives_saving(tmp_path, name):
    Folder(tmp_path).save_config(shipped(name))
    assert load_saved(tmp_path) == shipped(name)
    assert "path" not in (tmp_path / "config.toml").read_text()


def test_the_saved_config_describes_every_run_into_the_folder(tmp_path):
    library, folder = Library(offline=True), Folder(tmp_path)
    for datasets, solvers in ((["wine"], ["pam"]), (["iris"], ["highs"])):
        folder.save_config(
            selection.with_solvers(selection.with_datasets(shipped("table1"), datasets, library), solvers)
        )
    folder.save_config(shipped("large"))
    expected = {"table1": (["Wine", "IRIS"], ["pam", "highs"]), **outline(shipped("large"))}
    assert outline(load_saved(tmp_path)) == expected


def test_a_config_that_the_user_wrote_is_never_overwritten(project):
    project.out.mkdir()
    project.config("out/config.toml", solvers=["pam"])
    before = (project.out / "config.toml").read_bytes()
    assert project.run(config="out/config.toml") == 2
    assert (project.out / "config.toml").read_bytes() == before


@pytest.mark.parametrize("name", ["report.tex", "table1.csv", "figures/generator.png"])
def test_a_file_that_the_report_would_overwrite_is_refused_before_any_work(project, name):
    (project.out / "figures").mkdir(parents=True)
    (project.out / name).write_text("mine")
    project.config(solvers=["pam"])
    assert project.run() == 2 and name in project.stderr
    assert (project.out / name).read_text() == "mine" and not (project.out / "runs.jsonl").exists()


def test_a_file_named_like_another_kinds_output_is_kept_and_stops_that_kind(project):
    project.out.mkdir()
    (project.out / "study.csv").write_text("x\n1\n2\n9\n")
    project.config(solvers=["pam"], datasets=[{"name": "mine", "path": "out/study.csv"}])
    assert project.run() == 0
    project.config(name="second", kind="study", solvers=["pam"])
    assert project.run() == 2 and "study.csv" in project.stderr
    assert (project.out / "study.csv").read_text() == "x\n1\n2\n9\n"
