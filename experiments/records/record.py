"""One line of ``runs.jsonl``: all that is known about a finished job."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

FORMAT = 1


class Outcome(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    TIMEOUT = "timeout"
    OUT_OF_MEMORY = "out_of_memory"
    ERROR = "error"
    SKIPPED = "skipped"
    UNAVAILABLE = "unavailable"


@dataclass(frozen=True, kw_only=True)
class Record:
    format: int = FORMAT
    job: str  # hash of all that decides the result; a job's last record wins
    experiment: str
    dataset: str
    family: str | None = None  # the generator's name, for synthetic data
    n: int | None
    d: int | None
    k: int | None
    metric: str | None = None
    solver: str
    label: str  # the solver's name in reports; tells apart two settings of one solver
    options: dict[str, Any] = field(default_factory=dict)
    seed: int

    status: Outcome
    reason: str | None = None
    objective: float | None = None  # a timeout keeps its best answer and bound, if it has them
    medoids: list[int] | None = None
    lower_bound: float | None = None

    seconds: float | None = None  # the sum of the next three
    distance_seconds: float | None = None
    build_seconds: float | None = None
    solve_seconds: float | None = None
    repeats: int = 1
    predicted_seconds: float | None = None  # made before an exhaustive job starts
    time_limit: float | None = None
    peak_memory_bytes: int | None = None
    startup_memory_bytes: int | None = None
    threads: int | None = None
    device: str | None = None
    backend: str | None = None  # the library that did the work

    data_hash: str | None = None
    fingerprint: str | None = None
    fingerprint_matches: bool | None = None  # None where no catalogue gives one
    machine: str | None = None  # a short hash, never a host name
    processor: str | None = None
    versions: dict[str, str] = field(default_factory=dict)
    commit: str | None = None
