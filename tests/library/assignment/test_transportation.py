from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import points
from scipy.optimize import linear_sum_assignment

import ekm
from ekm.assignment import transportation
from ekm.assignment.transportation import Sizes, greedy_labels, transport


def test_many_small_clusters_are_assigned_without_a_seat_for_every_point_in_each():
    labels, _ = ekm.Problem.build(points(900), 440, min_size=2).score(range(440))
    assert np.bincount(labels).min() == 2


def slices_of_work(n, k):
    X, polls = points(n), []
    with mock.patch.object(transportation, "_WORK_PER_POLL", 10**4):
        transport(((X[:k, None] - X) ** 2).sum(axis=2), Sizes(0, n // k), lambda: polls.append(1))
    return len(polls)


def test_ten_times_the_points_take_about_ten_times_the_work_to_assign():
    assert 5 < slices_of_work(50_000, 5) / slices_of_work(5000, 5) < 15


@pytest.mark.parametrize("sizes", [Sizes(7, 7), Sizes(0, 8), Sizes(6, 70), Sizes(6, 8)])
def test_the_greedy_assignment_keeps_the_limits(sizes):
    counts = np.bincount(greedy_labels(points(10, 70) + np.arange(10)[:, None], sizes), minlength=10)
    assert sizes.least <= counts.min() and counts.max() <= sizes.most


def test_labels_that_break_the_limits_are_refused():
    with pytest.raises(ValueError, match="break the size limits"):
        ekm.solve([[0], [1], [2], [9]], 2, lambda *_: ekm.Answer([0, 3], "", labels=np.array([0, 0, 0, 1])), min_size=2)


@given(seed=st.integers(0, 2**32), k=st.integers(1, 6), size=st.integers(1, 9), ties=st.booleans())
def test_transport_equals_an_assignment_to_seats_and_its_tolls_prove_it(seed, k, size, ties):
    random = np.random.default_rng(seed)
    costs = random.random((k, k * size)) * 3 + random.random((k, 1))
    costs = np.floor(costs) if ties else costs
    labels, tolls = transport(costs, Sizes(size, size))
    seats = np.repeat(costs, size, axis=0)
    least = seats[linear_sum_assignment(seats)].sum()
    assert np.bincount(labels).tolist() == [size] * k
    assert costs[labels, range(k * size)].sum() == pytest.approx(least)
    assert (costs + tolls[:, None]).min(axis=0).sum() - size * tolls.sum() == pytest.approx(least)
