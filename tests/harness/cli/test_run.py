from pathlib import Path

import pytest

from ekm.experiments.cli.main import main
from ekm.experiments.cli.run import default_folder
from ekm.experiments.running import backend

from ..projects import *  # noqa: F403


def test_a_run_ends_with_its_report_and_fails_when_a_proof_is_contradicted(reporting_project):
    project = reporting_project
    project.config(datasets=["iris", "LM"], k=3, solvers=["ekm"])
    assert project.run() == 0
    assert "83.96" in (project.out / "table1.csv").read_text() and (project.out / "report.html").exists()
    places = [project.stdout.index(words) for words in ("unavailable: test on LM", "2 jobs", "IRIS", "The report is")]
    assert places == sorted(places) and project.stdout.endswith("report.html\n")
    assert project.run("--solvers", "mine:liar") == 1
    assert "contradicted" in project.stderr


def test_an_absent_device_is_refused_before_any_work(project):
    project.config(solvers=["ekm", "pam"])
    assert project.run("--device", "cuda:99") == 2
    assert "cuda" in project.stderr and not project.out.exists()


@pytest.mark.parametrize("kind", ["scaling", "table"])
def test_only_the_papers_schedule_in_a_scaling_experiment_is_timed_beside_a_control(project, kind, monkeypatch):
    monkeypatch.setattr(backend, "this_machine", backend.this_thread)  # only the main thread has a timer
    project.config(kind=kind, solvers=["ekm-paper", "ekm-reference"], threads=1)
    assert project.run() == 0
    gauged = {label for label, line in project.by_label().items() if line.get("control_seconds")}
    assert gauged == ({"ekm-paper"} if kind == "scaling" else set())


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        (["run", "tabel1"], "table1"),
        (["run", "table1", "--solvers", "glkp"], "glpk"),
        (["run", "table1", "--datasets", "wien"], "Wine"),
        (["run", "scaling", "--datasets", "iris"], "synthetic"),
        (["run", "table1", "--budget", "0"], "above 0"),
        (["run", "table1", "--budget", "nan"], "above 0"),
        (["run", "table1", "--seeds", "9..0"], "0..9"),
        (["run", "table1", "--seeds", "0..2000000000"], "at most"),
        (["run", "table1", "-k", "0..3"], "values of K"),
        (["run", "table1", "--metric", "euclidian"], "euclidean"),
        (["run", "scaling", "--scale", "standard"], "synthetic"),
        (["run", "table1", "--threads", "0"], "from 1"),
        (["run", "table1", "--debug", "--scheduler", "local"], "not allowed"),
        (["run", "table1", "--device", "gpu"], "device"),
        (["run", "table1", "--data-dir", "nowhere"], "nowhere"),
        (["run", "table1", "--out", "mine.py"], "needs a folder"),
    ],
)
def test_a_faulty_option_is_refused(project, capfd, arguments, word):
    assert main([*arguments, "--offline"]) == 2
    error = capfd.readouterr().err
    assert word in error and error.count("\n") <= 2


def test_the_default_folder_depends_on_being_in_a_checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[3])
    assert default_folder("quick") == Path("results/local/quick")
    monkeypatch.chdir(tmp_path)
    assert default_folder("quick") == Path("ekm-results/quick")


def test_k_takes_a_range_with_a_hyphen(project):
    project.config(solvers=["mine:first"])
    assert project.run("-k", "2-5") == 0
    assert [line["k"] for line in project.lines()] == [2, 3, 4, 5]
