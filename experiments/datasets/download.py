"""Downloads that give up quickly and never pass off a broken reply as data."""

import http.client
import json
import os
import socket
import ssl
import threading
import time
import urllib.error
import urllib.parse
import urllib.request
from contextlib import suppress
from pathlib import Path

from ..tables.unpack import read_limited
from ..text import quoted
from .dataset import Unavailable

CONNECT_SECONDS = 4.0
READ_SECONDS = 15.0
PAUSES = (0.25, 0.75)  # before the second and the third attempt


class _Transient(Unavailable):
    """A fault that another attempt may not meet."""


def cache_folder() -> Path:
    from platformdirs import user_cache_path

    chosen = os.environ.get("EKM_CACHE_DIR")
    return (Path(chosen).expanduser() if chosen else user_cache_path("ekm")) / "datasets"


class Downloader:
    """Remembers the hosts that did not answer, so that many sets share one wait."""

    def __init__(self) -> None:
        self._dead: dict[str, str] = {}

    def fetch(self, source: str) -> bytes:
        return self._get(self.uci_metadata(source)[0] if source.lower().startswith("uci:") else source)

    def uci_metadata(self, source: str) -> tuple[str, list[str]]:
        """The address of a UCI set's table, and its columns that are not features."""
        # fetch_ucirepo makes these same two requests, but with no time-out and no check for a truncated table.
        import ucimlrepo.fetch

        number = source[len("uci:") :].strip()
        if not (number.isascii() and number.isdigit()):
            raise ValueError(f"{quoted(source)} needs the set's number in the UCI repository, as in uci:53")
        raw = self._get(f"{ucimlrepo.fetch.API_BASE_URL}?id={int(number)}")
        try:
            reply = json.loads(raw)
            if reply["status"] != 200 or not reply["data"]["data_url"]:
                raise Unavailable(f"the UCI repository serves no table for {source}; use the URL of its data file")
            variables = reply["data"].get("variables") or []
            return str(reply["data"]["data_url"]), [str(v["name"]) for v in variables if v["role"] != "Feature"]
        except (ValueError, KeyError, TypeError):
            raise Unavailable(f"the UCI repository's description of {source} is not in the expected form") from None

    def _get(self, url: str) -> bytes:
        parts = urllib.parse.urlsplit(url)
        if parts.scheme not in ("http", "https") or not parts.hostname:
            raise Unavailable(f"{quoted(url)} is not an http or https address")
        host = parts.netloc.rpartition("@")[2]
        if host not in self._dead:
            try:
                _probe(parts)
                for pause in PAUSES:
                    with suppress(_Transient):
                        return _attempt(url, host)
                    time.sleep(pause)
                return _attempt(url, host)
            except OSError as error:
                self._dead[host] = str(getattr(error, "reason", None) or error)
        raise Unavailable(f"cannot reach {host} ({self._dead[host]})")


def _probe(parts: urllib.parse.SplitResult) -> None:
    """Connect once, on a thread, because no socket time-out covers the look-up of a name."""
    if parts.scheme in urllib.request.getproxies() and not urllib.request.proxy_bypass(parts.netloc):
        return
    address = (parts.hostname, parts.port or (443 if parts.scheme == "https" else 80))
    outcome: list[OSError | None] = []

    def connect() -> None:
        try:
            socket.create_connection(address, CONNECT_SECONDS / 2).close()  # leaves time for a second address
            outcome.append(None)
        except OSError as error:
            outcome.append(error)

    thread = threading.Thread(target=connect, daemon=True)
    thread.start()
    thread.join(CONNECT_SECONDS)
    if fault := outcome[0] if outcome else TimeoutError("timed out"):
        raise fault


def _attempt(url: str, host: str) -> bytes:
    import certifi

    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())  # some Python builds come with no certificates
    request = urllib.request.Request(urllib.parse.quote(url, safe="%/:?&=@#+,;[]"), headers={"User-Agent": "ekm"})
    try:
        with urllib.request.urlopen(request, timeout=READ_SECONDS, context=context) as reply:
            raw = read_limited(reply, f"the reply from {host}")
            cut_short = bool(reply.length)  # the bytes still owed of the promised length
    except urllib.error.HTTPError as error:
        error.close()
        kind = _Transient if error.code >= 500 or error.code in (408, 429) else Unavailable
        raise kind(f"{host} answered with HTTP error {error.code}") from None
    except (http.client.HTTPException, ConnectionError):
        raise _Transient(f"{host} broke off its reply") from None
    if cut_short:
        raise _Transient(f"{host} broke off its reply")
    if not raw.strip():
        raise _Transient(f"{host} sent an empty reply")
    if raw[:200].lstrip(b"\xef\xbb\xbf \t\r\n").lower().startswith((b"<!", b"<html", b"<head", b"<body", b"<?xml")):
        raise Unavailable(f"{host} sent a web page, not data; use the address of the raw file")
    return raw
