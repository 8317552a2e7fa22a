"""The LP relaxation by Benders cuts, on a simplex that stays warm from node to node.

It has a value y_j for each candidate and a cost t_i for each point. For any radius r, a point pays r unless nearer
candidates are open: t_i + sum_j max(0, r - c_ij) y_j >= r. The cut that binds is the one where the point's nearest y
first sum to 1. A point's radii, weighted by the duals of their cuts, give its Lagrangian multiplier, so the search
recomputes every bound and takes none from HiGHS.
"""

import math

import numpy as np

from ..solution import Floats, Indices
from .highs import Basis, add_covers, add_sum, basic_rows, basis_of, new_model, restore_basis, set_basis, status_of
from .ladders import Ladders
from .monitor import Monitor
from .node import Node
from .tuning import Tuning

_TOLERANCE = 1e-9  # of rows and costs, which are scaled to about 1
_NOT_A_CUT = -1  # the rung of the count's row and of a ball's
_DEVEX = 1  # steepest-edge weights would have to be computed afresh after each new cut


class BendersLp:
    """Call ``pose``, then ``step`` until it is true, then ``write_to``."""

    def __init__(self, ladders: Ladders, candidates: Indices, hint: Floats, tuning: Tuning) -> None:
        """The first cuts lie on both sides of the multipliers ``hint``."""
        self._ladders, self._candidates, self._tuning = ladders, candidates, tuning
        spans = np.maximum.reduceat(ladders.values, ladders.bottoms) - ladders.least
        self._unit = float(spans.mean()) or 1.0
        self._spans = np.where(spans > 0, spans, self._unit)
        self._levels = (ladders.values - ladders.least[ladders.points]) / self._spans[ladders.points]  # from 0 to 1

        m, n = len(candidates), len(spans)
        self._model = new_model(
            costs=np.append(np.zeros(m), self._spans / self._unit),
            upper=np.append(np.ones(m), np.full(n, np.inf)),
            presolve="off",
            simplex_scale_strategy=0,
            simplex_dual_edge_weight_strategy=_DEVEX,
            primal_feasibility_tolerance=_TOLERANCE,
            dual_feasibility_tolerance=_TOLERANCE,
        )
        add_sum(self._model, np.arange(m), 0, m)
        self._rungs: Indices = np.array([_NOT_A_CUT])  # of each row
        self._has_cut = self._levels == 0  # for each rung; a bottom one needs none
        self._ball_rows: dict[bytes, int] = {}
        self._demanded: set[bytes] = set()  # the balls of the posed node
        self._solved, self._value = False, 0.0  # as of the last step
        self._row_limit = tuning.lp_rows_per_point * n

        above = ladders.lowest_equal[ladders.first_reaching(hint)]
        below = ladders.lowest_equal[np.maximum(above - 1, ladders.bottoms)]
        self._add_cuts(above)
        self._add_cuts(below)
        self._start_at(np.where(ladders.values[above] - hint < hint - ladders.values[below], above, below))

    def pose(self, node: Node) -> None:
        if self._solved and len(self._rungs) > self._row_limit:
            self._drop_slack_rows()
        self._restrict_to(node)

    def penalise(self, medoids: Indices, penalty: float) -> None:
        """Charge this much for each of these candidates, and nothing for the others."""
        costs = np.isin(self._candidates, medoids) * (penalty / self._unit)
        self._model.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def step(self, monitor: Monitor, enough: float = math.inf) -> bool:
        """A short run of the simplex, and new cuts. True once it is solved, has reached ``enough``, or has failed."""
        tuning = self._tuning
        iterations = max(tuning.min_lp_iterations, int(tuning.lp_work_per_poll / self._iteration_work()))
        status = self._run(monitor, iterations)
        if not self._solved:
            return status != "kIterationLimit"
        return self._value >= enough or not self._add_cuts(self._violated_rungs())

    def basis(self) -> Basis:
        return basis_of(self._model)

    def estimate(self, node: Node, monitor: Monitor, enough: float, start: Basis) -> float:
        """About the node's bound, from a few iterations after its parent's basis. It proves nothing."""
        self._restrict_to(node)
        restore_basis(self._model, start)
        for _ in range(self._tuning.trial_steps):
            if self._run(monitor, self._tuning.trial_iterations) == "kInfeasible":
                return math.inf
            if not self._solved or self._value >= enough or not self._add_cuts(self._violated_rungs()):
                break
        return self._value

    def return_to(self, basis: Basis) -> None:
        restore_basis(self._model, basis)
        self._solved = True

    def write_to(self, node: Node) -> None:
        """Give the node these multipliers and this primal solution. If HiGHS failed, it keeps those that it has."""
        if not self._solved:
            return
        ladders, solution = self._ladders, self._model.getSolution()
        is_cut = self._rungs != _NOT_A_CUT
        rungs, duals = self._rungs[is_cut], np.maximum(solution.row_dual, 0.0)[is_cut]
        rises = np.bincount(ladders.points[rungs], duals * self._levels[rungs], minlength=len(self._spans))
        node.multipliers = ladders.least + self._unit * rises
        node.primal = np.clip(solution.col_value, 0.0, 1.0)[np.searchsorted(self._candidates, node.candidates)]

    def _restrict_to(self, node: Node) -> None:
        m, k = len(self._candidates), node.constraints.k
        upper = np.zeros(m)
        upper[np.searchsorted(self._candidates, node.candidates)] = 1.0
        self._model.changeColsBounds(m, np.arange(m, dtype=np.int32), np.zeros(m), upper)
        self._model.changeRowBounds(0, k, k)
        self._demand(node.balls)

    def _iteration_work(self) -> float:
        tuning = self._tuning
        return float(tuning.lp_work_per_row * len(self._rungs) + tuning.lp_work_per_entry * self._model.getNumNz())

    def _run(self, monitor: Monitor, iterations: int) -> str:
        model, tuning = self._model, self._tuning
        model.setOptionValue("simplex_iteration_limit", iterations)
        model.run()
        info, status = model.getInfo(), status_of(model)
        self._solved = status == "kOptimal"
        self._value = float(self._ladders.least.sum() + self._unit * info.objective_function_value)
        monitor.poll(tuning.lp_overhead + (info.simplex_iteration_count + tuning.lp_set_up) * self._iteration_work())
        return status

    def _start_at(self, rungs: Indices) -> None:
        """A basis in which each point's multiplier is the cost of its rung. From none, the simplex takes far longer."""
        basic_columns = np.append(np.zeros(len(self._candidates), dtype=bool), self._levels[rungs] > 0)
        set_basis(self._model, basic_columns, ~np.isin(self._rungs, rungs))

    def _violated_rungs(self) -> Indices:
        ladders, m = self._ladders, len(self._candidates)
        values = np.maximum(self._model.getSolution().col_value, 0.0)
        opened = np.append(values[:m], 1.0)[ladders.places]
        mass = np.append(0.0, np.cumsum(opened))  # before each rung
        paid = np.append(0.0, np.cumsum(opened * self._levels))
        bottoms = ladders.bottoms
        rungs = ladders.lowest_equal[np.searchsorted(mass, mass[bottoms] + 1 - 10 * _TOLERANCE) - 1]
        unserved = 1 - (mass[rungs] - mass[bottoms])
        due = paid[rungs] - paid[bottoms] + unserved * self._levels[rungs]
        return np.asarray(rungs[due > values[m:] + _TOLERANCE])

    def _add_cuts(self, rungs: Indices) -> bool:
        """True if any was new."""
        rungs = rungs[~self._has_cut[rungs]]
        if not len(rungs):
            return False
        ladders, radii = self._ladders, self._levels[rungs]
        rows = ladders.below(rungs)
        slacks = len(self._candidates) + ladders.points[rungs]
        gains = radii[rows.owners] - self._levels[rows.rungs]
        add_covers(self._model, slacks, rows.starts, ladders.places[rows.rungs], gains, lower=radii)
        self._has_cut[rungs] = True
        self._rungs = np.append(self._rungs, rungs)
        return True

    def _demand(self, balls: tuple[Indices, ...]) -> None:
        """Each of these balls must hold a medoid, and no other."""
        wanted = {ball.tobytes(): ball for ball in balls}
        for key in self._demanded - wanted.keys():
            self._model.changeRowBounds(self._ball_rows[key], 0.0, np.inf)
        for key, ball in wanted.items():
            if key not in self._ball_rows:
                add_sum(self._model, np.searchsorted(self._candidates, ball), 1.0, np.inf)
                self._ball_rows[key] = len(self._rungs)
                self._rungs = np.append(self._rungs, _NOT_A_CUT)
            elif key not in self._demanded:
                self._model.changeRowBounds(self._ball_rows[key], 1.0, np.inf)
        self._demanded = set(wanted)

    def _drop_slack_rows(self) -> None:
        """Only basic rows go, so the basis stays valid."""
        kept = ~basic_rows(self._model)
        kept[[0, *(self._ball_rows[key] for key in self._demanded)]] = True
        dropped = np.flatnonzero(~kept)
        self._model.deleteRows(len(dropped), dropped.astype(np.int32))
        self._has_cut[self._rungs[~kept & (self._rungs != _NOT_A_CUT)]] = False
        new_rows = np.cumsum(kept) - 1
        self._ball_rows = {key: int(new_rows[row]) for key, row in self._ball_rows.items() if kept[row]}
        self._rungs = self._rungs[kept]
        self._row_limit = max(self._row_limit, 2 * len(self._rungs))
