"""``ekm solve`` and ``ekm verify``, as a user types them."""

import io
import json
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from sklearn.datasets import load_wine
from sklearn.metrics import silhouette_score

import ekm

# Two clusters of three: the medoids are bob and eve, at a cost of 1 + 1 + 4 + 4.
TOWN = "Survey\nname,x,y\nann,-1,0\nbob,0,0\nlost,?,3\ncy,1,0\ndee,10,8\neve,10,10\nflo,10,12\n"
SOLVE = ("solve", "town.csv", "--missing", "drop")
TRICKY = ["<script>", "=1+1", "50%_a&b", "$x$", "../x", "\x1b[2J"]


@pytest.fixture(autouse=True)
def town(isolated):
    Path("town.csv").write_text(TOWN)


def test_the_medoids_are_printed_as_the_users_own_rows(cli):
    result = cli(*SOLVE, "-k", 2)
    assert [line.split() for line in result.out.splitlines()[:3]] == [
        ["cluster", "size", "row", "line", "name", "x", "y"],
        ["0", "3", "1", "4", "bob", "0", "0"],
        ["1", "3", "5", "8", "eve", "10", "10"],
    ]
    assert "objective 10 (proven optimal)" in result.out
    assert "read 7 rows" in result.err


def test_json_is_alone_on_standard_output_and_refers_to_the_original_rows(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TOWN.encode("utf-16"))))
    found = json.loads(cli("solve", "-", "--missing", "drop", "-k", 2, "--json").out)
    expected = {"n": 6, "k": 2, "medoids": [1, 5], "lines": [4, 8], "objective": 10, "status": "optimal"}
    expected |= {"ids": ["bob", "eve"], "left_out": {"name": "text"}}
    assert {key: found[key] for key in expected} == expected
    assert found["lower_bound"] == pytest.approx(10)


def test_a_heuristic_or_stopped_answer_is_not_called_proven(cli):
    assert "not proven: clarans-textbook gives no proof" in cli(*SOLVE, "-k", 2, "--solver", "clarans-textbook").out
    stopped = cli("solve", "wine", "-k", 8, "--solver", "ekm", "--time-limit", 0.1, "--threads", 1)
    assert (stopped.code, "not proven: time limit reached" in stopped.out) == (0, True)


def test_size_limits_reach_the_solver(cli):
    Path("line.txt").write_text("0\n0\n0\n0\n10\n11\n")
    found = json.loads(cli("solve", "line.txt", "-k", 3, "--min-size", 2, "--max-size", 2, "--json").out)
    assert (found["objective"], found["sizes"]) == (1, [2, 2, 2])


def test_the_medoids_of_a_rectangular_matrix_are_named_columns(cli):
    Path("costs.csv").write_text("customer,north,south\na,1,5\nb,9,2\nc,7,3\n")
    result = cli("solve", "costs.csv", "-k", 1, "--metric", "precomputed", "--plot", "p.png")
    assert result.out.splitlines()[1].split() == ["0", "3", "1", "south"]
    assert result.code == 0


@pytest.mark.parametrize(
    ("suffix", "read"), [("csv", pd.read_csv), ("xlsx", pd.read_excel), ("parquet", pd.read_parquet)]
)
def test_labels_are_the_original_table_with_a_cluster_column(cli, suffix, read):
    cli(*SOLVE, "-k", 2, "--labels", f"out/l.{suffix}")
    table = read(f"out/l.{suffix}")
    assert list(table) == ["name", "x", "y", "cluster", "medoid", "distance"]
    assert table["medoid"].fillna("").tolist() == ["bob", "bob", "", "bob", "eve", "eve", "eve"]
    assert table["distance"].fillna(-1).tolist() == [1, 0, -1, 1, 4, 0, 4]
    assert table["y"].tolist() == [0, 0, 3, 0, 8, 10, 12]
    assert table["cluster"].fillna(-1).tolist() == [0, 0, -1, 0, 1, 1, 1]


@pytest.mark.parametrize("other", ["Calle 9", "7 # 10-22"])
def test_labels_keep_an_address_that_looks_like_a_remark(cli, other):
    Path("t.csv").write_text(f"x,address\n1,12 # 4-56\n5,{other}\n")
    cli("solve", "t.csv", "-k", 1, "--labels", "l.csv")
    assert pd.read_csv("l.csv")["address"].tolist() == ["12 # 4-56", other]


