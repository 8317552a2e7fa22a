"""Catalogues, certificates and saved configs store the roles that were decided, and older ones keep their values.

The files in ``fixtures/unmarked`` were made by 12af546, which clustered an id, a marker and a total. Never remake them,
nor ``fixtures/format1/run``, which release 1.0 left when it was killed during a search.
"""

import json
import shutil
import tomllib
from pathlib import Path

import pytest

from ekm.experiments import load_results
from ekm.experiments.cli.main import main
from ekm.experiments.config.saved import HEADER, load_saved
from ekm.experiments.running.store import read_records
from ekm.experiments.tables.columns import signs

OLD = Path(__file__).parents[2] / "fixtures" / "unmarked"
FOLDER = OLD.parent / "format1" / "run"
SHOPS = "ShopID,year,x,y,class\n" + "".join(f"{70 + 9 * i},{2000 + i % 2},{i * i},{i / 7},{i % 3}\n" for i in range(8))


@pytest.fixture
def objective(project, capfd):
    def of(*words):
        capfd.readouterr()
        assert main([*words, "--json"]) == 0
        return json.loads(capfd.readouterr().out)["objective"]

    return of


@pytest.fixture
def stored(project):
    shutil.copytree(OLD, project.path, dirs_exist_ok=True)
    return json.loads(Path("certificate.json").read_text())["objective"]


def test_an_old_certificate_and_catalogue_give_their_stored_objective_also_after_an_addition(stored, objective):
    assert main(["solve", "visits.csv", "-k", "2"]) == 2
    assert objective("verify", "visits.csv", "certificate.json") == objective("solve", "visits", "-k", "2") == stored
    matrix = objective("solve", "trips", "-k", "1")

    Path("shops.csv").write_text(SHOPS)
    assert main(["data", "add", "shops", "shops.csv", "--drop", "year"]) == 0
    text = Path("ekm-datasets.toml").read_text()
    assert tomllib.loads(text)["format"] == 2 and "# Counted in May." in text
    assert objective("solve", "visits", "-k", "2", "--certificate", "new.json") == stored
    assert objective("verify", "visits.csv", "new.json") == stored
    assert objective("solve", "trips", "-k", "1") == matrix == 10  # the demands, taken for a candidate's costs


def test_an_old_folder_resumes_from_its_own_config_with_no_new_job(stored, project):
    before = project.lines()
    assert project.run(config="out/config.toml") == 0
    assert {(line["job"], line["seconds"]) for line in project.lines()} == {
        (old["job"], old["seconds"]) for old in before
    }
    assert project.by_label()["ekm-bounded"]["objective"] == stored
    assert project.by_label()["ekm-bounded"]["columns"] == ["id", "minutes", "spend"]


def test_a_users_config_gets_todays_reading_and_the_old_records_stay(stored, project):
    before = project.lines()
    assert project.run(config="visits.toml") == 2 and "--skip-footer 1" in project.stderr
    reading = '{ path = "visits.csv", reading = { keep = "minutes", skip_footer = 1 } }'
    Path("visits.toml").write_text(Path("visits.toml").read_text().replace('"visits.csv"', reading))
    assert project.run(config="visits.toml") == 0 and "no longer count" in project.stderr
    assert project.lines()[: len(before)] == before and project.lines()[-1]["left_out"]["id"] == "an id"


def test_a_change_of_the_signs_does_not_change_what_was_stored(project, objective, monkeypatch):
    Path("shops.csv").write_text(SHOPS)
    assert main(["data", "add", "shops", "shops.csv"]) == 2 and not Path("ekm-datasets.toml").exists()
    assert main(["data", "add", "shops", "shops.csv", "--drop", "year"]) == 0
    expected = objective("solve", "shops.csv", "-k", "2", "--columns", "x,y")
    assert objective("solve", "shops.csv", "-k", "2", "--drop", "year", "--certificate", "c.json") == expected
    project.config(datasets=[{"path": "shops.csv", "reading": {"drop": "year"}}], solvers="ekm-reference")
    assert project.run() == 0

    monkeypatch.setattr(signs, "has_id_name", lambda column, is_only_id: column.name == "x")
    assert objective("solve", "shops.csv", "-k", "2", "--drop", "year") != expected
    assert objective("solve", "shops", "-k", "2") == objective("verify", "shops.csv", "c.json") == expected
    assert project.run(config="out/config.toml") == 0 and len(project.lines()) == 1
    assert json.loads(Path("c.json").read_text())["format"] == 3


def test_a_flag_overrides_one_stored_role_and_the_other_columns_keep_theirs(project, objective):
    Path("shops.csv").write_text(SHOPS)
    main(["data", "add", "shops", "shops.csv", "--drop", "year"])
    for flags, columns in ((["--id", "x"], "y"), (["--keep", "shopid"], "ShopID,x,y"), (["--columns", "x"], "x")):
        assert objective("solve", "shops", "-k", "2", *flags) == objective(
            "solve", "shops.csv", "-k", "2", "--columns", columns
        )


def test_records_and_reports_say_what_was_solved(reporting_project):
    Path("shops.csv").write_text(SHOPS + "999,2000,?,1,0\n")
    reading = {"drop": "year", "missing": "drop"}
    scaled = {"name": "even", "path": "shops.csv", "reading": reading | {"scale": "standard", "metric": "cityblock"}}
    reporting_project.config(datasets=[{"path": "shops.csv", "reading": reading}, scaled], solvers="ekm")
    assert reporting_project.run() == 0
    plain, even = reporting_project.lines()
    assert (plain["columns"], plain["scale"], plain["dominant_column"]) == (["x", "y"], "none", "x")
    assert plain["left_out"] == {"ShopID": "an id", "year": "--drop", "class": "the target"}
    assert (even["scale"], even["metric"], "dominant_column" in even) == ("standard", "cityblock", False)
    report = Path("out/report.md").read_text()
    assert "| shops | sqeuclidean | none | x, y | ShopID (an id), year (--drop), class (the target) |" in report
    assert "shops: dropped 1 of 9 rows" in report and 'shops: column "x" makes up' in report
    assert "even (scaled)" in Path("out/table1.md").read_text() and "scaled" in Path("out/paper/table1.tex").read_text()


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


def test_a_variant_in_an_old_folder_learns_its_origin(tmp_path):
    variant = (
        'name = "table1 (scale=standard)"\nreading = { scale = "standard" }\ndatasets = ["IRIS"]\nsolvers = ["ekm"]'
    )
    (tmp_path / "config.toml").write_text(f"{HEADER}\nformat = 2\n[[experiments]]\n{variant}\n")
    assert load_saved(tmp_path).experiments[0].named_after == "table1"


def test_a_folder_of_format_3_keeps_its_variant_its_focus_and_what_was_removed(project):
    shutil.copytree(OLD.parent / "format3-config", project.path, dirs_exist_ok=True)
    before = project.lines()
    assert project.run(config="out/config.toml") == 0 and project.lines() == before
    assert [(each.variant_of, each.focus) for each in load_saved(project.out).experiments] == [
        (None, "clarans-textbook"),
        ("mine", "clarans-textbook"),
    ]
    assert {line["label"] for line in before} - set(load_results(project.out).label) == {"ekm-reference"}
