"""A reusable worker process under a hard time limit and a cap on resident memory."""

import contextlib
import copy
import faulthandler
import logging
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, wait
from dataclasses import dataclass
from itertools import count
from multiprocessing import resource_tracker
from typing import Any, TypeVar

import psutil
from pebble import ProcessExpired, ProcessPool

T = TypeVar("T")

_POLL_SECONDS = 0.05
_POLLS_PER_SEARCH = 10  # finding child processes reads the whole process table, which would disturb timings

_send: Callable[[object], None]  # in the worker: its line to the supervisor
_sending = threading.Lock()


@dataclass(frozen=True)
class Watch:
    """The limits of one call, and the supervisor's ears while it lasts."""

    seconds: float | None = None
    memory_bytes: float = float("inf")
    on_message: Callable[[Any], None] = lambda message: None
    cancelled: Callable[[], bool] = lambda: False


class Sandbox:
    """Runs one call at a time. A call that fails takes the worker with it, and the next gets a new one."""

    def __init__(self) -> None:
        self._pool: ProcessPool | None = None
        self._family: list[psutil.Process] = []  # the worker, then its descendants
        self.peak_bytes = 0  # the most that was seen during the last call

    def call(self, function: Callable[..., T], args: tuple[Any, ...], watch: Watch) -> T:
        """Raises ``TimeoutError``, ``MemoryError``, ``pebble.ProcessExpired`` or ``CancelledError``."""
        self.peak_bytes = 0
        if self._pool and self._worker.exitcode is not None:  # a thread that an earlier call left has ended it
            self.close()
        try:
            pool = self._pool or self._start()
            future = pool.schedule(function, args, timeout=watch.seconds)
            for poll in count(1):
                done = wait([future], _POLL_SECONDS).done
                while not (done and future.exception()) and self._inbox.poll():
                    watch.on_message(self._inbox.recv())
                if done:
                    break
                if self._worker.exitcode == 0:  # pebble reports only the other codes
                    raise ProcessExpired("Abnormal termination", code=0)  # type: ignore[no-untyped-call]
                if watch.cancelled():
                    raise CancelledError
                if self._resident(search=poll % _POLLS_PER_SEARCH == 0) > watch.memory_bytes:
                    raise MemoryError
            return future.result()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """End the worker and all that it started."""
        pool, self._pool = self._pool, None
        if pool is None:
            return
        pool.stop()  # type: ignore[no-untyped-call]
        if self._family:
            self._resident(search=True)
            if sys.platform != "win32":
                with contextlib.suppress(OSError):
                    os.killpg(self._family[0].pid, signal.SIGKILL)
        for process in self._family:
            with contextlib.suppress(psutil.Error):
                process.kill()
        self._family = []
        pool.join()

    def _start(self) -> ProcessPool:
        # Forking is unsafe once numba or torch has started threads.
        context = multiprocessing.get_context("spawn")
        self._inbox, outbox = context.Pipe(duplex=False)
        self._pool = ProcessPool(1, initializer=_settle_in, initargs=(outbox,), context=context)
        with ctrl_c_held():
            pid = self._pool.schedule(os.getpid)
        self._family = [psutil.Process(pid.result())]
        (self._worker,) = (child for child in multiprocessing.active_children() if child.pid == pid.result())
        return self._pool

    def _resident(self, search: bool) -> int:
        total = 0
        if search:
            with contextlib.suppress(psutil.Error):
                self._family[1:] = self._family[0].children(recursive=True)
        for process in self._family:
            with contextlib.suppress(psutil.Error):
                total += process.memory_info().rss
        self.peak_bytes = max(self.peak_bytes, total)
        return total


class NoSandbox(Sandbox):
    """Makes each call right here, with no limits."""

    def call(self, function: Callable[..., T], args: tuple[Any, ...], watch: Watch) -> T:
        global _send
        _send = watch.on_message
        return function(*copy.deepcopy(args))


@contextlib.contextmanager
def ctrl_c_held() -> Iterator[None]:
    """A worker inherits the mask, so that Ctrl-C cannot reach it while it is still importing."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # its first start would clear the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def tell_supervisor(message: object) -> None:
    """From inside the worker, reach ``Watch.on_message``."""
    with _sending:
        _send(message)


def _settle_in(pipe: Any) -> None:
    global _send
    _send = pipe.send
    faulthandler.enable()  # a crash in native code shows the lines of Python that led to it
    os.dup2(2, 1)  # standard output is for results, not for a solver's chatter
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # a Python handler would never run in hung native code
    logger = logging.getLogger("ekm")
    logger.setLevel(logging.INFO)
    logger.addHandler(logging.StreamHandler())
    _die_with_parent()


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    if sys.platform == "win32":

        def follow() -> None:
            parent.join()
            os._exit(1)

        threading.Thread(target=follow, daemon=True).start()
    else:
        # A thread cannot act while native code holds the GIL. So a shell waits for the parent's end of a pipe to
        # close, then kills this process group, which also holds whatever the solver has started.
        os.setsid()
        subprocess.Popen(["/bin/sh", "-c", "read -r line; kill -s KILL 0"], stdin=parent.sentinel)
