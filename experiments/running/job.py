"""One run of one solver on one data set: all that a worker needs, and what it sends back."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ekm.offers import Offer
from ekm.solvers import SOLVERS, Solver

from ..config import Experiment
from ..tables.dataset import Dataset
from .plugin import Code
from .record import Outcome, Record, Skip, Task
from .redaction import Account


@dataclass(frozen=True)
class Checkpoint:
    state: dict[str, Any]  # the library's own
    seconds: float  # spent on the work that the state covers, over all sittings
    machine: str


class Failure(NamedTuple):
    """Why a job has no data."""

    how: Outcome | Skip
    reason: str  # for the record
    detail: Account | None = None  # for the terminal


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
    failure: Failure | None = None
    options: dict[str, Any] = field(default_factory=dict)  # the solver's; the task's have lost their paths
    code: Code | None = None  # of a user's solver

    @property
    def built_in(self) -> Solver | None:
        return SOLVERS.get(self.task.solver)

    @property
    def spent(self) -> float:
        return self.checkpoint.seconds if self.checkpoint else 0.0

    @property
    def hard_limit(self) -> float | None:
        """When the worker is killed. The grace lets a solver that watches the clock hand in its answer."""
        limit = self.task.time_limit
        return None if limit is None else limit - self.spent + 1 + 0.05 * limit + self.experiment.repeat_seconds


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
    detail: Account | None = None  # the whole of an error, for the terminal
    offers: tuple[Offer, ...] = ()  # until the supervisor has scored them


def ended(task: Task, how: Outcome | Skip, reason: str | None = None) -> Record:
    """The task's record. If it is a record already, its measurements stay."""
    status, skip = (Outcome.SKIPPED, how) if isinstance(how, Skip) else (how, None)
    values: dict[str, Any] = {**vars(task), "status": status, "skip": skip, "reason": reason}
    return Record(**values)
