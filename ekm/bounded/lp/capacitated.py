"""Evaluating the nodes of a small problem under size limits by its LP, with a variable for each pair.

Where groups of points lie far apart, one branch can raise the multipliers a thousandfold, and the volume algorithm
stalls long before. As with the Benders LP, HiGHS only proposes multipliers, and the search recomputes the bound.
"""

import numpy as np

from ...assignment.transportation import Sizes
from ...solution import Floats, Indices
from ..costs.oracle import Oracle
from ..lagrangian.evaluator import VolumeEvaluator
from ..lagrangian.fixing import conclude
from ..monitor import Monitor
from ..tree.node import Node
from .highs import add_covers, add_sum, new_model, status_of

MAX_LP_PAIRS = 40_000  # with more, one LP takes seconds
QUICK_LP_PAIRS = 4000  # with more, a node's LP takes longer than its rounds of the volume algorithm, ...
WIDE_GAP = 0.05  # ... so it is used only if those leave the root this share of the objective
MIN_QUOTA_BALANCE = 0.01  # an LP's solution has no noise
WORK_PER_PAIR = 3000
REBUILT_BELOW = 0.1  # times the objective to which the LP was scaled
_SCALED_OBJECTIVE = 1e5  # HiGHS's tolerances are absolute, at 1e-7
_MOST_COST = 20 * _SCALED_OBJECTIVE  # more would allow huge duals, whose rounding costs the bound its last digits
_VIOLATION = 1e-7


class CapacitatedLp:
    """Its columns are y_j, then x_ij by candidate. Its first rows say that each point is served once."""

    def __init__(self, oracle: Oracle, sizes: Sizes, k: int, excess: float) -> None:
        """``excess`` is the incumbent's objective, less each point's least cost."""
        self.excess, self._least = excess, oracle.least_costs
        self._unit = excess / _SCALED_OBJECTIVE or 1.0
        m, n = self._shape = oracle.m, oracle.n
        costs = np.minimum(oracle.columns(np.arange(m)) - self._least, _MOST_COST * self._unit) / self._unit
        self._model = model = new_model(np.append(np.zeros(m), costs), np.full(m + m * n, np.inf), presolve="off")
        pairs = m + np.arange(m * n).reshape(m, n)
        for point in range(n):
            add_sum(model, pairs[:, point], 1, 1)
        add_sum(model, np.arange(m), k, k)
        for j in range(m):
            columns = np.append(j, pairs[j]).astype(np.int32)
            model.addRow(0, np.inf, n + 1, columns, np.append(-sizes.least, np.ones(n)))
            model.addRow(-np.inf, 0, n + 1, columns, np.append(-sizes.most, np.ones(n)))
        self._demand_rows: dict[bytes, int] = {}

    def solve(self, node: Node, monitor: Monitor) -> bool:
        """Give the node the LP's multipliers and primal solution. False if HiGHS failed."""
        model, (m, n) = self._model, self._shape
        is_left = np.isin(np.arange(m), node.candidates)
        model.changeColsBounds(m, np.arange(m, dtype=np.int32), np.zeros(m), is_left.astype(np.float64))
        for row in self._demand_rows.values():
            model.changeRowBounds(row, 0, np.inf)
        for group in range(node.constraints.group_count):
            self._demand(node.candidates[node.constraints.groups == group], 1, tag=b"group")
        rows = [
            self._demand(np.flatnonzero(quota.members), quota.least, tag=b"%d" % quota.least) for quota in node.quotas
        ]
        while True:
            monitor.poll(WORK_PER_PAIR * m * n)
            model.run()
            if status_of(model) != "kOptimal":
                return False
            solution = model.getSolution()
            values = np.array(solution.col_value)
            if not self._add_violated_links(values):
                break
        duals = self._unit * np.array(solution.row_dual)
        of_quotas = np.maximum(duals[rows], 0.0) * [quota.least for quota in node.quotas]
        node.multipliers = np.append(self._least + duals[:n], of_quotas)
        node.primal = values[node.candidates].clip(0.0, 1.0)
        return True

    def _demand(self, members: Indices, least: int, tag: bytes) -> int:
        """The row that asks for so many medoids among these. A dear slack keeps the LP feasible, so it has duals."""
        model, key = self._model, members.tobytes() + tag
        if key not in self._demand_rows:
            self._demand_rows[key] = model.getNumRow()
            add_sum(model, members, 0, np.inf)
            model.addCol(_MOST_COST, 0, np.inf, 1, np.array([self._demand_rows[key]], dtype=np.int32), np.ones(1))
        model.changeRowBounds(self._demand_rows[key], least, np.inf)
        return self._demand_rows[key]

    def _add_violated_links(self, values: Floats) -> bool:
        """Rows y_j >= x_ij, of which few ever bind. True if any was added."""
        m, n = self._shape
        pairs = np.flatnonzero(values[m : m + m * n].reshape(m, n) > values[:m, None] + 10 * _VIOLATION)
        ones = np.ones(len(pairs))
        add_covers(self._model, pairs // n, np.arange(len(pairs)), m + pairs, -ones, lower=0 * ones)
        return bool(len(pairs))


class CapacitatedEvaluator(VolumeEvaluator):
    """The root, which is often all that it takes, still goes to the volume algorithm first."""

    _uses_lp = False
    _lp: CapacitatedLp | None = None

    def evaluate_node(self, node: Node) -> bool:
        context = self._context
        if node.is_root:
            if super().evaluate_node(node):
                return True
            pairs, objective = context.oracle.n * context.oracle.m, self._incumbent.objective
            self._uses_lp = pairs <= QUICK_LP_PAIRS or objective - node.bound > WIDE_GAP * abs(objective)
            self.min_quota_balance = MIN_QUOTA_BALANCE if self._uses_lp else self.min_quota_balance
        if not self._uses_lp:
            return not node.is_root and super().evaluate_node(node)
        excess = max(0.0, self._incumbent.objective - context.oracle.least_costs.sum())
        if self._lp is None or excess < REBUILT_BELOW * self._lp.excess:
            assert context.oracle.sizes is not None
            self._lp = CapacitatedLp(context.oracle, context.oracle.sizes, node.constraints.k, excess)
        if not self._lp.solve(node, context.monitor):
            return super().evaluate_node(node)
        return conclude(context, node, self._pricer.price(node), self._rounding).closed
