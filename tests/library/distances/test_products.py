import numpy as np
import pytest
from oracle import points
from scipy.spatial.distance import cdist

from ekm.distances.metrics import describe
from ekm.distances.products import Products

METRICS = ["sqeuclidean", "euclidean", "cityblock"]


def lower_distances(products):
    return products.tile(products.candidates, lower=True).astype(np.float64) * products.unit


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("cell", [1e15, 9.97e36, 1e151])
def test_one_huge_cell_costs_the_other_rows_no_digits(metric, cell):
    X = points(30, 64)
    X[0, 0] = cell
    products, exact = Products.among(X, describe(metric).kernel), cdist(X, X, metric)
    lower = lower_distances(products)
    assert (lower <= exact).all() and lower[1:, 1:] == pytest.approx(exact[1:, 1:], rel=1e-4)
    assert lower[0, 1:].min() > 1e9 * exact[1:, 1:].max()


@pytest.mark.parametrize("metric", METRICS)
def test_caps_hold_for_both_kinds_of_distance_and_follow_their_points(metric):
    X, candidates, some = points(30, 64), np.arange(3, 30), np.array([20, 0, 7])
    caps = cdist(X[:3], X, metric).min(axis=0)
    products = Products.among(X, describe(metric).kernel).capped(caps, candidates).for_points(some)
    expected, lower = np.minimum(cdist(X[candidates], X, metric), caps)[:, some], lower_distances(products)
    assert products.exact(np.arange(27), slice(None), 1) == pytest.approx(expected, rel=1e-14)
    assert (lower <= expected).all() and lower == pytest.approx(expected, rel=1e-4)
