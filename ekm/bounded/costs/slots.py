"""Which candidates' costs are kept in a store that has too few rows for all."""

import numpy as np

from ...solution import Indices, Mask

MISSING = -1


class Slots:
    def __init__(self, capacity: int, candidate_count: int) -> None:
        self.capacity = capacity
        self.of_candidate = np.full(candidate_count, MISSING)
        self.worth = np.zeros(candidate_count)  # the candidate of least worth is the first to leave
        self._holders = np.full(capacity, MISSING)

    def holds(self, candidates: Indices) -> Mask:
        return np.asarray(self.of_candidate[candidates] != MISSING)

    def vacate(self, count: int, kept: Indices) -> Indices:
        """So many empty slots. Those of the candidates ``kept`` are left alone."""
        worth = np.where(self._holders == MISSING, -np.inf, self.worth[self._holders])
        worth[self.of_candidate[kept[self.holds(kept)]]] = np.inf
        slots = np.argsort(worth, kind="stable")[:count]
        leaving = self._holders[slots]
        self.of_candidate[leaving[leaving != MISSING]] = MISSING
        self._holders[slots] = MISSING
        return slots

    def give(self, slots: Indices, candidates: Indices) -> None:
        """Only once the slots are filled, since Ctrl-C may end the search at any line."""
        self._holders[slots] = candidates
        self.of_candidate[candidates] = slots
