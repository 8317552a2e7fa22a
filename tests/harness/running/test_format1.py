"""A folder that release 1.0 left when it was killed during a search. Never regenerate it: users have such folders."""

import shutil
from pathlib import Path

import pytest

from ekm.experiments.cli.main import main
from ekm.experiments.running.store import read_records

FOLDER = Path(__file__).parents[2] / "fixtures" / "format1" / "run"


def test_an_old_folder_is_reported(reporting_project):
    out = shutil.copytree(FOLDER, reporting_project.out)
    assert main(["report", str(out)]) == 0
    assert "83.96" in (out / "table1.csv").read_text()


def test_an_old_folder_resumes_from_its_checkpoint_and_reruns_no_finished_job(project):
    shutil.copytree(FOLDER, project.out)
    (checkpoint,) = project.out.glob("checkpoints/*.json")
    checkpoint.write_text(checkpoint.read_text().replace('"seconds": 0.', '"seconds": 1000.'))
    before = project.lines()

    assert project.run("--full", config="out/config.toml") == 0
    *scored, added = (line for line in project.lines()[len(before) :] if line["status"] != "unavailable")
    # The finished jobs on IRIS gain scores against its classes, and keep their measurements.
    assert [(line["job"], line["seconds"]) for line in scored] == [(old["job"], old["seconds"]) for old in before[:3]]
    assert all(0 < line["ari"] < 1 for line in scored)
    assert (added["status"], added["medoids"]) == ("optimal", [603, 932, 1196])  # as an unbroken search finds
    assert added["seconds"] > 1000
    assert read_records(project.out)[0].objective == pytest.approx(83.96)
