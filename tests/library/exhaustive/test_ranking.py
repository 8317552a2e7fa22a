import math
from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st
from oracle import points

import ekm
from ekm.exhaustive.ranking import rank, unrank
from ekm.exhaustive.recursion import gen_combs


@given(m=st.integers(1, 9), k=st.integers(1, 9))
def test_ranks_and_the_recursion_list_every_combination_once(m, k):
    k = min(k, m)
    listed = list(combinations(range(m), k))
    assert [unrank(position, m, k) for position in range(len(listed))] == listed
    assert [rank(combination, m) for combination in listed] == list(range(len(listed)))
    assert sorted(gen_combs(range(m), k)[k]) == listed


@given(m=st.integers(17, 120), data=st.data())
def test_long_combinations_are_ranked_and_unranked(m, data):
    chosen = tuple(sorted(data.draw(st.permutations(range(m)))[: data.draw(st.integers(17, m))]))
    assert unrank(rank(chosen, m), m, len(chosen)) == chosen


def test_ranks_beyond_64_bits():
    count = math.comb(200, 40)
    solution = ekm.solve(points(200), 40, "ekm", ranks=(count - 1, count))
    assert solution.medoids.tolist() == list(range(160, 200))
