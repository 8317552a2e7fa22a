"""What runs inside the worker process: warm up, predict, solve and time."""

import copy
import gc
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import cache, wraps
from typing import Any

import numpy as np

import ekm
from ekm import solvers
from ekm.offers import Offers
from ekm.options import Options, whole_number
from ekm.runtime.machine import cores
from ekm.solution import Solution, Status, Stop

from . import memory, plugin, provenance
from .gauge import control_for, gauged
from .job import Checkpoint, Job, JobResult, Update, ended
from .record import Outcome, Record, Skip
from .redaction import Account, full_account, public_account, public_message
from .sandbox import tell_supervisor
from .store import validated
from .threads import limited_threads

_UPDATE_SECONDS = 0.25
_LAST_CALL_SECONDS = 0.3  # before the hard limit
_EXPECTED: dict[type[Exception], tuple[Outcome | Skip, str]] = {
    MemoryError: (Outcome.OUT_OF_MEMORY, "the solver could not allocate memory"),
    TimeoutError: (Outcome.TIMEOUT, "reached its time limit with no answer"),
    ekm.UnsupportedError: (Skip.UNSUPPORTED, "the solver does not take this problem"),
    ekm.MissingLibraryError: (Outcome.UNAVAILABLE, "the solver's library is not installed"),
}


def prepare(job: Job) -> float | JobResult | None:
    """Do all that is not timed. Returns the predicted seconds, if any, or the result of a job that cannot run."""
    task = job.task
    try:
        with limited_threads(job.threads):
            if plugin.is_plugin(task.solver):
                plugin.load(task.solver, job.options, job.import_path)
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
    sitting = _Sitting(job)
    with limited_threads(job.threads), _watched(job, sitting.offers) if job.code else nullcontext():
        result = _attempt(job, sitting)
    record = replace(
        result.record,
        startup_memory_bytes=startup,
        peak_memory_bytes=max(startup, memory.peak(was_reset)),
        late_imports=(job.code and plugin.late_imports(job.task.solver, job.code)) or None,
    )
    result = replace(result, record=record, checkpoint=sitting.checkpoint)
    return result, memory.release() - startup


@contextmanager
def _watched(job: Job, offers: Offers) -> Iterator[None]:
    """Note what a user's solver imports, and save its offers if it runs on until it is killed."""
    seconds = min((job.hard_limit or math.inf) - _LAST_CALL_SECONDS, threading.TIMEOUT_MAX)
    last_call = threading.Timer(seconds, lambda: tell_supervisor(tuple(offers)))
    last_call.start()
    try:
        with plugin.noting_imports(job.task.solver):
            yield
    finally:
        last_call.cancel()
        last_call.join()


class _WatchedOptions(Options):
    """Notes whether a user's solver looks at its time limit."""

    has_read_clock = False

    def __getattribute__(self, name: str) -> Any:
        if name == "deadline":
            object.__setattr__(self, "has_read_clock", True)
        return object.__getattribute__(self, name)

    def __reduce__(self) -> tuple[Any, ...]:  # for a solver's own processes, which cannot reach the callbacks
        return Options, (self.deadline, self.threads, self.device, self.seed)


