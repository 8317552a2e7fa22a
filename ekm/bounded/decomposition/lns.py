"""Polishing, a large neighbourhood search: free a few neighbouring medoids, and solve that region again."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...solution import Indices, Mask
from ..context import Context
from ..heuristics.back_off import with_back_off
from ..lp.subproblem import Region, RegionSearch
from ..tree.node import Node
from ..workers import Workers

TRUSTED_PRIMAL = 0.9  # no patch is centred on a medoid with this value in the LP
FIRST_PATCH_POINTS = 150  # small patches mend most faults, and take milliseconds
MIN_PATCH_MEDOIDS = 5  # fewer would find little that swaps do not
PATCH_GROWTH = 1.4  # from one pass to the next
MAX_PATCH_POINTS = 2000  # beyond this, or ...
MAX_PATCH_SHARE = 0.6  # ... this share of the medoids, a patch is about as hard as the whole
PATCH_MIDDLE = 0.5  # the share of a patch's medoids that need no patch of their own in this pass
PATCH_WORK = 10**8  # for each; the best answer comes long before its proof
PATCHES_AT_ONCE = 4  # fixed, so that the thread count changes nothing
PATCH_DELAY = 1.0


@dataclass
class Patch:
    freed: Indices
    region: Region
    search: RegionSearch
    cutoff: float  # what it has to beat

    def solve(self) -> float:
        self.search.advance(PATCH_WORK)
        return self.search.work


class Polisher:
    def __init__(self, context: Context, root: Node, workers: Workers) -> None:
        """The root says which candidates are left, and where its primal solution doubts the incumbent."""
        self._context, self._root, self._workers = context, root, workers

    def turns(self) -> Iterator[None]:
        """Pass over the incumbent with ever larger patches."""
        return with_back_off(self._context, map(self._one_pass, self._patch_sizes()), PATCH_DELAY)

    def _patch_sizes(self) -> Iterator[int]:
        k = self._root.constraints.k
        points_per_medoid = self._context.oracle.n / k
        size = max(MIN_PATCH_MEDOIDS, FIRST_PATCH_POINTS / points_per_medoid)
        while size < MAX_PATCH_SHARE * k and size * points_per_medoid <= MAX_PATCH_POINTS:
            yield int(size)
            size *= PATCH_GROWTH

    def _one_pass(self, size: int) -> Iterator[None]:
        context = self._context
        covered = np.zeros(context.oracle.n, dtype=bool)  # the points in the middle of a patch so far
        while patches := self._next_patches(size, covered):
            yield from self._workers.run([patch.solve for patch in patches], context.monitor)
            for patch in patches:
                self._adopt(patch)

    def _next_patches(self, size: int, covered: Mask) -> list[Patch]:
        context, root = self._context, self._root
        medoids, nearest, _, _ = context.incumbent.assignment
        trusted = root.candidates[root.primal > TRUSTED_PRIMAL]
        doubtful = ~np.isin(medoids, trusted)[nearest]
        patches: list[Patch] = []
        while len(patches) < PATCHES_AT_ONCE and (doubtful & ~covered).any():
            centre = int(context.random.choice(np.flatnonzero(doubtful & ~covered)))
            neighbours = np.argsort(context.oracle.costs_of_point(centre, medoids), kind="stable")[:size]
            covered |= np.isin(nearest, neighbours[: max(1, int(PATCH_MIDDLE * size))])
            covered[centre] = True
            patches.append(self._patch(neighbours))
        return patches

    def _patch(self, places: Indices) -> Patch:
        """Its points pay at most what the kept medoids ask, so its costs are the real ones."""
        context, oracle = self._context, self._context.oracle
        medoids, nearest, first, _ = context.incumbent.assignment
        freed, kept = medoids[places], np.delete(medoids, places)
        own = np.flatnonzero(np.isin(nearest, places))
        radii = first.copy()
        radii[own] = oracle.costs(kept, own).min(axis=0)
        others = np.setdiff1d(self._root.candidates, medoids)
        is_near = (oracle.costs(others, own) <= first[own]).any(axis=1)
        candidates = np.union1d(freed, others[is_near])
        points = np.union1d(own, oracle.all_costs_below(radii, candidates, context.monitor).points)
        context.monitor.poll(len(own) * oracle.m)

        region = Region(context, points, candidates, radii, self._root.multipliers, self._workers.new_monitor())
        search = RegionSearch(region, len(freed))
        now = region.oracle.assign(np.searchsorted(candidates, freed))
        search.incumbent.offer(now)
        return Patch(freed, region, search, float(now.first.sum()))

    def _adopt(self, patch: Patch) -> None:
        """An earlier patch of the same turn may have changed the neighbourhood, so the whole is scored again."""
        incumbent = self._context.incumbent
        if patch.search.incumbent.objective >= patch.cutoff:
            return
        found = patch.region.candidates[patch.search.incumbent.assignment.medoids]
        leaving, entering = np.setdiff1d(patch.freed, found), np.setdiff1d(found, patch.freed)
        medoids = np.union1d(np.setdiff1d(incumbent.assignment.medoids, leaving), entering)
        if len(medoids) == len(incumbent.assignment.medoids):
            incumbent.offer(self._context.oracle.assign(medoids))
            self._context.monitor.poll(len(medoids) * self._context.oracle.work_per_candidate)
