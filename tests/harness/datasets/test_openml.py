"""OpenML as a source, against a local server, and MNIST from a folder."""

import hashlib
import json
import logging
import threading

import numpy as np
import pytest
import requests

from ekm.experiments.datasets import download, openml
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
SPARSE = ARFF.partition(b"0,0.5")[0] + b"".join(
    row % b for row in (b"{1 %.1f}\n", b"{0 9, 1 %.1f, 2 1}\n") for b in (0.5, 1.5, 2.5)
)


@pytest.fixture
def site(request, server, monkeypatch):
    content = getattr(request, "param", ARFF)
    monkeypatch.setattr(openml, "SITE", server.url)
    description = {"id": "7", "name": "r", "version": "1", "status": "active", "format": "ARFF", "file_id": "7"}
    description |= {"url": f"{server.url}/data/7", "md5_checksum": hashlib.md5(content).hexdigest(), "description": ""}
    features = [
        {"index": str(j), "name": name, "data_type": kind, "is_target": str(kind == "nominal").lower()}
        | {"is_ignore": "false", "is_row_identifier": "false", "number_of_missing_values": "0"}
        for j, (name, kind) in enumerate([("a", "numeric"), ("b", "numeric"), ("digit", "nominal")])
    ]
    replies = {
        "7": {"data_set_description": description},
        "features/7": {"data_features": {"feature": features}},
    }
    server.replies |= {f"/api/v1/json/data/{path}": [json.dumps(reply).encode()] for path, reply in replies.items()}
    server.replies["/data/7"] = [content]
    return server


@pytest.mark.parametrize("site", [ARFF, SPARSE], ids=["dense", "sparse"], indirect=True)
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


@pytest.mark.parametrize("variable", ["REQUESTS_CA_BUNDLE", "SSL_CERT_FILE"])
def test_every_request_trusts_the_users_authorities(site, monkeypatch, tmp_path, variable):
    for name in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE"):
        monkeypatch.delenv(name, raising=False)
    (tmp_path / "ca.pem").touch()
    monkeypatch.setenv(variable, str(tmp_path / "ca.pem"))
    send, bundles = requests.adapters.HTTPAdapter.send, []
    monkeypatch.setattr(
        requests.adapters.HTTPAdapter,
        "send",
        lambda *given, **how: bundles.append(how["verify"]) or send(*given, **how),
    )
    download.Downloader().fetch("openml:7")
    assert bundles == [str(tmp_path / "ca.pem")] * len(site.asked)


def test_a_long_download_and_a_long_read_show_signs_of_life(site, monkeypatch):
    heard = {word: threading.Event() for word in ("downloading", "reading")}
    monkeypatch.setattr(download, "NEWS_SECONDS", 0.01)
    monkeypatch.setattr(logging.getLogger("ekm"), "info", lambda _, line: heard[line.split()[0]].set())
    site.replies["/data/7"] = [lambda h: heard["downloading"].wait(30) and h.wfile.write(b"HTTP/1.0 200 OK\r\n\r\nx")]
    monkeypatch.setattr(openml, "as_parquet", lambda *given: heard["reading"].wait(30))
    assert download.Downloader().fetch("openml:7") is True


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
