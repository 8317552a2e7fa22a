import os
import pickle
import random
import re
import signal
import sys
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

HEURISTICS = ["pam", "fasterpam", "alternating", "clara", "clarans", "clarans-textbook"]
EXACT = ["glpk", "highs", "pbp-pmedian"]
IRIS = Library(offline=True).load("iris").values


@pytest.mark.parametrize("solver", HEURISTICS + EXACT)
@pytest.mark.parametrize(
    "case",
    [
        Case(points(20), 3),
        Case(points(9), 1),
        Case(points(5), 5),
        Case(np.repeat(points(2), 4, axis=0), 3),
        Case(points(16) * 1e-4, 3),
        Case(np.round(points(30) * 1e9), 3),
    ],
    ids=["plain", "k=1", "k=n", "duplicates", "small", "large"],
)
def test_every_adapter_gives_valid_medoids_scored_alike(solver, case):
    solution = case.solve(solver)
    medoids, optimum = solution.medoids.tolist(), case.optimum()
    assert medoids == sorted(set(medoids)) and len(medoids) == case.k
    assert solution.objective == pytest.approx(case.costs[:, medoids].min(axis=1).sum())
    assert solution.objective == pytest.approx(case.costs[range(len(case.X)), solution.medoids[solution.labels]].sum())
    assert set(solution.labels) == set(range(case.k))
    if solver in EXACT:
        assert (solution.status, solution.objective) == ("optimal", pytest.approx(optimum, rel=1e-9, abs=0))
    else:
        assert (solution.status, solution.lower_bound) == ("feasible", None)


@pytest.mark.parametrize("solver", ["fasterpam", "alternating", "clara", "clarans", "clarans-textbook"])
def test_the_seed_alone_decides_a_randomised_answer(solver):
    before = random.getstate()
    first, again = ([tuple(ekm.solve(points(90), 14, solver, seed=s).medoids) for s in range(4)] for _ in "12")
    assert first == again and len(set(first)) > 1
    assert random.getstate() == before


@pytest.mark.parametrize("solver", ["pam", "fasterpam"])
def test_pam_ends_where_no_swap_helps_also_with_weights(solver):
    case = Case(points(25), 3, weights=10 ** points(25, 1, seed=1).ravel() ** 2)
    solution = case.solve(solver)
    swaps = [[*np.delete(solution.medoids, p), j] for p in range(3) for j in range(25)]
    assert min(case.costs[:, s].min(axis=1).sum() for s in swaps) == pytest.approx(solution.objective)


@pytest.mark.parametrize("seed", range(3))
def test_alternating_ends_where_each_medoid_is_the_best_of_its_cluster(seed):
    case = Case(points(30), 3)
    solution = case.solve("alternating", seed=seed)
    clusters = [np.flatnonzero(solution.labels == label) for label in range(3)]
    best = sum(case.costs[np.ix_(members, members)].sum(axis=0).min() for members in clusters)
    assert solution.objective == pytest.approx(best)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("n", [48, 150])
def test_clara_gives_the_best_of_its_librarys_samples(n):
    from sklearn_extra.cluster import CLARA

    for seed in range(6):
        stopped_after = [CLARA(3, "cityblock", n_sampling_iter=count, random_state=seed) for count in range(1, 6)]
        best = min(model.fit(points(n)).inertia_ for model in stopped_after)
        assert ekm.solve(points(n), 3, "clara", "cityblock", seed=seed).objective == pytest.approx(best)


def test_clara_says_how_to_get_its_library(monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn_extra.cluster", None)
    with pytest.raises(ekm.MissingLibraryError, match="scripts/setup"):
        ekm.solve(points(5), 2, "clara")


def test_alternating_refuses_weights_which_its_library_would_misread():
    with pytest.raises(ekm.UnsupportedError, match="symmetric"):
        ekm.solve(points(4), 2, "alternating", weights=[1, 2, 3, 4])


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


def test_pam_gives_the_papers_iris_figure_and_labels_its_fallback(monkeypatch):
    real = ekm.solve(IRIS, 3, "pam")
    assert (real.backend, round(real.objective, 1)) == ("scikit-learn-extra", 84.5)
    monkeypatch.setitem(sys.modules, "sklearn_extra.cluster", None)
    fallback = ekm.solve(IRIS, 3, "pam")
    assert "fallback" in fallback.backend and fallback.objective == pytest.approx(real.objective)


@pytest.mark.parametrize(
    ("solver", "module", "extra"),
    [
        ("fasterpam", "kmedoids", "kmedoids"),
        ("clarans", "pyclustering.cluster.clarans", "clarans"),
        ("glpk", "swiglpk", "mip"),
        ("highs", "pulp", "mip"),
        ("pbp-pmedian", "pbp_pmedian", "pbp"),
        ("ekm-torch", "torch", "torch"),
    ],
)
def test_a_missing_library_gives_an_install_hint(monkeypatch, solver, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ekm.MissingLibraryError, match=rf"pip install .*\[{extra}\]"):
        ekm.solve(points(5), 2, solver)


@pytest.mark.parametrize(
    ("solver", "shape"), [("pam", (4, 3)), ("fasterpam", (4, 4)), ("clara", (4, 4)), ("clarans", (4, 4))]
)
def test_costs_that_a_library_would_misread_are_refused(solver, shape):
    with pytest.raises(ekm.UnsupportedError, match=solver):
        ekm.solve(points(*shape), 2, solver, "precomputed")


@pytest.mark.parametrize("solver", ["glpk", "highs"])
def test_the_mips_agree_with_the_exhaustive_search_on_iris(solver):
    solution = ekm.solve(IRIS, 3, solver)
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(ekm.solve(IRIS, 3, "ekm").objective))
    assert solution.objective == pytest.approx(83.96)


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

    case = Case(points(70, 70), 7, "precomputed")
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
