import numpy as np
import pytest
from scipy.sparse import csr_array

from ekm import KMedoids

LINE = np.array([0.0, 0, 1, 2, 10, 11, 12, 13])
DISTANCES = np.abs(LINE[:, None] - LINE)


@pytest.mark.parametrize("fitted", [DISTANCES, csr_array(DISTANCES)], ids=["dense", "sparse"])
@pytest.mark.parametrize("method", ["predict", "transform", "score"])
def test_a_new_row_may_lack_only_the_costs_to_the_point_that_it_is(fitted, method):
    use = getattr(KMedoids(2, metric="precomputed").fit(fitted), method)
    new = np.abs(np.array([[0.0], [11], [9.5]]) - LINE)
    for rows in (new, new[:1], new[2:], DISTANCES, new * (1 + 1e-9)):
        assert np.array_equal(use(csr_array(rows)), use(rows))
    for row, column in zip(*np.nonzero(new), strict=True):
        lacking = new.copy()
        lacking[row, column] = 0
        with pytest.raises(ValueError, match=f"row {row} of this sparse matrix lacks entries"):
            use(csr_array(lacking))


def test_absent_costs_are_zeros_if_the_user_says_so():
    model = KMedoids(2, metric="precomputed", as_given=True).fit(DISTANCES)
    assert model.predict(csr_array(np.where(LINE < 5, 7.0, 0)[None])).tolist() == [1]


@pytest.mark.filterwarnings("ignore::ekm.MatrixWarning")
def test_two_points_at_no_distance_from_one_candidate_must_be_equal():
    costs = DISTANCES[:, [0, 3, 5]]
    model = KMedoids(2, metric="precomputed").fit(csr_array(costs))
    assert (model.predict(csr_array(costs)) == model.labels_).all()
    costs[7, 1] = 0
    with pytest.raises(ValueError, match="column 1 of this sparse matrix lacks entries"):
        model.fit(csr_array(costs))


def test_a_graph_of_neighbours_is_not_taken_for_costs_of_zero():
    line = np.array([0.0, 0, 1, 2, 10, 11, 12, 13])
    distances = np.abs(line[:, None] - line)
    neighbours = csr_array(np.where(distances <= 1, distances, 0))
    with pytest.raises(ValueError, match="as_given=True"):
        KMedoids(2, metric="precomputed").fit(neighbours)
    assert KMedoids(2, metric="precomputed", as_given=True).fit(neighbours).inertia_ == 0
    whole = KMedoids(2, metric="precomputed").fit(csr_array(distances))  # it lacks only the zeros between equal points
    assert whole.inertia_ == 7
    with pytest.raises(ValueError, match="graph of neighbours"):
        whole.predict(neighbours)
    assert whole.predict(csr_array(distances)).tolist() == whole.labels_.tolist()


@pytest.mark.parametrize("missing", [[(0, 4)], [(0, 4), (4, 0)], [(1, 3), (2, 3)]])
def test_even_a_few_missing_distances_are_refused(missing):
    line = np.array([0.0, 1, 2, 10, 11])
    distances = np.abs(line[:, None] - line)
    for cell in missing:
        distances[cell] = 0
    with pytest.raises(ValueError, match=f"row {missing[0][0]} of this sparse matrix lacks entries"):
        KMedoids(2, metric="precomputed").fit(csr_array(distances))


def test_a_sparse_matrix_of_mostly_equal_points_is_solved():
    line = np.array([0.0] * 9 + [5, 7])
    assert KMedoids(2, metric="precomputed").fit(csr_array(np.abs(line[:, None] - line))).inertia_ == 2
