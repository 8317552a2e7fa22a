import warnings

import numpy as np
import pytest
from oracle import points
from scipy.spatial.distance import cdist

import ekm
from ekm.distances.matrix_checks import check_costs, empty_triangle, looks_like_similarities

X = points(30)
D = cdist(X, X)
KERNEL = np.exp(-(D**2))
SIMILARITIES = {
    "kernel": KERNEL,
    "narrow kernel": np.exp(-1000 * D),
    "three points": KERNEL[:3, :3],
    "percentages": np.rint(100 * KERNEL),
    "correlations in float32": np.corrcoef(points(30) @ points(9).T + np.arange(9)).astype(np.float32),
    "inner products": X @ X.T,
    "rows that sum to 1": KERNEL / KERNEL.sum(axis=1, keepdims=True),
    "negated distances": -D,
    "same group or not": np.equal.outer(*[np.arange(30) % 2] * 2),
    "more points than are sampled": 1 / (1 + cdist(points(450), points(450))),
}
HONEST = {
    "distances": D,
    "rectangular": D[:, :7],
    "a rectangle with a corner of zeros": np.tril(D)[:, :7],
    "asymmetric": D * np.arange(1, 31)[:, None] + np.triu(D),
    "other candidates": cdist(X, points(30, seed=1)),
    "a charge for each trip": D + 5,
    "a charge for each point and candidate": X[:, :1] + X[:, 1],
    "no self-service": D + 9999 * np.eye(30),
    "negated similarities": -KERNEL,
    "constant": np.ones((5, 5)),
    "zeros": np.zeros((5, 5)),
    "one dear trip": np.eye(5, k=4),
    "two points": np.array([[0, 0], [3, 0]]),
}


@pytest.mark.parametrize(("costs", "side"), [(np.tril(D), "upper"), (np.triu(D), "lower"), (np.tril(KERNEL), "upper")])
def test_one_triangle_is_noticed(costs, side):
    with pytest.raises(ValueError, match=f"{side} triangle is all zeros"):
        check_costs(costs)


@pytest.mark.parametrize("name", SIMILARITIES)
def test_similarities_are_noticed(name):
    with pytest.raises(ValueError, match="similarities"):
        check_costs(SIMILARITIES[name].astype(float))


@pytest.mark.parametrize("name", HONEST)
def test_honest_costs_are_solved(name):
    costs = HONEST[name]
    assert ekm.solve(costs, 1, metric="precomputed").objective == pytest.approx(costs.sum(axis=0).min())


@pytest.mark.parametrize("n", [2, 3, 4, 6, 12, 20])
def test_random_costs_raise_no_doubt(n):
    samples = [np.random.RandomState(seed).random_sample((n, n)) for seed in range(200)]
    assert not any(empty_triangle(costs) or looks_like_similarities(costs) for costs in samples)


@pytest.mark.parametrize(("costs", "word"), [(np.triu(D), "triangle"), (KERNEL, "similarities")])
def test_solve_and_the_estimator_refuse_a_doubtful_matrix_unless_it_is_to_be_taken_as_given(costs, word):
    with pytest.raises(ValueError, match=f"{word}.*as_given=True"):
        ekm.solve(costs, 1, metric="precomputed")
    with pytest.raises(ValueError, match=f"{word}.*as_given=True"):
        ekm.KMedoids(1, metric="precomputed").fit(costs)
    objective = ekm.solve(costs, 1, metric="precomputed", as_given=True).objective
    inertia = ekm.KMedoids(1, metric="precomputed", as_given=True).fit(costs).inertia_
    assert objective == inertia == pytest.approx(costs.sum(axis=0).min())


def test_points_that_happen_to_form_a_square_are_not_doubted():
    with warnings.catch_warnings(action="error"):
        assert ekm.solve(np.eye(4), 1).objective == 6
