"""The classical p-median MIP, built in PuLP and handed to a solver as an MPS file.

PuLP's own drivers are bypassed: they ignore GLPK's time limit, or report a merely feasible answer as optimal.
"""

import math
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import numpy as np

from ..description import Settings
from ..errors import unknown
from ..options import Options
from ..runtime.machine import reserve
from ..runtime.optional import require
from ..solution import Answer, Floats, Stop
from .rescaling import greedy_medoids, refine

if TYPE_CHECKING:
    from ..problem import Problem

FORMULATIONS = ("strong", "binary", "aggregated")
_SCALE = 2.0**20  # a known answer's total, in the model: solvers' absolute tolerances are then negligible
_WRITING = 1.0  # writing and reading a model cannot be stopped, and take about this many times as long as building it


@dataclass(frozen=True)
class Formulated(Settings):
    formulation: str = "strong"

    def __post_init__(self) -> None:
        if self.formulation not in FORMULATIONS:
            raise unknown("formulation", self.formulation, FORMULATIONS)


@dataclass(frozen=True)
class MipResult:
    values: dict[str, float] | None  # by variable name; None if no answer was found in time
    stopped: Stop | None  # None means proven
    bound: float = 0.0
    nodes: int | None = None
    iterations: int | None = None


Run = Callable[[Path, Options], MipResult]


def solve_mip(problem: "Problem", options: Options, settings: Formulated, backend: str, run: Run) -> Answer:
    reserve(2500 * problem.n * problem.m, f"the MIP for {problem.n:,} points")
    floor = problem.costs.min(axis=1)
    excess, base = problem.costs - floor[:, None], math.fsum(floor.tolist())

    def total(medoids: list[int]) -> float:
        return math.fsum(excess[np.arange(problem.n), np.array(medoids)[problem.score(medoids)[0]]].tolist())

    def attempt(costs: Floats, unit: float, answer: Answer) -> Answer:
        result, seconds = _attempt(problem, costs / unit * _SCALE, options, settings, run)
        answer = replace(
            answer,
            stopped=result.stopped,
            build_seconds=answer.build_seconds + seconds,
            nodes=_plus(answer.nodes, result.nodes),
            iterations=_plus(answer.iterations, result.iterations),
        )
        if result.values is None:
            return answer
        medoids = [j for j in range(problem.m) if result.values[f"y_{j}"] > 0.5]
        bound = max(0.0, result.bound) / _SCALE * unit
        return replace(
            answer, medoids=medoids, backend=backend, fallback=False, proven=not result.stopped, lower_bound=bound
        )

    # A greedy answer sets the scale, and stands in if the solver is stopped with none. The solver does not see it.
    greedy = Answer(
        greedy_medoids(excess, problem.k, problem.fixed),
        f"greedy ({backend} was stopped with no answer)",
        fallback=True,
    )
    answer = refine(excess, greedy, total, attempt)
    return replace(answer, lower_bound=None if answer.proven else base + (answer.lower_bound or 0.0))


def _plus(count: int | None, more: int | None) -> int | None:
    return count if more is None else (count or 0) + more


def _attempt(
    problem: "Problem", costs: Floats, options: Options, settings: Formulated, run: Run
) -> tuple[MipResult, float]:
    """The solver's result, and the seconds that building its model took."""
    start, built = time.perf_counter(), None
    try:
        with TemporaryDirectory() as folder, warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # PuLP 3 announces PuLP 4
            path = Path(folder) / "model.mps"
            model = _model(problem, costs, options, settings.formulation)
            if options.seconds_left <= _WRITING * (time.perf_counter() - start):
                raise TimeoutError
            model.writeMPS(str(path))
            built = time.perf_counter()
            result = run(path, options)
    except TimeoutError:
        result = MipResult(None, Stop.TIME_LIMIT)
    except KeyboardInterrupt:
        result = MipResult(None, Stop.INTERRUPT)
    return result, (built or time.perf_counter()) - start


def _model(problem: "Problem", costs: Floats, options: Options, formulation: str) -> Any:
    """y_j opens candidate j, and x_ij assigns point i to it. Given y, an optimal x is integral by itself."""
    pulp = require("pulp", extra="mip")
    model = pulp.LpProblem("pmedian", pulp.LpMinimize)
    variable = getattr(model, "add_variable", pulp.LpVariable)
    points, candidates = range(problem.n), range(problem.m)
    share = partial(variable, lowBound=0, upBound=1)
    y = [share(f"y_{j}", cat="Integer") for j in candidates]
    kind = "Integer" if formulation == "binary" else "Continuous"
    x = [[share(f"x_{i}_{j}", cat=kind) for j in candidates] for i in _in_time(points, options)]
    model += pulp.lpSum(cost * x[i][j] for i in _in_time(points, options) for j, cost in enumerate(costs[i].tolist()))
    model += pulp.lpSum(y) == problem.k
    for j in problem.fixed:
        model += y[j] == 1
    for i in _in_time(points, options):
        model += pulp.lpSum(x[i]) == 1
    strong = formulation != "aggregated"
    for j in _in_time(candidates, options):
        size = pulp.lpSum(x[i][j] for i in points)
        for i in points if strong else ():
            model += x[i][j] <= y[j]
        if not strong or problem.max_size is not None:
            model += size <= min(problem.max_size or problem.n, problem.n) * y[j]
        if problem.min_size:
            model += size >= problem.min_size * y[j]
    return model


def _in_time(indices: range, options: Options) -> Iterator[int]:
    for index in indices:
        if not options.seconds_left:
            raise TimeoutError
        yield index
