"""The root node and its first multipliers."""

import numpy as np

from ..solution import Floats, Indices
from .context import Context
from .heuristics import local_search
from .node import Node
from .proof import Proof
from .relaxation import FREE, Constraints, relax
from .source import Source
from .tuning import Tuning


def make_root(source: Source, k: int, certificate: bool, tuning: Tuning) -> Node:
    """With the bound that takes no work: each point pays its least cost, at which no candidate saves anything."""
    groups = np.full(source.m, FREE)
    groups[source.fixed] = np.arange(len(source.fixed))  # each is a group of its own
    constraints = Constraints(k, len(source.fixed), groups)
    multipliers, savings = source.least_costs, np.zeros(source.m)
    proof = Proof(wanted=certificate)
    proof.add_step(multipliers, level=0.0)
    return Node(
        candidates=np.arange(source.m),
        constraints=constraints,
        bound=relax(multipliers, savings, constraints).bound,
        proof=proof,
        is_root=True,
        multipliers=multipliers,
        direction=np.zeros(source.n),
        step_factor=tuning.step_rule.first_factor,
        savings=savings,
        primal=np.zeros(source.m),
    )


def warm_start(context: Context, root: Node, shuffled: Indices, improve_incumbent: bool) -> None:
    """Start the ascent from a good incumbent. ``shuffled`` holds all candidates in random order."""
    incumbent, tuning = context.incumbent, context.tuning
    sample = shuffled[: max(tuning.sample_per_medoid * root.constraints.k, tuning.min_sample)]
    if improve_incumbent:
        local_search(context, incumbent.assignment.medoids, sample)
    root.multipliers = _first_multipliers(context, sample)
    root.savings = np.argsort(shuffled).astype(np.float64)  # stand-ins, which make the first core a random one
    root.primal = np.isin(root.candidates, incumbent.assignment.medoids).astype(np.float64)


def _first_multipliers(context: Context, sample: Indices) -> Floats:
    """Between each point's two lowest costs, so that each medoid saves what one more medoid would."""
    medoids, nearest, first, second = context.incumbent.assignment
    if len(medoids) == 1:
        return first
    tolled = first + context.source.tolls(context.incumbent.assignment)
    gain_of_one_more = context.source.savings(tolled, sample, context.monitor).max(initial=0.0)
    regrets = second - first
    loss_of_each = np.bincount(nearest, regrets, minlength=len(medoids))
    fractions = gain_of_one_more / np.maximum(loss_of_each, gain_of_one_more or 1.0)
    return np.asarray(tolled + regrets * fractions[nearest])
