"""Where a value of Table 1 ranks among our seeds, and whether such ranks are what chance gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from .cases import Case, Runs
from .published import Printed


@dataclass(frozen=True)
class Rank:
    case: Case
    runs: Runs
    printed: Printed

    @property
    def seeds(self) -> int:
        return len(self.runs.done)

    @property
    def lower(self) -> float:
        """How many of our seeds are below the paper's value. One that rounds to it counts as a half."""
        return sum((1 - self.printed.compare(value)) / 2 for value in self.runs.objectives)

    @property
    def outside(self) -> bool:
        return not self.printed.lies_within(self.runs.objectives)


def ranks(cases: list[Case]) -> list[Rank]:
    """Of each solver that has a printed value and a finished run."""
    cells = ((case, runs) for case in cases for runs in case.runs.values() if runs.done)
    return [Rank(case, runs, printed) for case, runs in cells if (printed := case.printed_for(runs))]


def shift_p_value(seeds: Sequence[int], lower: float) -> float:
    """The exact, two-sided chance of a total of lower seeds this far from half of all, with so many seeds on each set.

    If the paper ran our solver, then 0 to n of our n seeds are lower, each with the same chance.
    """
    chances = reduce(np.convolve, (np.full(n + 1, 1 / (n + 1)) for n in seeds), np.ones(1))
    middle = sum(seeds) / 2
    return float(chances[np.abs(np.arange(len(chances)) - middle) >= abs(lower - middle)].sum())


def outside_chances(seeds: Sequence[int]) -> list[float]:
    """Of n + 1 runs of one solver, any one is the least or the greatest with a chance of at most 2 / (n + 1)."""
    return [2 / (n + 1) for n in seeds]


def outside_p_value(seeds: Sequence[int], outside: int) -> float:
    """The chance that the paper's value is outside our range on at least this many sets, if it ran our solver."""
    chances = reduce(np.convolve, (np.array([1 - chance, chance]) for chance in outside_chances(seeds)), np.ones(1))
    return float(chances[outside:].sum())
