import http.server
import socket
import threading
from types import SimpleNamespace

import pytest

from ekm.experiments.cli.main import main
from ekm.experiments.datasets import download
from ekm.experiments.tables.reader import read
from ekm.experiments.tables.reading import Reading


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """An empty folder and cache, and no name look-up beyond loopback."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("EKM_CACHE_DIR", str(tmp_path / "cache"))
    for name in ("EKM_DATA_DIR", "http_proxy", "https_proxy", "HTTP_PROXY", "HTTPS_PROXY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(download, "BACKOFF_SECONDS", 0)
    look_up = socket.getaddrinfo

    def loopback_only(host, *args, **kwargs):
        if host != "127.0.0.1":
            raise socket.gaierror("no network in tests")
        return look_up(host, *args, **kwargs)

    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)


@pytest.fixture
def load():
    def load(content, name="t.csv", **options):
        return read(content.encode() if isinstance(content, str) else content, name, Reading(**options)).dataset

    return load


@pytest.fixture
def cli(capsys):
    def cli(*words):
        code = main([str(word) for word in words])
        return SimpleNamespace(code=code, **capsys.readouterr()._asdict())

    return cli


@pytest.fixture
def server():
    """``server.replies[path]`` is a list of replies, of which the last repeats: bytes, a status or a function."""
    replies, asked = {}, []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            queue = replies.get(self.path, [404])
            reply = queue.pop(0) if len(queue) > 1 else queue[0]
            if isinstance(reply, int):
                self.send_error(reply)
            elif callable(reply):
                reply(self)
            else:
                self.send_response(200)
                self.send_header("Content-Length", str(len(reply)))
                self.end_headers()
                self.wfile.write(reply)

        def log_message(self, *args):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as httpd:
        threading.Thread(target=httpd.serve_forever, args=(0.01,), daemon=True).start()
        yield SimpleNamespace(url=f"http://127.0.0.1:{httpd.server_port}", replies=replies, asked=asked)
        httpd.shutdown()
