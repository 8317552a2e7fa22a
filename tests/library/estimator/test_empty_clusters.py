import itertools

import numpy as np
import pytest

from ekm import KMedoids
from ekm.estimator import empty_clusters


@pytest.mark.parametrize("solver", ["auto", "ekm", "pam", "highs"])
def test_no_cluster_is_empty_with_duplicate_medoids(solver):
    assert set(KMedoids(4, solver=solver).fit_predict([[0], [0], [0], [5], [5]])) == {0, 1, 2, 3}


def one_cheap_candidate(seed):
    costs = np.random.default_rng(seed).integers(2, 20, (5, 5)).astype(float)
    costs[:, seed % 5] = 1
    return costs


@pytest.mark.parametrize("seed", range(8))
def test_with_a_diagonal_that_is_not_zero_the_optimum_has_no_empty_cluster(seed):
    costs, weights = one_cheap_candidate(seed), np.arange(1, 6)
    choices = (choice for choice in itertools.product(range(5), repeat=5) if len(set(choice)) == 3)
    least = min(weights @ costs[range(5), choice] for choice in choices)
    with pytest.warns(UserWarning, match="cluster empty"):
        model = KMedoids(3, metric="precomputed").fit(costs, sample_weight=weights)
    assert set(model.labels_) == {0, 1, 2} and model.is_optimal_
    assert model.inertia_ == weights @ costs[range(5), model.medoid_indices_[model.labels_]] == least


def test_filled_clusters_are_not_called_optimal_without_a_proof(monkeypatch):
    monkeypatch.setattr(empty_clusters, "MOST_COSTS_TO_PROVE", 0)
    with pytest.warns(UserWarning, match="cluster empty"):
        model = KMedoids(3, metric="precomputed").fit(one_cheap_candidate(0))
    assert set(model.labels_) == {0, 1, 2} and not model.is_optimal_ and model.lower_bound_ == 5 < model.inertia_


def test_min_size_0_allows_empty_clusters():
    model = KMedoids(3, metric="precomputed", min_size=0).fit(one_cheap_candidate(0))
    assert (model.inertia_, len(set(model.labels_))) == (5, 1)
