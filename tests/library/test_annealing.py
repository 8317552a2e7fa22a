"""Annealing on swaps, and mixing its answers with the incumbent."""

from itertools import combinations
from unittest import mock

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from oracle import grid, tuned

import ekm
from ekm.bounded.costs.oracle import Oracle
from ekm.bounded.heuristics import annealing
from ekm.bounded.heuristics.recombination import recombine


def total(costs, medoids):
    return costs[list(medoids)].min(axis=0).sum()


@given(seed=st.integers(0, 2**32), k=st.integers(1, 8))
def test_a_mixture_has_as_many_medoids_and_is_no_worse_than_either_answer(seed, k):
    random = np.random.default_rng(seed)
    line = random.integers(0, 60, 25)
    costs = np.abs(line[:, None] - line).astype(float)
    oracle = Oracle.of_matrix(costs)
    own, other = (random.choice(25, k, replace=False) for _ in "12")
    mixed = recombine(oracle.assign(own), oracle.assign(other))
    assert len(set(mixed)) == k and set(mixed) <= {*own, *other}
    assert total(costs, mixed) <= min(total(costs, own), total(costs, other))


def test_a_mixture_moves_a_medoid_between_groups_and_keeps_the_better_of_a_third():
    line = np.array([0, 1, 2, 1000, 1050, 1100, 2000, 2010, 2020])
    costs = np.abs(line[:, None] - line).astype(float)
    oracle = Oracle.of_matrix(costs)
    own, other = np.array([0, 2, 4, 7]), np.array([1, 3, 5, 6])
    mixed = recombine(oracle.assign(own), oracle.assign(other))
    assert mixed.tolist() == [1, 3, 5, 7]
    assert total(costs, mixed) == min(total(costs, s) for s in combinations(range(9), 4))


def test_annealing_improves_on_the_swap_search():
    objectives, one_pass = [], annealing.Annealer._one_pass

    def noting(self, coolings):
        objectives.append(self._context.incumbent.objective)
        yield from one_pass(self, coolings)
        objectives.append(self._context.incumbent.objective)
        raise KeyboardInterrupt

    alone = tuned(
        steps_per_round=0, head_start_per_point=0, annealing_share=1e6, rounding_share=0, free_rounding_work=-1
    )
    with alone, mock.patch.object(annealing.Annealer, "_one_pass", noting):
        ekm.solve(grid(22), 90, metric="euclidean", time_limit=60)
    before, after = objectives
    assert after < before
