"""Neighbour lists: each point's nearest candidates, by rising cost. A list grows when it is asked for more."""

from typing import NamedTuple

import numpy as np

from ...distances.narrow import BLOCK
from ...runtime.jit import compiled
from ...runtime.machine import reserve
from ...solution import Floats, Indices, Mask
from ..monitor import Monitor
from .assignment import Assignment
from .links import Links, Places
from .neighbours import Finder, Neighbours

LIST_GROWTH = 2
FINDING_WORK_PER_POLL = 5 * 10**7
_ABSENT = -1  # the place of a candidate that was not asked for


class Stored(NamedTuple):
    starts: Indices  # of each point's list
    stops: Indices
    ends: Floats  # a list holds every cost below its end
    candidates: Places
    costs: Floats


class NeighbourLists:
    """``savings`` and ``links`` are true only of multipliers and caps that ``reach`` has accepted."""

    def __init__(self, finder: Finder, n: int, m: int, first_length: int, most_entries: int) -> None:
        self._finder, self._m, self._first_length, self._most_entries = finder, m, first_length, most_entries
        starts, stops = np.zeros((2, n), dtype=np.int64)
        self._stored = Stored(starts, stops, np.full(n, -np.inf), np.empty(0, dtype=np.uint32), np.empty(0))
        self._used = 0  # a longer list is written after all others, and the old one stays where it is

    @property
    def ends(self) -> Floats:
        return self._stored.ends

    def reach(self, caps: Floats, monitor: Monitor) -> bool:
        """Lengthen the lists until they hold all costs below these caps. False if there is no room for that."""
        while len(short := np.flatnonzero(self.ends < caps)):
            present = (self._stored.stops - self._stored.starts)[short]
            lengths = np.minimum(np.maximum(LIST_GROWTH * present, self._first_length), self._m)
            if not self._make_room(int(lengths.sum())):
                return False
            for length in np.unique(lengths).tolist():
                points, work = short[lengths == length], self._finder.work_per_point(length)
                for some in np.array_split(points, min(len(points), 1 + len(points) * work // FINDING_WORK_PER_POLL)):
                    self._append(some, self._finder.nearest(some, length))
                    monitor.poll(len(some) * work)
        return True

    def savings(self, multipliers: Floats, candidates: Indices, monitor: Monitor) -> Floats:
        savings, terms = np.zeros(self._m), np.zeros(self._m, dtype=np.int64)
        _add_savings(self._stored, multipliers, savings, terms)
        monitor.poll(3 * float(terms.sum()) + 10 * len(multipliers))
        rounding = np.maximum(terms[candidates] - BLOCK, 0) * 2.0**-52  # bounds allow for sums of BLOCK terms only
        return np.asarray(savings[candidates] * (1 + rounding))

    def links(self, caps: Floats, candidates: Indices) -> Links:
        places_of, firsts = self._places_of(candidates), np.zeros(len(caps) + 1, dtype=np.int64)
        _count_below(self._stored, caps, places_of, firsts)
        places, values = np.full(firsts[-1], len(candidates), dtype=np.uint32), np.empty(firsts[-1])
        _copy_below(self._stored, caps, places_of, firsts, places, values)
        return Links.of_points(firsts, places, values, len(candidates))

    def assign(self, assignment: Assignment) -> Mask:
        """Fill it in. Returns the points whose lists hold too few of its medoids."""
        _assign(self._stored, self._places_of(assignment.medoids), assignment)
        return np.asarray(assignment.second > self.ends)

    def _places_of(self, candidates: Indices) -> Indices:
        places = np.full(self._m, _ABSENT)
        places[candidates] = np.arange(len(candidates))
        return places

    def _make_room(self, count: int) -> bool:
        stored, needed = self._stored, self._used + count
        if needed > self._most_entries:
            return False
        if needed > len(stored.costs):
            size = min(self._most_entries, needed + needed // 2)
            reserve((4 + 8) * size, f"the neighbour lists of {len(stored.ends):,} points")
            candidates, costs = np.empty(size, dtype=np.uint32), np.empty(size)
            candidates[: self._used], costs[: self._used] = stored.candidates[: self._used], stored.costs[: self._used]
            self._stored = stored._replace(candidates=candidates, costs=costs)
        return True

    def _append(self, points: Indices, found: Neighbours) -> None:
        """Ctrl-C may end the search at any line, so a list claims nothing while it moves."""
        stored, start, length = self._stored, self._used, found.costs.shape[1]
        self._used += found.costs.size
        stored.candidates[start : self._used] = found.candidates.ravel()
        stored.costs[start : self._used] = found.costs.ravel()
        stored.ends[points] = -np.inf
        stored.starts[points] = start + length * np.arange(len(points))
        stored.stops[points] = stored.starts[points] + length
        stored.ends[points] = found.ends


@compiled
def _add_savings(stored: Stored, multipliers: Floats, savings: Floats, terms: Indices) -> None:
    for i in range(len(multipliers)):
        for entry in range(stored.starts[i], stored.stops[i]):
            if stored.costs[entry] >= multipliers[i]:
                break
            savings[stored.candidates[entry]] += multipliers[i] - stored.costs[entry]
            terms[stored.candidates[entry]] += 1


@compiled
def _count_below(stored: Stored, caps: Floats, places_of: Indices, firsts: Indices) -> None:
    for i in range(len(caps)):
        count = 1  # the dummy
        for entry in range(stored.starts[i], stored.stops[i]):
            if stored.costs[entry] >= caps[i]:
                break
            count += places_of[stored.candidates[entry]] != _ABSENT
        firsts[i + 1] = firsts[i] + count


@compiled
def _copy_below(
    stored: Stored, caps: Floats, places_of: Indices, firsts: Indices, places: Places, values: Floats
) -> None:
    for i in range(len(caps)):
        entry = stored.starts[i]
        for rank in range(firsts[i], firsts[i + 1] - 1):
            while places_of[stored.candidates[entry]] == _ABSENT:
                entry += 1
            places[rank], values[rank] = places_of[stored.candidates[entry]], stored.costs[entry]
            entry += 1
        values[firsts[i + 1] - 1] = caps[i]


@compiled
def _assign(stored: Stored, places_of: Indices, assignment: Assignment) -> None:
    _, nearest, first, second = assignment
    for i in range(len(nearest)):
        first[i] = second[i] = np.inf
        for entry in range(stored.starts[i], stored.stops[i]):
            place = places_of[stored.candidates[entry]]
            if place == _ABSENT:
                continue
            if first[i] < np.inf:
                second[i] = stored.costs[entry]
                break
            nearest[i], first[i] = place, stored.costs[entry]
