"""What a release stored keeps its columns and its metric, though today's signs read the same files otherwise.

The files in ``fixtures/release2`` were made by 1a984bb. Never remake them.
"""

import json
import shutil
from pathlib import Path

import pytest

from ekm.experiments.config.saved import load_saved
from ekm.experiments.datasets.library import Library
from ekm.experiments.tables.reading import Reading

STORED = Path(__file__).parents[2] / "fixtures" / "release2"
RECORDS = {line["dataset"]: line for line in map(json.loads, (STORED / "out" / "runs.jsonl").read_text().splitlines())}


@pytest.fixture(autouse=True)
def stored(isolated, tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)


def problem(dataset):
    return dataset.fingerprint, dataset.metric, list(dataset.names)


@pytest.mark.parametrize("name", RECORDS)
def test_a_catalogue_a_saved_config_and_a_certificate_give_the_problem_that_was_stored(cli, follow, name):
    record, library = RECORDS[name], Library()
    then, file = (record["fingerprint"], record["metric"], record["columns"]), library.own[name].source
    flags = "" if record["metric"] == "sqeuclidean" else f"--metric {record['metric']}"
    assert problem(follow(Path(file).read_bytes(), flags).dataset) != then

    assert problem(library.load(name)) == then and library.load(name).fingerprint_matches
    (entry,) = (entry for entry in load_saved("out").experiments[0].datasets if entry.name == name)
    assert problem(library.load(file, Reading(**entry.reading))) == then
    for source in (file, name):
        found = json.loads(cli("verify", source, f"{name}.json", "--json").out)
        assert (found["optimal"], found["objective"]) == (True, pytest.approx(record["objective"]))


@pytest.mark.parametrize("name", RECORDS)
def test_what_todays_signs_decide_is_stored_so_that_it_needs_no_sign(follow, load, name):
    metric, content = RECORDS[name]["metric"], Path(Library().own[name].source).read_bytes()
    loaded = follow(content, "" if metric == "sqeuclidean" else f"--metric {metric}")
    assert problem(load(content, **loaded.reading.stored(), settled=True)) == problem(loaded.dataset)


def test_a_matrix_of_format_1_keeps_a_column_whose_name_is_now_known_as_a_label():
    entry = '[datasets.old]\nsource = "stations.csv"\nreading = { metric = "precomputed" }\n'
    Path("ekm-datasets.toml").write_text("format = 1\n" + entry)
    assert Library().load("old").names[0] == "station"
    Path("ekm-datasets.toml").write_text("format = 2\n" + entry)
    assert Library().load("old").names[0] == "Aby"
