import json
import platform
from pathlib import Path

import numpy as np
import pytest

from ekm.experiments.running.redaction import publishable

POINTS = np.random.RandomState(0).random_sample((12, 2))  # what the uniform generator promises
MIB = 2**20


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


def test_a_hung_worker_and_its_child_die_with_a_killed_run(project):
    project.config(solvers=["mine:hang"])
    run = project.start()
    project.wait_for(Path("pids").exists)
    assert project.run() == 2 and "another run is writing" in project.stderr
    run.kill()
    project.wait_until_gone(Path("pids").read_text().split())


def test_one_worker_serves_many_jobs_and_each_gets_its_own_peak_memory(project):
    counted = {"name": "mine:counted", "seeds": [0, 1]}
    hungry = {"name": "mine:hungry", "options": {"mib": 300}}
    project.config(solvers=[counted | {"label": "before"}, hungry, counted | {"label": "after"}])
    assert project.run() == 0
    pids = Path("calls").read_text().split()
    assert len(pids) == 4 and len(set(pids)) == 1
    grown = {label: r["peak_memory_bytes"] - r["startup_memory_bytes"] for label, r in project.by_label().items()}
    assert 290 * MIB < grown["mine:hungry"] < 350 * MIB
    assert grown["after"] < 20 * MIB
    project.wait_until_gone(pids)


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
    assert [record["status"] for record in records.values()] == ["feasible", "timeout", "timeout"]
    assert [record["objective"] for record in records.values()] == pytest.approx([cost(POINTS, [0, 1])] * 3)
    assert records["mine:stopped"]["lower_bound"] == 0.125
    assert "chatter" not in project.stdout


def test_timeouts_keep_the_best_answer_of_clarans_and_the_counts_of_a_mip(project, cost):
    clarans = {"name": "clarans", "options": {"numlocal": 10**6}, "time_limit": 0.3}
    glpk = {"name": "glpk", "options": {"formulation": "aggregated"}, "time_limit": 1}
    project.config(synthetic={"generator": "uniform", "n": 60}, k=4, solvers=[clarans, glpk, "mine:slow"])
    assert project.run() == 0
    clarans, glpk, sleeper = project.lines()
    assert clarans["status"] == glpk["status"] == "timeout"
    points = np.random.RandomState(0).random_sample((60, 2))
    assert clarans["objective"] == pytest.approx(cost(points, clarans["medoids"]))
    assert glpk["iterations"] > 0 and glpk["nodes"] >= 0 and "nodes" not in clarans
    assert sleeper["cpu_seconds"] < 0.1 < sleeper["seconds"]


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
    assert 0 < record["cpu_seconds"] < 1.5 * record["seconds"] + 0.01
    assert record["predicted_seconds"] > 0 and record["processor"] and record["machine"]
    assert record["versions"]["numpy"] == np.__version__ and "torch" not in record["versions"]
    assert [line["status"] for line in project.lines()] == ["optimal", "error", "unavailable", "unavailable"]
    contract = {"n", "d", "k", "solver", "seed", "status", "objective", "medoids", "lower_bound", "seconds"}
    for line in (project.out / "runs.jsonl").read_text().splitlines():
        assert contract <= json.loads(line).keys()
        assert len(line) < 1050 and project.path.name not in line
    assert project.stderr.count("\n") <= 2 and "\r" not in project.stderr  # no bar in a pipe


@pytest.mark.parametrize(
    ("reason", "expected"),
    [
        ("No such file: '/home/ann/my data/x.csv'", "No such file: 'my data/x.csv'"),
        ("/srv/sets/x.csv,\n  line 3", "x.csv, line 3"),
        ("/home/annette/x.csv", "/home/annette/x.csv"),
        ("https://example.org/data/x.csv gave 404", "https://example.org/data/x.csv gave 404"),
        ("3/4 of rows and/or 1 / 2", "3/4 of rows and/or 1 / 2"),
        ("https://example.org/home/ann/x.csv", "https://example.org/home/ann/x.csv"),
        ("cannot open file:///home/ann/x.csv", "cannot open file://x.csv"),
        ("lost anns-laptop", "lost this machine"),
    ],
)
def test_reasons_lose_their_folders_and_host(monkeypatch, reason, expected):
    monkeypatch.setattr(platform, "node", lambda: "anns-laptop")
    monkeypatch.setenv("HOME", "/home/ann")
    assert publishable(reason, Path("/srv/sets")) == expected
