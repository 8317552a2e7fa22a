"""The solver ``ekm-reference``: the paper's recursion on a cost matrix."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..description import Settings, Solver
from ..options import Options
from ..runtime.machine import reserve
from ..solution import Answer, Floats, Stop
from .ranking import Combination
from .recursion import sel_eval_gen

if TYPE_CHECKING:
    from ..problem import Problem


@dataclass(frozen=True, eq=False)
class Total:
    """The exact sum of some costs. All exhaustive solvers order combinations by it, and then lexicographically."""

    terms: list[float]

    def __lt__(self, other: "Total") -> bool:
        return self._minus(other) < 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Total) and self._minus(other) == 0

    def _minus(self, other: "Total") -> float:
        return math.fsum(self.terms + [-term for term in other.terms])


def total(columns: Floats, medoids: Combination) -> Total:
    return Total(columns[list(medoids)].min(axis=0).tolist())


def solve(problem: "Problem", options: Options, settings: Settings) -> Answer:
    m, k = problem.m, problem.k
    stored = sum(math.comb(m, size) for size in range(k))
    reserve(min(stored, 10**30) * (2 * (64 + 8 * k) + 32 * problem.n * k // m), "the reference recursion")
    columns = problem.columns
    first = tuple(range(k))
    seen = (total(columns, first), first)  # only for an early stop

    def objective(medoids: Combination) -> Total:
        nonlocal seen
        if not options.seconds_left:
            raise TimeoutError
        value = total(columns, medoids)
        seen = min(seen, (value, medoids))
        return value

    try:
        return Answer(sel_eval_gen(range(m), k, objective), "python", proven=True)
    except TimeoutError:
        return Answer(seen[1], "python", stopped=Stop.TIME_LIMIT)
    except KeyboardInterrupt:
        return Answer(seen[1], "python", stopped=Stop.INTERRUPT)


SOLVER = Solver(solve, title="EKM, plain recursion", exact=True, exhaustive=True)
