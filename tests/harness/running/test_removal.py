"""What leaves a config leaves the report. Runs that are narrowed by flags, or come from another config, add up."""

import shutil
from pathlib import Path

import pytest

from ekm.experiments import load_results
from ekm.experiments.config import load_saved

A, B = ({"name": "mine:first", "label": label} for label in "AB")
WHOLE = {"datasets": ["a.csv", "b.csv"], "solvers": [A, B], "k": [1, 2], "seeds": [0, 1]}


@pytest.fixture(autouse=True)
def files(project):
    for name in "abc":
        Path(f"{name}.csv").write_text("x\n0.5\n1.5\n3.5\n9.5\n")


def shown(project, *columns):
    return sorted(set(load_results(project.out)[list(columns)].itertuples(index=False, name=None)))


def jobs(project):
    return shown(project, "experiment", "dataset", "k", "label", "seed")


@pytest.mark.parametrize(
    ("before", "change"),
    [
        ({}, {"solvers": [A]}),
        ({}, {"solvers": [{**A, "label": "C"}]}),
        ({}, {"solvers": [A, {**B, "seeds": [1]}]}),
        ({}, {"datasets": ["b.csv"]}),
        ({}, {"datasets": [{"path": "a.csv", "k": 2}, "b.csv"]}),
        ({}, {"k": [3]}),
        ({}, {"seeds": [2]}),
        ({}, {"name": "renamed"}),
        ({}, {"independent_seeds": True}),
        ({"independent_seeds": True}, {"seeds": [1]}),
        ({}, {"subsamples": {"n": [3]}}),
        ({"subsamples": {"n": [2, 3], "seeds": [0, 1]}}, {"subsamples": {"n": [3], "seeds": [1]}}),
        ({"synthetic": {"generator": "uniform", "n": [5, 6]}}, {"synthetic": {"generator": "uniform", "n": [6]}}),
    ],
)
def test_an_edited_config_reports_what_a_fresh_folder_would_and_loses_no_record(project, before, change):
    project.config(**WHOLE | before | change)
    assert project.run() == 0
    fresh = jobs(project)
    shutil.rmtree(project.out)

    project.config(**WHOLE | before)
    assert project.run() == 0
    whole, lines = jobs(project), project.lines()
    project.config(**WHOLE | before | change)
    assert project.run() == 0 and jobs(project) == fresh != whole
    assert project.lines()[: len(lines)] == lines
    assert project.run(config="out/config.toml") == 0 and jobs(project) == fresh

    lines = project.lines()
    project.config(**WHOLE | before)
    assert project.run() == 0 and jobs(project) == whole and project.lines() == lines


def test_what_flags_narrow_or_add_stays(project):
    project.config(**WHOLE)
    for flags in ("--solvers A", "--solvers B --datasets c.csv -k 3 --seeds 7", "--solvers mine:slow -k 1 --seeds 0"):
        assert project.run(*flags.split()) == 0
    before = jobs(project)
    assert project.run() == 0 and "no longer" not in project.stderr
    assert set(before) < set(jobs(project)) and len(jobs(project)) == 16 + 1 + 2


def test_a_removed_solver_takes_its_variants_and_added_seeds_along_even_in_a_narrowed_run(project):
    project.config(**WHOLE)
    assert project.run("--scale", "standard") == 0 and project.run("--seeds", "5") == 0
    project.config(**WHOLE | {"solvers": [A]})
    assert project.run("--datasets", "a.csv") == 0 and "left out of the report: B\n" in project.stderr
    assert shown(project, "experiment", "label") == [("test", "A"), ("test (scale=standard)", "A")]
    project.config(**WHOLE | {"name": "other"})
    assert project.run() == 0 and shown(project, "experiment") == [("other",)]


def test_what_another_config_asks_for_stays(project):
    project.config(**WHOLE)
    project.config("more.toml", **WHOLE | {"solvers": [B]})
    assert project.run() == 0 and project.run(config="more.toml") == 0
    project.config(**WHOLE | {"solvers": [A]})
    assert project.run() == 0 and shown(project, "label") == [("A",), ("B",)]


def test_a_config_is_known_after_a_move(project):
    project.config(solvers=[A, B])
    assert project.run() == 0
    Path("test.toml").unlink()
    Path("sub").mkdir()
    project.config("sub/test.toml", solvers=[A])
    assert project.run(config="sub/test.toml") == 0 and shown(project, "label") == [("A",)]


@pytest.mark.parametrize(("name", "labels"), [("test", [("A",)]), ("unrelated", [("A",), ("B",)])])
def test_a_renamed_config_is_known_by_its_experiments(project, name, labels):
    project.config(solvers=[A, B])
    assert project.run() == 0
    Path("test.toml").unlink()
    project.config("renamed.toml", name=name, solvers=[A])
    assert project.run(config="renamed.toml") == 0 and shown(project, "label") == labels


def test_a_shipped_config_is_never_taken_for_a_renamed_one(project):
    assert project.run("--datasets", "a.csv", "--solvers", "ekm", config="table1") == 0
    project.config(name="table1", datasets=["a.csv"], k=3, solvers=[A])
    assert project.run() == 0 and shown(project, "label") == [("A",), ("ekm",)]


def test_a_files_own_k_is_never_taken_for_a_removed_one(project):
    Path("pmed.txt").write_text("3 2 1\n1 2 4\n2 3 5\n")
    for k in (1, []):
        project.config(datasets=["pmed.txt"], k=k, solvers=[A])
        assert project.run() == 0 and shown(project, "k") == [(1,)]


def test_the_focus_is_saved_survives_a_narrowed_run_and_leaves_with_its_key(project):
    def focus():
        return load_saved(project.out).experiments[0].focus

    project.config(solvers=[A, B], focus="a")
    assert project.run("--solvers", "B") == 0 and focus() == "A"
    project.config(solvers=[A, B])
    assert project.run() == 0 and focus() is None
    Path("test.toml").write_text('focus = "B"\n' + Path("test.toml").read_text())
    assert project.run() == 0 and focus() == "B"
