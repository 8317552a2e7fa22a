"""Where jobs run. The cluster's counterpart is in ``cluster.py``."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from queue import SimpleQueue

from .job import Job, JobResult, Update
from .sandbox import NoSandbox
from .supervisor import Supervisor


@dataclass(frozen=True)
class Backend:
    submit: Callable[[Job], Future[JobResult]]
    capacity: Callable[[], int]  # how many jobs can run at once
    inbox: SimpleQueue[Update | Future[JobResult]]  # updates arrive here; the runner adds finished futures


@contextmanager
def this_machine() -> Iterator[Backend]:
    """One job at a time, so that jobs do not disturb each other's timings."""
    inbox: SimpleQueue[Update | Future[JobResult]] = SimpleQueue()
    supervisor, stop, thread = Supervisor(), threading.Event(), ThreadPoolExecutor(1)
    try:
        yield Backend(lambda job: thread.submit(supervisor.run, job, inbox.put, stop.is_set), lambda: 1, inbox)
    finally:
        stop.set()
        thread.shutdown(cancel_futures=True)
        supervisor.close()


@contextmanager
def this_thread() -> Iterator[Backend]:
    """For debuggers: a job runs as it is submitted, and what it raises reaches the caller."""
    inbox: SimpleQueue[Update | Future[JobResult]] = SimpleQueue()
    supervisor = Supervisor(NoSandbox())

    def submit(job: Job) -> Future[JobResult]:
        future: Future[JobResult] = Future()
        future.set_result(supervisor.run(job, inbox.put, lambda: False))
        return future

    yield Backend(submit, lambda: 1, inbox)
