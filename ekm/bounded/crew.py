"""Threads for tasks that share nothing, so that their results do not depend on how many there are."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from ..solution import Stop
from .monitor import Halt, Monitor

_POLL_SECONDS = 0.05


class Crew:
    """Python handles Ctrl-C only in its main thread, so that one watches the limits and tells the others to stop."""

    def __init__(self, threads: int) -> None:
        self._threads = threads
        self._stop = threading.Event()

    def new_monitor(self) -> Monitor:
        """For use inside a task."""
        return Monitor(self._check)

    def run(self, tasks: Sequence[Callable[[], float]], monitor: Monitor) -> None:
        """Each task returns the work that it did, which counts on ``monitor``."""
        with ThreadPoolExecutor(self._threads) as pool:
            try:
                futures = [pool.submit(task) for task in tasks]
                while wait(futures, timeout=_POLL_SECONDS).not_done:
                    monitor.poll()
            except BaseException:
                self._stop.set()
                raise
        monitor.poll(sum(future.result() for future in futures))

    def _check(self) -> None:
        if self._stop.is_set():
            raise Halt(Stop.INTERRUPT)
