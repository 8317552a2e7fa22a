from pathlib import Path

import numpy as np
import pytest

import ekm
from ekm.experiments.running.trace import MOST_POINTS, with_trace
from ekm.offers import Offer

from ..projects import in_workers

OFFERING = """
import pickle, time


def offers(problem, options, rows, then="return", bound=None):
    assert pickle.loads(pickle.dumps(options)).seed == options.seed
    for row in rows:
        options.offer([row], bound)
    if then == "raise":
        raise TimeoutError
    time.sleep(60 * (then == "hang"))
    return [rows[-1]]
"""


@pytest.fixture
def run(project):
    def run(**options):
        Path("theirs.py").write_text(OFFERING)
        Path("a.csv").write_text("x\n0.5\nNA\n1.5\n2.5\n10.5\n")  # the medoids cost 105, 83, 69 and 245
        data = {"path": "a.csv", "reading": {"missing": "drop"}}
        solvers = [{"name": "theirs:offers", "options": options}, "mine:first"]
        project.config(datasets=[data], k=1, solvers=solvers, time_limit=0.1)
        project.run()
        assert "trace" not in project.lines()[1]
        return project.lines()[0]

    return run


def test_offers_that_improve_are_scored_and_the_answer_comes_last(run):
    record = run(rows=[3, 0, 3, 0, 2])
    seconds, objectives = zip(*record["trace"], strict=True)
    assert objectives == (245, 105, 69, 69) and list(seconds) == sorted(set(seconds))
    assert record["trace"][-1] == [record["seconds"], record["objective"]]


@in_workers
def test_a_solver_that_is_killed_keeps_its_best_offer(run):
    record = run(rows=[0, 2, 3], then="hang")
    assert (record["status"], record["medoids"], record["objective"]) == ("timeout", [3], 69)
    assert [objective for _, objective in record["trace"]] == [105, 69, 69]


def test_a_solver_that_gives_up_keeps_its_best_offer(run):
    assert run(rows=[0, 2, 3], then="raise")["trace"][-1][1] == 69


def test_an_offer_that_is_no_answer_is_an_error(run):
    record = run(rows=[9, 0])
    assert record["status"] == "error" and "offered medoids must be 1 different integers" in record["reason"]


def test_an_offered_bound_that_a_later_answer_refutes_is_an_error(run):
    record = run(rows=[0, 2], bound=80)
    assert record["status"] == "error" and "lower bound 80, but the solver's medoids cost 69" in record["reason"]


def test_a_long_trace_is_thinned_and_its_bound_never_falls(make):
    problem = ekm.Problem.build(np.arange(401.0)[:, None], 1)
    offers = [Offer((i + 1) / 200, np.array([i]), i - i % 2 * 5) for i in range(199)]
    record = make.record(objective=problem.objective([200]), medoids=[200], lower_bound=500.0, seconds=1.0)
    seconds, objectives, bounds = np.array(with_trace(record, problem, offers).trace).T
    assert MOST_POINTS / 2 < len(seconds) <= MOST_POINTS and (seconds[0], seconds[-2], bounds[-1]) == (
        0.005,
        0.995,
        500,
    )
    assert (np.diff(seconds) > 0).all() and (np.diff(objectives) < 0).all() and (np.diff(bounds) >= 0).all()
