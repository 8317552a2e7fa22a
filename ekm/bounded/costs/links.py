"""The costs below each point's cap, held both by candidate and by point."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...runtime.jit import compiled
from ...solution import Floats, Indices
from .kernels import Entries

Places = NDArray[np.uint32]


class Links(NamedTuple):
    """Candidates are numbered by their places. A point's costs rise, and end with a dummy candidate at its cap."""

    starts: Indices  # of each candidate's points and costs, and one more
    points: Places
    costs: Floats
    firsts: Indices  # of each point's places and values, and one more
    places: Places
    values: Floats

    @classmethod
    def of_points(cls, firsts: Indices, places: Places, values: Floats, candidate_count: int) -> "Links":
        size = len(values) - (len(firsts) - 1)
        starts = np.zeros(candidate_count + 1, dtype=np.int64)
        links = cls(starts, np.empty(size, dtype=np.uint32), np.empty(size), firsts, places, values)
        _fill_by_candidate(links, np.zeros(candidate_count + 1, dtype=np.int64))
        return links

    def entries(self) -> Entries:
        owners = np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))
        return Entries(owners, self.points.astype(np.int64), self.costs)

    def charge_unserved(self, costs: Floats) -> None:
        """Raise what each point pays the dummy to at least this."""
        dummies = self.firsts[1:] - 1
        self.values[dummies] = np.maximum(self.values[dummies], costs)


@compiled
def _fill_by_candidate(links: Links, filled: Indices) -> None:
    """A counting sort, which leaves each candidate's points ascending."""
    starts, points, costs, firsts, places, values = links
    for place in places:
        filled[place] += 1
    for j in range(len(starts) - 1):
        starts[j + 1] = starts[j] + filled[j]
        filled[j] = starts[j]
    for i in range(len(firsts) - 1):
        for rank in range(firsts[i], firsts[i + 1] - 1):
            link = filled[places[rank]]
            points[link], costs[link] = i, values[rank]
            filled[places[rank]] += 1
