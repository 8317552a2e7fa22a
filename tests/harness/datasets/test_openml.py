"""OpenML as a source, through scikit-learn and against a local server, and MNIST from a folder."""

import hashlib
import json

import numpy as np
import pytest
from sklearn.datasets import _openml

from ekm.experiments.datasets import openml
from ekm.experiments.datasets.library import Library

ARFF = b"""@relation r
@attribute a numeric
@attribute b numeric
@attribute digit {0,1}
@data
0,0.5,0
0,1.5,0
0,2.5,0
9,0.5,1
9,1.5,1
9,2.5,1
"""


@pytest.fixture
def site(server, monkeypatch):
    monkeypatch.setattr(openml, "SITE", server.url)
    for name in ("_DATA_INFO", "_DATA_FEATURES", "_DATA_QUALITIES"):
        address = getattr(_openml, name)
        monkeypatch.setattr(_openml, name, f"{server.url}/api/{address.partition('api/')[2]}")
    description = {"id": "7", "name": "r", "version": "1", "status": "active", "format": "ARFF", "file_id": "7"}
    description |= {"url": f"{server.url}/data/7", "md5_checksum": hashlib.md5(ARFF).hexdigest(), "description": ""}
    features = [
        {"index": str(j), "name": name, "data_type": kind, "is_target": str(kind == "nominal").lower()}
        | {"is_ignore": "false", "is_row_identifier": "false", "number_of_missing_values": "0"}
        for j, (name, kind) in enumerate([("a", "numeric"), ("b", "numeric"), ("digit", "nominal")])
    ]
    replies = {
        "7": {"data_set_description": description},
        "features/7": {"data_features": {"feature": features}},
        "qualities/7": {"data_qualities": {"quality": []}},
    }
    server.replies |= {f"/api/v1/json/data/{path}": [json.dumps(reply).encode()] for path, reply in replies.items()}
    server.replies["/data/7"] = [ARFF]
    return server


@pytest.mark.parametrize("added", [False, True])
def test_a_set_comes_with_its_classes_and_is_then_offline(site, cli, added):
    name = "mine" if added else "openml:7"
    assert not added or cli("data", "add", name, "openml:7").code == 0
    for offline in ([], ["--offline"]):
        result = json.loads(cli("solve", name, "-k", 2, "--json", *offline).out)
        assert (result["objective"], result["columns"], result["ari"]) == (4, ["a", "b"], 1)


def test_a_damaged_download_is_refused(site, cli):
    site.replies["/data/7"] = [ARFF[:-8]]
    result = cli("solve", "openml:7", "-k", 2)
    assert result.code != 0 and "OpenML did not give" in result.err


def test_a_name_in_place_of_the_number_is_refused(cli):
    assert "needs the set's number" in cli("solve", "openml:mnist_784", "-k", 2).err


def test_mnist10k_is_the_start_of_mnist_in_a_folder(shared_data, tmp_path):
    if not (shared_data / "mnist.npz").exists():
        pytest.skip("MNIST was not found")
    pixels = np.load(shared_data / "mnist.npz")["pixels"][:10_050]
    np.save(tmp_path / "mnist.npy", pixels)
    dataset = Library(tmp_path, offline=True).load("mnist10k")
    assert dataset.fingerprint_matches and np.array_equal(dataset.values, pixels[:10_000])


def test_a_wide_table_shows_its_medoids_by_id(cli, tmp_path):
    rows = np.random.default_rng(0).random((9, 384))
    lines = [",".join([f"doc{i}", *map(str, row)]) for i, row in enumerate(rows)]
    (tmp_path / "t.csv").write_text("\n".join([",".join(["name", *(f"dim_{j}" for j in range(384))]), *lines]))
    result = cli("solve", "t.csv", "-k", 9)
    assert "doc8" in result.out and "dim_3" not in result.out and "dim_5" not in result.err
