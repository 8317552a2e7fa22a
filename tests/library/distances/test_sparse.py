import numpy as np
import pytest
from oracle import points
from scipy.sparse import csr_matrix
from scipy.spatial.distance import cdist

from ekm.distances.sparse import SPARSE_METRICS, sparse_distances

X = points(20)


def hashed(rows, width):
    """Sparse rows that hold these values in scattered columns."""
    n, d = rows.shape
    columns = np.random.default_rng(0).choice(width, d, replace=False)
    return csr_matrix((rows.ravel(), np.tile(columns, n), d * np.arange(n + 1)), shape=(n, width))


@pytest.mark.parametrize("metric", SPARSE_METRICS)
def test_sparse_distances_are_those_of_dense_rows_even_far_from_the_origin(metric):
    random = np.random.default_rng(0)
    rows = random.normal(size=(12, 9)) * (random.random((12, 9)) < 0.5)
    rows[:, 0] = 1 if metric == "cosine" else 1e9 * (np.arange(12) < 6)
    rows[1] = rows[0]
    dense = rows != 0 if metric == "jaccard" else rows
    sparse = hashed(rows, 1000)
    found = sparse_distances(sparse, sparse, metric)
    assert found == pytest.approx(cdist(dense, dense, metric), rel=1e-12, abs=1e-15)
    assert (found == found.T).all() and found[0, 1] == 0 and not np.diagonal(found).any()
    assert (sparse != hashed(rows, 1000)).nnz == 0


def test_tiny_sparse_values_keep_their_angles_and_are_refused_where_their_squares_vanish():
    tiny = hashed(X * 1e-200, 1000)
    assert sparse_distances(tiny, tiny, "cosine") == pytest.approx(cdist(X, X, "cosine"))
    with pytest.raises(ValueError, match="underflow"):
        sparse_distances(tiny, tiny, "euclidean")
