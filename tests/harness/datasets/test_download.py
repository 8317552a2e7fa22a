"""Downloads, against a server on loopback."""

import json
import socket
import threading
from unittest import mock

import pytest
import ucimlrepo.fetch

from ekm.experiments.datasets import download
from ekm.experiments.datasets.dataset import Unavailable
from ekm.experiments.datasets.library import Library
from ekm.experiments.tables.reading import Reading

TABLE = b"x,y\n1,2\n3,4\n5,67\n"


def cut_short(handler):
    handler.wfile.write(b"HTTP/1.0 200 OK\r\nContent-Length: %d\r\n\r\n%s" % (len(TABLE), TABLE[:-2]))


def cut_short_in_chunks(handler):
    handler.wfile.write(b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n8\r\nx,y\n1,2\n\r\n")


def hang_up(handler):
    handler.connection.shutdown(socket.SHUT_RDWR)


@pytest.fixture
def catalogue(tmp_path, server, load):
    entry = f'source = "{server.url}/t.csv"\nshape = [3, 2]\nfingerprint = "{load(TABLE).fingerprint}"\n'
    (tmp_path / "ekm-datasets.toml").write_text(f"[datasets.t]\n{entry}[datasets.u]\n{entry}")


def test_a_download_is_made_once_and_then_serves_offline(server, catalogue):
    server.replies["/t.csv"] = [TABLE]
    with pytest.raises(Unavailable, match="--offline"):
        Library(offline=True).load("t")
    assert Library().load("t").values.tolist() == Library(offline=True).load("t").values.tolist()
    assert Library().load("t").fingerprint_matches
    assert server.asked == ["/t.csv"]


@pytest.mark.parametrize(
    ("reply", "reason"),
    [
        (cut_short, "broke off"),
        (cut_short_in_chunks, "broke off"),
        (hang_up, "closed connection"),
        (TABLE[:12], r"shape \(2, 2\)"),
        (TABLE[:-2], "cut short"),
        (b"", "empty"),
        (b"\n<!DOCTYPE html><html>Sign in</html>", "web page"),
        (b"Too many requests", "no rows"),
        (404, "404"),
        (503, "503"),
    ],
)
def test_a_bad_reply_is_unavailable_and_is_not_cached(server, catalogue, reply, reason):
    server.replies["/t.csv"] = [reply]
    with pytest.raises(Unavailable, match=reason):
        Library().load("t")
    assert Library().locate("t") is None


def test_passing_faults_are_retried_and_lasting_ones_are_not(server, catalogue):
    server.replies["/t.csv"] = [404, 503, cut_short, TABLE]
    with pytest.raises(Unavailable, match="404"):
        Library().load("t")
    assert Library().load("t").fingerprint_matches


def failing_first(monkeypatch, module, name, errors):
    real, left = getattr(module, name), list(errors)

    def flaky(*args, **kwargs):
        if left:
            raise left.pop(0)
        return real(*args, **kwargs)

    monkeypatch.setattr(module, name, flaky)
    return left


@pytest.mark.parametrize("error", [TimeoutError("timed out"), ConnectionResetError("reset by peer")])
def test_one_time_out_or_reset_loses_nothing(server, catalogue, monkeypatch, error):
    server.replies["/t.csv"] = [hang_up, TABLE]
    left = failing_first(monkeypatch, socket.socket, "connect", [error])
    assert Library().load("t").fingerprint_matches and not left


def test_addresses_that_drop_a_connection_in_silence_do_not_lose_the_host(server, catalogue, monkeypatch):
    server.replies["/t.csv"], look_up = [TABLE], socket.getaddrinfo
    monkeypatch.setattr(socket, "getaddrinfo", lambda *arguments: look_up(*arguments) * 5)
    left = failing_first(monkeypatch, socket.socket, "connect", [TimeoutError("timed out")] * 4)
    assert Library().load("t").fingerprint_matches and not left


def test_a_silent_host_is_given_up(server, catalogue, monkeypatch):
    monkeypatch.setattr(download, "READ_SECONDS", 0.2)
    release = threading.Event()
    server.replies["/t.csv"] = [lambda _: release.wait(30)]
    library = Library()
    for name in "tutu":
        with pytest.raises(Unavailable, match="timed out"):
            library.load(name)
    release.set()
    assert len(server.asked) <= 3


def redirect(target):
    return lambda handler: handler.wfile.write(b"HTTP/1.0 302 Found\r\nLocation: %s\r\n\r\n" % target.encode())


@pytest.mark.parametrize(
    ("reply", "reason"),
    [
        (redirect("/bad"), "in a loop"),
        (redirect("http://elsewhere.invalid/t.csv"), "cannot reach elsewhere.invalid"),
        (redirect("gopher://elsewhere.invalid/t.csv"), "cannot download"),
        (lambda h: h.wfile.write(b"HTTP/1.0 200 OK\r\nContent-Encoding: gzip\r\n\r\nplain"), "cannot download"),
    ],
)
def test_a_fault_of_one_address_does_not_condemn_its_host(server, reply, reason):
    server.replies.update({"/bad": [reply], "/t.csv": [TABLE]})
    downloader = download.Downloader()
    with pytest.raises(Unavailable, match=reason):
        downloader.fetch(f"{server.url}/bad")
    assert downloader.fetch(f"{server.url}/t.csv") == TABLE


def test_a_proxy_is_asked_in_place_of_the_host(server, monkeypatch):
    monkeypatch.setenv("http_proxy", server.url)
    server.replies["http://data.invalid/t.csv"] = [TABLE]
    assert download.Downloader().fetch("http://data.invalid/t.csv") == TABLE


@pytest.mark.parametrize("first", [404, b"x,y\n1,2\n", b"x,y\n1,2\n3,4\n5,6\n"], ids=["gone", "short", "other values"])
def test_the_next_source_serves_with_its_own_columns(server, tmp_path, load, first):
    mirror = f'{{ source = "{server.url}/mirror", reading = {{ columns = "2..3", header = false }} }}'
    entry = f'source = ["{server.url}/t.csv", {mirror}]\nshape = [3, 2]\nfingerprint = "{load(TABLE).fingerprint}"'
    (tmp_path / "ekm-datasets.toml").write_text(f"[datasets.t]\n{entry}")
    server.replies.update({"/t.csv": [first], "/mirror": [b"7,5,67\n8,3,4\n9,1,2\n"]})
    assert Library().load("t").values.tolist() == [[5, 67], [3, 4], [1, 2]]
    assert Library(offline=True).load("t").fingerprint_matches
    assert server.asked == ["/t.csv", "/mirror"]


def test_other_values_are_kept_and_flagged_if_no_source_has_better(server, catalogue, cli):
    server.replies["/t.csv"] = [TABLE.replace(b"67", b"68")]
    assert "FINGERPRINT DIFFERS: the data changed, or a corrected reading" in cli("data", "fetch", "t").out


def test_the_message_of_a_missing_set_gives_its_address_and_the_way_out():
    library = Library()
    for name in ("LM", "ABS", "urbangb10", "pmed1", "rl1304"):
        with pytest.raises(Unavailable) as caught:
            library.load(name)
        reason = str(caught.value)
        assert library.shipped[name].address in reason and reason.endswith("--data-dir")


@pytest.mark.parametrize("source", ["http://ann:secret@127.0.0.1/t.csv", "http://127.0.0.1/t.csv?token=secret"])
def test_a_message_gives_away_no_secret_of_an_address(tmp_path, monkeypatch, source):
    (tmp_path / "ekm-datasets.toml").write_text(f'[datasets.t]\nsource = "{source}"')
    monkeypatch.setattr(socket.socket, "connect", mock.Mock(side_effect=ConnectionRefusedError("refused")))
    for offline in (True, False):
        with pytest.raises(Unavailable) as caught:
            Library(offline=offline).load("t")
        assert "secret" not in str(caught.value)


def test_with_no_network_all_missing_sets_cost_a_wait_for_each_host(monkeypatch):
    hosts, release = [], threading.Event()

    def hanging_look_up(host, *args):
        hosts.append(host)
        release.wait(30)
        raise socket.gaierror("no network")

    monkeypatch.setattr(socket, "getaddrinfo", hanging_look_up)
    monkeypatch.setattr(download, "LOOK_UP_SECONDS", 0.2)
    library = Library()
    missing = [name for name in list(library.shipped)[:20] if name not in ("IRIS", "Wine")]
    for name in missing:
        with pytest.raises(Unavailable, match=r"cannot reach .*--data-dir"):
            library.load(name)
    release.set()
    assert (len(missing), len(hosts)) == (18, 2)


def test_a_failed_refresh_keeps_the_cached_copy(server, catalogue, cli):
    server.replies["/t.csv"] = [TABLE, cut_short]
    assert cli("data", "fetch", "T").out == "t: 3 x 2, fingerprint matches\n"
    assert cli("data", "fetch", "t", "--force").code == 1
    assert Library(offline=True).load("t").fingerprint_matches


def test_a_mirror_file_loses_its_last_column(server, tmp_path):
    entry = Library().shipped["HEMI"].model_copy(update={"source": f"{server.url}/hemi", "shape": (2, 7)})
    server.replies["/hemi"] = [b"\xef\xbb\xbf0,1,2,3,4,5,6,7\r1.5,1,1,1,1,1,1,0\r"]
    library = Library()
    library.entries["HEMI"] = entry
    assert library.load("hemi").values.tolist() == [[0, 1, 2, 3, 4, 5, 6], [1.5, 1, 1, 1, 1, 1, 1]]


@pytest.fixture
def uci(server, monkeypatch):
    monkeypatch.setattr(ucimlrepo.fetch, "API_BASE_URL", f"{server.url}/api")
    roles = {"key": "ID", "a  b": "Feature", "c": "Feature", "class": "Target"}
    variables = [{"name": name, "role": role} for name, role in roles.items()]
    reply = {"status": 200, "data": {"data_url": f"{server.url}/7.csv", "variables": variables}}
    server.replies["/api?id=7"] = [json.dumps(reply).encode()]
    server.replies["/7.csv"] = [b"key,a  b,c,class\n1,0.1,2,0\n2,0.3,4,1\n"]
    return server


@pytest.mark.parametrize("name", ["added", "written", "uci:7"])
def test_a_uci_set_brings_its_features_and_its_target(uci, cli, tmp_path, name):
    (tmp_path / "ekm-datasets.toml").write_text('[datasets.written]\nsource = "uci:7"\n')
    assert cli("data", *(["add", name, "uci:7"] if name == "added" else ["fetch", name])).code == 0
    dataset = Library(offline=True).load(name)
    assert (dataset.values.tolist(), dataset.target.tolist()) == ([[0.1, 2], [0.3, 4]], [0, 1])


def test_a_uci_target_that_the_user_lists_stays_a_feature(uci):
    dataset = Library().load("uci:7", Reading(columns="3..4"))
    assert (dataset.values.tolist(), dataset.target) == ([[2, 0], [4, 1]], None)


@pytest.mark.parametrize(
    ("kind", "task", "scored"),
    [("Continuous", "Classification", False), ("Integer", "Regression", False), ("Integer", "Classification", True)],
)
def test_a_uci_target_is_used_only_if_it_holds_classes(uci, kind, task, scored):
    reply = json.loads(uci.replies["/api?id=7"][0])
    reply["data"]["variables"][-1]["type"], reply["data"]["tasks"] = kind, [task]
    uci.replies["/api?id=7"] = [json.dumps(reply).encode()]
    dataset = Library().load("uci:7")
    assert (dataset.values.shape, dataset.target is not None) == ((2, 2), scored)


@pytest.mark.parametrize(
    "reply", [b"{", b"[]", b'{"status": 404}', b'{"status": 200, "data": {"data_url": null}}', b"<html>", 500]
)
def test_a_bad_uci_description_is_a_clear_error(uci, cli, tmp_path, reply):
    uci.replies["/api?id=7"] = [reply]
    result = cli("data", "add", "seven", "uci:7")
    assert (result.code, "uci:7 is unavailable" in result.err) == (2, True)
    assert not (tmp_path / "ekm-datasets.toml").exists()
