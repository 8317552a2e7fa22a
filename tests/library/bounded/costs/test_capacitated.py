from unittest import mock

import numpy as np
import pytest
from oracle import points

import ekm
from ekm.assignment import transportation
from ekm.bounded.monitor import Monitor
from ekm.experiments.datasets.library import Library
from ekm.solvers import SOLVERS


@pytest.mark.parametrize("solver", ["auto", "glpk"])
def test_repeated_rows_can_each_be_a_medoid(solver):
    solution = ekm.solve([[0], [0], [0], [0], [10], [11]], 3, solver, min_size=2, max_size=2)
    assert (solution.objective, np.bincount(solution.labels).tolist()) == (1, [2, 2, 2])
    assert solution.labels[solution.medoids].tolist() == [0, 1, 2]


def test_iris_in_three_clusters_of_fifty():
    solution = ekm.solve(Library(offline=True).load("iris").values, 3, min_size=50, max_size=50)
    assert (solution.solver, solution.status) == ("ekm-bounded", "optimal")
    assert np.bincount(solution.labels).tolist() == [50, 50, 50] and solution.objective > 83.96


@pytest.mark.parametrize("solver", sorted(set(SOLVERS) - {"ekm-bounded", "highs", "glpk"}))
def test_other_solvers_refuse_limits_by_name(solver):
    with pytest.raises(ValueError, match=f"{solver} does not support min_size"):
        ekm.solve(points(6), 2, solver, min_size=2)


@pytest.mark.parametrize("limits", [{"min_size": 4}, {"max_size": 2}, {"min_size": 3, "max_size": 2}])
def test_impossible_limits_are_refused(limits):
    with pytest.raises(ValueError, match="impossible"):
        ekm.solve(points(6), 2, **limits)


@pytest.mark.parametrize("stop", ["time_limit", "interrupt"])
def test_a_stop_inside_the_first_assignment_gives_a_certified_answer_within_the_limits(stop):
    X, balance, calls = points(400), transportation._balance, []

    def one_slice(*arguments):
        calls.append(1)
        if stop == "interrupt":
            raise KeyboardInterrupt
        return balance(*arguments[:-1], 1)

    with mock.patch.object(transportation, "_balance", one_slice):
        limit = 0 if stop == "time_limit" else None
        solution = ekm.solve(X, 80, min_size=5, max_size=5, time_limit=limit, certificate=True)
    assert (solution.status, solution.stopped, len(calls)) == ("feasible", stop, 1)
    assert set(np.bincount(solution.labels)) == {5}
    assert solution.objective == pytest.approx(((X - X[solution.medoids[solution.labels]]) ** 2).sum())
    assert ekm.verify(X, solution.certificate).objective == pytest.approx(solution.objective)


def rings(*counts):
    angles = 2 * np.pi * np.arange(max(counts)) / max(counts)
    circle = 10 * np.column_stack([np.cos(angles), np.sin(angles)])
    return np.vstack([circle[:count] + np.array([1000 * place, 0]) for place, count in enumerate(counts)])


def solved_within(polls, X, k, **limits):
    calls, poll = [], Monitor.poll

    def counting(monitor, work=0):
        calls.append(poll(monitor, work))
        assert len(calls) < polls

    with mock.patch.object(Monitor, "poll", counting):
        solution = ekm.solve(X, k, certificate=True, **limits)
    assert ekm.verify(X, solution.certificate).optimal
    return solution.objective


def test_three_rings_take_little_work():
    assert solved_within(2000, rings(11, 11, 5), 8, min_size=3) == pytest.approx(962_029, abs=0.5)


@pytest.mark.parametrize(
    ("counts", "k", "limits"),
    [((9, 9, 4), 5, {"max_size": 5}), ((10, 7, 2), 6, {"min_size": 3}), ((7, 5, 5, 2), 5, {"max_size": 4})],
)
def test_groups_far_apart_take_little_work_and_agree_with_highs(counts, k, limits):
    optimum = ekm.solve(rings(*counts), k, "highs", **limits).objective
    assert solved_within(5000, rings(*counts), k, **limits) == pytest.approx(optimum, rel=1e-9)
