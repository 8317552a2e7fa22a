"""Dask: connecting to a scheduler, and running the usual job function on its workers."""

import logging
import multiprocessing
import pickle
import threading
import uuid
from collections.abc import Iterator
from concurrent.futures import Executor, Future
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from queue import SimpleQueue
from typing import Any

from ekm.runtime.machine import cores
from ekm.runtime.optional import require

from .backend import Backend
from .job import Job, JobResult, Update
from .sandbox import ctrl_c_held
from .supervisor import Supervisor

log = logging.getLogger("ekm")

_CONNECT_SECONDS = 5

# On a Dask worker: a supervisor for each run that uses it, and one job at a time.
_supervisors: dict[str, Supervisor] = {}
_turn = threading.Lock()


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client of the scheduler at ``address``. ``"local"`` starts a one-thread worker for each core, on loopback."""
    distributed = require("distributed", extra="dask")
    with ExitStack() as stack:
        target = address
        if address == "local":
            with ctrl_c_held():
                cluster = distributed.LocalCluster(
                    n_workers=cores(),
                    threads_per_worker=1,
                    host="127.0.0.1",
                    dashboard_address=None,
                    # Dask serves HTTP even without a dashboard, by default on a fixed port.
                    scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                    memory_limit=0,
                    silence_logs=logging.ERROR,
                )
                target = stack.enter_context(cluster)
        try:
            client = stack.enter_context(distributed.Client(target, timeout=_CONNECT_SECONDS, set_as_default=False))
        except (OSError, ValueError) as error:
            raise ValueError(
                f'no Dask scheduler answers at "{address}"; check the address (tcp://HOST:PORT), '
                "or use --scheduler local"
            ) from error
        if not client.nthreads():
            log.warning("the scheduler has no workers yet; waiting for one")
            client.wait_for_workers(1)
        yield client


@contextmanager
def executor(address: str) -> Iterator[Executor]:
    """For ``ekm.solve(..., executor=...)``."""
    with connect(address) as client:
        pool = client.get_executor(pure=False)
        try:
            yield pool
        finally:
            pool.shutdown(wait=False)


@contextmanager
def on_cluster(address: str) -> Iterator[Backend]:
    inbox: SimpleQueue[Update | Future[JobResult]] = SimpleQueue()
    run = f"ekm-{uuid.uuid4().hex}"
    with connect(address) as client:
        # Dask's events hold only plain values, and a search's ranks may pass 64 bits.
        client.subscribe_topic(run, lambda event: inbox.put(pickle.loads(event[1])))
        pool = client.get_executor(pure=False)

        def check() -> None:
            if client.status != "running":
                raise ConnectionError(f'the scheduler at "{address}" has gone; the same command resumes the run')

        def submit(job: Job) -> Future[JobResult]:
            check()
            future: Future[JobResult] = pool.submit(_run_job, job, run)
            return future

        def capacity() -> int:
            check()
            return max(1, len(client.nthreads()))

        try:
            yield Backend(submit, capacity, inbox)
        finally:
            with suppress(OSError):  # the scheduler has gone
                pool.shutdown(wait=False)
                if client.status == "running":
                    client.run(_end_run, run, on_error="ignore")


def _run_job(job: Job, run: str) -> JobResult:
    import distributed

    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    multiprocessing.current_process().daemon = False  # Dask's workers are daemons, which may have no children
    with _turn:
        for other in [name for name in _supervisors if name != run]:
            _supervisors.pop(other).close()
        supervisor = _supervisors.setdefault(run, Supervisor())
        return supervisor.run(
            replace(job, threads=job.threads or worker.state.nthreads),
            lambda update: worker.log_event(run, pickle.dumps(update)),
            lambda: task.state == "cancelled",
        )


def _end_run(run: str) -> None:
    # This runs on the worker's event loop and must not wait. A job that holds the turn is being cancelled, which
    # ends its process too.
    if _turn.acquire(blocking=False):
        try:
            if supervisor := _supervisors.pop(run, None):
                supervisor.close()
        finally:
            _turn.release()
