"""``ekm data``, as a user types it."""

import json
from pathlib import Path

import pytest

from ekm.experiments.datasets.library import Library

TOWN = "Survey\nname,x,y\nann,-1,0\nbob,0,0\nlost,?,3\ncy,1,0\ndee,10,8\neve,10,10\nflo,10,12\n"
TRICKY = ["<script>", "=1+1", "50%_a&b", "$x$", "../x", "\x1b[2J"]


@pytest.fixture(autouse=True)
def town(isolated):
    Path("town.csv").write_text(TOWN)


@pytest.mark.parametrize("name", ["town", *TRICKY[:-1], 'a."b"'])
def test_an_added_set_is_read_again_with_its_options(cli, name):
    assert cli("data", "add", name, "town.csv", "--missing", "drop", "--columns", "x").code == 0
    dataset = Library().load(name.upper())
    assert (dataset.name, dataset.values.shape, dataset.fingerprint_matches) == (name, (6, 1), True)
    assert json.loads(cli("data", "list", "--json").out)[name]["source"] == "town.csv"


def test_adding_overwrites_nothing_without_force_and_keeps_the_users_comments(cli):
    catalogue, add = Path("ekm-datasets.toml"), ("town.csv", "--missing", "drop")
    catalogue.write_text("# ours\nformat = 1\n")
    for name in ("town", "other"):
        cli("data", "add", name, *add)
    before = catalogue.read_text()
    assert [cli("data", "add", name, *add).code for name in ("TOWN", "iris", "a,b")] == [2, 2, 2]
    assert (cli("data", "add", "bad", "town.csv").code, catalogue.read_text()) == (2, before)
    assert cli("data", "add", "TOWN", *add, "--drop", "y", "--force").code == 0
    assert {name: entry.shape for name, entry in Library().own.items()} == {"other": (6, 2), "TOWN": (6, 1)}
    assert catalogue.read_text().startswith("# ours\n")


def test_the_list_says_where_each_set_would_come_from(cli):
    Path("yeast.csv").write_text("1\n")
    rows = {row[0]: row[1:4] for row in map(str.split, cli("data", "list", "--data-dir", ".").out.splitlines())}
    assert (rows["IRIS"], rows["Yeast"][2], rows["LM"][2]) == (["150", "4", "bundled"], "file", "download")


def test_fetch_lists_the_sets_missing_for_one_cause_on_one_line(cli):
    lines = cli("data", "fetch", "lm", "iris", "ukm", "pmed1", "--offline").out.splitlines()
    assert [line.partition(":")[0] for line in lines] == ["IRIS", "LM, UKM", "pmed1"]
    assert "<set>.csv" in lines[1] and "pmed1.txt" in lines[2]
