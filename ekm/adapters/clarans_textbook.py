"""CLARANS as Ng and Han (2002) describe it: random swaps until ``maxneighbor`` in a row have failed."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..description import Settings, Solver
from ..options import Options, whole_number
from ..solution import Answer, Floats, Stop

if TYPE_CHECKING:
    from ..problem import Problem


@dataclass(frozen=True)
class Effort(Settings):
    numlocal: int = 2  # restarts
    maxneighbor: int | None = None  # the failed swaps in a row that end one; each solver has its own default

    def __post_init__(self) -> None:
        whole_number("numlocal", self.numlocal)
        if self.maxneighbor is not None:
            whole_number("maxneighbor", self.maxneighbor)


def solve(problem: "Problem", options: Options, settings: Effort) -> Answer:
    neighbours = problem.k * (problem.m - problem.k)
    advised = max(250, math.ceil(0.0125 * neighbours))
    patience = (settings.maxneighbor or advised) if neighbours else 0
    generator = random.Random(options.seed)
    best: tuple[float, list[int]] = math.inf, []
    for _ in range(settings.numlocal):
        for found in _descend(problem.columns, problem.k, patience, generator, options):
            if found < best:
                best = found
                options.offer(best[1])
    return Answer(best[1], "numpy", stopped=None if options.seconds_left else Stop.TIME_LIMIT)


def _descend(
    columns: Floats, k: int, patience: int, generator: random.Random, options: Options
) -> Iterator[tuple[float, list[int]]]:
    """The cost and the medoids, at the start and after each swap."""
    order = generator.sample(range(len(columns)), len(columns))  # the first k are the medoids
    cost, failures = columns[order[:k]].min(axis=0).sum(), 0
    yield float(cost), order[:k]
    while failures < patience and options.seconds_left:
        leaving, entering = generator.randrange(k), generator.randrange(k, len(order))
        trial = [*order[:leaving], order[entering], *order[leaving + 1 : k]]
        trial_cost = np.min(columns[trial], axis=0).sum()
        if trial_cost < cost:
            order[leaving], order[entering] = order[entering], order[leaving]
            cost, failures = trial_cost, 0
            yield float(cost), order[:k]
        else:
            failures += 1


SOLVER = Solver(solve, Effort, title="CLARANS, textbook", needs=("numba",), randomised=True)