class _Sitting:
    """What is seen of a job's first run while it lasts. Calling it is the library's progress callback."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._started = time.perf_counter()
        self._told = job.spent
        self.checkpoint = job.checkpoint
        self.offers = Offers()
        self.options: _WatchedOptions | None = None  # that a user's solver was given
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


def _attempt(job: Job, sitting: _Sitting) -> JobResult:
    try:
        return _measure(job, sitting)
    except BaseException as error:  # Rust panics and sys.exit are no Exceptions
        result = _failed(job, error)
        record = result.record
        if record.status is Outcome.TIMEOUT:
            record = replace(record, seconds=round(sitting.elapsed(), 7))
            return replace(result, record=record, offers=tuple(sitting.offers))
        if record.status is Outcome.ERROR and job.checkpoint:
            advice = f"delete the checkpoint {record.job}.json to start again"
            record = ended(record, Outcome.ERROR, f"{record.reason}; {advice}")
            return JobResult(record, detail=Account(f"{error}; {advice}"))
        return result


def _measure(job: Job, sitting: _Sitting) -> JobResult:
    control = control_for(job)
    runs = [gauged(lambda: _solve(job, sitting), control)]
    first = runs[0].solution
    record = _answered(job, first, sitting.options is not None and sitting.options.has_read_clock)
    if record.status is not Outcome.TIMEOUT and job.checkpoint is None and not job.debug:
        while len(runs) < job.experiment.max_repeats and _time_for_another(job, sitting.elapsed(), len(runs)):
            runs.append(gauged(lambda: _solve(job, None), control))
    median, control_seconds = sorted(runs, key=lambda run: run.solution.seconds)[(len(runs) - 1) // 2]
    distance, build = round(median.distance_seconds, 7), round(median.build_seconds, 7)
    solve = round(median.solve_seconds + job.spent, 7)
    record = replace(
        record,
        seconds=round(distance + build + solve, 7),
        distance_seconds=distance,
        build_seconds=build,
        solve_seconds=solve,
        cpu_seconds=None if job.checkpoint else round(median.cpu_seconds, 7),  # earlier sittings did not keep theirs
        control_seconds=control_seconds,
        repeats=len(runs),
        machine=sitting.machine,
    )
    pace = median.seconds / first.seconds if first.seconds else 1.0  # the offers are the first run's
    offers = tuple(offer._replace(seconds=job.spent + offer.seconds * pace) for offer in sitting.offers)
    return JobResult(_checked(record), offers=offers)


def _time_for_another(job: Job, elapsed: float, runs: int) -> bool:
    return elapsed * (runs + 1) / runs <= job.experiment.repeat_seconds


def _solve(job: Job, sitting: _Sitting | None) -> Solution:
    task = job.task
    assert job.data is not None and task.k is not None
    solver: Any = task.solver
    extras = copy.deepcopy(job.options)  # a solver may change a list that it is given
    if plugin.is_plugin(task.solver):
        solver, extras = _with_watched_options(plugin.load(task.solver, extras, job.import_path), sitting), {}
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
            progress=sitting,
            offers=sitting.offers if sitting else Offers(),  # a repeat pays as much for its offers
            as_given=True,  # the reader of the file has checked it
            **extras,
        )
    except ekm.TimeLimitError as error:
        if job.built_in is None:  # its solution is of whatever problem the user's solver passed on
            raise
        return replace(error.solution, fallback=True)


def _with_watched_options(function: Callable[..., Any], sitting: _Sitting | None) -> Callable[..., Any]:
    @wraps(function)
    def solver(problem: ekm.Problem, options: Options) -> Any:
        watched = _WatchedOptions(**vars(options))
        if sitting:
            sitting.options = watched
        return function(problem, watched)

    return solver


def _answered(job: Job, solution: Solution, has_read_clock: bool) -> Record:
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
    was_stopped = solution.stopped == Stop.TIME_LIMIT
    if solution.status is Status.OPTIMAL:
        return record
    # A search that is short of time lacks its proof. A heuristic that returns has done what it set out to do.
    is_search = job.built_in.exact if job.built_in else was_stopped and bound is not None
    if (late or was_stopped) and (is_search or solution.fallback):
        return ended(record, Outcome.TIMEOUT, f"reached the limit of {limit or math.inf:g} s")
    return replace(record, budgeted=was_stopped or has_read_clock or (late and not job.built_in) or None)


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


def _failed(job: Job, error: BaseException) -> JobResult:
    for kind, (how, usual_reason) in _EXPECTED.items():
        if isinstance(error, kind):
            record = ended(job.task, how, public_message(error) or usual_reason)
            return JobResult(record, detail=Account(str(error) or usual_reason))
    if job.debug:
        raise error
    reason, traceback = public_account(error)
    return JobResult(replace(ended(job.task, Outcome.ERROR, reason), traceback=traceback), detail=full_account(error))
