"""Branching on how many medoids a ball holds, under size limits.

The LP gives a natural group of 300 points one and a half medoids of 200, and no ball that holds some medoid or none
excludes that. So one child demands at least two in the group, and the other all but one outside it. Each such quota is
relaxed like a point: its multiplier follows the points', and its members save equal shares of that.
"""

from dataclasses import dataclass

import numpy as np

from ...solution import Floats, Indices, Mask


@dataclass(frozen=True)
class Quota:
    members: Mask  # among all candidates
    least: int

    def implies(self, other: "Quota", among: Indices) -> bool:
        return self.least >= other.least and not (self.members[among] & ~other.members[among]).any()

    def opposite(self, k: int) -> "Quota":
        return Quota(~self.members, k - self.least + 1)


def shares(quotas: tuple[Quota, ...], candidates: Indices) -> Floats:
    """For each quota, the part of its multiplier that each of these candidates saves."""
    rows = [quota.members[candidates] / quota.least for quota in quotas]
    return np.array(rows, dtype=np.float64).reshape(len(quotas), len(candidates))
