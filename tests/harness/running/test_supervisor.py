import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import ekm
from ekm.experiments.datasets.synthetic import generate
from ekm.experiments.running import supervisor, worker

from ..projects import in_workers

POINTS = np.random.RandomState(0).random_sample((12, 2))  # what the uniform generator promises
MIB = 2**20
SPY = """
import sys
import ekm
from ekm.exhaustive import devices


def solve(problem, options):
    devices.cuda_present = lambda: True  # for the jobs that follow in this worker
    return ekm.Answer([0, 1], f"torch: {'torch' in sys.modules}")
"""


@in_workers
def test_solvers_that_hang_crash_or_eat_memory_become_records_and_the_run_goes_on(project, optimum):
    hang = {"name": "mine:hang", "time_limit": 0.2}
    project.config(solvers=[hang, "mine:crash", "mine:hungry", "mine:twice", "ekm"], memory_limit_gib=0.6)
    assert project.run() == 1
    records = project.by_label()
    assert [record["status"] for record in records.values()] == [
        "timeout",
        "error",
        "out_of_memory",
        "error",
        "optimal",
    ]
    assert "signal 11" in records["mine:crash"]["reason"]
    assert "0.6 GiB" in records["mine:hungry"]["reason"]
    assert records["mine:hungry"]["peak_memory_bytes"] < 1400 * MIB  # stopped on the way, not judged afterwards
    assert "different integers" in records["mine:twice"]["reason"]
    assert records["ekm"]["objective"] == pytest.approx(optimum(POINTS, 2))
    assert all(record["reason"] in project.stdout for record in records.values() if "reason" in record)
    project.wait_until_gone(Path("pids").read_text().split())


@in_workers
def test_a_hung_worker_and_its_child_die_with_a_killed_run(project):
    project.config(solvers=["mine:hang"])
    run = project.start()
    project.wait_for(Path("pids").exists)
    assert project.run() == 2 and "another run is writing" in project.stderr
    run.kill()
    project.wait_until_gone(Path("pids").read_text().split())


@in_workers
def test_one_worker_serves_many_jobs_and_each_gets_its_own_peak_memory(project):
    counted = {"name": "mine:counted", "seeds": [0, 1]}
    hungry = {"name": "mine:hungry", "options": {"mib": 300}}
    project.config(solvers=[counted | {"label": "before"}, hungry, "mine:cheat", counted | {"label": "after"}])
    assert project.run() == 0 and "chatter" not in project.stdout
    pids = Path("calls").read_text().split()
    assert len(pids) == 4 and len(set(pids)) == 1
    grown = {label: r["peak_memory_bytes"] - r["startup_memory_bytes"] for label, r in project.by_label().items()}
    assert 290 * MIB < grown["mine:hungry"] < 350 * MIB
    assert grown["after"] < 20 * MIB
    project.wait_until_gone(pids)


@in_workers
def test_a_worker_is_replaced_only_for_an_experiment_that_lacks_a_solver_it_has_loaded(project):
    def experiment(name, solvers):
        return f'[[experiments]]\nname = "{name}"\nextends = "test"\nsolvers = {solvers}\n'

    project.config(solvers=["mine:counted"])
    with open("test.toml", "a") as file:
        file.write(experiment("more", ["mine:first", "mine:counted"]) + experiment("fewer", ["mine:counted"]))
    assert project.run() == 0
    first, more, fewer = Path("calls").read_text().split()
    assert first == more != fewer


def test_answers_are_rescored_and_a_stopped_solver_keeps_its_answer_and_bound(project, cost):
    late = {"name": "mine:slow", "time_limit": 0.05}
    project.config(solvers=["mine:cheat", "mine:stopped", late])
    assert project.run() == 0
    records = project.by_label()
    assert [record["status"] for record in records.values()] == ["feasible", "timeout", "feasible"]
    assert [record["objective"] for record in records.values()] == pytest.approx([cost(POINTS, [0, 1])] * 3)
    assert records["mine:stopped"]["lower_bound"] == 0.125


def test_timeouts_keep_the_best_answer_of_clarans_and_the_counts_of_a_mip(project, cost):
    clarans = {"name": "clarans", "options": {"numlocal": 10**6}, "time_limit": 0.3}
    glpk = {"name": "glpk", "options": {"formulation": "aggregated"}, "time_limit": 1}
    project.config(synthetic={"generator": "uniform", "n": 60}, k=4, solvers=[clarans, glpk])
    assert project.run() == 0
    clarans, glpk = project.lines()
    assert clarans["status"] == glpk["status"] == "timeout"
    points = np.random.RandomState(0).random_sample((60, 2))
    assert clarans["objective"] == pytest.approx(cost(points, clarans["medoids"]))
    assert glpk["iterations"] > 0 and glpk["nodes"] >= 0 and "nodes" not in clarans


