import pytest
from oracle import points
from threadpoolctl import threadpool_info, threadpool_limits

import ekm
from ekm.runtime.native_threads import native_threads


def counts(*kinds):
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] in kinds}


def test_limits_that_overlap_leave_blas_as_it_was():
    first, second = native_threads(1), native_threads(2)
    with threadpool_limits(3, "blas"), threadpool_limits(3, "openmp"):
        first.__enter__()
        second.__enter__()
        assert counts("blas") == {1}
        first.__exit__(None, None, None)
        assert counts("blas") == {2}
        second.__exit__(None, None, None)
        assert counts("blas") == {3}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("solver", "entry"),
    [
        ("onebatch", "onebatch.OneBatchPAM.fit"),
        ("clara", "sklearn_extra.cluster.CLARA.fit"),
        ("banditpam", "banditpam.KMedoids.fit"),
        ("pbp-pmedian", "pbp_pmedian.solve"),
    ],
)
def test_an_outside_solver_keeps_to_its_threads_and_leaves_the_pools_as_they_were(solver, entry, monkeypatch):
    class Entered(Exception):
        pass

    def look(*arguments, **keywords):
        raise Entered(counts("blas", "openmp"))

    pytest.importorskip(entry.split(".")[0])
    monkeypatch.setattr(entry, look)
    with threadpool_limits(3):
        before = threadpool_info()
        with pytest.raises(Entered) as entered:
            ekm.solve(points(30), 2, solver, "euclidean", threads=1)
        assert entered.value.args == ({1},) and threadpool_info() == before
