import json
import os
import signal
from pathlib import Path

import numpy as np
import pytest

import ekm
from ekm.exhaustive.estimate import estimate
from ekm.experiments.config import load_saved
from ekm.experiments.running.runner import is_settled
from ekm.experiments.running.store import read_records


def uniform(n):
    return np.random.RandomState(0).random_sample((n, 2))


def test_a_run_killed_at_several_moments_loses_and_doubles_no_job(project, cost):
    project.config(solvers=[{"name": "mine:slow", "seeds": list(range(9))}])
    records = project.out / "runs.jsonl"
    moments = [(0, signal.SIGKILL), (2, signal.SIGKILL), (4, signal.SIGINT)]
    for finished, how in moments:
        run = project.start()
        project.wait_for(lambda finished=finished: records.exists() and len(project.lines()) >= finished)
        os.killpg(run.pid, how)
        error = run.communicate()[1]
    assert run.returncode == 130 and "resumes" in error and "Traceback" not in error
    whole = records.read_bytes()
    assert len(project.lines()) < 9
    records.write_bytes(whole + whole[:100])

    assert project.run() == 0
    assert records.read_bytes().startswith(whole)
    assert [line["seed"] for line in project.lines()] == list(range(9))
    expected = [cost(uniform(12), [seed, seed + 1]) for seed in range(9)]
    assert [line["objective"] for line in project.lines()] == pytest.approx(expected)


def test_a_killed_exhaustive_search_goes_on_from_its_checkpoint(project):
    n = next(n for n in range(300, 9000, 20) if estimate(n, 3, threads=1).seconds > 2)
    project.config(synthetic={"generator": "uniform", "n": n}, k=3, solvers=["ekm"], threads=1, time_limit=0.01)
    run = project.start("--full", eager_checkpoints=True)
    project.wait_for(project.has_saved_progress)
    run.kill()
    run.wait()
    (path,) = project.out.glob("checkpoints/[!.]*.json")
    checkpoint = json.loads(path.read_text())
    assert checkpoint["seconds"] > 0 and checkpoint["state"]["remaining"][0][0] > 0
    path.write_text(json.dumps(checkpoint | {"seconds": 1000.0}))  # no fresh search could report this much

    assert project.run("--full") == 0
    (record,) = project.lines()
    assert record["status"] == "optimal" and 1000 < record["seconds"] < 1100
    assert record["medoids"] == ekm.solve(uniform(n), 3, "ekm").medoids.tolist()
    assert not path.exists()


def test_a_job_over_the_budget_is_skipped_with_its_prediction_until_full_lifts_it(project):
    needs = {"name": "mine:needs", "options": {"seconds": 5}}
    project.config(synthetic={"generator": "uniform", "n": 300}, k=3, solvers=["ekm", needs])
    assert project.run("--budget", "0.00001") == 0
    skipped = project.by_label()["ekm"]
    assert (skipped["status"], skipped["objective"], skipped["seconds"]) == ("skipped", None, None)
    assert skipped["predicted_seconds"] > 0.00001 and "--full" in project.stdout

    project.run("--budget", "0.00001", "--full")
    statuses = [(line["label"], line["status"]) for line in project.lines()]
    assert statuses == [("ekm", "skipped"), ("mine:needs", "timeout"), ("ekm", "optimal")]


def test_errors_are_always_retried_and_timeouts_only_under_a_larger_limit(project):
    needs = {"name": "mine:needs", "options": {"seconds": 5}, "seeds": [0, 1]}
    project.config(solvers=["mine:first", needs, "mine:broken"], time_limit=2, skip_after_timeout="seeds")
    assert project.run() == 1
    assert project.lines()[2]["reason"] == "seed 0 timed out at 2 s"
    Path("mended").touch()
    assert project.run("--budget", "1") == 0
    assert project.run("--budget", "9") == 0
    assert [(line["label"].removeprefix("mine:"), line["status"]) for line in project.lines()] == [
        *[("first", "feasible"), ("needs", "timeout"), ("needs", "skipped"), ("broken", "error")],
        ("broken", "feasible"),
        *[("needs", "feasible"), ("needs", "feasible")],
    ]


def test_a_timeout_skips_the_larger_sizes_of_its_own_series_only(project):
    series = [{"generator": "uniform", "n": [30, 10, 20]}, {"generator": "gaussian", "n": 40}]
    project.config(synthetic=series, solvers=["mine:stopped"], skip_after_timeout="sizes")
    assert project.run() == 0
    statuses = [(line["n"], line["status"]) for line in project.lines()]
    assert statuses == [(10, "timeout"), (20, "skipped"), (30, "skipped"), (40, "timeout")]
    assert "N = 10" in project.lines()[2]["reason"]


def test_changed_data_options_or_code_make_a_new_job_that_replaces_the_old(project):
    def run(points, start):
        Path("a.csv").write_text("x\n" + "\n".join(map(str, points)))
        project.config(datasets=["a.csv"], k=1, solvers=[{"name": "mine:first", "options": {"start": start}}])
        assert project.run() == 0
        return [record.objective for record in read_records(project.out)]

    assert run([0.5, 1.5, 3.5], start=0) == [10]
    assert run([3.5, 1.5, 0.5], start=0) == [13]  # the same fingerprint, but other row numbers
    assert "a: the folder's records are of other values" in project.stderr and "corrected reading" in project.stderr
    assert run([3.5, 1.5, 0.5], start=1) == [5]
    assert "other values" not in project.stderr
    assert run([0.5, 1.5, 3.5], start=0) == [10]
    assert project.lines()[3] == project.lines()[0]  # restored, not run again
    Path("mine.py").write_text("def first(problem, options, start):\n    return [2]\n")
    assert run([0.5, 1.5, 3.5], start=0) == [13]
    assert load_saved(project.out).experiments[0].datasets[0].path == "../a.csv"


