import numpy as np
import pytest
from oracle import points

import ekm
from ekm.experiments.datasets.library import Library
from ekm.solvers import SOLVERS


@pytest.mark.parametrize("solver", ["auto", "glpk"])
def test_repeated_rows_can_each_be_a_medoid(solver):
    solution = ekm.solve([[0], [0], [0], [0], [10], [11]], 3, solver, min_size=2, max_size=2)
    assert (solution.objective, np.bincount(solution.labels).tolist()) == (1, [2, 2, 2])
    assert solution.labels[solution.medoids].tolist() == [0, 1, 2]


def test_iris_in_three_clusters_of_fifty():
    solution = ekm.solve(Library(offline=True).load("iris").values, 3, min_size=50, max_size=50)
    assert (solution.solver, solution.status) == ("ekm-bounded", "optimal")
    assert np.bincount(solution.labels).tolist() == [50, 50, 50] and solution.objective > 83.96


def test_many_small_clusters_are_assigned_without_a_seat_for_every_point_in_each():
    labels, _ = ekm.Problem.build(points(900), 440, min_size=2).score(range(440))
    assert np.bincount(labels).min() == 2


@pytest.mark.parametrize("solver", sorted(set(SOLVERS) - {"ekm-bounded", "highs", "glpk"}))
def test_other_solvers_refuse_limits_by_name(solver):
    with pytest.raises(ValueError, match=f"{solver} does not support min_size"):
        ekm.solve(points(6), 2, solver, min_size=2)


@pytest.mark.parametrize("limits", [{"min_size": 4}, {"max_size": 2}, {"min_size": 3, "max_size": 2}])
def test_impossible_limits_are_refused(limits):
    with pytest.raises(ValueError, match="impossible"):
        ekm.solve(points(6), 2, **limits)
