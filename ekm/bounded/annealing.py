"""A better incumbent where each medoid serves few points: simulated annealing on swaps.

On a lattice, or with rounded costs, countless answers tie or nearly tie. The LP cannot tell them apart, and a swap
search stops at the first. A swap here reads only the costs below the points' caps, so millions are tried in a second.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ..jit import borrowed, compiled
from ..solution import Floats, Indices
from .context import Context
from .crew import Crew
from .ladders import Ladders
from .lp_root import LpRoot
from .recombination import recombine
from .relaxation import Mask


class Links(NamedTuple):
    """The costs below the caps, both by candidate and, as ``Ladders``, by point."""

    starts: Indices  # of each candidate's points and costs
    points: Indices
    costs: Floats
    bottoms: Indices  # of each point's places and values
    places: Indices
    values: Floats


class Chain(NamedTuple):
    """An answer that keeps changing. The last candidate is the ladders' stand-in, which never leaves."""

    is_open: Mask
    losses: Floats  # what closing each candidate would cost
    nearest: Indices
    first: Floats
    second: Floats


class Annealer:
    def __init__(self, context: Context, root: LpRoot, crew: Crew) -> None:
        self._context, self._root, self._crew = context, root, crew
        self._latest = context.incumbent.assignment  # as good as the incumbent, but it drifts among the ties

    def turns(self) -> Iterator[None]:
        """Passes of ever more coolings. A pass that gains nothing delays the next."""
        context, tuning = self._context, self._context.tuning
        start, coolings = context.monitor.work, tuning.first_coolings
        while True:
            objective = context.incumbent.objective
            yield from self._one_pass(coolings)
            if context.incumbent.objective == objective:
                context.monitor.poll(tuning.annealing_delay * (context.monitor.work - start))
                yield
            coolings *= 2

    def _one_pass(self, coolings: int) -> Iterator[None]:
        context = self._context
        in_use = np.append(context.incumbent.assignment.medoids, self._latest.medoids)
        candidates = np.union1d(self._root.node.candidates, in_use)
        links = _links(context, candidates, self._root.caps(context, context.tuning.annealing_radius))
        for _ in range(coolings):
            yield from self._cool(candidates, links)

    def _cool(self, candidates: Indices, links: Links) -> Iterator[None]:
        """Warm the incumbent, cool it, and keep the parts that came out no worse.

        Many quick coolings beat a slow one.
        """
        context, tuning, node = self._context, self._context.tuning, self._root.node
        source, incumbent, k = context.source, context.incumbent, node.constraints.k
        if incumbent.assignment.first.sum() < self._latest.first.sum():
            self._latest = incumbent.assignment
        is_medoid = np.isin(candidates, self._latest.medoids)
        if is_medoid.sum() < k:  # another strand has found an answer among other candidates
            return
        chains = [_chain(links, is_medoid) for _ in range(tuning.chains)]

        price = np.sort(node.savings)[-k:][0]  # of one medoid, in the LP
        temperatures = price * np.geomspace(tuning.first_temperature, tuning.last_temperature, tuning.sweeps)
        sweep_work = tuning.annealing_work * (len(links.costs) + len(candidates))
        sweeps_per_poll = max(1, tuning.annealing_work_per_poll // sweep_work)
        for start in range(0, tuning.sweeps, sweeps_per_poll):
            part = temperatures[start : start + sweeps_per_poll]
            allowances = context.random.standard_exponential((len(chains), len(part), len(candidates))) * part[:, None]
            run = partial(_run, links, len(part) * sweep_work)
            tasks = [partial(run, chain, own) for chain, own in zip(chains, allowances, strict=True)]
            yield from self._crew.run(tasks, context.monitor)

        for chain in chains:
            cooled = source.assign(candidates[chain.is_open[:-1]])
            self._latest = source.assign(recombine(cooled, self._latest))
            incumbent.offer(self._latest)
            context.monitor.poll(tuning.round_overhead + 2 * source.work_per_answer(k))


def warm_up() -> None:
    """Compile the kernel, on one point with one candidate."""
    links = Links(np.arange(2), np.arange(1), np.zeros(1), np.arange(1), np.arange(2), np.zeros(2))
    _run(links, 0, _chain(links, np.ones(1, dtype=bool)), np.zeros((1, 1)))


def _links(context: Context, candidates: Indices, caps: Floats) -> Links:
    entries = context.source.all_costs_below(caps, candidates, context.monitor)
    ladders = Ladders(entries, caps, len(candidates))
    context.monitor.poll(context.tuning.sorting_work * len(ladders.values))
    starts = np.searchsorted(entries.places, np.arange(len(candidates) + 1))
    return Links(starts, entries.points, entries.values, ladders.bottoms, ladders.places, ladders.values)


def _chain(links: Links, is_medoid: Mask) -> Chain:
    n = len(links.bottoms)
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
    """Climb the point's ladder to its two nearest medoids."""
    is_open, losses, nearest, first, second = chain
    losses[nearest[point]] -= second[point] - first[point]
    rung = links.bottoms[point]
    while not is_open[links.places[rung]]:
        rung += 1
    nearest[point], first[point] = links.places[rung], links.values[rung]
    rung += nearest[point] < len(is_open) - 1  # the stand-in is the top rung, and counts twice
    while not is_open[links.places[rung]]:
        rung += 1
    second[point] = links.values[rung]
    losses[nearest[point]] += second[point] - first[point]
