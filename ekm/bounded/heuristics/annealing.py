"""A better incumbent where each medoid serves few points: simulated annealing on swaps.

On a lattice, or with rounded costs, countless answers tie or nearly tie. The LP cannot tell them apart, and a swap
search stops at the first. A swap here reads only the costs below the points' caps, so millions are tried in a second.
"""

from collections.abc import Iterator
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from ...runtime.jit import borrowed, compiled
from ...solution import Floats, Indices, Mask
from ..context import Context
from ..costs.sorted_costs import SORTING_WORK, SortedCosts
from ..monitor import ROUND_OVERHEAD
from ..tree.node import Node
from ..workers import Workers
from .back_off import with_back_off
from .recombination import recombine

ANNEALING_WORK_PER_POLL = 10**8
MAX_ANNEALED_CLUSTER = 200  # points for each medoid; with more, a swap is slow and few answers nearly tie
ANNEALING_RADIUS = 1.3  # its caps, as a multiple of the multipliers
CHAINS = 2  # fixed, so that the thread count changes nothing
FIRST_TEMPERATURE = 0.13  # of a medoid's price: enough to shift a few neighbours at once
LAST_TEMPERATURE = 0.008  # little but ties still moves
SWEEPS = 25  # over all candidates, in one cooling
FIRST_COOLINGS = 16  # in the first pass
ANNEALING_WORK = 10  # for each cost in a sweep
ANNEALING_DELAY = 2.0


class Links(NamedTuple):
    """The costs below the caps, both by candidate and, as ``SortedCosts``, by point."""

    starts: Indices  # of each candidate's points and costs
    points: Indices
    costs: Floats
    firsts: Indices  # of each point's places and values
    places: Indices
    values: Floats


class Chain(NamedTuple):
    """An answer that keeps changing. The last candidate is the dummy of ``SortedCosts``, which never leaves."""

    is_open: Mask
    losses: Floats  # what closing each candidate would cost
    nearest: Indices
    first: Floats
    second: Floats


