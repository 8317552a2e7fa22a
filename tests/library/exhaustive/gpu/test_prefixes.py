from itertools import combinations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ekm.exhaustive.gpu.prefixes import by_last_item


@given(m=st.integers(1, 9), data=st.data())
def test_any_run_of_prefixes_is_listed_by_its_last_item(m, data):
    listed = list(combinations(range(m), data.draw(st.integers(1, m))))
    run = listed[data.draw(st.integers(0, len(listed) - 1)) :][: data.draw(st.integers(1, 50))]
    assert list(map(tuple, by_last_item(np.array(run[0]), len(run), m))) == sorted(run, key=lambda items: items[-1])
