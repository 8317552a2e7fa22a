import pickle
import time

import numpy as np
import pytest
from oracle import points

import ekm


def test_processor_time_leaves_out_waiting():
    def work_then_wait(problem, options):
        end = time.process_time() + 0.03
        while time.process_time() < end:
            pass
        time.sleep(0.5)
        return [0]

    solution = ekm.solve(points(3), 1, work_then_wait)
    assert 0.03 <= solution.cpu_seconds < solution.seconds - 0.1


@pytest.mark.parametrize("field", ["proven", "stopped"])
def test_a_users_answer_cannot_claim_a_proof_or_a_stop_in_its_own_words(field):
    with pytest.raises(ValueError, match=f"{field}='no'"):
        ekm.solve(points(3), 1, lambda problem, options: ekm.Answer([0], "mine", **{field: "no"}))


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
