"""Handing out ranks: ranges, stopping, resuming and executors."""

import json
import os
import pickle
import signal
import threading
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import Case, cases, points

import ekm
from ekm.solvers import warm_up

TUNED = ["ekm", "ekm-torch"]


@pytest.mark.parametrize("solver", TUNED)
@given(case=cases(), threads=st.integers(1, 4), batch_size=st.integers(1, 20))
def test_threads_and_batches_do_not_change_the_medoids(solver, case, threads, batch_size):
    assert case.solve(solver, threads=threads, batch_size=batch_size).medoids.tolist() == case.best()[1]


@pytest.mark.parametrize("solver", TUNED)
@given(case=cases(), data=st.data())
def test_a_range_of_ranks_gives_its_own_best_and_no_proof(solver, case, data):
    ranked = case.ranked()
    start = data.draw(st.integers(0, len(ranked) - 1))
    stop = data.draw(st.integers(start + 1, len(ranked)))
    solution = case.solve(solver, ranks=(start, stop))
    assert solution.medoids.tolist() == min(ranked[start:stop])[1]
    assert (solution.status == "optimal") == (stop - start == len(ranked))
    assert solution.lower_bound <= float(min(ranked)[0])


def test_memory_does_not_grow_with_the_number_of_combinations():
    def peak(k):
        tracemalloc.start()
        ekm.solve(points(150), k, "ekm", threads=1)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    warm_up("ekm")
    assert peak(4) < 2 * peak(2)


@pytest.mark.parametrize("solver", ["ekm-reference", "ekm-paper", *TUNED])
def test_a_time_limit_gives_the_best_so_far(solver):
    k = {"ekm-reference": 3, "ekm-paper": 4}.get(solver, 7)
    case = Case(np.sort(points(400), axis=0), k)  # sorted, so that the first combination is a poor one
    case.solve(solver, time_limit=0)  # loads the kernels
    solution = case.solve(solver, time_limit=0.2)
    assert (solution.status, solution.stopped) == ("feasible", "time_limit")
    assert solution.objective < case.costs[:, : case.k].min(axis=1).sum() * (1 - 1e-9)


@pytest.mark.parametrize("X", [points(400), np.repeat(points(8), 50, axis=0)], ids=["plain", "massive ties"])
def test_ctrl_c_gives_the_best_so_far(X):
    warm_up("ekm")
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    solution = ekm.solve(X, 7, "ekm", time_limit=60)
    assert (solution.status, solution.stopped) == ("feasible", "interrupt")


@pytest.mark.parametrize("second", TUNED)
def test_a_stopped_search_resumes_from_its_reported_state(second):
    case, seen = Case(points(60), 3), []

    class Slow(ThreadPoolExecutor):
        def submit(self, *arguments):
            time.sleep(0.003)
            return super().submit(*arguments)

    def stop_once(progress):
        seen.append(progress)
        if len(seen) == 1:
            raise KeyboardInterrupt

    with Slow(1) as pool:
        assert case.solve("ekm", executor=pool, batch_size=50, progress=stop_once).status == "feasible"
    assert 0 < seen[-1].fraction < 1
    state = json.loads(json.dumps(seen[-1].state))
    solution = case.solve(second, resume=state)
    assert (solution.status, solution.medoids.tolist()) == ("optimal", case.solve("ekm").medoids.tolist())
    with pytest.raises(ValueError, match="other data"):
        ekm.solve(case.X[::-1], 3, second, resume=state)


@given(case=cases(), batch_size=st.integers(1, 30))
def test_an_executor_gives_the_same_medoids(case, batch_size):
    with ThreadPoolExecutor(2) as pool:
        assert case.solve("ekm", executor=pool, batch_size=batch_size).medoids.tolist() == case.best()[1]


def test_other_processes_are_sent_points_and_not_the_matrix():
    case, sent = Case(points(40), 3), []

    class Watched(ProcessPoolExecutor):
        def submit(self, function, *arguments):
            sent.append(len(pickle.dumps(arguments)))
            return super().submit(function, *arguments)

    with Watched(1, get_context("spawn")) as pool:
        solution = case.solve("ekm", executor=pool, batch_size=1000)
    assert solution.medoids.tolist() == case.solve("ekm").medoids.tolist()
    assert len(sent) == 10 and max(sent) < case.costs.nbytes / 4
