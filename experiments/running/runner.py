"""Runs a plan into a folder: decides what is left to do, hands it out, and writes what comes back."""

import logging
import math
import time
from collections.abc import Iterator
from concurrent.futures import Future
from dataclasses import dataclass, replace
from operator import attrgetter
from queue import Empty

from tqdm.contrib.logging import logging_redirect_tqdm

from ..text import CORRECTED_READING, terminal
from .backend import Backend
from .folder import Folder
from .job import Checkpoint, Job, JobResult, Update, ended
from .plan import Plan
from .progress import LEAST_LOG_SECONDS, RunProgress
from .record import FINISHED, Outcome, Record, Skip, Task
from .redaction import Account
from .scoring import brought_up_to_date
from .store import standing

log = logging.getLogger("ekm")

_CHECKPOINT_SECONDS = 2.0
_setting = attrgetter("experiment", "dataset", "label", "seed", "options")


def is_settled(record: Record, time_limit: float | None) -> bool:
    """Whether an earlier record answers its job, now that the limit is ``time_limit``."""
    if record.status in (Outcome.TIMEOUT, Outcome.SKIPPED):
        return (time_limit or math.inf) <= (record.time_limit or math.inf)
    if record.budgeted and record.may_differ_under(time_limit):
        return False
    return record.status in FINISHED


@dataclass
class _Running:
    job: Job
    rest: Iterator[Job]  # of its chain
    saved_at: float
    unsaved: Checkpoint | None = None


class Runner:
    def __init__(self, plan: Plan, folder: Folder, backend: Backend, redo: bool = False) -> None:
        self._plan, self._folder, self._backend, self._redo = plan, folder, backend, redo
        history = folder.history()
        self._last = {record.job: record for record in history}
        self._standing = {record.job: record for record in standing(history)}
        self._sets_seen: set[tuple[str, str]] = set()
        self._running: dict[Future[JobResult], _Running] = {}
        self._progress = RunProgress(plan.size(), plan.debug)
        self.records: list[Record] = []  # one for each job of the plan, with the whole text of any error
        self.kept = 0  # how many of them come from earlier runs

    def run(self) -> None:
        try:
            with logging_redirect_tqdm([log]):
                for chain in self._plan.chains():
                    self._advance(chain, None)
                    while self._running and len(self._running) >= self._backend.capacity():
                        self._receive()
                while self._running:
                    self._receive()
        finally:
            self._progress.close()
            for running in self._running.values():
                self._save_checkpoint(running)

    def _advance(self, chain: Iterator[Job], previous: Record | None) -> None:
        """Start the chain's next job that needs running. After a time-out, the rest of a chain is skipped."""
        timed_out = None
        for job in chain:
            self._meet_set(job)
            if timed_out is None and previous is not None and previous.status is Outcome.TIMEOUT and not previous.debug:
                timed_out = previous
            if previous := self._earlier(job):
                self.kept += 1
                self._note(previous, write=self._standing.get(previous.job) is not previous)
            elif job.failure:
                self._note(ended(job.task, job.failure.how, job.failure.reason), job.failure.detail)
            elif timed_out is not None and not (job.built_in and job.built_in.predict):  # a prediction knows better
                cause = f"seed {timed_out.seed}" if timed_out.dataset == job.task.dataset else f"N = {timed_out.n}"
                self._note(ended(job.task, Skip.AFTER_TIMEOUT, f"{cause} timed out at {timed_out.time_limit:g} s"))
            else:
                self._submit(job, chain)
                return

    def _meet_set(self, job: Job) -> None:
        """Once for each set, hold its earlier records against what it is now, also those that this run leaves out."""
        place = job.task.experiment, job.task.dataset
        if job.failure or place in self._sets_seen:
            return
        self._sets_seen.add(place)
        earlier = [old for old in self._standing.values() if (old.experiment, old.dataset) == place]
        if any(old.data_hash not in (None, job.task.data_hash) for old in earlier):
            news = f"{job.task.dataset}: the folder's records are of other values, and no longer count"
            log.warning("%s", terminal(f"{news}: {CORRECTED_READING}"))
        for old in earlier:
            new = brought_up_to_date(old, job) if old.data_hash == job.task.data_hash else None
            if new is not None and new is not old:
                self._folder.append(new)
                self._last[new.job] = self._standing[new.job] = new

    def _earlier(self, job: Job) -> Record | None:
        new = job.task
        if job.failure is None:
            old = self._last.get(new.job)
            if self._redo or old is None or old.debug or not is_settled(old, new.time_limit):
                return None
            if job.code and old.late_imports and not job.code.still_has(old.late_imports):
                return None
            return brought_up_to_date(old, job)
        if job.failure.how is not Outcome.UNAVAILABLE:
            return None
        # Results outlive their data: a set that is out of reach today keeps the records it has.
        for old in self._standing.values():
            if _setting(old) == _setting(new) and new.k in (None, old.k) and is_settled(old, old.time_limit):
                return old
        return None

    def _submit(self, job: Job, rest: Iterator[Job]) -> None:
        if self._redo:
            self._folder.drop_checkpoint(job.task.job)
        elif job.built_in and job.built_in.resumable:
            job = replace(job, checkpoint=self._folder.load_checkpoint(job.task.job))
        self._progress.show(_title(job.task))
        future = self._backend.submit(job)
        self._running[future] = _Running(job, rest, time.monotonic())
        future.add_done_callback(self._backend.inbox.put)

    def _receive(self) -> None:
        try:
            event = self._backend.inbox.get(timeout=LEAST_LOG_SECONDS)
        except Empty:
            self._progress.log_if_due()
            return
        if isinstance(event, Update):
            for running in self._running.values():
                if running.job.task.job == event.job:
                    self._update(running, event)
            return
        running = self._running.pop(event)
        try:
            result = event.result()
        except Exception as error:
            # The error's text may name a cluster's hosts, so it stays out of the record.
            log.warning("%s", terminal(f"{_title(running.job.task)}: {error}"))
            result = JobResult(ended(running.job.task, Outcome.ERROR, f"the job was lost ({type(error).__name__})"))
        self._note(result.record, result.detail)
        if result.record.status in FINISHED:
            self._folder.drop_checkpoint(result.record.job)
        else:
            running.unsaved = result.checkpoint or running.unsaved
            self._save_checkpoint(running)
        self._advance(running.rest, result.record)

    def _update(self, running: _Running, update: Update) -> None:
        running.unsaved = update.checkpoint
        if time.monotonic() - running.saved_at >= _CHECKPOINT_SECONDS:
            self._save_checkpoint(running)
        self._progress.show(_title(running.job.task), update)

    def _save_checkpoint(self, running: _Running) -> None:
        if running.unsaved is not None:
            self._folder.save_checkpoint(running.job.task.job, running.unsaved)
        running.unsaved, running.saved_at = None, time.monotonic()

    def _note(self, record: Record, detail: Account | None = None, write: bool = True) -> None:
        if write:
            self._folder.append(record)
        self.records.append(replace(record, **detail._asdict()) if detail else record)
        self._progress.count()


def _title(task: Task) -> str:
    return terminal(f"{task.label} on {task.dataset}, K={task.k}")
