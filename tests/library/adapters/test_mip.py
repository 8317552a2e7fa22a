"""The adapters of the outside exact solvers."""

import os
import re
import signal
import threading
import time
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from oracle import Case, cases, points

import ekm
from ekm.adapters import glpk, highs, mip
from ekm.experiments.datasets.library import Library

IRIS = Library(offline=True).load("iris").values


@pytest.mark.parametrize(("solver", "X"), [("glpk", IRIS[::3]), ("highs", IRIS)], ids=["glpk", "highs"])
def test_the_mips_agree_with_the_exhaustive_search_on_iris(solver, X):
    solution = ekm.solve(X, 3, solver)
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(ekm.solve(X, 3, "ekm").objective))
    assert solution.objective == pytest.approx(83.96 if X is IRIS else Case(X, 3).optimum())


@pytest.mark.parametrize("formulation", ["strong", "binary", "aggregated"])
@pytest.mark.parametrize("solver", ["glpk", "highs"])
@settings(max_examples=30)
@given(case=cases(most=8))
def test_the_mips_equal_brute_force(solver, formulation, case):
    solution = case.solve(solver, formulation=formulation)
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(case.best()[0], rel=1e-9, abs=0))


@settings(max_examples=40)
@given(case=cases(most=8))
def test_the_rival_equals_brute_force_at_any_scale(case):
    solution = case.solve("pbp-pmedian")
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(case.best()[0], rel=1e-9, abs=0))


@pytest.mark.parametrize("adapter", [glpk, highs])
def test_a_mip_stopped_by_its_limit_is_not_optimal(adapter):
    def run_briefly(path, options):
        """The limit starts once the model is built, and grows until there is an answer, however slow the machine."""
        for seconds in (0.25, 1, 4):
            if (result := adapter._run(path, ekm.Options(time.perf_counter() + seconds))).values:
                return result

    case = Case(points(36, 36), 5, "precomputed")
    solver = partial(mip.solve_mip, settings=mip.Formulated("aggregated"), backend="MIP", run=run_briefly)
    solution = case.solve(solver)
    assert (solution.status, solution.stopped) == ("feasible", "time_limit")
    assert solution.iterations > 0 and solution.nodes is not None
    assert solution.lower_bound < case.solve("auto").objective <= solution.objective * (1 + 1e-9)


@pytest.mark.parametrize("solver", ["glpk", "highs"])
def test_a_mip_stopped_with_no_answer_gives_a_greedy_one_and_says_so(solver):
    solution = ekm.solve(points(30), 3, solver, min_size=10, time_limit=0)
    assert (solution.status, solution.stopped, solution.lower_bound) == ("feasible", "time_limit", 0)
    assert solution.backend.startswith("greedy") and np.bincount(solution.labels).tolist() == [10, 10, 10]


@pytest.mark.parametrize("formulation", ["strong", "binary", "aggregated"])
def test_glpks_counts_are_those_of_its_own_log(monkeypatch, capfd, formulation):
    import swiglpk

    monkeypatch.setattr(swiglpk, "GLP_OFF", swiglpk.GLP_ON)
    solution = ekm.solve(points(14, 14), 3, "glpk", "precomputed", formulation=formulation)
    log = capfd.readouterr().out
    iterations, nodes = re.search(r"\+ *(\d+): mip = .* tree is empty .*\(0; (\d+)\)", log).groups()
    assert (solution.nodes, solution.iterations) == (int(nodes), int(iterations))
    assert f"{14 + 14**2 if formulation == 'binary' else 14} integer variables" in log


def test_highs_counts_its_work_and_a_heuristic_does_not():
    highs, pam = (ekm.solve(points(20), 3, solver) for solver in ("highs", "pam"))
    assert highs.nodes >= 1 and highs.iterations >= 20
    assert (pam.nodes, pam.iterations) == (None, None)


def test_ctrl_c_stops_highs():
    threading.Timer(1.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    solution = ekm.solve(points(90, 90), 9, "highs", "precomputed", formulation="aggregated", time_limit=100)
    assert (solution.status, solution.stopped) == ("feasible", "interrupt") and solution.seconds < 100


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("solver", ["highs", "pbp-pmedian"])
def test_highs_runs_on_the_threads_that_the_solution_states(solver, threads, monkeypatch):
    """HiGHS refuses to run with another count than that of the scheduler which its thread already has."""
    import highspy

    run, accepted = highspy.Highs.run, []

    def checking(model):
        status = run(model)
        probe = highspy.Highs()
        probe.setOptionValue("output_flag", False)
        probe.setOptionValue("threads", threads)
        accepted.append(run(probe) == highspy.HighsStatus.kOk)
        return status

    monkeypatch.setattr(highspy.Highs, "run", checking)
    assert ekm.solve(points(20, 20), 4, solver, "precomputed", threads=threads).threads == threads
    assert accepted and all(accepted)
