"""Annealing on swaps, and mixing its answers with the incumbent."""

from itertools import combinations
from unittest import mock

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from oracle import grid, strands, without_volume_steps

import ekm
from ekm.bounded.costs.oracle import Oracle
from ekm.bounded.heuristics import annealing
from ekm.bounded.heuristics.recombination import Mixtures
from ekm.bounded.heuristics.rounding import Rounding


def total(costs, medoids):
    return costs[list(medoids)].min(axis=0).sum()


@given(seed=st.integers(0, 2**32), k=st.integers(1, 8))
def test_a_mixture_has_as_many_medoids_and_is_no_worse_than_either_answer(seed, k):
    random = np.random.default_rng(seed)
    line = random.integers(0, 60, 25)
    costs = np.abs(line[:, None] - line).astype(float)
    oracle = Oracle.of_matrix(costs)
    own, other = (random.choice(25, k, replace=False) for _ in "12")
    mixed = Mixtures(oracle.assign(own), oracle.assign(other)).with_count(len(own))
    assert len(set(mixed)) == k and set(mixed) <= {*own, *other}
    assert total(costs, mixed) <= min(total(costs, own), total(costs, other))


def test_a_mixture_moves_a_medoid_between_groups_and_keeps_the_better_of_a_third():
    line = np.array([0, 1, 2, 1000, 1050, 1100, 2000, 2010, 2020])
    costs = np.abs(line[:, None] - line).astype(float)
    oracle = Oracle.of_matrix(costs)
    own, other = np.array([0, 2, 4, 7]), np.array([1, 3, 5, 6])
    mixed = Mixtures(oracle.assign(own), oracle.assign(other)).with_count(len(own))
    assert mixed.tolist() == [1, 3, 5, 7]
    assert total(costs, mixed) == min(total(costs, s) for s in combinations(range(9), 4))


@given(seed=st.integers(0, 2**32), price=st.integers(0, 30))
def test_a_mixture_at_a_price_is_no_dearer_than_either_answer(seed, price):
    random = np.random.default_rng(seed)
    line = random.integers(0, 60, 25)
    costs = np.abs(line[:, None] - line).astype(float)
    answers = [random.choice(25, random.integers(1, 12), replace=False) for _ in "12"]
    mixed = Mixtures(*map(Oracle.of_matrix(costs).assign, answers)).at_price(price)
    assert total(costs, mixed) + price * len(mixed) <= min(total(costs, each) + price * len(each) for each in answers)


def test_the_price_of_a_count_lies_between_the_gains_of_the_last_medoid_and_the_next():
    line = np.array([0, 10, 1000, 1006, 2000, 2002])
    oracle = Oracle.of_matrix(np.abs(line[:, None] - line).astype(float))
    mixtures = Mixtures(oracle.assign(np.array([0, 2, 4])), oracle.assign(np.arange(6)))
    assert [mixtures.price_of(k) for k in (3, 4, 5, 6)] == [10, 8, 4, 2]
    assert mixtures.with_count(5).tolist() == [0, 1, 2, 3, 4] and mixtures.with_count(2) is None


def test_annealing_improves_on_the_swap_search():
    objectives, one_pass = [], annealing.Annealer._one_pass

    def noting(self, coolings):
        objectives.append(self._context.incumbent.objective)
        yield from one_pass(self, coolings)
        objectives.append(self._context.incumbent.objective)
        raise KeyboardInterrupt

    with (
        strands(annealing=1e6),
        without_volume_steps(),
        mock.patch.object(Rounding, "run"),
        mock.patch.object(annealing.Annealer, "_one_pass", noting),
    ):
        ekm.solve(grid(22), 90, metric="euclidean", time_limit=60)
    before, after = objectives
    assert after < before
