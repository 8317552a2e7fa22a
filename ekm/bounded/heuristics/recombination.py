"""The best mixture of two answers. At large K, the worse of two is usually the better somewhere."""

import numpy as np

from ...solution import Indices, Mask
from ..costs.assignment import Assignment
from ..costs.components import components

KNAPSACK_CORE = 150  # groups on each side of the critical one; those further off are decided by their ratios alone


class Mixtures:
    """The medoids that differ fall into groups that share no point. Each group may come from either answer.

    The base takes each group from the answer that has fewer medoids there, or is cheaper with as many. Taking a group
    from the other answer adds its ``growth`` to the count, and lowers the cost by at least its ``gain``.
    """

    def __init__(self, own: Assignment, other: Assignment) -> None:
        differing = np.setxor1d(own.medoids, other.medoids)
        size = len(differing)
        before, after = (_places(answer.medoids, differing)[answer.nearest] for answer in (own, other))
        linked = (before < size) & (after < size)
        groups = components(before[linked], after[linked], size + 1)
        count = int(groups.max()) + 1
        gains = np.bincount(groups[np.minimum(before, after)], own.first - other.first, minlength=count)
        is_new = np.isin(differing, other.medoids)
        growths = np.bincount(groups[:size], np.where(is_new, 1, -1), minlength=count).astype(np.int64)

        self._differing, self._groups = differing, groups[:size]
        from_other = (growths < 0) | ((growths == 0) & (gains >= 0))  # on a tie, so that an answer can drift
        self._base = np.setxor1d(own.medoids, differing[from_other[self._groups]])
        self._growths, self._gains = np.abs(growths), np.where(from_other, -gains, gains)
        growing = np.flatnonzero(growths)
        self._order = growing[np.argsort(-self._gains[growing] / self._growths[growing], kind="stable")]

    def at_price(self, price: float) -> Indices:
        """The cheapest mixture, if each medoid costs this much."""
        return self._taking((self._growths > 0) & (self._gains > price * self._growths))

    def with_count(self, k: int) -> Indices | None:
        """The cheapest mixture of so many medoids, if any is found. That is a knapsack."""
        critical = self._critical(k)
        sure, core = np.split(self._order[: critical + KNAPSACK_CORE], [max(0, critical - KNAPSACK_CORE)])
        left = k - len(self._base) - int(self._growths[sure].sum())
        if left < 0:
            return None
        most = np.full((len(core) + 1, left + 1), -np.inf)  # row g: the most gain of each growth, from g groups
        most[0, 0] = 0.0
        for row, group in enumerate(core):
            most[row + 1], growth = most[row], self._growths[group]
            with_group = most[row, : max(0, left + 1 - growth)] + self._gains[group]
            most[row + 1, growth:] = np.maximum(most[row, growth:], with_group)
        if most[-1, left] == -np.inf:
            return None

        taken = np.isin(np.arange(len(self._growths)), sure)
        for row, group in reversed(list(enumerate(core))):
            taken[group] = most[row + 1, left] > most[row, left]
            left -= taken[group] * self._growths[group]
        return self._taking(taken)

    def price_of(self, k: int) -> float | None:
        """The price at which the cheapest mixture comes nearest to so many medoids. None if all have as many."""
        if not len(self._order):
            return None
        ratios, critical = self._gains[self._order] / self._growths[self._order], self._critical(k)
        is_met = len(self._base) + self._growths[self._order[:critical]].sum() == k
        return float(ratios[np.clip([critical - is_met, critical], 0, len(ratios) - 1)].mean())

    def _critical(self, k: int) -> int:
        """How many groups fit, from the best ratio down."""
        return int(np.searchsorted(np.cumsum(self._growths[self._order]), k - len(self._base), side="right"))

    def _taking(self, taken: Mask) -> Indices:
        return np.setxor1d(self._base, self._differing[taken[self._groups]])


def _places(medoids: Indices, differing: Indices) -> Indices:
    """One past the last, for a medoid of both answers."""
    return np.where(np.isin(medoids, differing), np.searchsorted(differing, medoids), len(differing))
