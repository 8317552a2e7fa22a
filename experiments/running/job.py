"""One run of one solver on one data set: all that a worker needs, and what it sends back."""

from dataclasses import dataclass
from typing import Any

from ekm.solvers import SOLVERS, Solver

from ..config import Experiment
from ..tables.dataset import Dataset
from .record import Outcome, Record, Skip, Task
from .redaction import publishable


@dataclass(frozen=True)
class Checkpoint:
    state: dict[str, Any]  # the library's own
    seconds: float  # spent on the work that the state covers, over all sittings
    machine: str


@dataclass(frozen=True, eq=False)
class Job:
    task: Task
    experiment: Experiment
    data: Dataset | None = None
    device: str = "auto"
    threads: int | None = None
    import_path: tuple[str, ...] = ()  # where a user's module is looked for first
    debug: bool = False  # it runs in this process, and a solver's error is raised
    checkpoint: Checkpoint | None = None
    failure: tuple[Outcome | Skip, str] | None = None  # why there is no data

    @property
    def built_in(self) -> Solver | None:
        return SOLVERS.get(self.task.solver)

    @property
    def spent(self) -> float:
        return self.checkpoint.seconds if self.checkpoint else 0.0


@dataclass(frozen=True)
class Update:
    """News of a running job."""

    job: str
    seconds: float
    fraction: float | None
    objective: float | None
    lower_bound: float | None
    checkpoint: Checkpoint | None


@dataclass(frozen=True)
class JobResult:
    record: Record
    checkpoint: Checkpoint | None = None


def ended(task: Task, how: Outcome | Skip, reason: str | None = None) -> Record:
    """The task's record. If it is a record already, its measurements stay."""
    status, skip = (Outcome.SKIPPED, how) if isinstance(how, Skip) else (how, None)
    values: dict[str, Any] = {**vars(task), "status": status, "skip": skip, "reason": reason and publishable(reason)}
    return Record(**values)


def skipped_after_timeout(record: Record) -> bool:
    return record.skip is Skip.AFTER_TIMEOUT