def test_names_and_cells_stay_text_in_every_output(cli):
    rows = "".join(f"{name},{-i},{i * i}\n" for i, name in enumerate(TRICKY))
    Path("$\\bad{$.csv").write_text("cluster,=cmd(),$\\frac$\n" + rows)
    for labels in ("l.csv", "l.xlsx"):
        result = cli("solve", "$\\bad{$.csv", "-k", 6, "--labels", labels, "--plot", "p.svg")
        assert (result.code, "\x1b" in result.out + result.err) == (0, False)
    lines = Path("l.csv").read_text().splitlines()
    assert (lines[0], lines[2]) == ("cluster,'=cmd(),$\\frac$,cluster_new,medoid,distance", "'=1+1,-1,1,1,'=1+1,0")
    cell = openpyxl.load_workbook("l.xlsx").active["A3"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert "<!-- $\\frac$ -->" in Path("p.svg").read_text().replace("\\$", "$")


def test_a_sweep_gives_each_objective_and_silhouette(cli):
    found = json.loads(cli("solve", "iris", "-k", "2..4", "--json", "--plot", "p.pdf", "--labels", "l.csv").out)
    table = pd.read_csv("l.csv")
    assert found["sweep"][1]["objective"] == pytest.approx(83.96)
    for k, row in zip((2, 3, 4), found["sweep"], strict=True):
        assert row["silhouette"] == pytest.approx(silhouette_score(table.iloc[:, :4], table[f"cluster_k{k}"]))
    assert Path("p.pdf").read_bytes().startswith(b"%PDF")


def test_a_sweep_names_the_medoids(cli):
    assert "bob, eve" in cli(*SOLVE, "-k", "1..2").out


def test_a_column_that_makes_up_the_objective_is_named_and_is_no_warning(cli):
    wine = load_wine().data
    found = json.loads(cli("solve", "wine", "-k", 3, "--json", "--labels", "l.csv").out)
    costs = (wine - wine[found["medoids"]][pd.read_csv("l.csv")["cluster"]]) ** 2
    assert found["dominant"] == {"column": "proline", "share": pytest.approx(costs[:, -1].sum() / costs.sum())}
    assert found["warnings"] == [] and '"proline" makes up 98.' in cli("solve", "wine", "-k", 3).out
    assert (
        "makes up" not in cli("solve", "wine", "-k", 3, "--scale", "standard").out + cli("solve", "iris", "-k", 3).out
    )


def test_a_large_sweep_says_that_its_silhouette_is_from_a_sample(cli, monkeypatch):
    monkeypatch.setattr("ekm.experiments.cli.solve.result.SILHOUETTE_POINTS", 100)
    assert "highest at K = 2 (estimated from 100 random rows)" in cli("solve", "iris", "-k", "1..3").out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((), "-k 3"),
        (("-k", "0"), "whole number"),
        (("-k", "2..7"), "k = 7"),
        (("-k", "2", "--solver", "pan"), "pam"),
        (("-k", "2", "--solver", "pam", "--gap", "0"), "pam has no --gap"),
        (("-k", "2", "--solver", "ekm", "--max-size", "4"), "highs"),
        (("-k", "2..3", "--certificate", "c.json"), "one K"),
        (("-k", "2", "--labels", "./town.csv"), "overwrite"),
        (("-k", "2", "--labels", "a.csv", "--certificate", "a.csv"), "overwrite"),
        (("-k", "2", "--labels", "town.csv/a.csv"), "not a folder"),
        (("-k", "2", "--plot", "p.doc"), ".png"),
        (("-k", "2", "--decimal", "x"), "decimal"),
        (("-k", "2", "-k", "3"), "given two"),
        (("-k", "2", "--weights", "x", "--weights", "y"), "given two"),
        (("-k", "2", "--header", "--no-header"), "given two"),
        (("-k", "2", "--keep", "x,y", "--drop", "Y"), "one role"),
        (("-k", "2", "--weights", "y", "--max-size", "20"), "counts rows"),
    ],
)
def test_bad_options_exit_2_with_nothing_written(cli, words, message):
    result = cli(*SOLVE, *words)
    assert (result.code, result.out, message in result.err) == (2, "", True)
    assert [path.read_text() for path in Path().iterdir()] == [TOWN]


@pytest.mark.parametrize("options", [(), ("--metric", "gower"), ("--scale", "standard", "--weights", "y")])
def test_a_certificate_carries_its_reading_options_and_holds_only_for_its_data(cli, options):
    solved = json.loads(cli(*SOLVE, "-k", 2, "--certificate", "c.json", "--json", *options).out)
    checked = json.loads(cli("verify", "town.csv", "c.json", "--json").out)
    assert (checked["valid"], checked["optimal"], checked["medoids"]) == (True, True, solved["medoids"])
    Path("town.csv").write_text(TOWN.replace("dee,10", "dee,9"))
    assert cli("verify", "town.csv", "c.json").code == 1


@pytest.mark.parametrize(
    "change", [{"medoids": [0, 4]}, {"objective": 9.0}, {"metric": "cityblock"}, {"medoids": None}]
)
def test_a_changed_certificate_exits_1(cli, change):
    cli(*SOLVE, "-k", 2, "--certificate", "c.json")
    Path("c.json").write_text(json.dumps(json.loads(Path("c.json").read_text()) | change), encoding="utf-16")
    result = cli("verify", "town.csv", "c.json")
    assert (result.code, result.out.startswith("NOT VALID")) == (1, True)


def test_a_certificate_from_python_is_checked_against_a_saved_array(cli):
    costs = np.random.default_rng(0).random((9, 5))
    np.save("costs.npy", costs)
    Path("c.json").write_text(json.dumps(ekm.solve(costs, 2, metric="precomputed", certificate=True).certificate))
    assert cli("verify", "costs.npy", "c.json").code == 0
    assert cli("verify", "c.json", "town.csv").code == 2


def test_a_bound_of_zero_is_not_mentioned(cli):
    stopped = cli("solve", "wine", "-k", 8, "--solver", "ekm", "--time-limit", 0.1, "--threads", 1)
    assert "(not proven: time limit reached)" in stopped.out
