"""Downloads that give up quickly and never pass off a broken reply as data."""

import http.client
import socket
import ssl
import threading
import time
import urllib.error
import urllib.parse
import urllib.request
from contextlib import suppress
from dataclasses import dataclass

from ..tables.unpack import read_limited
from ..text import quoted
from . import uci
from .cache import cache_folder as cache_folder
from .dataset import Unavailable

CONNECT_SECONDS = 3.0
READ_SECONDS = 10.0
PAUSES = (0.25, 0.75)  # before the second and the third attempt
MOST_FAULTS = 4  # in a row, so that a host whose first file fails every attempt is still asked for a second


class _Transient(Unavailable):
    """A fault that another attempt may not meet."""


@dataclass
class _Host:
    name: str
    connected: bool = False
    faults: int = 0  # time-outs and failed connections since its last reply
    given_up: str | None = None  # why


class Downloader:
    """Remembers the hosts that did not answer, so that many sets share one wait."""

    def __init__(self) -> None:
        self._hosts: dict[tuple[str, str], _Host] = {}
        self._descriptions: dict[str, uci.Description] = {}

    def fetch(self, source: str) -> bytes:
        return self._get(self.describe(source).table_address if source.lower().startswith(uci.PREFIX) else source)

    def describe(self, source: str) -> uci.Description:
        if source not in self._descriptions:
            self._descriptions[source] = uci.parse(self._get(uci.description_address(source)), source)
        return self._descriptions[source]

    def uci_metadata(self, source: str) -> tuple[str, list[str]]:
        """The address of a UCI set's table, and its columns that are not features."""
        return self.describe(source).table_address, self.describe(source).not_features

    def _get(self, url: str) -> bytes:
        parts = urllib.parse.urlsplit(url)
        if parts.scheme not in ("http", "https") or not parts.hostname:
            raise Unavailable(f"{quoted(url)} is not an http or https address")
        name = parts.netloc.rpartition("@")[2]
        host = self._hosts.setdefault((parts.scheme, name), _Host(name))
        if not host.connected and not host.given_up:
            self._connect(host, _first_hop(parts))
        for pause in PAUSES:
            with suppress(_Transient):
                return _ask(host, url)
            time.sleep(pause)
        return _ask(host, url)

    def _connect(self, host: _Host, address: tuple[str | None, int]) -> None:
        """A fault gets a second try, unless the other hosts show that this machine has no network."""
        hosts = self._hosts.values()
        no_network = any(other.given_up for other in hosts) and not any(other.connected for other in hosts)
        fault = _probe(address)
        if fault and not no_network:
            time.sleep(PAUSES[0])
            fault = _probe(address)
        host.connected, host.given_up = fault is None, None if fault is None else str(fault)


def _first_hop(parts: urllib.parse.SplitResult) -> tuple[str | None, int]:
    proxy = urllib.request.getproxies().get(parts.scheme)
    if proxy and not urllib.request.proxy_bypass(parts.netloc):
        parts = urllib.parse.urlsplit(proxy if "://" in proxy else f"{parts.scheme}://{proxy}")
    return parts.hostname, parts.port or (443 if parts.scheme == "https" else 80)


def _probe(address: tuple[str | None, int]) -> OSError | None:
    """Connect once, on a thread, because no socket time-out covers the look-up of a name."""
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
    return outcome[0] if outcome else TimeoutError("timed out")


def _ask(host: _Host, url: str) -> bytes:
    if host.given_up:
        raise Unavailable(f"cannot reach {host.name} ({host.given_up})")
    faults, host.faults = host.faults, 0
    try:
        return _attempt(url, host.name)
    except OSError as error:
        cause = error.reason if isinstance(error, urllib.error.URLError) else error
        host.faults = faults + 1
        if host.faults >= MOST_FAULTS or isinstance(cause, ssl.SSLCertVerificationError):
            host.given_up = str(cause)
        kind = Unavailable if host.given_up else _Transient
        raise kind(f"cannot reach {host.name} ({cause})") from None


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
