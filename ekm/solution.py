"""What a solver finds, and the scored result that users get."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Reals = NDArray[np.floating[Any]]  # float64, or float32 where that holds the same values
Mask = NDArray[np.bool_]
Indices = NDArray[np.int64]

BOUND_ERROR = 1e-6  # of the objective, or of 1 if that is more; the usual tolerance of a MIP solver


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"


class Stop(StrEnum):
    """Why a solver ended before its natural end."""

    TIME_LIMIT = "time_limit"
    INTERRUPT = "interrupt"
    GAP = "gap"


@dataclass(frozen=True)
class Answer:
    """A solver's unscored result. No solver reports its own objective."""

    medoids: Any
    backend: str
    proven: bool = False
    lower_bound: float | None = None
    stopped: Stop | None = None
    build_seconds: float = 0.0
    threads: int = 1
    device: str = "cpu"
    certificate: dict[str, Any] | None = None
    nodes: int | None = None
    iterations: int | None = None
    fallback: bool = False
    labels: Indices | None = None  # under size limits, where finding them may take long; for ascending medoids
    trusted_mip: bool = False


def check_bound(bound: float | None, objective: float, owner: str) -> None:
    """A lower bound above an answer's objective is false. Lowering it to that would pass the answer off as optimal."""
    if bound is not None and not bound <= objective + BOUND_ERROR * max(1.0, abs(objective)):
        raise ValueError(f"{owner} has the lower bound {bound:.10g}, but the solver's medoids cost {objective:.10g}")


@dataclass(frozen=True, eq=False)
class Solution:
    medoids: Indices  # ascending 0-based candidates
    labels: Indices  # for each point, a position in medoids
    objective: float
    lower_bound: float | None  # None for a heuristic
    status: Status
    stopped: Stop | None
    solver: str
    backend: str
    device: str
    threads: int
    distance_seconds: float
    build_seconds: float
    solve_seconds: float
    certificate: dict[str, Any] | None = None
    cpu_seconds: float = 0.0  # processor time of all this process's threads, over the same span as ``seconds``
    nodes: int | None = None  # of branch and bound, from the solvers that count them
    iterations: int | None = None  # of the simplex method, likewise
    fallback: bool = False  # the solver was stopped with no answer, and ``backend`` names what stood in
    distances: Floats = field(kw_only=True)  # from each point to its medoid, before its weight
    trusted_mip: bool = False  # the bounded search's bound rests on the tolerances of HiGHS's MIP solver

    def __setstate__(self, state: dict[str, Any]) -> None:
        """One that release 2.0 pickled has no distances, and tells of a trusted MIP in its backend."""
        unknown = np.full(len(state["labels"]), np.nan)
        self.__dict__.update(
            {"distances": unknown, "trusted_mip": str(state["backend"]).endswith("+highs-mip")} | state
        )

    @property
    def seconds(self) -> float:
        return self.distance_seconds + self.build_seconds + self.solve_seconds


class TimeLimitError(TimeoutError):
    """From a solver that did not get to an answer of its own. ``solution`` is the best that it had seen."""

    solution: Solution  # ``ekm.solve`` scores the answer

    def __init__(self, message: str, answer: Answer) -> None:
        super().__init__(message)
        self.answer = answer

    def __reduce__(self) -> tuple[Any, ...]:  # so that it can cross between processes
        return type(self), (str(self), self.answer), self.__dict__
