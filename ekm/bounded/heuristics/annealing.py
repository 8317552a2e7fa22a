"""A better incumbent where each medoid serves few points: simulated annealing on swaps.

On a lattice, or with rounded costs, countless answers tie or nearly tie. The LP cannot tell them apart, and a swap
search stops at the first.
"""

from collections.abc import Generator, Iterator
from functools import partial
from itertools import count

import numpy as np

from ...solution import Floats, Indices
from ..context import Context
from ..costs.assignment import Assignment
from ..costs.chain import Chain, Count, sweep, sweep_work
from ..costs.links import Links
from ..monitor import ROUND_OVERHEAD
from ..tree.constraints import by_falling
from ..tree.node import Node
from ..workers import Workers
from .recombination import Mixtures

ANNEALING_WORK_PER_POLL = 10**8
MAX_ANNEALED_CLUSTER = 200  # points for each medoid; with more, a swap is slow and few answers nearly tie
ANNEALED_PER_MEDOID = 5  # of the candidates that save most
ANNEALING_RADIUS = 1.3  # its caps, as a multiple of the multipliers
CHAINS = 2  # fixed, so that the thread count changes nothing
FIRST_TEMPERATURE = 0.13  # of a medoid's price: enough to shift a few neighbours at once
LAST_TEMPERATURE = 0.008  # little but ties still moves
SWEEPS = 25  # over all candidates, in one cooling
FIRST_COOLINGS = 16  # in the first pass
ANNEALING_DELAY = 2.0  # a pass that gains nothing is charged so many times all work so far


class Annealer:
    def __init__(self, context: Context, root: Node, workers: Workers) -> None:
        self._context, self._root, self._workers = context, root, workers
        self._latest = context.incumbent.assignment  # as good as the incumbent, but it drifts among the ties

    def turns(self) -> Iterator[None]:
        """Passes of ever more coolings."""
        incumbent, monitor, start = self._context.incumbent, self._context.monitor, self._context.monitor.work
        if self._context.oracle.n > MAX_ANNEALED_CLUSTER * self._root.constraints.k:
            return
        for doublings in count():
            objective = incumbent.objective
            yield from self._one_pass(FIRST_COOLINGS * 2**doublings)
            if incumbent.objective == objective:
                monitor.poll(ANNEALING_DELAY * (monitor.work - start))
                yield

    def _one_pass(self, coolings: int) -> Iterator[None]:
        """Warm the incumbent, cool it, and keep the parts that came out no worse. Quick coolings beat a slow one."""
        context, root = self._context, self._root
        oracle, incumbent, k = context.oracle, context.incumbent, root.constraints.k
        ranked = by_falling(root.savings)
        candidates, price = root.candidates[ranked[: ANNEALED_PER_MEDOID * k]], root.savings[ranked[:k][-1]]
        temperatures, links = price * np.geomspace(FIRST_TEMPERATURE, LAST_TEMPERATURE, SWEEPS), None
        for _ in range(coolings):
            if incumbent.assignment.total < self._latest.total:
                self._latest = incumbent.assignment
            if links is None or not np.isin(self._latest.medoids, candidates).all():
                candidates = oracle.union(candidates, self._latest.medoids)
                caps = np.minimum(root.caps(context, ANNEALING_RADIUS), oracle.most_costs)
                links = oracle.links(caps, candidates, context.monitor)
            start = self._latest.medoids
            for cooled in (
                yield from cool(context, self._workers, links, candidates, start, Count(k, k), temperatures)
            ):
                if (mixed := Mixtures(self._latest, cooled).with_count(k)) is not None:
                    self._latest = oracle.assign(mixed)
                    incumbent.offer(self._latest)


def cool(
    context: Context,
    workers: Workers,
    links: Links,
    candidates: Indices,
    medoids: Indices,
    limits: Count,
    temperatures: Floats,
) -> Generator[None, None, list[Assignment]]:
    """The answers of a few chains that start from these medoids, and take one sweep at each temperature."""

    def run(chain: Chain, allowances: Floats) -> float:
        sweep(links, chain, limits, allowances)
        return len(allowances) * sweep_work(links)

    chains = [Chain.of(links, np.isin(candidates, medoids)) for _ in range(CHAINS)]
    sweeps_per_poll = max(1, ANNEALING_WORK_PER_POLL // sweep_work(links))
    for start in range(0, len(temperatures), sweeps_per_poll):
        part = temperatures[start : start + sweeps_per_poll]
        allowances = context.random.standard_exponential((CHAINS, len(part), len(candidates))) * part[:, None]
        tasks = [partial(run, chain, own) for chain, own in zip(chains, allowances, strict=True)]
        yield from workers.run(tasks, context.monitor)
    context.monitor.poll(CHAINS * (ROUND_OVERHEAD + 3 * context.oracle.work_per_answer(len(medoids))))
    return [context.oracle.assign(candidates[chain.places]) for chain in chains]
