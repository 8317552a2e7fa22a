"""Threads for tasks that share nothing, so that their results do not depend on how many there are."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait

from ..solution import Stop
from .monitor import Halt, Monitor

Task = Callable[[], float]  # it returns the work that it did

_POLL_SECONDS = 0.05


class Workers:
    """Python handles Ctrl-C only in its main thread, so that one watches the limits and tells the others to stop."""

    def __init__(self, threads: int) -> None:
        self._threads = threads
        self._pool = ThreadPoolExecutor(threads)
        self._stop = threading.Event()
        self._expected_work = 0.0  # of the next task in the background

    def new_monitor(self) -> Monitor:
        """For use inside a task."""
        return Monitor(self._check)

    def run(self, tasks: Sequence[Task], monitor: Monitor) -> Iterator[None]:
        """Run the tasks now, count their work on ``monitor``, and end the turn."""
        monitor.poll(self._finish([self._pool.submit(task) for task in tasks], monitor))
        yield

    def run_in_background(self, tasks: Sequence[Task], monitor: Monitor) -> Iterator[None]:
        """The same, but beside a single task the other strands take turns, for as much work as the last one took."""
        if len(tasks) > 1:
            yield from self.run(tasks, monitor)
            return
        futures = [self._pool.submit(task) for task in tasks] if self._threads > 1 else []
        advance = self._expected_work
        monitor.poll(advance)
        yield
        self._expected_work = self._finish(futures or [self._pool.submit(task) for task in tasks], monitor)
        monitor.poll(self._expected_work - advance)

    def stop(self) -> None:
        """Stop all tasks, and wait until they have."""
        self._stop.set()
        self._pool.shutdown(cancel_futures=True)

    def _finish(self, futures: list[Future[float]], monitor: Monitor) -> float:
        while wait(futures, timeout=_POLL_SECONDS).not_done:
            monitor.poll()
        return sum(future.result() for future in futures)

    def _check(self) -> None:
        if self._stop.is_set():
            raise Halt(Stop.INTERRUPT)
