import pickle
import random
from functools import partial

import numpy as np
import pytest
from oracle import Case, points

import ekm
from ekm.experiments.datasets.library import Library

IRIS = Library(offline=True).load("iris").values


def test_textbook_clarans_comes_near_the_optimum_of_iris_on_every_seed():
    assert max(ekm.solve(IRIS, 3, "clarans-textbook", seed=seed).objective for seed in range(10)) < 1.1 * 83.96


def test_a_patient_textbook_clarans_ends_where_no_swap_helps():
    case = Case(points(12), 3)
    solution = case.solve("clarans-textbook", numlocal=1, maxneighbor=600)
    swaps = [[*np.delete(solution.medoids, p), j] for p in range(3) for j in range(12)]
    assert min(case.costs[:, s].min(axis=1).sum() for s in swaps) == pytest.approx(solution.objective)


@pytest.mark.parametrize("more", [{"numlocal": 20}, {"maxneighbor": 40}])
def test_more_restarts_or_neighbours_improve_textbook_clarans(more):
    def total(**effort):
        return sum(ekm.solve(IRIS, 3, "clarans-textbook", seed=seed, **effort).objective for seed in range(10))

    least = {"numlocal": 1, "maxneighbor": 1}
    assert total(**least | more) < 0.8 * total(**least)


@pytest.mark.parametrize(("effort", "given"), [({}, (2, 4)), ({"numlocal": 6, "maxneighbor": 3}, (6, 3))])
def test_clarans_is_the_librarys_search_with_that_effort_and_seed(monkeypatch, effort, given):
    from pyclustering.cluster.clarans import clarans

    ours = [ekm.solve(points(25), 3, "clarans", seed=seed, **effort).medoids.tolist() for seed in range(4)]
    theirs = []
    for seed in range(4):
        monkeypatch.setattr(random, "seed", partial(random._inst.seed, seed))
        theirs.append(sorted(clarans(points(25).tolist(), 3, *given).process().get_medoids()))
    assert ours == theirs


@pytest.mark.parametrize("solver", ["clarans", "clarans-textbook"])
@pytest.mark.parametrize("effort", [{"numlocal": 0}, {"maxneighbor": 0}, {"maxneighbor": 2.5}])
def test_an_impossible_effort_is_refused_by_name(solver, effort):
    with pytest.raises(ValueError, match=next(iter(effort))):
        ekm.solve(points(9), 2, solver, **effort)


def test_clarans_at_its_limit_raises_with_the_best_of_its_restarts_and_its_current_medoids(monkeypatch):
    from pyclustering.cluster.clarans import clarans

    case, finished, models = Case(points(30), 3), [], []
    estimate = clarans._clarans__calculate_estimation

    def end_restart(model):
        finished.append(list(model._clarans__current))
        models.append(model)
        return estimate(model)

    monkeypatch.setattr(clarans, "_clarans__calculate_estimation", end_restart)
    monkeypatch.setattr(ekm.Options, "seconds_left", property(lambda _: float(len(finished) < 3)))
    winners = set()
    for seed in range(12):
        finished.clear()
        with pytest.raises(TimeoutError, match="time limit") as raised:
            case.solve("clarans", numlocal=9, seed=seed)
        solution = pickle.loads(pickle.dumps(raised.value)).solution
        totals = [case.costs[:, s].min(axis=1).sum() for s in (*finished, models[-1]._clarans__current)]
        assert (solution.stopped, solution.objective) == ("time_limit", pytest.approx(min(totals)))
        winners.add(np.argmin(totals))
    assert 3 in winners and len(winners) > 1


def test_clarans_with_no_time_has_its_random_start():
    with pytest.raises(ekm.TimeLimitError) as raised:
        ekm.solve(points(30), 3, "clarans", time_limit=0)
    assert raised.value.solution.medoids.tolist() == sorted(random.Random(0).sample(range(30), 3))
