"""Downloads that give up quickly and never pass off a broken reply as data."""

import io
import logging
import socket
import ssl
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from ..tables.unpack import check_size
from ..text import quoted, terminal
from . import openml, uci
from .dataset import Unavailable

if TYPE_CHECKING:
    import requests

log = logging.getLogger("ekm")

LOOK_UP_SECONDS = 3.0
CONNECT_SECONDS = 1.5  # for each of a host's addresses
READ_SECONDS = 10.0
BACKOFF_SECONDS = 0.25
NEWS_SECONDS = 4.0  # between two signs of life


class Downloader:
    """Remembers the hosts that did not answer, so that many sets share one wait."""

    def __init__(self) -> None:
        self._given_up: dict[str, str] = {}  # each such host, with the reason
        self._descriptions: dict[str, uci.Description] = {}

    def fetch(self, source: str) -> bytes:
        if source.lower().startswith(openml.PREFIX):
            about_set, about_columns = map(self._get, openml.description_addresses(source))
            described = openml.parse(about_set, about_columns, source)
            raw = self._get(described.file_address, openml.SILENT_SECONDS)
            with _signs_of_life(lambda: f"reading the {len(raw) / 1e6:,.0f} MB of {source}"):
                return openml.as_parquet(raw, described, source)
        return self._get(self.describe(source).table_address if source.lower().startswith(uci.PREFIX) else source)

    def describe(self, source: str) -> uci.Description:
        if source not in self._descriptions:
            self._descriptions[source] = uci.parse(self._get(uci.description_address(source)), source)
        return self._descriptions[source]

    @cached_property
    def _session(self) -> "requests.Session":
        import requests
        from urllib3 import Retry

        passing = [408, 429, *range(500, 600)]
        retry = Retry(2, 1, other=1, status_forcelist=passing, raise_on_status=False, backoff_factor=BACKOFF_SECONDS)
        session = requests.Session()
        session.verify = ssl.get_default_verify_paths().cafile or True  # the system's authorities, if it has any
        for scheme in ("http://", "https://"):
            session.mount(
                scheme, requests.adapters.HTTPAdapter(max_retries=retry.new(respect_retry_after_header=False))
            )
        return session

    def _get(self, url: str, read_seconds: float | None = None) -> bytes:
        import requests

        parts = urlsplit(url)
        if parts.scheme not in ("http", "https") or not parts.hostname:
            raise Unavailable(f"{quoted(url)} is not an http or https address")
        host, timeout = _host(url), (CONNECT_SECONDS, read_seconds or READ_SECONDS)
        if host not in self._given_up:
            try:
                if not requests.utils.get_environ_proxies(url).get(parts.scheme):
                    _wait_for_look_up(parts.hostname)
                with suppress(requests.exceptions.ChunkedEncodingError):  # the library retries only up to the body
                    return self._body(url, timeout)
                return self._body(url, timeout)
            except requests.exceptions.ChunkedEncodingError:
                raise Unavailable(f"{host} broke off its reply") from None
            except requests.TooManyRedirects:
                raise Unavailable(f"{host} redirects this address in a loop") from None
            except (requests.ConnectionError, requests.Timeout, TimeoutError) as error:
                request = getattr(error, "request", None)
                if request is None and not isinstance(error, TimeoutError):  # the host did answer
                    raise Unavailable(f"{host} broke off its reply ({_first_cause(error)})") from None
                host = _host(request.url) if request else host  # another one, after a redirect
                self._given_up[host] = _first_cause(error)
            except OSError as error:  # a fault of this address, and not of its host
                raise Unavailable(f"cannot download from {host} ({_first_cause(error)})") from None
        raise Unavailable(f"cannot reach {host} ({self._given_up[host]})")

    def _body(self, url: str, timeout: tuple[float, float]) -> bytes:
        content, host = io.BytesIO(), _host(url)
        with (
            _signs_of_life(lambda: f"downloading from {host}: {content.tell() / 1e6:,.1f} MB"),
            self._session.get(url, timeout=timeout, stream=True) as reply,
        ):
            if not reply.ok:
                raise Unavailable(f"{host} answered with HTTP error {reply.status_code}")
            for block in reply.iter_content(1 << 16):
                content.write(block)
                check_size(content.tell(), f"the reply from {host}")
        raw = content.getvalue()
        if not raw.strip():
            raise Unavailable(f"{host} sent an empty reply")
        if raw[:200].lstrip(b"\xef\xbb\xbf \t\r\n").lower().startswith((b"<!", b"<html", b"<head", b"<body", b"<?xml")):
            raise Unavailable(f"{host} sent a web page, not data; use the address of the raw file")
        return raw


def _host(url: str) -> str:
    return urlsplit(url).netloc.rpartition("@")[2]


@contextmanager
def _signs_of_life(doing: Callable[[], str]) -> Iterator[None]:
    """A quick block says nothing."""
    started, ended = time.monotonic(), threading.Event()

    def tell() -> None:
        while not ended.wait(NEWS_SECONDS):
            log.info("%s", terminal(f"{doing()} ({time.monotonic() - started:.0f} s)"))

    threading.Thread(target=tell, daemon=True).start()
    try:
        yield
    finally:
        ended.set()


def _wait_for_look_up(name: str) -> None:
    """No socket's time-out covers the look-up of a name, which can hang where there is no network."""

    def look_up() -> None:
        with suppress(OSError):  # the request will meet the same fault, and retry it
            socket.getaddrinfo(name, None)

    thread = threading.Thread(target=look_up, daemon=True)
    thread.start()
    thread.join(LOOK_UP_SECONDS)
    if thread.is_alive():
        raise TimeoutError("the look-up of its name timed out")


def _first_cause(error: BaseException) -> str:
    """The errors around it repeat the address, which may hold a secret."""
    while cause := error.__cause__ or error.__context__:
        error = cause
    return str(error) if "/" not in str(error) else type(error).__name__
