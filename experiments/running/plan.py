"""From a config to its jobs."""

import hashlib
import json
import logging
import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from itertools import product
from typing import Any

from ekm.problem import digest
from ekm.runtime.machine import free_memory

from ..config import Config, DatasetEntry, Experiment, Series, SolverEntry, Subsamples
from ..config.grid import without_places
from ..datasets.dataset import Unavailable
from ..datasets.library import Library
from ..datasets.synthetic import cost_of, generate
from ..tables.dataset import Dataset
from ..tables.doubts import DoubtError, Fault
from ..tables.reading import Reading
from ..text import terminal
from .job import Failure, Job
from .plugin import Code
from .record import Outcome, Skip, Task
from .redaction import Account
from .sampling import seed_for, subsample

log = logging.getLogger("ekm")

_MOST_JOBS = 1_000_000


@dataclass(frozen=True)
class _Source:
    """A data set, or the reason why there is none."""

    name: str
    data: Dataset | None = None
    family: str | None = None
    shape: tuple[int, int] | None = None
    failure: Failure | None = None
    hash: str | None = None
    target_hash: str | None = None
    preparation: dict[str, Any] = field(default_factory=dict)  # keys of its records


@dataclass
class Plan:
    config: Config
    library: Library
    full: bool = False  # exhaustive jobs have no time limit
    import_path: tuple[str, ...] = ()
    plugins: dict[str, Code] = field(default_factory=dict)  # by the name of each user's solver
    debug: bool = False
    causes: dict[str, str] = field(default_factory=dict)  # of each set found unavailable, as others may share it
    _unavailable: dict[str, _Source] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if (jobs := self.size()) > _MOST_JOBS:
            raise ValueError(
                f"the config has {jobs:,} jobs, and the limit is {_MOST_JOBS:,}; use fewer seeds, K or sizes"
            )

    def size(self) -> int:
        total = 0
        for experiment in self.config.experiments:
            problems = 0
            for entry in experiment.datasets:
                rows, _ = self.library.shape(entry.name) or (None, None)
                samples = len(experiment.subsamples.of(entry.name, rows)) if experiment.subsamples else 1
                problems += samples * (len(set(entry.k or experiment.k)) or 1)
            problems += sum(len(set(series.n)) * len(set(experiment.k)) for series in experiment.synthetic)
            total += problems * sum(len(experiment.seeds_of(solver)) for solver in experiment.solvers)
        return total

    def chains(self) -> Iterator[Iterator[Job]]:
        """The jobs, in groups that must run in order because a time-out skips the rest of its group."""
        for experiment in self.config.experiments:
            for entry in experiment.datasets:
                whole = self._load(entry, experiment.reading_of(entry))
                own = whole.data.k if whole.data else None
                for source in _subsamples(whole, experiment.subsamples) if experiment.subsamples else [whole]:
                    yield from self._chains(experiment, [source], [*(entry.k or experiment.k)] or [own])
            for series in experiment.synthetic:
                sources = [self._generated(experiment, series, n) for n in sorted(set(series.n))]
                yield from self._chains(experiment, sources, [*experiment.k])

    def _chains(self, experiment: Experiment, sources: list[_Source], ks: list[int | None]) -> Iterator[Iterator[Job]]:
        rule = experiment.skip_after_timeout
        groups = [sources] if rule == "sizes" else [[source] for source in sources]
        for group, k, solver in product(groups, dict.fromkeys(ks), experiment.solvers):
            seeds = experiment.seeds_of(solver)
            jobs = [self._job(experiment, source, k, solver, seed) for source in group for seed in seeds]
            yield from (iter([job]) for job in jobs) if rule == "nothing" else [iter(jobs)]

    def _load(self, entry: DatasetEntry, reading: dict[str, Any]) -> _Source:
        if entry.path is None and entry.name in self._unavailable:  # a dead host is waited for only once
            return self._unavailable[entry.name]
        try:
            data = self.library.load(entry.path or entry.name, Reading.parse(reading, entry.name))
        except (Unavailable, ValueError, OSError) as error:
            source = _Source(entry.name, shape=self.library.shape(entry.name), failure=self._failure(error))
            if not isinstance(error, Unavailable):
                return source
            self.causes[entry.name] = " ".join(error.cause(entry.name).split())
            return self._unavailable.setdefault(entry.name, source)
        is_the_papers = entry.path is None and self.library.is_shipped(entry.name) and not reading
        for note in data.notes:
            if note.is_warning or not is_the_papers:
                log.warning("%s", terminal(f"{entry.name}: {note}"))
        source = _loaded(entry.name, data)
        return source if is_the_papers else replace(source, preparation=_preparation(data))

    def _failure(self, error: Exception) -> Failure:
        """The error's own text may quote a cell, a folder or an address."""
        detail = Account(" ".join(str(error).split()))
        if isinstance(error, Fault | DoubtError):
            return Failure(Outcome.ERROR, error.public, detail)
        if not isinstance(error, Unavailable):
            return Failure(Outcome.ERROR, "the data could not be read; `ekm run` says why", detail)
        download = "--offline forbids a download" if self.library.offline else "it could not be downloaded"
        return Failure(Outcome.UNAVAILABLE, f"not on this machine, and {download}; see `ekm data fetch`", detail)

    def _generated(self, experiment: Experiment, series: Series, n: int) -> _Source:
        """It is built in this process, so what would pass the jobs' limits is refused beforehand."""
        cost = cost_of(series.generator, n, series.d, series.clusters)
        memory = min((experiment.memory_limit_gib or math.inf) * 2**30, free_memory())
        seconds = math.inf if self.full else max(s.time_limit or experiment.time_limit for s in experiment.solvers)
        if cost.memory_bytes > memory:
            reason = (
                f"building the data needs {cost.memory_bytes / 2**30:.3g} GiB, and {memory / 2**30:.3g} GiB may be used"
            )
            failure = Failure(Outcome.OUT_OF_MEMORY, reason)
        elif cost.seconds > max(seconds, 1.0):
            failure = Failure(Skip.SLOW_DATA, f"building the data would take longer than the limit of {seconds:g} s")
        else:
            data = generate(series.generator, n, series.d, series.clusters, series.seed)
            return replace(_loaded(series.dataset(n), data), family=series.generator)
        return _Source(series.dataset(n), family=series.generator, shape=cost.shape, failure=failure)

    def _job(self, experiment: Experiment, source: _Source, k: int | None, solver: SolverEntry, seed: int) -> Job:
        built_in, data = solver.built_in, source.data
        seed = seed_for(source.name, seed) if experiment.independent_seeds else seed
        predicted = built_in is not None and built_in.predict is not None
        device = experiment.device if built_in is None or built_in.gpu else "auto"
        limit = math.inf if self.full and predicted else solver.time_limit or experiment.time_limit
        code = self.plugins.get(solver.name)
        versions = {"source": code.hash} if code else {}
        # Limits are left out: a finished job stands under any limit. Saved folders depend on this list.
        identity = [experiment.name, source.name, source.hash, k, solver.name, solver.label, solver.options, seed]
        identity += [device, experiment.threads, versions.get("source")]
        n, d = source.shape or (None, None)
        task = Task(
            job=hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()[:16],
            experiment=experiment.name,
            dataset=source.name,
            family=source.family,
            n=n,
            d=d,
            k=k,
            solver=solver.name,
            label=solver.label,
            options=without_places(solver.options),
            seed=seed,
            time_limit=limit if math.isfinite(limit) else None,
            versions=versions,
            data_hash=source.hash,
            target_hash=source.target_hash,
        )
        if data is None or k is None:
            failure = source.failure or Failure(
                Outcome.ERROR, 'this data set has no K of its own; give "k" in the config'
            )
            return Job(task, experiment, failure=failure)
        task = replace(
            task, metric=data.metric, fingerprint=data.fingerprint, fingerprint_matches=data.fingerprint_matches
        )
        task = replace(task, **source.preparation)
        return Job(
            task,
            experiment,
            data,
            device,
            experiment.threads,
            self.import_path,
            self.debug,
            options=solver.options,
            code=code,
        )


def _loaded(name: str, data: Dataset) -> _Source:
    n, d = data.shape
    problem = digest(data.values, data.metric, data.weights)[:32]
    target = None if data.target is None else hashlib.sha256(data.target.astype("<i8").tobytes()).hexdigest()[:16]
    return _Source(name, data, shape=(n, d), hash=problem, target_hash=target)


def _subsamples(whole: _Source, wanted: Subsamples) -> Iterator[_Source]:
    """A set that gives none stands for itself, with the reason."""
    draws = wanted.of(whole.name, whole.shape[0] if whole.shape else None)
    if whole.data is None:
        yield whole
    elif whole.data.metric == "precomputed" or not draws:
        fault = "a cost matrix has no subsamples" if draws else "it has fewer rows than the smallest subsample"
        yield _Source(whole.name, shape=whole.shape, failure=Failure(Outcome.ERROR, f"{fault}; leave this set out"))
    else:
        for name, (n, seed) in draws.items():
            drawn = _loaded(name, subsample(whole.data, n, seed_for(whole.name, seed)))
            yield replace(drawn, preparation=whole.preparation)


def _preparation(data: Dataset) -> dict[str, Any]:
    return (asdict(data.preparation) if data.preparation else {}) | {"warnings": data.warnings or None}
