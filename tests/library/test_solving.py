import pickle
from types import SimpleNamespace

import numpy as np
import pytest
from oracle import points

import ekm
from ekm.runtime import clock


def test_processor_time_leaves_out_waiting(monkeypatch):
    now = {"wall": 100.0, "processor": 10.0}
    clocks = SimpleNamespace(perf_counter=lambda: now["wall"], process_time=lambda: now["processor"])
    monkeypatch.setattr(clock, "time", clocks)

    def work_then_wait(problem, options):
        now.update(wall=107.0, processor=12.0)
        return [0]

    ekm.solve(points(3), 1, lambda problem, options: [0])  # compiling would set both clocks back
    solution = ekm.solve(points(3), 1, work_then_wait)
    assert (solution.cpu_seconds, solution.seconds) == pytest.approx((2, 7))


@pytest.mark.parametrize("field", ["proven", "stopped"])
def test_a_users_answer_cannot_claim_a_proof_or_a_stop_in_its_own_words(field):
    with pytest.raises(ValueError, match=f"{field}='no'"):
        ekm.solve(points(3), 1, lambda problem, options: ekm.Answer([0], "mine", **{field: "no"}))


def test_a_users_function_gets_the_keywords_that_it_names():
    def mine(problem, options, row=0, *, shift=0):
        return [row + shift + options.extras["unnamed"]]

    assert ekm.solve(points(9), 1, mine, row=1, shift=2, unnamed=4).medoids.tolist() == [7]


def _with_bound(bound):
    return ekm.solve([[0], [1], [3]], 1, lambda problem, options: ekm.Answer([0], "mine", lower_bound=bound))


@pytest.mark.parametrize("bound", [10.001, float("inf"), float("nan")])
def test_a_users_bound_above_its_own_objective_is_refused(bound):
    with pytest.raises(ValueError, match=f"has the lower bound {bound}, but the solver's medoids cost 10"):
        _with_bound(bound)


@pytest.mark.parametrize(("bound", "kept"), [(4, 4), (10 + 1e-9, 10)])
def test_a_users_bound_may_pass_its_objective_by_rounding(bound, kept):
    assert _with_bound(bound).lower_bound == kept


@pytest.mark.parametrize(("backend", "trusted"), [("numba", False), ("numba+highs-mip", True)])
def test_a_solution_that_the_last_release_pickled_has_every_attribute(backend, trusted):
    solution = ekm.solve(points(3), 1, lambda problem, options: ekm.Answer([0], backend))
    assert (pickle.loads(pickle.dumps(solution)).distances == solution.distances).all()
    del vars(solution)["distances"], vars(solution)["trusted_mip"]
    old = pickle.loads(pickle.dumps(solution))
    assert (old.objective, old.trusted_mip, np.isnan(old.distances).tolist()) == (
        solution.objective,
        trusted,
        [True] * 3,
    )