def test_a_record_keeps_the_processor_time_apart_from_the_time_on_the_clock(project, monkeypatch):
    solve, times = ekm.solve, {"cpu_seconds": 2.0, "distance_seconds": 1.0, "solve_seconds": 6.0}
    monkeypatch.setattr(ekm, "solve", lambda *given, **options: replace(solve(*given, **options), **times))
    project.config(solvers=["mine:first"])
    assert project.run() == 0
    assert [(line["cpu_seconds"], line["seconds"]) for line in project.lines()] == [(2, 7)]


def test_short_jobs_are_repeated_and_long_ones_are_not(project):
    slow = {"name": "mine:slow", "options": {"seconds": 0.6}}
    project.config(solvers=["mine:counted", slow], repeat_seconds=1, max_repeats=7)
    project.run()
    assert [line["repeats"] for line in project.lines()] == [7, 1]
    assert len(Path("calls").read_text().split()) == 7


def test_a_record_is_complete_small_and_fit_to_publish(project):
    project.config(datasets=["iris", "LM"], k=3, solvers=["ekm", "mine:broken"], threads=1)
    project.run()
    record = project.lines()[0]
    expected = {"format": 1, "dataset": "IRIS", "n": 150, "d": 4, "k": 3, "seed": 0, "threads": 1, "device": "cpu"}
    assert record.items() >= (expected | {"medoids": [7, 78, 120], "fingerprint_matches": True}).items()
    assert record["objective"] == pytest.approx(83.96) == record["lower_bound"]
    parts = record["distance_seconds"] + record["build_seconds"] + record["solve_seconds"]
    assert record["seconds"] == pytest.approx(parts, abs=1e-6)
    assert "cpu_seconds" in record and record["predicted_seconds"] > 0 and record["processor"] and record["machine"]
    assert record["versions"]["numpy"] == np.__version__ and "torch" not in record["versions"]
    assert [line["status"] for line in project.lines()] == ["optimal", "error", "unavailable", "unavailable"]
    contract = {"n", "d", "k", "solver", "seed", "status", "objective", "medoids", "lower_bound", "seconds"}
    for line in (project.out / "runs.jsonl").read_text().splitlines():
        assert contract <= json.loads(line).keys()
        assert len(line) < 1050 and project.path.name not in line
    assert project.stderr.count("\n") <= 2 and "\r" not in project.stderr  # no bar in a pipe


def test_the_default_memory_cap_follows_the_limit_of_the_cgroup(project, monkeypatch):
    monkeypatch.setattr(supervisor, "total_memory", lambda: 10 * MIB)
    project.config(solvers=["mine:first"])
    assert project.run() == 0
    assert [(line["status"], line["reason"]) for line in project.lines()] == [
        ("out_of_memory", "passed the memory cap of 0.00781 GiB")
    ]


@in_workers
def test_a_worker_imports_torch_only_for_a_solver_that_uses_it(project):
    Path("spy.py").write_text(SPY)
    project.config(solvers=["spy:solve", "ekm", "fasterpam", {"name": "spy:solve", "label": "last"}])
    assert project.run() == 0 and project.by_label()["last"]["backend"] == "torch: False"


def test_ekm_torch_is_predicted_run_and_recorded_with_its_kernel_and_packages(project, cost, optimum):
    project.config(solvers=["ekm-torch"], device="cpu", threads=1, k=3)
    assert project.run() == 0
    (record,) = project.lines()
    assert (record["status"], record["backend"], record["device"], record["threads"]) == ("optimal", "torch", "cpu", 1)
    assert record["predicted_seconds"] > 0 and "torch" in record["versions"] and "triton" not in record["versions"]
    points = generate("uniform", 12, 2, 3, 0).values
    assert cost(points, record["medoids"]) == optimum(points, 3)


def test_a_solver_is_warmed_up_before_its_clock_starts(project, monkeypatch):
    steps = []
    monkeypatch.setattr(worker, "_warm_up", lambda solver, device, threads: steps.append(solver))
    solve = ekm.solve
    monkeypatch.setattr(ekm, "solve", lambda *given, **options: steps.append("timed") or solve(*given, **options))
    project.config(solvers=["ekm-reference"])
    assert project.run() == 0 and steps == ["ekm-reference", "timed"]