def test_an_unavailable_set_is_retried_and_its_results_outlive_its_file(project):
    project.config(datasets=["pmed1"], k=[], solvers=["mine:first"])
    assert project.run() == 1 and "nothing could run" in project.stderr
    assert "/pmed1.txt as pmed1.txt" in project.stdout
    Path("data").mkdir()
    Path("data/pmed1.txt").write_text("3 2 1\n1 2 4\n2 3 5\n")
    assert project.run("--data-dir", "data") == 0
    assert project.run() == 0
    assert [(r.k, r.objective, r.fingerprint_matches) for r in read_records(project.out)] == [(1, 13, False)]


def test_medoids_are_rows_of_the_original_file(project):
    Path("a.csv").write_text("x,y\n0.5,NA\n0.5,1\n2.5,1\n9.5,1\n")
    project.config(datasets=[{"path": "a.csv", "reading": {"missing": "drop"}}], k=1, solvers=["ekm"])
    project.run()
    assert [(line["medoids"], line["objective"]) for line in project.lines()] == [([2], 53)]


def test_a_narrower_run_with_a_longer_limit_fills_the_same_table_and_outlives_a_rerun(project):
    for name in "cab":
        Path(f"{name}.csv").write_text("x\n0.5\n1.5\n3.5\n")
    needs = {"name": "mine:needs", "options": {"seconds": 50}, "seeds": [0, 1]}
    whole = {"datasets": ["c.csv", "a.csv", "b.csv"], "solvers": ["mine:first", needs, "mine:slow"]}
    project.config(**whole, time_limit=5, skip_after_timeout="seeds")
    project.config("long.toml", datasets=["b.csv", "a.csv"], solvers=[needs | {"seeds": [0]}], time_limit=3600)

    def state():
        (saved,) = load_saved(project.out).experiments
        layout = [entry.name for entry in saved.datasets], [(entry.label, entry.seeds) for entry in saved.solvers]
        return layout, {(r.dataset, r.label, r.seed): r.status for r in read_records(project.out)}

    assert project.run() == 0
    layout, before = state()
    assert project.run(config="long.toml") == 0
    filled = {(name, "mine:needs", 0): "feasible" for name in "ab"}
    assert {before[key] for key in filled} == {"timeout"}
    assert state() == (layout, before | filled)
    lines = project.lines()
    assert project.run() == 0
    assert state() == (layout, before | filled) and project.lines() == lines


def test_redo_runs_the_selected_jobs_again_from_the_start(project):
    project.config(solvers=["mine:counted", "ekm"])
    assert project.run() == 0 and project.run() == 0
    (project.out / "checkpoints").mkdir()
    (project.out / "checkpoints" / f"{project.by_label()['ekm']['job']}.json").write_text('{"format": 99}')
    assert project.run("--redo", "--solvers", "mine:counted") == 0 and project.run("--redo") == 0
    assert [line["label"] for line in project.lines()] == ["mine:counted", "ekm", "mine:counted", "mine:counted", "ekm"]
    assert len(Path("calls").read_text().split()) == 3 and len(read_records(project.out)) == 2


def test_a_heuristic_that_uses_its_budget_has_finished_and_runs_again_under_another(project):
    endless = {"name": "clarans-textbook", "options": {"maxneighbor": 10**9}}
    project.config(solvers=["mine:anytime", endless, "mine:first"])
    for budget in ("0.2", "0.2", "0.1", "0.3"):
        assert project.run("--budget", budget) == 0
    assert {line["status"] for line in project.lines()} == {"feasible"}
    limits = {label: [] for label in project.by_label()}
    for line in project.lines():
        limits[line["label"]].append(line["time_limit"])
    assert limits == {"mine:anytime": [0.2, 0.1, 0.3], "clarans-textbook": [0.2, 0.1, 0.3], "mine:first": [0.2]}


@pytest.mark.parametrize(
    ("seconds", "limit", "stands"), [(30, 60, True), (30, 90, False), (30, None, False), (2, 90, True), (2, 1, False)]
)
def test_a_budgeted_answer_stands_only_if_neither_limit_could_have_shaped_it(make, seconds, limit, stands):
    assert is_settled(make.record("pam", seconds=seconds, time_limit=60.0, budgeted=True), limit) == stands


def test_a_redirected_run_logs_its_progress_also_during_a_silent_job(project, monkeypatch):
    monkeypatch.setattr("ekm.experiments.running.runner.LEAST_LOG_SECONDS", 0.01)
    monkeypatch.setattr("ekm.experiments.running.progress.LEAST_LOG_SECONDS", 0.01)
    project.config(solvers=["mine:first", "mine:slow"])
    assert project.run() == 0 and "\r" not in project.stderr
    assert "0/2 jobs done; now mine:first on" in project.stderr
    assert project.stderr.count("1/2 jobs done; now mine:slow on") > 1


def test_a_narrower_run_under_another_budget_is_not_pooled_with_the_earlier_seeds(project):
    def shown():
        return sorted((record.seed, record.time_limit) for record in read_records(project.out))

    project.config(solvers=["mine:anytime"])
    assert project.run("--seeds", "0..2", "--budget", "0.02") == 0 and project.run("--budget", "0.05") == 0
    assert shown() == [(0, 0.05)]
    assert project.run("--budget", "0.02") == 0 and shown() == [(0, 0.02), (1, 0.02), (2, 0.02)]
