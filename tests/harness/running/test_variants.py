"""An experiment under another K, metric or scaling, in the folder of the original."""

import csv

import pytest
from sklearn.datasets import load_wine

from ekm.experiments.config import load_saved
from ekm.experiments.running.store import read_records

WINE = ("--datasets", "wine", "--solvers", "ekm")
POINTS = [[0, 0], [1, 50], [2, 10], [7, 90], [8, 20], [9, 70], [4, 400]]


def write_points(project, name):
    (project.path / name).write_text("x,y\n" + "".join(f"{x}.5,{y}.5\n" for x, y in POINTS))


def test_variants_leave_the_papers_table_as_it_is(reporting_project, cost):
    project = reporting_project
    assert project.run(*WINE, config="table1") == 0
    before = (project.out / "paper/table1.tex").read_text()
    for flags in (["-k", "1..2"], ["--metric", "Euclidean"], ["--scale", "standard"]):
        assert project.run(*WINE, *flags, config="table1") == 0
    assert (project.out / "paper/table1.tex").read_text() == before

    with (project.out / "table1.csv").open() as file:
        rows = {(r["experiment"], r["k"], r["label"]): r["paper_objective"] for r in csv.DictReader(file)}
    assert [case for case, printed in rows.items() if printed] == [("table1", "3", "ekm")]
    assert len(rows) == 5
    variants = (project.out / "paper/variants.tex").read_text()
    assert [mark for mark in ("$K=1$", "$K=2$", "{euclidean}", "{scaled}") if mark not in variants] == []
    assert variants.count(r"\begin{table}") == 4 and r"\caption{Wine (scale=standard), K = 3}" in variants

    (scaled,) = [r for r in read_records(project.out) if r.experiment == "table1 (scale=standard)"]
    wine = load_wine().data
    assert scaled.objective == pytest.approx(cost((wine - wine.mean(0)) / wine.std(0), scaled.medoids))


def test_flags_that_change_nothing_make_no_variant(project):
    assert project.run(*WINE, "-k", "3", "--metric", "sqeuclidean", "--scale", "none", config="table1") == 0
    assert [(line["experiment"], line["fingerprint_matches"]) for line in project.lines()] == [("table1", True)]


def test_an_experiments_reading_applies_to_each_set_unless_the_set_or_a_flag_says_otherwise(project):
    for name in ("a.csv", "b.csv"):
        write_points(project, name)
    datasets = ["a.csv", {"path": "b.csv", "reading": {"scale": "none"}}]
    project.config(datasets=datasets, reading={"scale": "minmax", "metric": "cityblock"}, solvers=["pam"])
    assert project.run() == 0 and project.run("--scale", "standard") == 0
    assert [(r.experiment, r.dataset, r.scale, r.metric) for r in read_records(project.out)] == [
        ("test", "a", "minmax", "cityblock"),
        ("test", "b", "none", "cityblock"),
        ("test (scale=standard)", "a", "standard", "cityblock"),
        ("test (scale=standard)", "b", "standard", "cityblock"),
    ]
    assert project.run(config="out/config.toml") == 0 and "4 kept" in project.stdout


def test_a_config_that_extends_the_table_under_its_name_is_labelled(project):
    project.config(name="table1", extends="table1", datasets=["wine"], reading={"metric": "euclidean"})
    assert project.run(*WINE) == 0
    (saved,) = load_saved(project.out).experiments
    assert (saved.name, saved.named_after) == ("table1 (metric=euclidean)", "table1")


def test_another_reading_under_one_name_is_refused(project):
    project.config(datasets=["wine"], solvers=["pam"])
    assert project.run() == 0
    project.config(datasets=["wine"], solvers=["pam"], reading={"scale": "standard"})
    assert project.run() == 2 and "rename" in project.stderr
    assert len(project.lines()) == 1


def test_k_replaces_a_sets_own_and_that_of_a_config_of_synthetic_data(project):
    project.config(solvers=["pam"])
    assert project.run("-k", "3,5") == 0
    project.config(name="own", datasets=[{"name": "wine", "k": 9}], solvers=["pam"])
    assert project.run("-k", "4") == 0
    assert [line["k"] for line in project.lines()] == [3, 5, 4]


def test_subsamples_are_nested_and_their_medoids_are_rows_of_the_file(project, optimum):
    write_points(project, "a.csv")
    project.config(datasets=["a.csv"], subsamples={"n": [3, 4, 7, 8], "seeds": [0, 1]}, k=3, solvers=["ekm-bounded"])
    assert project.run() == 0 and project.run("-k", "4") == 1  # the smallest has no four medoids
    found = {(r.dataset, r.k): r for r in read_records(project.out)}
    assert {name for name, _ in found} == {f"a-s{seed}-n{n}" for seed in (0, 1) for n in (3, 4, 7)}
    four = [found[f"a-s{seed}-n4", 4].medoids for seed in (0, 1)]
    assert set(found["a-s0-n3", 3].medoids) < set(four[0]) and four[0] != four[1]
    assert found["a-s0-n4", 3].objective == pytest.approx(optimum([POINTS[row] for row in four[0]], 3))
    assert found["a-s1-n7", 3].objective == pytest.approx(optimum(POINTS, 3))


def test_independent_seeds_differ_between_sets_and_repeat_between_runs(project):
    project.config(datasets=["iris", "wine"], solvers=["mine:first"], seeds=[0, 1], independent_seeds=True)
    assert project.run() == 0 and project.run() == 0
    assert len({line["seed"] for line in project.lines()}) == len(project.lines()) == 4


def test_scale_passes_over_the_sets_that_take_none_and_says_so(project):
    write_points(project, "a.csv")
    (project.path / "costs.csv").write_text("0,4,9\n4,0,5\n9,5,0\n")
    (project.path / "pmed.txt").write_text("3 2 1\n1 2 4\n2 3 5\n")
    gower = {"name": "mixed", "path": "a.csv", "reading": {"metric": "gower"}}
    costs = {"path": "costs.csv", "reading": {"metric": "precomputed"}}
    project.config(datasets=["a.csv", gower, costs, "pmed.txt"], solvers=["mine:first"])
    assert project.run("--scale", "standard") == 0 and "leaves mixed, costs, pmed unscaled" in project.stderr
    assert [(line["status"], line.get("scale", "none")) for line in project.lines()] == [
        ("feasible", scale) for scale in ("standard", "none", "none", "none")
    ]
    assert project.run(config="out/config.toml") == 0 and "4 kept" in project.stdout
