"""What runs inside the worker process: warm up, predict, solve and time."""

import copy
import gc
import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

import ekm
from ekm import solvers
from ekm.options import whole_number
from ekm.runtime.machine import cores
from ekm.solution import Solution, Status, Stop

from . import memory, plugin, provenance
from .gauge import control_for, gauged
from .job import Checkpoint, Job, JobResult, Update, ended
from .record import Outcome, Record, Skip
from .redaction import described, publishable_traceback
from .sandbox import tell_supervisor
from .store import validated
from .threads import limited_threads

_UPDATE_SECONDS = 0.25


def prepare(job: Job) -> float | Record | None:
    """Do all that is not timed. Returns the predicted seconds, if any, or the record of a job that cannot run."""
    task = job.task
    try:
        with limited_threads(job.threads):
            if plugin.is_plugin(task.solver):
                plugin.load(task.solver, task.options, job.import_path)
            _warm_up(task.solver, job.device, job.threads)
            return _predict(job)
    except Exception as error:
        return _failed(job, error)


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


def execute(job: Job) -> tuple[JobResult, int]:
    """Solve the job. Also returns the bytes that the solver failed to free."""
    startup = memory.release()
    was_reset = memory.reset_peak()
    with limited_threads(job.threads):
        reporter = _Reporter(job)
        record = _attempt(job, reporter)
    record = replace(record, startup_memory_bytes=startup, peak_memory_bytes=max(startup, memory.peak(was_reset)))
    return JobResult(record, reporter.checkpoint), memory.release() - startup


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
        if progress.state is not None and self._job.built_in is not None:
            self.checkpoint = Checkpoint(progress.state, seconds, self.machine)
        if seconds - self._told >= _UPDATE_SECONDS:
            self._told = seconds
            news = progress.fraction, progress.objective, progress.lower_bound
            fraction, objective, bound = (None if value is None else float(value) for value in news)
            tell_supervisor(Update(self._job.task.job, seconds, fraction, objective, bound, self.checkpoint))


def _attempt(job: Job, reporter: _Reporter) -> Record:
    try:
        return _checked(_measure(job, reporter))
    except BaseException as error:  # Rust panics and sys.exit are no Exceptions
        record = _failed(job, error)
        if record.status is Outcome.TIMEOUT:
            return replace(record, seconds=round(reporter.elapsed(), 7))
        if record.status is Outcome.ERROR and job.checkpoint:
            return ended(record, Outcome.ERROR, f"{error}; delete the checkpoint {record.job}.json to start again")
        return record


def _measure(job: Job, reporter: _Reporter) -> Record:
    control = control_for(job)
    runs = [gauged(lambda: _solve(job, reporter), control)]
    record = _answered(job, runs[0].solution)
    if record.status is not Outcome.TIMEOUT and job.checkpoint is None and not job.debug:
        while len(runs) < job.experiment.max_repeats and _time_for_another(job, reporter.elapsed(), len(runs)):
            runs.append(gauged(lambda: _solve(job, None), control))
    median, control_seconds = sorted(runs, key=lambda run: run.solution.seconds)[(len(runs) - 1) // 2]
    distance, build = round(median.distance_seconds, 7), round(median.build_seconds, 7)
    solve = round(median.solve_seconds + job.spent, 7)
    return replace(
        record,
        seconds=round(distance + build + solve, 7),
        distance_seconds=distance,
        build_seconds=build,
        solve_seconds=solve,
        cpu_seconds=None if job.checkpoint else round(median.cpu_seconds, 7),  # earlier sittings did not keep theirs
        control_seconds=control_seconds,
        repeats=len(runs),
        machine=reporter.machine,
    )


def _time_for_another(job: Job, elapsed: float, runs: int) -> bool:
    return elapsed * (runs + 1) / runs <= job.experiment.repeat_seconds


def _solve(job: Job, progress: Callable[[ekm.Progress], None] | None) -> Solution:
    task = job.task
    assert job.data is not None and task.k is not None
    solver: Any = task.solver
    extras = copy.deepcopy(task.options)  # a solver may change a list that it is given
    if plugin.is_plugin(task.solver):
        solver, extras = plugin.load(task.solver, extras, job.import_path), {}
    if job.checkpoint:
        extras["resume"] = job.checkpoint.state
    try:
        return ekm.solve(
            job.data.values,
            task.k,
            solver=solver,
            metric=job.data.metric,
            weights=job.data.weights,
            time_limit=None if task.time_limit is None else task.time_limit - job.spent,
            threads=job.threads,
            device=job.device,
            seed=task.seed,
            progress=progress,
            as_given=True,  # the reader of the file has checked it
            **extras,
        )
    except ekm.TimeLimitError as error:
        if job.built_in is None:  # its solution is of whatever problem the user's solver passed on
            raise
        return error.solution


def _answered(job: Job, solution: Solution) -> Record:
    bound = solution.lower_bound
    record = replace(
        ended(job.task, Outcome(solution.status.value)),
        objective=solution.objective,
        medoids=solution.medoids.tolist(),
        lower_bound=bound if bound is not None and math.isfinite(bound) else None,
        trusted_mip=solution.trusted_mip or None,
        nodes=solution.nodes,
        iterations=solution.iterations,
        threads=solution.threads if job.built_in else _threads_of_plugin(job, solution),
        device=solution.device,
        backend=solution.backend,
    )
    if solution.stopped == Stop.INTERRUPT:
        return ended(record, Outcome.ERROR, "the solver was interrupted")
    limit = record.time_limit
    late = limit is not None and solution.seconds + job.spent > limit
    if solution.status is not Status.OPTIMAL and (late or solution.stopped == Stop.TIME_LIMIT):
        return ended(record, Outcome.TIMEOUT, f"reached the limit of {limit or math.inf:g} s")
    return record


def _threads_of_plugin(job: Job, solution: Solution) -> int:
    """A user's solver may use all that it is allowed without knowing, through BLAS or the cost matrix."""
    return max(job.threads or cores(), whole_number("Answer.threads", solution.threads))


def _checked(record: Record) -> Record:
    """An ``Answer`` holds whatever its solver put there, and a record must be one that can be read back."""
    values = {key: value.item() if isinstance(value, np.generic) else value for key, value in vars(record).items()}
    if values["solve_seconds"] < 0:
        raise ValueError(f"the solver's answer gives build_seconds = {record.build_seconds:g}, longer than it ran")
    try:
        return validated(values)
    except ValueError as error:
        raise ValueError(f"in the solver's answer, {error}") from None


def _failed(job: Job, error: BaseException) -> Record:
    if isinstance(error, MemoryError):
        return ended(job.task, Outcome.OUT_OF_MEMORY, str(error) or "the solver could not allocate memory")
    if isinstance(error, TimeoutError):
        return ended(job.task, Outcome.TIMEOUT, str(error) or "reached its time limit with no answer")
    if isinstance(error, ekm.UnsupportedError):
        return ended(job.task, Skip.UNSUPPORTED, str(error))
    if isinstance(error, ekm.MissingLibraryError):
        return ended(job.task, Outcome.UNAVAILABLE, str(error))
    if job.debug:
        raise error
    return replace(ended(job.task, Outcome.ERROR, described(error)), traceback=publishable_traceback(error))
