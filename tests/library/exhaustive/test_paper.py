"""What is particular to ``ekm-paper``. Its answers are tested with the other exhaustive solvers'."""

import math

import numpy as np
import pytest
from oracle import Case, points

import ekm
from ekm.exhaustive import paper, schedule
from ekm.exhaustive.recursion import gen_combs
from ekm.solvers import SOLVERS


def test_it_stores_the_combinations_of_the_papers_recursion_in_their_order():
    stage = paper._empty_stage(1, 8, 4)
    for item in range(7):
        schedule.merge(stage, item)
    for size, expected in enumerate(gen_combs(range(7), 3)):
        rows = stage.combinations[stage.starts[size] :][: stage.counts[size], :size]
        assert list(map(tuple, rows.tolist())) == expected


def test_it_reports_progress_and_stops_on_ctrl_c_with_what_it_reported(monkeypatch):
    monkeypatch.setattr(paper, "REPORT_SECONDS", 0)
    monkeypatch.setattr(paper, "_TERMS_A_CALL", 1)
    case, seen = Case(points(30), 3), []

    def stop_halfway(progress):
        seen.append(progress)
        if progress.fraction > 0.5:
            raise KeyboardInterrupt

    solution = case.solve("ekm-paper", progress=stop_halfway, threads=2)
    assert [step.fraction for step in seen] == [math.comb(n, 3) / math.comb(30, 3) for n in range(3, 26)]
    assert (solution.status, solution.stopped, solution.threads) == ("feasible", "interrupt", 1)
    among_the_first = Case(case.costs[:, :25], 3, "precomputed").optimum()
    assert solution.lower_bound < solution.objective == seen[-1].objective == pytest.approx(among_the_first)


def test_more_candidates_than_16_bits_can_name():
    costs = np.ones((2, 2**16 + 2))
    costs[:, -1] = 0
    assert ekm.solve(costs, 1, "ekm-paper", "precomputed").medoids.tolist() == [2**16 + 1]
    assert np.iinfo(paper._empty_stage(2, 2**16 + 2, 2).combinations.dtype).max > 2**16


@pytest.mark.parametrize("k", [9, 500])
def test_a_stage_that_would_not_fit_is_refused(k):
    with pytest.raises(ekm.TooLargeError, match="paper's schedule"):
        ekm.solve(points(1000), k, "ekm-paper")


def test_its_prediction_is_of_the_right_size_and_follows_the_work():
    predict = SOLVERS["ekm-paper"].predict
    ekm.warm_up("ekm-paper")
    taken = ekm.solve(points(150), 3, "ekm-paper").cpu_seconds
    assert taken / 3 < predict(150, 150, 2, 3, "cpu", 1) < taken * 3
    assert predict(2000, 2000, 2, 3, "cpu", 1) / predict(1000, 1000, 2, 3, "cpu", 1) == pytest.approx(16, rel=0.01)
