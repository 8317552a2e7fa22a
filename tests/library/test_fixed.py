import tracemalloc

import numpy as np
import pytest
from oracle import points
from scipy.spatial.distance import cdist

import ekm
from ekm.fixed import fold


def test_fixed_medoids_cap_the_weighted_costs_of_the_others():
    X, weights = points(9), np.arange(9)
    folded = fold(ekm.Problem.build(X, 4, "euclidean", weights, fixed=[2, 5]))
    costs = cdist(X, X) * weights[:, None]
    assert (folded.k, folded.unfolded([2, 6]).tolist()) == (2, [2, 3, 5, 8])
    expected = np.minimum(np.delete(costs, [2, 5], axis=1), costs[:, [2, 5]].min(axis=1, keepdims=True))
    assert folded.problem.costs == pytest.approx(expected)


def test_the_costs_of_many_fixed_medoids_are_never_held():
    X, fixed = points(6000), range(5990)
    ekm.solve(X[:200], 192, fixed=fixed[:190])
    tracemalloc.start()
    solution, peak = ekm.solve(X, 5992, fixed=fixed), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert solution.status == "optimal" and peak < 8 * len(X) * len(fixed) / 10
