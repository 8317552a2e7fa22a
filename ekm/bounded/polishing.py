"""A better incumbent at large K: free a few neighbouring medoids, keep the others, and solve that region again."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..solution import Indices
from .context import Context
from .crew import Crew
from .node import Node
from .region import Region, RegionSearch
from .relaxation import Mask


@dataclass
class Patch:
    freed: Indices
    region: Region
    search: RegionSearch
    cutoff: float  # what it has to beat

    def solve(self) -> float:
        self.search.advance(self.region.tuning.patch_work)
        return self.search.work


class Polisher:
    def __init__(self, context: Context, root: Node, crew: Crew) -> None:
        """The root says which candidates are left, and where its primal solution doubts the incumbent."""
        self._context, self._root, self._crew = context, root, crew

    def turns(self) -> Iterator[None]:
        """Pass over the incumbent with ever larger patches. A pass that gains nothing delays the next."""
        context, tuning, k = self._context, self._context.tuning, self._root.constraints.k
        start, points_per_medoid = context.monitor.work, context.source.n / k
        size = max(tuning.min_patch_medoids, tuning.first_patch_points / points_per_medoid)
        while size < tuning.max_patch_share * k and size * points_per_medoid <= tuning.max_patch_points:
            objective = context.incumbent.objective
            yield from self._one_pass(int(size))
            if context.incumbent.objective == objective:
                context.monitor.poll(tuning.patch_delay * (context.monitor.work - start))
                yield
            size *= tuning.patch_growth

    def _one_pass(self, size: int) -> Iterator[None]:
        context = self._context
        covered = np.zeros(context.source.n, dtype=bool)  # the points in the middle of a patch so far
        while patches := self._next_patches(size, covered):
            yield from self._crew.run([patch.solve for patch in patches], context.monitor)
            for patch in patches:
                self._adopt(patch)

    def _next_patches(self, size: int, covered: Mask) -> list[Patch]:
        context, root = self._context, self._root
        medoids, nearest, _, _ = context.incumbent.assignment
        trusted = root.candidates[root.primal > context.tuning.trusted_primal]
        doubtful = ~np.isin(medoids, trusted)[nearest]
        patches: list[Patch] = []
        while len(patches) < context.tuning.patches_at_once and (doubtful & ~covered).any():
            centre = int(context.random.choice(np.flatnonzero(doubtful & ~covered)))
            neighbours = np.argsort(context.source.costs_of_point(centre, medoids), kind="stable")[:size]
            covered |= np.isin(nearest, neighbours[: max(1, int(context.tuning.patch_middle * size))])
            covered[centre] = True
            patches.append(self._patch(neighbours))
        return patches

    def _patch(self, places: Indices) -> Patch:
        """Its points pay at most what the kept medoids ask, so its costs are the real ones."""
        context, source = self._context, self._context.source
        medoids, nearest, first, _ = context.incumbent.assignment
        freed, kept = medoids[places], np.delete(medoids, places)
        own = np.flatnonzero(np.isin(nearest, places))
        radii = first.copy()
        radii[own] = source.costs(kept, own).min(axis=0)
        others = np.setdiff1d(self._root.candidates, medoids)
        is_near = (source.costs(others, own) <= first[own]).any(axis=1)
        candidates = np.union1d(freed, others[is_near])
        points = np.union1d(own, source.all_costs_below(radii, candidates, context.monitor).points)
        context.monitor.poll(len(own) * source.m)

        region = Region(context, points, candidates, radii, self._root.multipliers, self._crew.new_monitor())
        search = RegionSearch(region, len(freed))
        now = region.source.assign(np.searchsorted(candidates, freed))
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
            incumbent.offer(self._context.source.assign(medoids))
            self._context.monitor.poll(len(medoids) * self._context.source.work_per_candidate)
