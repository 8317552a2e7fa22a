"""An island as a facility location problem, and branch and bound on its LP.

Each point pays at most its radius, and each open candidate costs its charge. As elsewhere, HiGHS only proposes
multipliers, and every bound is computed again from them.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...distances.metrics import is_whole
from ...solution import Floats, Indices, Mask
from ..certificate.proof import Branch, PricedIslandProof, Proof
from ..costs.kernels import Entries
from ..costs.sorted_costs import SortedCosts
from ..lagrangian.relaxation import ALLOWANCE
from ..lp.radius import Question, RadiusMip
from ..monitor import Monitor
from ..settings import Bounded
from .island_lp import IslandLp

MAX_ISLAND_ENTRIES = 10**6  # in its LP; a larger island keeps the bound of its first multipliers
PRUNING_TOLERANCE = 0.9  # of the island's; the rest lets that shrink a little without a new tree
_ISLAND_SET_UP = 2 * 10**6


@dataclass(frozen=True)
class Facilities:
    """The problem of an island. ``costs`` numbers points and candidates by their places."""

    points: Indices
    candidates: Indices
    costs: Entries  # those below the radii
    radii: Floats
    charges: Floats
    integral: bool  # whether the costs and the radii are whole numbers

    def rounded_up(self, bounds: Floats, must: Mask, may: Mask) -> Floats:
        """Where only whole charges are left to choose from, the answers' values lie whole numbers apart."""
        if not (self.integral and is_whole(self.charges[may & ~must])):
            return bounds
        settled = self.charges[must].sum()
        rounding = ALLOWANCE * (np.abs(self.charges[must]).sum() + np.abs(bounds) + 1)
        return np.asarray(np.maximum(bounds, np.ceil(bounds - settled - rounding) + settled - rounding))

    def savings(self, multipliers: Floats) -> Floats:
        places, points, values = self.costs
        gains = np.maximum(multipliers[points] - values, 0.0)
        return np.bincount(places, gains, minlength=len(self.candidates)).astype(np.float64)

    def paid(self, is_open: Mask) -> Floats:
        paid, serves = self.radii.copy(), is_open[self.costs.places]
        np.minimum.at(paid, self.costs.points[serves], self.costs.values[serves])
        return paid

    def value(self, is_open: Mask) -> float:
        return float(self.paid(is_open).sum() + self.charges[is_open].sum())


@dataclass(eq=False)
class IslandNode:
    must: Mask  # the candidates that are open in all its answers
    may: Mask  # and those that are open in some
    bound: float
    proof: Proof


