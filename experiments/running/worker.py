"""What runs inside the worker process: warm up, predict, solve and time."""

import gc
import math
import time
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

import ekm
from ekm import solvers
from ekm.solution import Solution, Status, Stop

from ..records.record import Outcome, Record, Task
from . import memory, plugin, provenance
from .job import Checkpoint, Job, Result, Update, ended
from .sandbox import tell_supervisor

_UPDATE_SECONDS = 0.25


def prepare(job: Job) -> float | Record | None:
    """Do all that is not timed. Returns the predicted seconds, if any, or the record of a job that cannot run."""
    task = job.task
    try:
        if plugin.is_plugin(task.solver):
            plugin.load(task.solver, task.options, job.import_path)
        _warm_up(task.solver, job.device, job.threads)
        return _predict(job)
    except Exception as error:
        return _failed(task, error)


@cache
def _warm_up(solver: str, device: str, threads: int | None) -> None:
    if plugin.is_plugin(solver):
        ekm.solve(np.eye(2), 1, solver=lambda problem, options: [0])
    else:
        solvers.warm_up(solver, device, threads)
    gc.freeze()  # so that the collection between jobs does not walk through every imported module


def _predict(job: Job) -> float | None:
    if job.built_in is None or job.built_in.predict is None:
        return None
    assert job.data is not None and job.task.k is not None
    (n, width), k = job.data.values.shape, job.task.k
    d, m = (0, width) if job.task.metric == "precomputed" else (width, n)
    if k > m:
        return 0.0  # the solver refuses it in its own words
    seconds = job.built_in.predict(n, m, d, k, job.device, job.threads)
    return float(f"{min(seconds, 1e300):.4g}")  # JSON has no infinity


def execute(job: Job) -> tuple[Result, int]:
    """Solve the job. Also returns the bytes that the solver failed to free."""
    startup = memory.release()
    was_reset = memory.reset_peak()
    reporter = _Reporter(job)
    try:
        record = _measure(job, reporter)
    except BaseException as error:  # Rust panics and sys.exit are no Exceptions
        record = _failed(job.task, error)
        if record.status is Outcome.TIMEOUT:
            record = replace(record, seconds=round(reporter.elapsed(), 7))
        elif record.status is Outcome.ERROR and job.checkpoint:
            record = ended(record, Outcome.ERROR, f"{error}; delete the checkpoint {record.job}.json to start again")
    record = replace(record, startup_memory_bytes=startup, peak_memory_bytes=max(startup, memory.peak(was_reset)))
    return Result(record, reporter.checkpoint), memory.release() - startup


class _Reporter:
    """The library's progress callback."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._started = time.perf_counter()
        self._told = job.spent
        self.checkpoint = job.checkpoint
        here = provenance.machine()
        earlier = job.checkpoint.machine.split("+") if job.checkpoint else []
        self.machine = "+".join(sorted({here, *earlier}))  # a time made on two machines belongs to neither

    def elapsed(self) -> float:
        return self._job.spent + time.perf_counter() - self._started

    def __call__(self, progress: ekm.Progress) -> None:
        seconds = self.elapsed()
        if progress.state is not None:
            self.checkpoint = Checkpoint(progress.state, seconds, self.machine)
        if seconds - self._told >= _UPDATE_SECONDS:
            self._told = seconds
            news = progress.fraction, progress.objective, progress.lower_bound
            tell_supervisor(Update(self._job.task.job, seconds, *news, self.checkpoint))


def _measure(job: Job, reporter: _Reporter) -> Record:
    runs = [first := _solve(job, reporter)]
    record = _answered(job, first)
    if record.status is not Outcome.TIMEOUT and job.checkpoint is None:
        while len(runs) < job.experiment.max_repeats and _time_for_another(job, reporter.elapsed(), len(runs)):
            runs.append(_solve(job, None))
    median = sorted(runs, key=lambda run: run.seconds)[(len(runs) - 1) // 2]
    distance, build = round(median.distance_seconds, 7), round(median.build_seconds, 7)
    solve = round(median.solve_seconds + job.spent, 7)
    return replace(
        record,
        seconds=round(distance + build + solve, 7),
        distance_seconds=distance,
        build_seconds=build,
        solve_seconds=solve,
        repeats=len(runs),
        machine=reporter.machine,
    )


def _time_for_another(job: Job, elapsed: float, runs: int) -> bool:
    return elapsed * (runs + 1) / runs <= job.experiment.repeat_seconds


def _solve(job: Job, progress: _Reporter | None) -> Solution:
    task = job.task
    assert job.data is not None and task.k is not None and task.metric is not None
    solver: Any = task.solver
    extras = dict(task.options)
    if plugin.is_plugin(task.solver):
        solver, extras = plugin.load(task.solver, task.options, job.import_path), {}
    if job.checkpoint:
        extras["resume"] = job.checkpoint.state
    return ekm.solve(
        job.data.values,
        task.k,
        solver=solver,
        metric=task.metric,
        weights=job.data.weights,
        time_limit=None if task.time_limit is None else task.time_limit - job.spent,
        threads=job.threads,
        device=job.device,
        seed=task.seed,
        progress=progress,
        **extras,
    )


def _answered(job: Job, solution: Solution) -> Record:
    record = replace(
        ended(job.task, Outcome(solution.status.value)),
        medoids=solution.medoids.tolist(),
        lower_bound=solution.lower_bound,
        threads=solution.threads,
        device=solution.device,
        backend=solution.backend,
    )
    if solution.stopped is Stop.INTERRUPT:
        return ended(record, Outcome.ERROR, "the solver was interrupted")
    limit = record.time_limit
    late = limit is not None and solution.seconds + job.spent > limit
    if solution.status is not Status.OPTIMAL and (late or solution.stopped is Stop.TIME_LIMIT):
        return ended(record, Outcome.TIMEOUT, f"reached the limit of {limit or math.inf:g} s")
    return record


def _failed(task: Task, error: BaseException) -> Record:
    if isinstance(error, MemoryError):
        return ended(task, Outcome.OUT_OF_MEMORY, str(error) or "the solver could not allocate memory")
    if isinstance(error, TimeoutError):
        return ended(task, Outcome.TIMEOUT, str(error) or "reached its time limit with no answer")
    if isinstance(error, ekm.UnsupportedError):
        return ended(task, Outcome.SKIPPED, str(error))
    if isinstance(error, ekm.MissingLibraryError):
        return ended(task, Outcome.UNAVAILABLE, str(error))
    return ended(task, Outcome.ERROR, f"{type(error).__name__}: {error}")
