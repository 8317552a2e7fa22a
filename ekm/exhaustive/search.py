"""The search of ``ekm`` and ``ekm-torch``: hand out rank ranges, keep the best, report, and stop on request."""

import math
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from itertools import islice

from ..errors import TooLargeError
from ..options import REPORT_SECONDS, Options, Progress
from ..problem import Problem
from ..runtime.optional import require
from ..solution import Answer, Stop
from .cpu import Scanner
from .ranking import Combination, unrank
from .state import Ledger

Submit = Callable[[range], "Future[Combination | None]"]
_SAMPLES = 32
_TINY_TERMS = 2 * 10**7  # a search of fewer takes about as long as starting a thread
_worker_lock = threading.Lock()
_worker_scanners: dict[str, Scanner] = {}  # one entry, so that an executor's worker holds one matrix


def on_cpu(problem: Problem, options: Options, ledger: Ledger, batch: int | None = None) -> Answer:
    scanner = Scanner(problem, ledger.best, ledger.left)
    chunks = ledger.chunks(batch or 10**8 // problem.n, batch or 2 * 10**10 // problem.n, 2 * options.threads)

    def scan_here(ranks: range) -> "Future[Combination | None]":
        done: Future[Combination | None] = Future()
        done.set_result(scanner.scan(ranks))
        return done

    if batch is None and ledger.left * problem.n < _TINY_TERMS:
        return _drive(scanner, ledger, options, chunks, scan_here, 1)
    with ThreadPoolExecutor(options.threads) as pool:
        return _drive(scanner, ledger, options, chunks, lambda ranks: pool.submit(scanner.scan, ranks), options.threads)


def on_torch(problem: Problem, options: Options, ledger: Ledger, batch: int | None = None) -> Answer:
    """If the device fails, ``ledger`` keeps what it had finished, for another search to go on from."""
    require("torch", extra="torch")
    from .gpu.scanner import TorchScanner, feeders, is_out_of_memory
    from .gpu.self_check import find_device, trusted_kernel

    device = find_device(options.device)
    kind, workers = trusted_kernel(device), feeders(device)
    size = kind.range_terms // problem.n
    chunks = ledger.chunks(size, size, 1)
    try:
        scanner = TorchScanner(problem, ledger.best, device, kind, batch)
        with ThreadPoolExecutor(workers) as pool:
            answer = _drive(scanner, ledger, options, chunks, lambda ranks: pool.submit(scanner.scan, ranks), workers)
    except RuntimeError as error:
        if is_out_of_memory(error):
            raise TooLargeError(
                f"the {problem.n:,} x {problem.m:,} costs do not fit on the device '{device}'"
            ) from None
        raise
    return replace(answer, backend=kind.name, device=str(device))


def on_executor(problem: Problem, options: Options, ledger: Ledger, batch: int | None, executor: Executor) -> Answer:
    if options.device not in ("auto", "cpu"):
        raise ValueError(f"an executor's workers search on their CPUs, not on the device {options.device!r}")
    scanner = Scanner(problem, ledger.best)
    search, bare = uuid.uuid4().hex, replace(problem)  # a copy without the cached matrix

    def submit(ranks: range) -> "Future[Combination | None]":
        return executor.submit(_scan_on_worker, search, bare, scanner.best, ranks.start, ranks.stop)

    workers = max(options.threads, 16)  # an executor does not say how many it has; ``threads`` can
    # A range takes a second or two at most, and long enough to repay sending the data.
    smallest = max(6 * 10**10, 40_000 * problem.data.size) // problem.n
    chunks = ledger.chunks(batch or smallest, batch or max(smallest, 4 * 10**11 // problem.n), workers)
    try:
        return _drive(scanner, ledger, options, chunks, submit, workers)
    finally:
        if local := _worker_scanners.pop(search, None):  # the workers are threads of this process
            local.stop()


def _scan_on_worker(search: str, problem: Problem, best: Combination, start: int, stop: int) -> Combination | None:
    """A worker is sent the points, and builds the costs once for each search."""
    with _worker_lock:
        if search not in _worker_scanners:
            _worker_scanners.clear()
            own = replace(problem, values=problem.values.copy(), threads=1)
            _worker_scanners[search] = Scanner(own, best, math.comb(problem.m, problem.k))
        scanner = _worker_scanners[search]
    scanner.offer(best)
    return scanner.scan(range(start, stop))


def _drive(
    scanner: Scanner, ledger: Ledger, options: Options, chunks: Iterator[range], submit: Submit, workers: int
) -> Answer:
    problem = scanner.problem
    running: dict[Future[Combination | None], range] = {}
    stopped, reported = None, time.perf_counter()
    try:
        _sample(scanner, ledger.ranks)
        while ledger.remaining:
            if not options.seconds_left:
                stopped = Stop.TIME_LIMIT
                break
            for ranks in islice(chunks, 2 * workers - len(running)):
                running[submit(ranks)] = ranks
            for future in wait(running, min(REPORT_SECONDS, options.seconds_left), FIRST_COMPLETED).done:
                best = future.result()
                assert best is not None  # scans are stopped only below
                scanner.offer(best)
                ledger.finish(running.pop(future))
            if time.perf_counter() - reported >= REPORT_SECONDS:
                _report(scanner, ledger, options)
                reported = time.perf_counter()
    except KeyboardInterrupt:
        stopped = Stop.INTERRUPT
    finally:
        scanner.stop()
        ledger.best = scanner.best
        for future in running:
            future.cancel()
    _report(scanner, ledger, options)
    proven = not ledger.remaining and ledger.ranks == range(math.comb(problem.m, problem.k))
    bound = None if proven else math.fsum(scanner.floor.tolist())
    return Answer(scanner.best, "numba", proven, bound, stopped, threads=options.threads)


def _sample(scanner: Scanner, ranks: range) -> None:
    """A fair first answer sets the screen's scale. No combination is skipped because of it."""
    problem, count = scanner.problem, ranks.stop - ranks.start
    samples = min(_SAMPLES, count * problem.n // 10**7, 10**4 // problem.k**2)
    for step in range(1, samples):
        scanner.offer(unrank(ranks.start + count * step // samples, problem.m, problem.k))


def _report(scanner: Scanner, ledger: Ledger, options: Options) -> None:
    if options.progress is not None:
        ledger.best = scanner.best
        objective = math.fsum(scanner.served(ledger.best).tolist())
        options.progress(Progress(ledger.fraction, objective, state=ledger.state(scanner.problem)))
