"""All that follows from a node's multipliers, however they were found: its bound, a better answer, fewer candidates."""

from dataclasses import dataclass

from ..context import Context
from ..heuristics.rounding import Rounding
from ..tree.node import Node
from .enumeration import best_by_enumeration
from .pricing import Priced
from .relaxation import Relaxation, reduced_costs, relax


@dataclass(frozen=True)
class Fixing:
    bound: float  # from these multipliers; the node may have a higher one from earlier
    closed: bool  # the node holds nothing better than the incumbent


def conclude(context: Context, node: Node, priced: Priced, rounding: Rounding) -> Fixing:
    node.savings = priced.savings
    relaxation = relax(node.multipliers, node.savings, node.constraints)
    if relaxation.bound < context.incumbent.cutoff:
        rounding.run(node)
    return Fixing(relaxation.bound, _reduce(context, node, relaxation, priced.level))


def reduce(context: Context, node: Node, priced: Priced) -> bool:
    """The same, with no search for a better answer. True if the node is closed."""
    node.savings = priced.savings
    return _reduce(context, node, relax(node.multipliers, node.savings, node.constraints), priced.level)


def _reduce(context: Context, node: Node, relaxation: Relaxation, level: float) -> bool:
    """Fix candidates by their reduced costs, and enumerate the answers left if they are few. True if closed."""
    incumbent = context.incumbent
    bounds_if_chosen = relaxation.bound + reduced_costs(node.savings, relaxation.chosen, node.constraints)
    fixed = bounds_if_chosen >= incumbent.cutoff
    best_left = None
    if not fixed.all():
        node.keep(~fixed)
        saving_needed = relaxation.saved - (incumbent.cutoff - relaxation.bound)  # for a bound below the cutoff
        best_left = best_by_enumeration(context, node, saving_needed)

    # Ctrl-C may end the search at any line, so the proof gets the step before the bound rests on it.
    raises, narrows = relaxation.bound > node.bound, bool(fixed.any()) or best_left is not None
    if raises or narrows:
        node.proof.add_step(node.multipliers, level, raises, only_bounds=not narrows)
    node.bound = max(node.bound, relaxation.bound)

    if best_left is None:
        return node.bound >= incumbent.cutoff
    incumbent.offer(context.oracle.assign(best_left.medoids))
    node.proof.enumerated = best_left.scored
    node.bound = max(node.bound, incumbent.cutoff)
    return True
