"""A node of the search tree."""

from dataclasses import dataclass, replace

import numpy as np

from ...solution import Floats, Indices, Mask
from ..certificate.proof import Proof
from ..context import Context
from .cardinality import Quota
from .constraints import FREE, Constraints

SUPPORT = 0.02  # a candidate with a lower primal value is noise from early steps
CORE_SUPPORT = 1e-3  # a candidate with more primal value stays in, or the next round would undo this one
FIRST_STEP_FACTOR = 0.1  # low, since the target may be far above the best bound


@dataclass(eq=False)
class Node:
    """The answers among ``candidates`` that meet ``constraints``.

    Children and proofs share its arrays, so they are replaced and never changed in place.
    """

    candidates: Indices  # those not yet fixed to zero, ascending
    constraints: Constraints
    bound: float  # no answer here that beats the cutoff costs less
    proof: Proof
    is_root: bool

    # Where the dual ascent stands. Children start from here.
    multipliers: Floats  # for each point, and then for each quota
    direction: Floats  # the volume algorithm's average of subgradients
    step_factor: float
    savings: Floats  # for each candidate, at ``multipliers``
    primal: Floats  # for each candidate, an estimate of its value in the LP relaxation

    balls: tuple[Indices, ...] = ()  # those that must hold a medoid, as they were branched on
    quotas: tuple[Quota, ...] = ()

    def copy(self) -> "Node":
        """The same answers, for a proof that goes another way from here."""
        return replace(self, proof=Proof(self.proof.wanted, list(self.proof.steps)))

    def caps(self, context: Context, radius: float) -> Floats:
        """Above any likely multiplier. A cap that is too low only weakens a bound."""
        least, assignment = context.oracle.least_costs, context.incumbent.assignment
        widened = least + radius * (np.maximum(self.multipliers, assignment.first) - least)
        return np.asarray(np.maximum(widened, assignment.second if len(assignment.medoids) > 1 else least))

    def keep(self, kept: Mask) -> None:
        """Fix all other candidates to zero."""
        self.candidates = self.candidates[kept]
        self.constraints = self.constraints.among(kept)
        self.savings = self.savings[kept]
        self.primal = self.primal[kept]

    def split(self, ball: Mask) -> tuple["Node", "Node"]:
        """The answers with a medoid in ``ball``, and those without. The ball lies within one group, or outside all."""
        with_medoid, without_medoid = self._child(), self._child()
        with_medoid.constraints = _requiring_one_of(ball, self.constraints)
        with_medoid.balls = (*self.balls, self.candidates[ball])
        without_medoid.keep(~ball)
        return with_medoid, without_medoid

    def with_quota(self, quota: Quota) -> "Node":
        child = self._child()
        child.quotas = (*self.quotas, quota)
        child.multipliers, child.direction = np.append(self.multipliers, 0.0), np.append(self.direction, 0.0)
        return child

    def _child(self) -> "Node":
        return replace(self, proof=Proof(self.proof.wanted), is_root=False, step_factor=FIRST_STEP_FACTOR)


def _requiring_one_of(ball: Mask, constraints: Constraints) -> Constraints:
    k, group_count, groups = constraints
    group = int(groups[ball][0])
    if group == FREE:
        return Constraints(k, group_count + 1, np.where(ball, group_count, groups))
    # A medoid in the ball meets the demand of the group around it, so the group shrinks to the ball.
    return Constraints(k, group_count, np.where((groups == group) & ~ball, FREE, groups))
