"""The LP relaxation by Benders cuts, on a simplex that stays warm from node to node.

The cuts are those of Duran-Mateluna, Ales and Elloumi (EJOR 308, 2023).

The LP has a value y_j for each candidate and a cost t_i for each point. For any radius r, a point pays r unless
nearer candidates are open: t_i + sum_j max(0, r - c_ij) y_j >= r. The cut that binds is the one where the point's
nearest y first sum to 1. A point's radii, weighted by the duals of their cuts, give its Lagrangian multiplier, so the
search recomputes every bound and takes none from HiGHS.
"""

import math

import numpy as np

from ...solution import Floats, Indices
from ..costs.sorted_costs import SortedCosts
from ..monitor import Monitor
from ..tree.node import Node
from .highs import add_covers, add_sum, basic_rows, new_model, set_basis, status_of

LP_ROWS_PER_POINT = 4  # beyond this, rows that do not bind are dropped
LP_WORK_PER_ROW = 20.0  # an iteration of the simplex takes this ...
LP_WORK_PER_ENTRY = 0.5  # ... and this
LP_SET_UP = 30  # a call takes as long as so many iterations ...
LP_OVERHEAD = 5 * 10**5  # ... and this time in Python
LP_WORK_PER_POLL = 10**8  # a dense basis takes several times the work that is counted
MIN_LP_ITERATIONS = 200  # between two polls; each restart factorises the basis again
_TOLERANCE = 1e-9  # of rows and costs, which are scaled to about 1
_NOT_A_CUT = -1  # the rank of the count's row and of a ball's
_DEVEX = 1  # steepest-edge weights would have to be computed afresh after each new cut


