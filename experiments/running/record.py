"""One line of ``runs.jsonl``: all that is known about a finished job.

The annotations also say which values a line may hold. ``store`` checks them; building a ``Record`` does not.
"""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Annotated, Any

from pydantic import Field, StrictBool

FORMAT = 1
_SLIGHT_SHARE = 0.1  # of a limit; a heuristic that needs less has ended for its own reasons

Whole = Annotated[int, Field(strict=True, ge=0, lt=2**63)]
Count = Annotated[Whole, Field(ge=1)]
Finite = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Seconds = Annotated[Finite, Field(ge=0)]
Measured = Annotated[Seconds, Field(le=1e10)]  # three centuries; only a prediction or a limit can be longer
TracePoint = Annotated[list[Finite], Field(min_length=2, max_length=3)]  # seconds, objective, and any lower bound


class Outcome(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    TIMEOUT = "timeout"
    OUT_OF_MEMORY = "out_of_memory"
    ERROR = "error"
    SKIPPED = "skipped"
    UNAVAILABLE = "unavailable"


class Skip(StrEnum):
    """Why a job was skipped."""

    OVER_BUDGET = "over_budget"  # it was predicted to pass its limit
    AFTER_TIMEOUT = "after_timeout"  # an earlier seed or a smaller size timed out
    UNSUPPORTED = "unsupported"  # the solver does not take this problem
    SLOW_DATA = "slow_data"  # generating the data would pass the limit


FINISHED = (Outcome.OPTIMAL, Outcome.FEASIBLE)
PREPARATION = ("metric", "columns", "left_out", "scale", "warnings")  # the keys that say what was solved


@dataclass(frozen=True, kw_only=True)
class Task:
    """The part of a record that is known before its job runs."""

    format: Count = FORMAT
    job: str  # hash of all that decides the result; a job's last record wins
    experiment: str
    dataset: str
    family: str | None = None  # the generator's name, for synthetic data
    n: Count | None
    d: Count | None
    k: Count | None
    metric: str | None = None
    solver: str
    label: str  # the solver's name in reports; tells apart two settings of one solver
    options: dict[str, Any] = field(default_factory=dict)
    seed: Whole
    time_limit: Seconds | None = None

    data_hash: str | None = None
    target_hash: str | None = None  # of the known classes, which are no part of the problem
    fingerprint: str | None = None
    fingerprint_matches: StrictBool | None = None  # None where no catalogue gives one
    versions: dict[str, str] = field(default_factory=dict)

    # How a user's set was read, or a shipped one that has reading options:
    columns: list[str] | None = None
    left_out: dict[str, str] | None = None
    scale: str | None = None
    warnings: list[str] | None = None


@dataclass(frozen=True, kw_only=True)
class Record(Task):
    status: Outcome
    skip: Skip | None = None
    reason: str | None = None  # with no text from a user's data, and no folder or address
    traceback: str | None = None
    objective: Finite | None = None  # a timeout keeps its best answer and bound, if it has them
    medoids: list[Whole] | None = None
    lower_bound: Finite | None = None
    trusted_mip: StrictBool | None = None  # True if the bound rests on the tolerances of a MIP solver
    budgeted: StrictBool | None = None  # True if a heuristic's answer may depend on its time limit
    trace: list[TracePoint] | None = None  # by rising time; it ends with the answer
    ari: Finite | None = None  # against the known classes
    nmi: Finite | None = None
    dominant_column: str | None = None  # one that makes up nearly all of the objective
    dominant_share: Finite | None = None
    nodes: Whole | None = None  # of a branch-and-bound tree
    iterations: Whole | None = None  # of the simplex method

    seconds: Measured | None = None  # the sum of the next three
    distance_seconds: Measured | None = None
    build_seconds: Measured | None = None
    solve_seconds: Measured | None = None
    cpu_seconds: Measured | None = None  # processor time of the same repeat, over all threads
    control_seconds: Measured | None = None  # of a fixed piece of work, timed around and during that repeat
    repeats: Count = 1
    predicted_seconds: Seconds | None = None  # made before an exhaustive job starts
    peak_memory_bytes: Whole | None = None
    startup_memory_bytes: Whole | None = None
    threads: Count | None = None
    device: str | None = None
    backend: str | None = None  # the library that did the work

    late_imports: dict[str, str] | None = None  # hashes of the user's modules that no import statement names
    debug: StrictBool | None = None  # True if a debugger may have held up the clock
    machine: str | None = None  # a short hash, never a host name
    processor: str | None = None
    commit: str | None = None

    def may_differ_under(self, time_limit: float | None) -> bool:
        """Whether that is another limit, and the job ran long enough for either to have shaped its answer."""
        other, own = time_limit or math.inf, self.time_limit or math.inf
        return other != own and (self.seconds or 0.0) >= _SLIGHT_SHARE * min(other, own)
