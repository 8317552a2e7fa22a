"""``ekm data``, as a user types it."""

import json
from pathlib import Path

import pytest

from ekm.experiments.datasets.library import Library
from ekm.experiments.running.store import read_records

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
    assert [line.partition(":")[0] for line in lines if line[0] != " "] == ["IRIS", "LM, UKM", "pmed1"]
    assert "<set>.csv" in lines[1] and "/pmed1.txt as pmed1.txt" in lines[4]
    assert lines[2].split() == ["LM", "https://archive.ics.uci.edu/static/public/763/data.csv"]


@pytest.mark.parametrize(
    ("name", "shape", "classes"),
    [
        ("iris", (150, 4), 3),
        ("wine", (178, 13), 3),
        ("digits", (1797, 64), 10),
        ("Breast-Cancer", (569, 30), 2),
        ("diabetes", (442, 10), None),
        ("linnerud", (20, 3), None),
    ],
)
def test_every_set_of_scikit_learn_is_a_source_with_its_classes(cli, name, shape, classes):
    assert cli("data", "add", "mine", f"sklearn:{name}", "--offline").code == 0
    assert Library().load("mine").fingerprint_matches
    for dataset in map(Library().load, ("mine", f"sklearn:{name}")):
        found = None if dataset.target is None else len(set(dataset.target))
        assert (dataset.values.shape, found, dataset.warnings) == (shape, classes, [])


def test_a_set_that_scikit_learn_lacks_is_refused(cli):
    result = cli("data", "add", "mine", "sklearn:digit")
    assert (result.code, 'did you mean "digits"' in result.err) == (2, True)


def test_an_added_target_is_kept_and_is_no_feature(cli):
    Path("kinds.csv").write_text("x,kind\n0,7\n1,7\n9,8\n")
    cli("data", "add", "kinds", "kinds.csv", "--target", "kind")
    dataset = Library().load("kinds")
    assert (dataset.values.tolist(), dataset.target.tolist()) == ([[0], [1], [9]], [0, 0, 1])


def test_two_commands_put_an_arff_file_with_its_classes_beside_the_papers_rows(cli):
    header = "@relation r\n@attribute x numeric\n@attribute class {1,2,3}\n@data\n"
    Path("mine.arff").write_text(header + "0,3\n1,3\n10,1\n12,1\n30,2\n33,2\n")
    assert cli("data", "add", "mine", "mine.arff").code == 0
    assert cli("run", "table1", "--datasets", "mine,iris", "--solvers", "ekm", "--out", "out").code == 0
    mine, iris = read_records("out")
    assert (mine.dataset, mine.d, mine.objective, mine.ari) == ("mine", 1, 1 + 4 + 9, 1)
    assert iris.objective == pytest.approx(83.96) and 0.7 < iris.ari < 0.8
    assert all(word in Path("out/table1.md").read_text() for word in ("| mine |", "| IRIS |"))


def test_a_certificate_that_no_longer_fits_names_a_corrected_reading(cli):
    Path("t.csv").write_text("x,y\n0,1\n1,5\n9,2\n")
    assert cli("solve", "t.csv", "-k", "1", "--columns", "x", "--certificate", "proof.json").code == 0
    assert cli("verify", "t.csv", "proof.json").code == 0
    proof = json.loads(Path("proof.json").read_text())
    Path("false.json").write_text(json.dumps(proof | {"objective": 1.0}))
    Path("other.csv").write_text("x\n0\n2\n9\n")
    Path("refused.csv").write_text("a\n0\n1\n9\n")
    cases = [("other.csv", "proof"), ("refused.csv", "proof"), ("t.csv", "false"), ("gone.csv", "proof")]
    results = [cli("verify", file, f"{name}.json") for file, name in cases]
    found = [(result.code, "corrected reading" in result.out + result.err) for result in results]
    assert found == [(1, True), (2, True), (1, False), (2, False)]
