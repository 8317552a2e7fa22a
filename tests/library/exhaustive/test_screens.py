import numpy as np
import pytest

from ekm.exhaustive import screens
from ekm.exhaustive.byte_tile import GROUP
from ekm.exhaustive.cpu import memory_bytes


@pytest.mark.parametrize("tail", [50, 0.5], ids=["light", "heavy"])
def test_the_bytes_of_a_pair_sum_to_at_most_its_total_and_to_little_less(tail):
    n, m, random = 203, 13, np.random.default_rng(0)
    columns = (1 + random.random((m, n))) * (1 + random.pareto(tail, n))
    unit = columns.max(axis=0).sum()
    extra = (columns.max(axis=0) / unit * n // 2).astype(np.int64)  # enough that nothing is clipped
    made = screens.build(columns, np.zeros(n), unit, screens.BytePlan(2, extra, True), threads=1)
    cells = made.groups.transpose(0, 2, 1).reshape(-1, made.groups.shape[1])[:m]
    own, values = cells[:, 0], np.ascontiguousarray(cells[:, 1:]).view(np.uint8)
    assert own.tolist() == values.sum(axis=1).tolist()
    assert (values.shape[1] > n + 8) == (tail < 1)
    sums, totals = (np.minimum(rows[:, None], rows).sum(axis=2) for rows in (values, columns))
    assert (sums <= totals / unit * made.byte_scale).all() and (sums > totals / unit * made.byte_scale - n).all()


def test_the_memory_that_is_reserved_covers_the_widest_screens():
    n = m = 128 * GROUP
    costs = np.ones((m, n)), np.zeros(n), 1.0
    made = screens.build(*costs, screens.plan_bytes(*costs, served=np.ones(n), k=2), threads=1)
    assert 8 * n * m + 2 * (made.words.nbytes + made.groups.nbytes) == pytest.approx(memory_bytes(n, m), rel=0.01)
