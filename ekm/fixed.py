"""Fixed medoids, for solvers that know nothing of them.

Without size limits, a fixed medoid only caps what each point pays. What is left is an ordinary problem on a matrix.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .problem import Problem, completed
from .runtime.machine import reserve
from .solution import Floats, Indices


@dataclass(frozen=True)
class Folded:
    whole: Problem
    kept: Indices  # the candidates that are left, as those of the whole
    fixed: Indices  # those that were folded into the costs

    @property
    def k(self) -> int:
        return max(self.whole.k - len(self.fixed), 1)

    @cached_property
    def caps(self) -> Floats:
        """Each point's distance to its nearest fixed medoid."""
        return self.whole.nearest(self.fixed).distances

    @cached_property
    def problem(self) -> Problem:
        """On the kept candidates, with the same objective as the whole. It holds all their costs."""
        if not len(self.fixed):
            return self.whole
        reserve(8 * self.whole.n * len(self.kept), f"the {self.whole.n:,} x {len(self.kept):,} cost matrix")
        capped = self.whole.columns_of(self.kept, self.caps)
        rest = Problem(capped.T, self.k, "precomputed", None, threads=self.whole.threads)
        rest.columns = capped
        return rest

    def completed(self, medoids: ArrayLike) -> Indices:
        return completed(medoids, self.k)

    def unfolded(self, medoids: ArrayLike) -> Indices:
        return np.union1d(self.fixed, self.kept[np.asarray(medoids)])

    def folded(self, medoids: Indices) -> Indices:
        return np.flatnonzero(np.isin(self.kept, medoids))


def fold(problem: Problem) -> Folded:
    """Nothing is folded if sizes are limited."""
    everything = np.arange(problem.m)
    if not problem.fixed or problem.size_limited:
        return Folded(problem, everything, everything[:0])
    fixed = np.array(problem.fixed)
    # A problem needs a medoid, so if all are fixed, one is chosen again.
    return Folded(problem, np.delete(everything, fixed) if len(fixed) < problem.k else fixed[:1], fixed)
