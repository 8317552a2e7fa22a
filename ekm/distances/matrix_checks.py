"""Signs that a precomputed matrix does not hold the costs that its owner means.

Any matrix is a valid problem, so its owner can always overrule them.
"""

from typing import Literal

import numpy as np

from ..solution import Reals

FEWEST_POINTS = 3
SAMPLED_POINTS = 200  # of a larger matrix, so that looking costs next to nothing
FEWEST_BEYOND_CHANCE = 12  # with fewer points, random costs can have a high diagonal by luck
ROUNDING = 1e-6  # relative; enough for a matrix computed in float32
FULL_SIMILARITY = (1, 100)

SIMILARITIES = (
    "the matrix looks like similarities, since its diagonal is high where that of distances is low; "
    "the least total is sought, so turn them into distances first, such as 1 - similarity"
)


def check_costs(costs: Reals) -> None:
    """Refuse half a matrix, and similarities. Rows are points and columns are candidates."""
    if side := empty_triangle(costs):
        raise ValueError(
            f"the matrix's {side} triangle is all zeros; if the other triangle holds the distances, add the matrix "
            "to its transpose, and if the zeros are real costs, pass as_given=True"
        )
    if looks_like_similarities(costs):
        raise ValueError(f"{SIMILARITIES}; if they are costs, pass as_given=True")


def looks_like_distances(values: Reals) -> bool:
    """Whether numbers that were given as points are symmetric, or one triangle, around a diagonal of zeros."""
    if not _is_square(values) or values.dtype.kind not in "iuf" or np.diagonal(values).any():
        return False
    sample = _sample(values)
    both_ways = np.allclose(sample, sample.T, atol=0)
    return bool(sample.any() and sample.min() >= 0 and (both_ways or empty_triangle(values)))


def empty_triangle(costs: Reals) -> Literal["upper", "lower"] | None:
    """The side of the diagonal that holds only zeros, where the other side is filled in."""
    if not _is_square(costs):
        return None
    if _is_lower_triangle(costs):
        return "upper"
    return "lower" if _is_lower_triangle(costs.T) else None


def looks_like_similarities(costs: Reals) -> bool:
    """Whether any two points cost more under themselves than under each other: c_ii + c_jj >= c_ij + c_ji.

    That holds for correlations, kernels and inner products, and for distances the reverse does.
    """
    if not _is_square(costs):
        return False
    sample = _sample(costs)
    if not sample.any() or np.isinf(sample).any() or _bars_self_service(sample):
        return False
    sample = sample / np.abs(sample).max()
    diagonal = np.diagonal(sample)
    excess = diagonal[:, None] + diagonal - sample - sample.T
    regular = np.ptp(diagonal) <= ROUNDING or np.abs(sample - sample.T).max() <= ROUNDING
    beyond_chance = regular or len(sample) >= FEWEST_BEYOND_CHANCE
    return bool(beyond_chance and excess.min() >= -ROUNDING and excess.max() > ROUNDING)


def _is_square(costs: Reals) -> bool:
    return bool(costs.shape[0] == costs.shape[1] >= FEWEST_POINTS)


def _sample(costs: Reals) -> Reals:
    """The costs among evenly spaced points."""
    step = -(-len(costs) // SAMPLED_POINTS)
    return costs[::step, ::step].astype(np.float64)


def _is_lower_triangle(costs: Reals) -> bool:
    if any(row[i + 1 :].any() for i, row in enumerate(costs)):
        return False
    sample = _sample(costs)
    return bool(np.count_nonzero(np.tril(sample, -1)) >= len(sample))


def _bars_self_service(costs: Reals) -> bool:
    """Whether the diagonal is one prohibitive number, such as 9999, as is usual where no point may serve itself."""
    diagonal = np.diagonal(costs)
    others = costs[~np.eye(len(costs), dtype=bool)]
    constant = (diagonal == diagonal[0]).all() and not np.isclose(diagonal[0], FULL_SIMILARITY).any()
    return bool(constant and diagonal[0] / 2 > np.abs(others).max())