class Annealer:
    def __init__(self, context: Context, root: Node, workers: Workers) -> None:
        self._context, self._root, self._workers = context, root, workers
        self._latest = context.incumbent.assignment  # as good as the incumbent, but it drifts among the ties

    def turns(self) -> Iterator[None]:
        """Passes of ever more coolings."""
        if self._context.oracle.n <= MAX_ANNEALED_CLUSTER * self._root.constraints.k:
            passes = (self._one_pass(FIRST_COOLINGS * 2**doublings) for doublings in count())
            yield from with_back_off(self._context, passes, ANNEALING_DELAY)

    def _one_pass(self, coolings: int) -> Iterator[None]:
        context = self._context
        in_use = np.append(context.incumbent.assignment.medoids, self._latest.medoids)
        candidates = np.union1d(self._root.candidates, in_use)
        links = _links(context, candidates, self._root.caps(context, ANNEALING_RADIUS))
        for _ in range(coolings):
            yield from self._cool(candidates, links)

    def _cool(self, candidates: Indices, links: Links) -> Iterator[None]:
        """Warm the incumbent, cool it, and keep the parts that came out no worse.

        Many quick coolings beat a slow one.
        """
        context, node = self._context, self._root
        oracle, incumbent, k = context.oracle, context.incumbent, node.constraints.k
        if incumbent.assignment.first.sum() < self._latest.first.sum():
            self._latest = incumbent.assignment
        is_medoid = np.isin(candidates, self._latest.medoids)
        if is_medoid.sum() < k:  # another strand has found an answer among other candidates
            return
        chains = [_chain(links, is_medoid) for _ in range(CHAINS)]

        price = np.sort(node.savings)[-k:][0]  # of one medoid, in the LP
        temperatures = price * np.geomspace(FIRST_TEMPERATURE, LAST_TEMPERATURE, SWEEPS)
        sweep_work = ANNEALING_WORK * (len(links.costs) + len(candidates))
        sweeps_per_poll = max(1, ANNEALING_WORK_PER_POLL // sweep_work)
        for start in range(0, SWEEPS, sweeps_per_poll):
            part = temperatures[start : start + sweeps_per_poll]
            allowances = context.random.standard_exponential((len(chains), len(part), len(candidates))) * part[:, None]
            run = partial(_run, links, len(part) * sweep_work)
            tasks = [partial(run, chain, own) for chain, own in zip(chains, allowances, strict=True)]
            yield from self._workers.run(tasks, context.monitor)

        for chain in chains:
            cooled = oracle.assign(candidates[chain.is_open[:-1]])
            self._latest = oracle.assign(recombine(cooled, self._latest))
            incumbent.offer(self._latest)
            context.monitor.poll(ROUND_OVERHEAD + 2 * oracle.work_per_answer(k))


def warm_up() -> None:
    """Compile the kernel, on one point with one candidate."""
    links = Links(np.arange(2), np.arange(1), np.zeros(1), np.arange(1), np.arange(2), np.zeros(2))
    _run(links, 0, _chain(links, np.ones(1, dtype=bool)), np.zeros((1, 1)))


def _links(context: Context, candidates: Indices, caps: Floats) -> Links:
    entries = context.oracle.all_costs_below(caps, candidates, context.monitor)
    sorted_costs = SortedCosts(entries, caps, len(candidates))
    context.monitor.poll(SORTING_WORK * len(sorted_costs.values))
    starts = np.searchsorted(entries.places, np.arange(len(candidates) + 1))
    return Links(starts, entries.points, entries.values, sorted_costs.firsts, sorted_costs.places, sorted_costs.values)


def _chain(links: Links, is_medoid: Mask) -> Chain:
    n = len(links.firsts)
    return Chain(np.append(is_medoid, True), np.zeros(len(is_medoid) + 1), np.zeros(n, np.int64), *np.zeros((2, n)))


def _run(links: Links, work: float, chain: Chain, allowances: Floats) -> float:
    sweep(links, chain, allowances, np.zeros(len(chain.losses)))
    return work


@compiled
def sweep(links: Links, chain: Chain, allowances: Floats, reliefs: Floats) -> None:
    """For each row of ``allowances``, try each candidate in turn. It enters if that costs at most its allowance."""
    links, chain, reliefs = borrowed((links, chain, reliefs))
    is_open, losses, nearest, first, second = chain
    for point in range(len(nearest)):
        _serve(links, chain, point)
    spare = 0  # the medoid, anywhere, that would be missed least
    while not is_open[spare]:
        spare += 1

    for row in range(len(allowances)):
        for entering in range(allowances.shape[1]):
            if is_open[entering]:
                spare = entering if losses[entering] < losses[spare] else spare
                continue
            gain = 0.0
            for link in range(links.starts[entering], links.starts[entering + 1]):
                i, cost = np.uint64(links.points[link]), links.costs[link]
                gain += max(first[i] - cost, 0.0)
                reliefs[np.uint64(nearest[i])] += max(second[i] - max(cost, first[i]), 0.0)

            leaving, loss = spare, losses[spare] - reliefs[spare]
            for link in range(links.starts[entering], links.starts[entering + 1]):
                rival = nearest[np.uint64(links.points[link])]
                if losses[rival] - reliefs[rival] < loss and rival < allowances.shape[1]:
                    leaving, loss = rival, losses[rival] - reliefs[rival]
                reliefs[rival] = 0.0
            if loss - gain > allowances[row, entering]:
                continue

            is_open[entering], is_open[leaving] = True, False
            spare = entering if spare == leaving else spare
            for changed in (entering, leaving):
                for link in range(links.starts[changed], links.starts[changed + 1]):
                    if links.costs[link] <= second[links.points[link]]:
                        _serve(links, chain, links.points[link])


@compiled
def _serve(links: Links, chain: Chain, point: int) -> None:
    """Go through the point's sorted costs to its two nearest medoids."""
    is_open, losses, nearest, first, second = chain
    losses[nearest[point]] -= second[point] - first[point]
    rank = links.firsts[point]
    while not is_open[links.places[rank]]:
        rank += 1
    nearest[point], first[point] = links.places[rank], links.values[rank]
    rank += nearest[point] < len(is_open) - 1  # the dummy comes last, and counts twice
    while not is_open[links.places[rank]]:
        rank += 1
    second[point] = links.values[rank]
    losses[nearest[point]] += second[point] - first[point]
