"""The job function: it turns a job into a record whatever the solver does, here or on a cluster's worker."""

import signal
import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from dataclasses import replace

from pebble import ProcessExpired

from ekm.offers import Offer
from ekm.runtime.machine import total_memory

from . import provenance, worker
from .job import Job, JobResult, Update, ended
from .record import FINISHED, Outcome, Record, Skip
from .redaction import full_account, public_message
from .sandbox import Sandbox, Watch
from .scoring import scored
from .store import validated

GIB = 2**30
_DEFAULT_MEMORY_SHARE = 0.8
_PREPARE_SECONDS = 900  # a first compilation on a slow machine
_LEAK_BYTES = 128 * 2**20


class Supervisor:
    def __init__(self, sandbox: Sandbox | None = None) -> None:
        self._sandbox = sandbox or Sandbox()
        self._threads: int | None = None  # libraries keep the count that they were loaded with
        self._loaded: set[str] = set()  # the solvers that the worker has run

    def close(self) -> None:
        self._sandbox.close()
        self._loaded.clear()

    def run(self, job: Job, on_update: Callable[[Update], None], cancelled: Callable[[], bool]) -> JobResult:
        # Another experiment's imports must not count against the memory of this one.
        if self._loaded - {solver.name for solver in job.experiment.solvers} or job.threads != self._threads:
            self.close()
        self._threads = job.threads
        self._loaded.add(job.task.solver)
        result = self._attempt(job, on_update, cancelled)
        ran_on = result.record.device or job.device, result.record.backend or ""
        packages = job.built_in.packages(*ran_on) if job.built_in else job.code.packages if job.code else ()
        record = replace(
            result.record,
            machine=result.record.machine or provenance.machine(),
            processor=provenance.processor(),
            versions=provenance.versions(packages) | job.task.versions,
            commit=provenance.commit(),
            debug=job.debug or None,
        )
        return replace(result, record=validated(vars(record)))

    def _attempt(self, job: Job, on_update: Callable[[Update], None], cancelled: Callable[[], bool]) -> JobResult:
        try:
            predicted = self._sandbox.call(worker.prepare, (job,), Watch(_PREPARE_SECONDS, cancelled=cancelled))
        except (TimeoutError, ProcessExpired) as error:
            return JobResult(ended(job.task, Outcome.ERROR, f"while loading the solver, {_death(error)}"))
        if isinstance(predicted, JobResult):
            return predicted
        limit = job.task.time_limit
        if limit is not None and predicted is not None and (needed := max(predicted, job.spent)) >= limit:
            reason = f"predicted to take {needed:.3g} s, over the budget of {limit:g} s; --full runs it"
            result = JobResult(ended(job.task, Skip.OVER_BUDGET, reason))
        else:
            result = self._execute(job, on_update, cancelled)
        return replace(result, record=replace(result.record, predicted_seconds=predicted))

    def _execute(self, job: Job, on_update: Callable[[Update], None], cancelled: Callable[[], bool]) -> JobResult:
        gib = job.experiment.memory_limit_gib
        cap = gib * GIB if gib else _DEFAULT_MEMORY_SHARE * total_memory()
        over_cap = f"passed the memory cap of {cap / GIB:.3g} GiB"
        started = time.perf_counter()
        last_offers: list[Offer] = []  # of a worker that is about to be killed

        def on_message(message: Update | tuple[Offer, ...]) -> None:
            if isinstance(message, Update):
                on_update(message)
            else:
                last_offers.extend(message)

        try:
            watch = Watch(job.hard_limit, cap, on_message, cancelled)
            result, leaked = self._sandbox.call(worker.execute, (job,), watch)
        except Exception as error:
            if job.debug or isinstance(error, CancelledError):
                raise
            detail = None
            if isinstance(error, TimeoutError):
                record = ended(job.task, Outcome.TIMEOUT, f"killed at the limit of {job.task.time_limit:g} s")
            elif isinstance(error, MemoryError):
                record = ended(job.task, Outcome.OUT_OF_MEMORY, over_cap)
            else:
                record = ended(job.task, Outcome.ERROR, _death(error))
                detail = None if isinstance(error, ProcessExpired) else full_account(error)
            seconds = round(job.spent + time.perf_counter() - started, 3)
            record = replace(record, seconds=seconds, peak_memory_bytes=self._sandbox.peak_bytes or None)
            return JobResult(_scored(record, job, last_offers), detail=detail)

        peak = max(result.record.peak_memory_bytes or 0, self._sandbox.peak_bytes)
        record = _scored(replace(result.record, peak_memory_bytes=peak), job, result.offers)
        if peak > cap and not job.debug:  # between two samples
            record = ended(record, Outcome.OUT_OF_MEMORY, over_cap)
        if leaked > _LEAK_BYTES or record.status in (Outcome.ERROR, Outcome.OUT_OF_MEMORY):
            self.close()
        return replace(result, record=record, offers=())


def _scored(record: Record, job: Job, offers: Sequence[Offer]) -> Record:
    assert job.data is not None
    try:
        return scored(record, job.data, offers if record.status in (*FINISHED, Outcome.TIMEOUT) else ())
    except (TypeError, ValueError) as error:  # an offer holds whatever its solver put there
        if job.debug or not offers:
            raise
        return ended(job.task, Outcome.ERROR, public_message(error) or "an offer's bound is no number")


def _death(error: Exception) -> str:
    if not isinstance(error, ProcessExpired):
        return f"the worker failed with {type(error).__name__}"
    if error.exitcode < 0:
        return f"the worker died of signal {-error.exitcode} ({signal.strsignal(-error.exitcode)})"
    return f"the worker exited with code {error.exitcode}"
