"""The Lagrangian relaxation of "each point is served exactly once".

With a multiplier u_i for each point, candidate j saves s_j = sum_i max(0, u_i - c_ij), and every answer S costs at
least sum(u) - sum_S s_j. The subproblem is to find the allowed S that saves most, which gives a lower bound.
"""

from dataclasses import dataclass

import numpy as np

from ...distances.narrow import BLOCK
from ...solution import Floats, Indices
from ..tree.constraints import Constraints, best_choice

ALLOWANCE = 2 * BLOCK * 2.0**-52  # for rounding, as a share of a sum of up to a thousand terms


@dataclass(frozen=True)
class Relaxation:
    """The subproblem's solution."""

    chosen: Indices  # places among the candidates
    saved: float  # the sum of their savings
    bound: float  # less an allowance for rounding


def relax(multipliers: Floats, savings: Floats, constraints: Constraints) -> Relaxation:
    chosen = best_choice(savings, constraints)
    saved = float(savings[chosen].sum())
    bound = multipliers.sum() - saved - _rounding_allowance(multipliers, saved, constraints.k)
    return Relaxation(chosen, saved, float(bound))


def bounds_by_count(multipliers: Floats, savings: Floats) -> Floats:
    """The bound for each count of medoids, from none to all."""
    saved = np.append(0.0, np.cumsum(np.sort(savings)[::-1]))
    return np.asarray(multipliers.sum() - saved - _rounding_allowance(multipliers, saved[-1], len(savings)))


def reduced_costs(savings: Floats, chosen: Indices, constraints: Constraints) -> Floats:
    """For each candidate, how much the bound rises if it has to be a medoid.

    It displaces the weakest free choice, or its group's leader if that is weaker.
    """
    leaders, others = chosen[: constraints.group_count], chosen[constraints.group_count :]
    weakest = savings[others[0]] if len(others) else np.inf
    displaced_by_group = np.append(np.minimum(savings[leaders], weakest), weakest)  # FREE indexes the last
    return np.asarray(np.maximum(displaced_by_group[constraints.groups] - savings, 0.0))


def _rounding_allowance(multipliers: Floats, saved: float, k: int) -> float:
    """Several times the worst rounding error of the sums, so that the checker's own sums clear the bound too."""
    roundings = 2 * BLOCK + k + 4 * len(multipliers) / BLOCK
    return float(roundings * 2.0**-52 * (np.abs(multipliers).sum() + abs(saved)))
