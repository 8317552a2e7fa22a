"""All exhaustive solvers give the same answers."""

import pytest
from hypothesis import given
from oracle import Case, cases, grid, points

import ekm

TUNED = ["ekm", "ekm-torch"]


@pytest.mark.parametrize("solver", ["ekm-reference", "ekm-paper", *TUNED])
@given(case=cases())
def test_the_answer_is_the_first_best_combination(solver, case):
    total, medoids = case.best()
    solution = case.solve(solver)
    assert (solution.medoids.tolist(), solution.status) == (medoids, "optimal")
    assert solution.objective == solution.lower_bound == total


@pytest.mark.parametrize("solver", ["ekm-paper", *TUNED])
@pytest.mark.parametrize(
    ("n", "m", "k"), [(33, 300, 2), (70, 140, 3), (1100, 37, 3), (2100, 270, 2), (9000, 20, 4), (31, 22, 6)]
)
def test_sizes_that_cross_vectors_tiles_and_panels(solver, n, m, k):
    case = Case(points(n, m), k, "precomputed")
    assert case.solve(solver, threads=1 if solver == "ekm-torch" else 2).objective == pytest.approx(
        case.optimum(), rel=1e-13
    )


def test_the_back_ends_break_the_ties_of_a_grid_alike():
    found = {tuple(ekm.solve(grid(6), 3, solver).medoids) for solver in ["ekm-reference", "ekm-paper", *TUNED]}
    assert found == {tuple(Case(grid(6), 3).best()[1])}
