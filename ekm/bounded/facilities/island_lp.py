"""An island's LP on a warm simplex, and reliability branching (Achterberg, Koch and Martin, 2005)."""

import numpy as np

from ...solution import Floats, Mask
from ..costs.sorted_costs import SortedCosts
from ..lp.highs import status_of
from ..lp.radius import RadiusModel
from ..monitor import Monitor

RELIABLE_AFTER = 2  # trials of a candidate; from then on its pseudo-costs stand in for them
TRIALS_PER_NODE = 8
TRIAL_ITERATIONS = 60
ISLAND_WORK_PER_POLL = 2 * 10**8
MIN_ISLAND_ITERATIONS = 100  # between two polls; each restart factorises the basis again
ISLAND_WORK_PER_ROW = 30.0  # for each iteration of the simplex
ISLAND_LP_SET_UP = 10  # a call takes as long as so many iterations, ...
ISLAND_LP_OVERHEAD = 2 * 10**5  # ... and this time in Python
_FRACTIONAL = 1e-6
_LEAST_RISE = 1e-4  # of what closes a node: a branch that moves one side only still has a score


class IslandLp:
    def __init__(self, sorted_costs: SortedCosts, charges: Floats, monitor: Monitor) -> None:
        self._sorted_costs, self._monitor = sorted_costs, monitor
        self._model = RadiusModel(sorted_costs, charges, integral=False, presolve="off", simplex_scale_strategy=0)
        self._rises = np.zeros((2, len(charges)))  # of the LP's value, for each unit of closing and of opening
        self._trials = np.zeros(len(charges))
        self._value = 0.0

    def solve(self, must: Mask, may: Mask) -> tuple[Floats, Floats]:
        """The multipliers and the primal solution. If HiGHS fails, they are merely poor."""
        model, sorted_costs = self._model, self._sorted_costs
        model.restrict(must.astype(np.float64), may.astype(np.float64))
        iterations = MIN_ISLAND_ITERATIONS + int(ISLAND_WORK_PER_POLL / (ISLAND_WORK_PER_ROW * (1 + model.size)))
        while self._run(iterations) == "kIterationLimit":
            pass
        solution, self._value = model.highs.getSolution(), self._present_value()
        if not solution.dual_valid:
            return sorted_costs.least, must.astype(np.float64)
        duals = model.unit * np.maximum(solution.row_dual, 0.0)
        rises = np.bincount(sorted_costs.points[model.ranks], duals, minlength=len(sorted_costs.least))
        return sorted_costs.least + rises, np.array(solution.col_value[: len(must)])

    def choose(self, primal: Floats, must: Mask, may: Mask, enough: float) -> int:
        """The free candidate to branch on, just after ``solve``. A rise of ``enough`` closes a child."""
        moves = np.array([primal, 1 - primal])
        fractions = np.where(may & ~must, moves.min(axis=0), -1.0)
        if not len(fractional := np.flatnonzero(fractions > _FRACTIONAL)):
            return int(fractions.argmax())

        def score(rises: Floats) -> Floats:
            return np.asarray(np.clip(rises / enough, _LEAST_RISE, 1.0).prod(axis=0))

        scores = score(self._rises[:, fractional] / np.maximum(self._trials[fractional], 1) * moves[:, fractional])
        promise = np.where(self._trials[fractional] > 0, scores, 1 + fractions[fractional])
        for place in np.argsort(-promise, kind="stable")[:TRIALS_PER_NODE]:
            if self._trials[candidate := int(fractional[place])] < RELIABLE_AFTER or promise[place] == promise.max():
                rises = self._try(candidate)
                self._rises[:, candidate] += rises / moves[:, candidate]
                self._trials[candidate] += 1
                scores[place] = score(rises)
        return int(fractional[scores.argmax()])

    def _try(self, candidate: int) -> Floats:
        """How far closing it, and opening it, raise the LP's value."""
        rises = np.zeros(2)
        for side in (0, 1):
            self._model.highs.changeColBounds(candidate, side, side)
            self._run(TRIAL_ITERATIONS)
            rises[side] = max(0.0, self._present_value() - self._value)
        self._model.highs.changeColBounds(candidate, 0, 1)
        return rises

    def _present_value(self) -> float:
        return float(self._model.unit * self._model.highs.getObjectiveValue())

    def _run(self, iterations: int) -> str:
        highs = self._model.highs
        highs.setOptionValue("simplex_iteration_limit", iterations)
        highs.run()
        done = highs.getInfoValue("simplex_iteration_count")[1] + ISLAND_LP_SET_UP
        self._monitor.poll(ISLAND_LP_OVERHEAD + done * ISLAND_WORK_PER_ROW * len(self._model.ranks))
        return status_of(highs)
