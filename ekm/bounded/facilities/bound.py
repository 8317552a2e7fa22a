"""The bound from islands at a price.

Charge each medoid a price, and refund K of them. Then split each candidate's price: each island that lists it charges
its own part, and the leftover has to pay for what it saves all other points. An answer costs at least the sum of the
islands' optima, the other points' multipliers and the negative leftovers, less the refund. That holds for any split.
"""

import numpy as np

from ...solution import Floats, Indices
from ..certificate.proof import PricedIslands, Proof
from ..lagrangian.relaxation import ALLOWANCE
from .island import PricedIsland

_RUNNING_SUM = 2.0**-51 / ALLOWANCE  # each addition to a leftover is rounded


class PricedBound:
    def __init__(
        self,
        multipliers: Floats,
        savings: Floats,
        medoid_price: float,
        k: int,
        islands: list[PricedIsland],
        originals: Indices,
    ) -> None:
        """``savings`` are those of all candidates at these multipliers."""
        self._medoid_price, self._islands, self._originals = medoid_price, islands, originals
        self._prices, outside = multipliers.copy(), np.ones(len(multipliers), dtype=bool)
        leftovers, sizes = medoid_price - savings, medoid_price + savings
        for problem in (island.problem for island in islands):
            self._prices[problem.points], outside[problem.points] = problem.radii, False
            leftovers[problem.candidates] += problem.savings(multipliers[problem.points]) - problem.charges
            sizes[problem.candidates] += 2 * problem.savings(problem.radii) + np.abs(problem.charges)
            sizes[problem.candidates] += _RUNNING_SUM * np.abs(leftovers[problem.candidates])
        losses = np.minimum(leftovers - ALLOWANCE * sizes, 0.0).sum()
        rounding = ALLOWANCE * (2 * np.abs(self._prices).sum() + medoid_price * k - losses)
        self._rest = float(multipliers[outside].sum() + losses - medoid_price * k - rounding)

    def lower_bound(self, trusting: bool) -> float:
        bounds = np.array([island.lower_bound(trusting) for island in self._islands])
        return self._rest + float(bounds.sum() - ALLOWANCE * np.abs(bounds).sum())

    def proof(self) -> Proof:
        islands = [island.proof(self._originals) for island in self._islands]
        return Proof(wanted=True, islands=PricedIslands(self._medoid_price, self._prices, islands))
