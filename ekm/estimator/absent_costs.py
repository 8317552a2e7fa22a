"""A sparse matrix of costs may lack only the zeros between equal points. Any other absent cost is unknown."""

from typing import Any

import numpy as np
from scipy.sparse.linalg import norm
from scipy.spatial import KDTree

from ..distances.matrix_checks import ROUNDING
from ..solution import Floats

_PROJECTIONS = 4


def check_costs_to_fit(costs: Any) -> None:
    """A point is at no distance from two candidates only if they are the same point, so their columns are equal."""
    is_square = costs.shape[0] == costs.shape[1]
    _check_copies(costs, "row", own_cost_is_zero=is_square)
    if not is_square:
        _check_copies(costs.T.tocsr(), "column", own_cost_is_zero=False)


def check_new_costs(costs: Any, fitted: Floats | None) -> None:
    """A new point at no distance from a fitted one is that point, so its row is among those ``fitted`` sums up."""
    rows = np.flatnonzero(np.diff(costs.indptr) < costs.shape[1])
    if not len(rows):
        return
    if fitted is None:
        raise ValueError(
            f"row {rows[0]} of this sparse matrix lacks entries, and a model pickled by an earlier release cannot tell "
            "whether they are zeros; fit it again, or set as_given=True if they are"
        )
    differences, _ = KDTree(fitted).query(projections(costs[rows]))
    if (unknown := differences > ROUNDING * norm(costs[rows], axis=1)).any():
        raise _refusal("row", int(rows[unknown.argmax()]))


def projections(costs: Any) -> Floats:
    """A few random sums of each row, which tell rows apart without keeping them."""
    return np.asarray(costs @ np.random.default_rng(0).uniform(-1, 1, (costs.shape[1], _PROJECTIONS)))


def _check_copies(costs: Any, line: str, own_cost_is_zero: bool) -> None:
    columns, checked = costs.tocsc(), set()
    for row in range(costs.shape[0]):
        at_zero = np.ones(costs.shape[1], dtype=bool)
        at_zero[costs.indices[costs.indptr[row] : costs.indptr[row + 1]]] = False
        if own_cost_is_zero:
            at_zero[row] = True
        alike = np.flatnonzero(at_zero)
        if len(alike) < 2 or alike.tobytes() in checked:
            continue
        checked.add(alike.tobytes())
        if not _are_copies(columns[:, alike]):
            raise _refusal(line, row)


def _are_copies(columns: Any) -> bool:
    """Whether sparse columns are equal. Empty ones show nothing, so they are not."""
    spread = columns.max(axis=1) - columns.min(axis=1)
    return bool(spread.max() < ROUNDING * abs(columns).max())


def _refusal(line: str, number: int) -> ValueError:
    return ValueError(
        f"{line} {number} of this sparse matrix lacks entries, as in a graph of neighbours, and they would count "
        "as costs of zero; give all the distances, or pass as_given=True if those costs are zero"
    )