class PricedIsland:
    """It looks for an answer that beats the one that it was last given, and stops at the first."""

    def __init__(self, problem: Facilities, hint: Floats, gap: float, settings: Bounded, monitor: Monitor) -> None:
        self.problem, self.gap = problem, gap  # the gap between ``hint`` and the answer for which it was drawn
        self._hint, self._settings, self._monitor = hint, settings, monitor
        m = len(problem.candidates)
        self._root = IslandNode(np.zeros(m, dtype=bool), np.ones(m, dtype=bool), -np.inf, Proof(settings.certificate))
        self._must, self._free = self._root.must, self._root.may  # once ``hint`` has fixed some; the LP has the free
        self._open_nodes = [self._root]
        self._closed_at = np.inf  # nothing cheaper has been excluded
        self._by_mip, self._tree_work = -np.inf, 0.0
        self._cutoff = self._goal = np.inf
        self._lp: IslandLp | None = None
        self.better: Mask | None = None

    def sees(self, is_medoid: Mask) -> float:
        """How much of this answer's gap shows here. Radii that bind, and shared candidates, hide some."""
        reduced = self.problem.charges - self.problem.savings(self._hint)
        return float(self.problem.value(is_medoid) - self._hint.sum() - np.minimum(reduced, 0.0).sum())

    def aim(self, is_medoid: Mask, tolerance: float) -> None:
        """Ask for a proof that nothing beats this answer by more than the tolerance."""
        value = self.problem.value(is_medoid)
        self._goal, self._cutoff = value - tolerance, value - PRUNING_TOLERANCE * tolerance
        self.better = None
        if self._root.bound == -np.inf:
            self._conclude(self._root, self._hint)
            self._must, self._free = self._root.must, self._root.may & ~self._root.must

    def lower_bound(self, trusting: bool) -> float:
        bound = min([self._closed_at, *(node.bound for node in self._open_nodes)])
        return max(bound, self._by_mip) if trusting else bound

    @property
    def is_solved(self) -> bool:
        return self.lower_bound(trusting=True) >= self._goal

    @property
    def is_outdated(self) -> bool:
        """Whether its tree has closed nodes at a cutoff that no longer suffices."""
        return not self.is_solved and self._closed_at < self._goal

    @property
    def can_advance(self) -> bool:
        return not self.is_solved and bool(self._open_nodes) and self._left.radius_entries <= MAX_ISLAND_ENTRIES

    def advance(self, work: float, may_use_mip: bool) -> float:
        """Search for about this much work. Returns how much it was."""
        start = self._monitor.work
        if may_use_mip and self._settings.trust_mip and self._mip.credit(self._tree_work) >= 1:
            self._run_mip()
            return self._monitor.work - start
        if self._lp is None:
            self._lp = IslandLp(self._left, self.problem.charges[self._free], self._monitor)
            self._monitor.poll(_ISLAND_SET_UP)
        while self._open_nodes and self.better is None and self._monitor.work - start < work:
            self._take_node(self._lp)
        if not self._open_nodes:
            self._lp = None
        self._tree_work += self._monitor.work - start
        return self._monitor.work - start

    def proof(self, originals: Indices) -> PricedIslandProof:
        problem, bound = self.problem, self.lower_bound(trusting=False)
        return PricedIslandProof(
            problem.points, originals[problem.candidates], problem.charges, bound, self._root.proof
        )

    @cached_property
    def _left(self) -> SortedCosts:
        (places, points, values), caps = self.problem.costs, self.problem.paid(self._must)
        kept = self._free[places] & (values < caps[points])
        renumbered = np.cumsum(self._free) - 1
        return SortedCosts(Entries(renumbered[places[kept]], points[kept], values[kept]), caps, int(self._free.sum()))

    @cached_property
    def _mip(self) -> RadiusMip:
        return RadiusMip(
            self._left, self.problem.integral and is_whole(self.problem.charges[self._free]), self._monitor
        )

    def _with_must(self, of_free: Mask) -> Mask:
        is_open = self._must.copy()
        is_open[self._free] = of_free
        return is_open

    def _take_node(self, lp: IslandLp) -> None:
        """Depth first, since a warm LP solves a child far sooner than a distant node."""
        node, free = self._open_nodes[-1], self._free
        if node.bound < self._cutoff:
            multipliers, primal = lp.solve(node.must[free], node.may[free])
            self._conclude(node, multipliers)
        if node.bound >= self._cutoff:
            self._close(node)
            return
        rounded = (self._with_must(primal > 0.5) | node.must) & node.may
        if self.problem.value(rounded) < self._cutoff:
            self.better = rounded
        elif (node.must == node.may).all():  # only rounding keeps its bound below the cutoff
            self._conclude(node, self.problem.paid(node.must))
            self._close(node)
        else:
            place = lp.choose(primal, node.must[free], node.may[free], self._cutoff - node.bound)
            self._branch(node, int(np.flatnonzero(free)[place]), opens_first=bool(primal[place] >= 0.5))

    def _conclude(self, node: IslandNode, multipliers: Floats) -> None:
        """Raise the node's bound, and fix candidates by their reduced costs."""
        problem, multipliers = self.problem, np.minimum(multipliers, self.problem.radii)
        savings = problem.savings(multipliers)
        reduced = problem.charges - savings
        chosen = node.must | (node.may & (reduced < 0))
        size = np.abs(multipliers).sum() + (np.abs(problem.charges) + savings)[node.may].sum()
        rounding = (ALLOWANCE + (len(multipliers) + len(savings)) * 2.0**-52) * size
        # First the node's bound, and then that of going against each candidate's reduced cost.
        bounds = multipliers.sum() + reduced[chosen].sum() - rounding + np.append(0.0, np.abs(reduced))
        bound, against = np.split(problem.rounded_up(bounds, node.must, node.may), [1])
        fixed = node.may & ~node.must & (against >= self._cutoff)
        node.proof.add_step(multipliers, level=0.0)
        self._closed_at = min(self._closed_at, self._cutoff)
        node.must, node.may = node.must | (fixed & chosen), node.may & (chosen | ~fixed)
        node.bound = max(node.bound, float(bound[0]))

    def _close(self, node: IslandNode) -> None:
        self._closed_at = min(self._closed_at, node.bound)
        self._open_nodes.pop()

    def _branch(self, node: IslandNode, candidate: int, opens_first: bool) -> None:
        only = np.arange(len(node.may)) == candidate
        opened = IslandNode(node.must | only, node.may, node.bound, Proof(node.proof.wanted))
        closed = IslandNode(node.must, node.may & ~only, node.bound, Proof(node.proof.wanted))
        node.proof.branch = Branch(np.array([candidate]), opened.proof, closed.proof)
        self._open_nodes[-1:] = [closed, opened] if opens_first else [opened, closed]

    def _run_mip(self) -> None:
        charges, cutoff = self.problem.charges, min(self._cutoff, self._closed_at)
        places, settled = np.arange(self._free.sum()), charges[self._must].sum()
        found = self._mip.solve(Question(range(len(places) + 1), charges[self._free], places, cutoff - settled))
        if found.medoids is not None:
            is_open = self._with_must(np.isin(places, found.medoids))
            if (value := self.problem.value(is_open)) < cutoff:
                self.better, cutoff = is_open, value
        if found.finished:
            self._by_mip = max(self._by_mip, cutoff)