class BendersLp:
    """Call ``pose``, then ``step`` until it is true, then ``write_to``."""

    def __init__(self, sorted_costs: SortedCosts, candidates: Indices, hint: Floats) -> None:
        """The first cuts lie on both sides of the multipliers ``hint``."""
        self._sorted_costs, self._candidates = sorted_costs, candidates
        spans = np.maximum.reduceat(sorted_costs.values, sorted_costs.firsts) - sorted_costs.least
        self._unit = float(spans.mean()) or 1.0
        self._spans = np.where(spans > 0, spans, self._unit)
        self._levels = (sorted_costs.values - sorted_costs.least[sorted_costs.points]) / self._spans[
            sorted_costs.points
        ]  # from 0 to 1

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
        self._ranks: Indices = np.array([_NOT_A_CUT])  # of each row
        self._has_cut = self._levels == 0  # for each rank; a point's first needs none
        self._ball_rows: dict[bytes, int] = {}
        self._demanded: set[bytes] = set()  # the balls of the posed node
        self._solved, self._value = False, 0.0  # as of the last step
        self._row_limit = LP_ROWS_PER_POINT * n

        above = sorted_costs.lowest_equal[sorted_costs.first_reaching(hint)]
        below = sorted_costs.lowest_equal[np.maximum(above - 1, sorted_costs.firsts)]
        self._add_cuts(above)
        self._add_cuts(below)
        self._start_at(np.where(sorted_costs.values[above] - hint < hint - sorted_costs.values[below], above, below))

    def pose(self, node: Node) -> None:
        if self._solved and len(self._ranks) > self._row_limit:
            self._drop_slack_rows()
        m, k = len(self._candidates), node.constraints.k
        upper = np.zeros(m)
        upper[np.searchsorted(self._candidates, node.candidates)] = 1.0
        self._model.changeColsBounds(m, np.arange(m, dtype=np.int32), np.zeros(m), upper)
        self._model.changeRowBounds(0, k, k)
        self._demand(node.balls)

    def step(self, monitor: Monitor, enough: float = math.inf) -> bool:
        """A short run of the simplex, and new cuts. True once it is solved, has reached ``enough``, or has failed."""
        iterations = max(MIN_LP_ITERATIONS, int(LP_WORK_PER_POLL / self._iteration_work()))
        status = self._run(monitor, iterations)
        if not self._solved:
            return status != "kIterationLimit"
        return self._value >= enough or not self._add_cuts(self._violated_ranks())

    def write_to(self, node: Node) -> None:
        """Give the node these multipliers and this primal solution. If HiGHS failed, it keeps those that it has."""
        if not self._solved:
            return
        sorted_costs, solution = self._sorted_costs, self._model.getSolution()
        is_cut = self._ranks != _NOT_A_CUT
        ranks, duals = self._ranks[is_cut], np.maximum(solution.row_dual, 0.0)[is_cut]
        rises = np.bincount(sorted_costs.points[ranks], duals * self._levels[ranks], minlength=len(self._spans))
        node.multipliers = sorted_costs.least + self._unit * rises
        node.primal = np.clip(solution.col_value, 0.0, 1.0)[np.searchsorted(self._candidates, node.candidates)]

    def _iteration_work(self) -> float:
        return float(LP_WORK_PER_ROW * len(self._ranks) + LP_WORK_PER_ENTRY * self._model.getNumNz())

    def _run(self, monitor: Monitor, iterations: int) -> str:
        model = self._model
        model.setOptionValue("simplex_iteration_limit", iterations)
        model.run()
        info, status = model.getInfo(), status_of(model)
        self._solved = status == "kOptimal"
        self._value = float(self._sorted_costs.least.sum() + self._unit * info.objective_function_value)
        monitor.poll(LP_OVERHEAD + (info.simplex_iteration_count + LP_SET_UP) * self._iteration_work())
        return status

    def _start_at(self, ranks: Indices) -> None:
        """A basis in which each point's multiplier is the cost of its rank. From none, the simplex takes far longer."""
        basic_columns = np.append(np.zeros(len(self._candidates), dtype=bool), self._levels[ranks] > 0)
        set_basis(self._model, basic_columns, ~np.isin(self._ranks, ranks))

    def _violated_ranks(self) -> Indices:
        sorted_costs, m = self._sorted_costs, len(self._candidates)
        values = np.maximum(self._model.getSolution().col_value, 0.0)
        opened = np.append(values[:m], 1.0)[sorted_costs.places]
        mass = np.append(0.0, np.cumsum(opened))  # before each rank
        paid = np.append(0.0, np.cumsum(opened * self._levels))
        firsts = sorted_costs.firsts
        ranks = sorted_costs.lowest_equal[np.searchsorted(mass, mass[firsts] + 1 - 10 * _TOLERANCE) - 1]
        unserved = 1 - (mass[ranks] - mass[firsts])
        due = paid[ranks] - paid[firsts] + unserved * self._levels[ranks]
        return np.asarray(ranks[due > values[m:] + _TOLERANCE])

    def _add_cuts(self, ranks: Indices) -> bool:
        """True if any was new."""
        ranks = ranks[~self._has_cut[ranks]]
        if not len(ranks):
            return False
        sorted_costs, radii = self._sorted_costs, self._levels[ranks]
        rows = sorted_costs.below(ranks)
        slacks = len(self._candidates) + sorted_costs.points[ranks]
        gains = radii[rows.owners] - self._levels[rows.ranks]
        add_covers(self._model, slacks, rows.starts, sorted_costs.places[rows.ranks], gains, lower=radii)
        self._has_cut[ranks] = True
        self._ranks = np.append(self._ranks, ranks)
        return True

    def _demand(self, balls: tuple[Indices, ...]) -> None:
        """Each of these balls must hold a medoid, and no other."""
        wanted = {ball.tobytes(): ball for ball in balls}
        for key in self._demanded - wanted.keys():
            self._model.changeRowBounds(self._ball_rows[key], 0.0, np.inf)
        for key, ball in wanted.items():
            if key not in self._ball_rows:
                add_sum(self._model, np.searchsorted(self._candidates, ball), 1.0, np.inf)
                self._ball_rows[key] = len(self._ranks)
                self._ranks = np.append(self._ranks, _NOT_A_CUT)
            elif key not in self._demanded:
                self._model.changeRowBounds(self._ball_rows[key], 1.0, np.inf)
        self._demanded = set(wanted)

    def _drop_slack_rows(self) -> None:
        """Only basic rows go, so the basis stays valid."""
        kept = ~basic_rows(self._model)
        kept[[0, *(self._ball_rows[key] for key in self._demanded)]] = True
        dropped = np.flatnonzero(~kept)
        self._model.deleteRows(len(dropped), dropped.astype(np.int32))
        self._has_cut[self._ranks[~kept & (self._ranks != _NOT_A_CUT)]] = False
        new_rows = np.cumsum(kept) - 1
        self._ball_rows = {key: int(new_rows[row]) for key, row in self._ball_rows.items() if kept[row]}
        self._ranks = self._ranks[kept]
        self._row_limit = max(self._row_limit, 2 * len(self._ranks))
