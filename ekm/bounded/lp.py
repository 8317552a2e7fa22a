"""The LP relaxation of a core, whose duals are the best multipliers within a window around the present ones.

A cost below its point's window is always paid in proportion to the candidate's value, so only the costs inside the
window need a variable and a row. Slacks, priced at the window's two ends, keep each dual inside it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from ..solution import Floats, Indices
from .core import Core
from .relaxation import FREE, Mask
from .tuning import Tuning


@dataclass(frozen=True)
class LpSolution:
    multipliers: Floats
    primal: Floats  # for each candidate of the core


class CoreLp:
    """The variables: y for each candidate, x for each cost inside the window, and two slacks for each point."""

    def __init__(self, core: Core, multipliers: Floats) -> None:
        self._core, self._centre = core, multipliers
        self._lows = np.maximum(multipliers - (core.caps - multipliers), core.floors)
        self._inside: Mask = core.costs.values >= self._lows[core.costs.points]
        self.rows = len(multipliers) + int(self._inside.sum())

    def solve(self, seconds: float) -> LpSolution | None:
        """None if HiGHS fails or runs out of time."""
        core, n, m = self._core, len(self._centre), len(self._core.places)
        owners = np.repeat(np.arange(m), np.diff(core.costs.starts))  # the candidate of each cost
        unit = float((core.caps - self._centre).mean()) or 1.0  # HiGHS's tolerances are absolute
        objective, matrix = self._objective(owners) / unit, self._matrix(owners)
        result: Any = linprog(
            objective,
            A_eq=matrix[: n + 1],
            b_eq=np.append(np.ones(n), core.constraints.k),
            A_ub=matrix[n + 1 :],
            b_ub=np.repeat([0.0, -1.0], [self.rows - n, core.constraints.group_count]),
            bounds=[(0, 1)] * m + [(0, None)] * (len(objective) - m),
            method="highs-ds",
            options={"time_limit": seconds},
        )
        if not result.success:
            return None
        multipliers = self._centre + unit * result.eqlin.marginals[:n]
        return LpSolution(np.clip(multipliers, self._lows, core.caps), np.maximum(result.x[:m], 0.0))

    def _objective(self, owners: Indices) -> Floats:
        """Costs are measured from the present multipliers, so the duals are changes to those."""
        core, inside = self._core, self._inside
        costs = core.costs.values - self._centre[core.costs.points]
        of_y = np.bincount(owners[~inside], costs[~inside], minlength=len(core.places))
        of_shortfall, of_excess = core.caps - self._centre, self._centre - self._lows
        return np.concatenate([of_y, costs[inside], of_shortfall, of_excess])

    def _matrix(self, owners: Indices) -> Any:
        """The equations, then the inequalities."""
        points, inside, (_, group_count, groups) = self._core.costs.points, self._inside, self._core.constraints
        n, m = len(self._centre), len(groups)
        xs, grouped = np.arange(self.rows - n), np.flatnonzero(groups != FREE)
        served_by_y = _ones_at(points[~inside], owners[~inside], (n, m))
        served_by_x = _ones_at(points[inside], xs, (n, len(xs)))

        each_point_once = [served_by_y, served_by_x, sparse.eye_array(n), -sparse.eye_array(n)]
        k_medoids = [sparse.coo_array(np.ones((1, m))), None, None, None]
        x_at_most_y = [-_ones_at(xs, owners[inside], (len(xs), m)), sparse.eye_array(len(xs)), None, None]
        one_from_each_group = [-_ones_at(groups[grouped], grouped, (group_count, m)), None, None, None]
        blocks: Any = [each_point_once, k_medoids, x_at_most_y, one_from_each_group]
        return sparse.block_array(blocks, format="csr")


def _ones_at(rows: Any, columns: Any, shape: tuple[int, int]) -> sparse.coo_array:
    return sparse.coo_array((np.ones(len(rows)), (rows, columns)), shape=shape)


class LpBudget:
    """LPs get as much work as the volume algorithm has had, and more while they help."""

    def __init__(self, tuning: Tuning) -> None:
        self._tuning = tuning
        self._balance = 0.0

    def affords(self, rows: int) -> bool:
        return self._work(rows) <= self._balance

    def count_round(self, core: Core) -> None:
        tuning = self._tuning
        work_per_step = len(core.costs.values) + tuning.step_work_per_point * len(core.caps)
        self._balance += tuning.steps_per_round * work_per_step + tuning.round_overhead

    def count_lp(self, rows: int, helped: bool) -> None:
        self._balance += self._work(rows) * (self._tuning.lp_reward if helped else -1)

    def _work(self, rows: int) -> float:
        return float(self._tuning.lp_work_factor * rows**self._tuning.lp_work_exponent)
