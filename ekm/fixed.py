"""Fixed medoids, for solvers that know nothing of them.

Without size limits, a fixed medoid only caps what each point pays. What is left is an ordinary problem on a matrix.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .problem import Problem
from .runtime.machine import reserve
from .solution import Indices


@dataclass(frozen=True)
class Folded:
    problem: Problem  # with the same objective as the whole
    kept: Indices  # its candidates, as those of the whole
    fixed: Indices  # those that were folded into its costs

    def unfolded(self, medoids: ArrayLike) -> Indices:
        return np.union1d(self.fixed, self.kept[np.asarray(medoids)])

    def folded(self, medoids: Indices) -> Indices:
        return np.flatnonzero(np.isin(self.kept, medoids))


def fold(problem: Problem) -> Folded:
    """The problem itself, if nothing is fixed or sizes are limited."""
    everything = np.arange(problem.m)
    if not problem.fixed or problem.size_limited:
        return Folded(problem, everything, everything[:0])
    fixed, free = np.array(problem.fixed), problem.k - len(problem.fixed)
    kept = np.delete(everything, fixed) if free else fixed[:1]  # a problem needs a medoid, so one is chosen again
    columns = problem.columns
    reserve(8 * problem.n * len(kept), "the costs that the fixed medoids leave")
    capped = columns[kept]
    np.minimum(capped, columns[fixed].min(axis=0), out=capped)
    rest = Problem(capped.T, max(free, 1), "precomputed", None, threads=problem.threads)
    rest.columns = capped
    return Folded(rest, kept, fixed)
