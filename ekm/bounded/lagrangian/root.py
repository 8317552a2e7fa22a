"""The root node and its first multipliers."""

from dataclasses import replace

import numpy as np

from ...solution import Floats, Indices
from ..certificate.proof import Proof
from ..context import Context
from ..costs.oracle import Oracle
from ..heuristics.rounding import local_search
from ..incumbent import Incumbent
from ..monitor import Halt
from ..tree.constraints import FREE, Constraints, by_falling
from ..tree.node import FIRST_STEP_FACTOR, Node
from .relaxation import relax

# The first incumbent comes from a sample of the candidates, since later rounds find better ones anyway.
SAMPLE_PER_MEDOID = 20  # so that most clusters have a candidate near their middle
MIN_SAMPLE = 200  # so few cost next to nothing at a small K
RANKED_EXTRA = 600  # where a batch has ranked the candidates, and the next pass over all is far off


def make_root(oracle: Oracle, k: int, certificate: bool) -> Node:
    """With the bound that takes no work: each point pays its least cost, at which no candidate saves anything."""
    groups = np.full(oracle.m, FREE)
    groups[oracle.fixed] = np.arange(len(oracle.fixed))  # each is a group of its own
    constraints = Constraints(k, len(oracle.fixed), groups)
    multipliers, savings = oracle.least_costs, np.zeros(oracle.m)
    proof = Proof(wanted=certificate)
    proof.add_step(multipliers, level=0.0)
    return Node(
        candidates=np.arange(oracle.m),
        constraints=constraints,
        bound=relax(multipliers, savings, constraints).bound,
        proof=proof,
        is_root=True,
        multipliers=multipliers,
        direction=np.zeros(oracle.n),
        step_factor=FIRST_STEP_FACTOR,
        savings=savings,
        primal=np.zeros(oracle.m),
    )


def warm_start(context: Context, root: Node, shuffled: Indices, improve_incumbent: bool) -> None:
    """Start the ascent from a good incumbent. ``shuffled`` holds all candidates in random order."""
    oracle, incumbent = context.oracle, context.incumbent
    medoids, ranked = incumbent.assignment.medoids, shuffled
    size = max(SAMPLE_PER_MEDOID * root.constraints.k, MIN_SAMPLE)
    if of_batch := oracle.of_batch(root.constraints.k, context.random):
        medoids, ranked = _solve_on_a_batch(context, of_batch, shuffled, improve_incumbent)
        size += RANKED_EXTRA
    sample = ranked[:size]
    if improve_incumbent:
        local_search(context, medoids, sample)
    root.multipliers = _first_multipliers(context, sample)
    # Stand-ins, by which the first core is chosen.
    root.savings = np.argsort(shuffled if ranked is shuffled else ranked[::-1]).astype(np.float64)
    root.primal = np.isin(root.candidates, incumbent.assignment.medoids).astype(np.float64)


def _solve_on_a_batch(context: Context, of_batch: Oracle, shuffled: Indices, improve: bool) -> tuple[Indices, Indices]:
    """Good medoids, and all candidates by falling promise, from a random batch of the points, as in OneBatchPAM."""
    oracle, medoids = context.oracle, context.incumbent.assignment.medoids
    batch = replace(context, oracle=of_batch, incumbent=Incumbent(of_batch, of_batch.assign(medoids)))
    everything = np.arange(oracle.m)
    try:
        if improve:
            local_search(batch, medoids, shuffled)
        savings = of_batch.rough_savings(_first_multipliers(batch, everything), everything, context.monitor)
        context.incumbent.offer(oracle.assign(batch.incumbent.assignment.medoids))
    except (Halt, KeyboardInterrupt):  # a search that was stopped may still have improved on its start
        if not np.array_equal(batch.incumbent.assignment.medoids, medoids):
            context.incumbent.offer(oracle.assign_quickly(batch.incumbent.assignment.medoids))
        raise
    return batch.incumbent.assignment.medoids, by_falling(savings)


def _first_multipliers(context: Context, sample: Indices) -> Floats:
    """Between each point's two lowest costs, so that each medoid saves what one more medoid would."""
    medoids, nearest, first, second = context.incumbent.assignment
    if len(medoids) == 1:
        return first
    adjusted = first + context.oracle.duals(context.incumbent.assignment)
    gain_of_one_more = context.oracle.rough_savings(adjusted, sample, context.monitor).max(initial=0.0)
    regrets = second - first
    loss_of_each = np.bincount(nearest, regrets, minlength=len(medoids))
    fractions = gain_of_one_more / np.maximum(loss_of_each, gain_of_one_more or 1.0)
    return np.asarray(adjusted + regrets * fractions[nearest])
