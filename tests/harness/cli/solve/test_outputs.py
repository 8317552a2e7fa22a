"""An output replaces an older one of its kind and nothing else, and is refused before the search."""

import json
import shutil
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import ekm

POINTS = "name,x,y\nann,0,0\nbob,1,0\ncy,9,8\ndee,9,9\n"
SOLVE = ("solve", "t.csv", "-k", 2)
RELEASED = Path(__file__).parents[3] / "fixtures" / "release2"


@pytest.fixture(autouse=True)
def points(isolated):
    Path("t.csv").write_text(POINTS)


@pytest.fixture
def refused(cli, monkeypatch):
    def refused(path, *words):
        monkeypatch.setattr(ekm, "solve", lambda *args, **options: pytest.fail("the search was started"))
        before = Path(path).read_bytes()
        result = cli(*words)
        assert (result.code, Path(path).read_bytes()) == (2, before)
        return result.err

    return refused


def draw(path):
    Figure(figsize=(7, 4.8)).savefig(path)


STATE = {"format": 1, "digest": "0" * 64, "k": 2, "ranks": [0, 6], "remaining": [[3, 6]], "medoids": [0, 1]}
OWN = pd.DataFrame({"x": [1, 2], "cluster": [0, 1]})
ANNOTATED = OWN.assign(medoid=0, distance=1, remark="checked")


@pytest.mark.parametrize(
    ("flag", "name", "write"),
    [
        ("--certificate", "analysis.py", lambda path: path.write_text("import ekm\n")),
        ("--certificate", "settings.json", lambda path: path.write_text('{"format": 3}')),
        ("--certificate", "state.json", lambda path: path.write_text(json.dumps(STATE))),
        ("--certificate", "checkpoint.json", lambda path: path.write_text(json.dumps({"format": 1, "state": STATE}))),
        ("--labels", "other.csv", OWN.to_csv),
        ("--labels", "annotated.csv", ANNOTATED.to_csv),
        ("--labels", "other.xlsx", OWN.to_excel),
        ("--labels", "other.parquet", OWN.to_parquet),
        ("--labels", "Makefile", lambda path: path.write_bytes(b"\xff\0all:")),
        *(("--plot", f"figure.{suffix}", draw) for suffix in ("png", "pdf", "svg")),
        ("--plot", "notes.png", lambda path: path.write_text("no picture")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_of_the_users_is_not_replaced(refused, flag, name, write):
    write(Path(name))
    assert "would overwrite a file that is not" in refused(name, *SOLVE, flag, name)


@pytest.mark.parametrize(
    ("flag", "name"),
    [*(("--labels", f"l.{suffix}") for suffix in ("csv", "tsv", "xlsx", "parquet")), ("--plot", "p.png")],
)
def test_an_empty_file_and_an_older_output_are_replaced_and_stay_private(cli, flag, name):
    Path(name).touch(0o600)
    assert cli("solve", "t.csv", "-k", "1..2", flag, name).code == 0
    older = Path(name).read_bytes()
    assert cli(*SOLVE, flag, name).code == 0
    assert Path(name).read_bytes() != older and Path(name).stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("name", ["labels.csv", "lakes.json", "plot.png", "plot.pdf", "plot.svg"])
def test_an_output_of_the_last_release_is_replaced_and_so_is_its_replacement(cli, name):
    shutil.copyfile(RELEASED / name, name)
    flag = {"labels": "--labels", "lakes": "--certificate", "plot": "--plot"}[Path(name).stem]
    assert [cli(*SOLVE, flag, name).code for _ in range(2)] == [0, 0]
    assert Path(name).read_bytes() != (RELEASED / name).read_bytes()


def test_an_older_output_that_is_read_only_or_is_the_input_is_kept(cli, refused, monkeypatch):
    cli(*SOLVE, "--labels", "l.csv")
    Path("soft.csv").symlink_to("l.csv")
    Path("hard.csv").hardlink_to("l.csv")
    for link in ("soft.csv", "hard.csv"):
        assert "the input" in refused("l.csv", "solve", "l.csv", "-k", 2, "--labels", link)
    with Path("l.csv").open() as stream:
        monkeypatch.setattr(sys, "stdin", stream)
        assert "the input" in refused("l.csv", "solve", "-", "-k", 2, "--labels", "l.csv")
    Path("l.csv").chmod(0o444)
    assert "read-only" in refused("l.csv", *SOLVE, "--labels", "soft.csv")


def test_a_table_too_long_for_a_worksheet_is_refused_before_the_search(refused, monkeypatch):
    monkeypatch.setattr("ekm.experiments.cli.solve.labels._SHEET_ROWS", 3)
    assert "a worksheet holds" in refused("t.csv", *SOLVE, "--labels", "l.xlsx")


def test_outputs_are_written_though_nobody_reads_the_answer(cli, monkeypatch):
    def fail(self):
        raise OSError("the terminal is gone")

    monkeypatch.setattr("ekm.experiments.cli.solve.result.Solved.as_text", fail)
    assert cli(*SOLVE, "--labels", "l.csv").code == 2
    assert pd.read_csv("l.csv")["cluster"].tolist() == [0, 0, 1, 1]


def test_many_medoids_are_printed_labelled_and_drawn_without_a_cost_for_each_pair(cli, monkeypatch):
    n, k = 6000, 3000
    points = np.random.default_rng(0).random((n, 2))
    np.save("p.npy", points)
    solution = ekm.solve(points, k, lambda problem, options: np.arange(k))
    monkeypatch.setattr(ekm, "solve", lambda *args, **options: solution)
    tracemalloc.start()
    code = cli("solve", "p.npy", "-k", k, "--labels", "l.csv", "--plot", "p.pdf").code
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert code == 0 and peak < 8 * n * k / 2
    labels = pd.read_csv("l.csv")
    assert labels["distance"].values == pytest.approx(((points - points[labels["medoid"]]) ** 2).sum(1))
