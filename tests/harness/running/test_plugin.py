"""Benchmarking a user's solver: its seeds, grids, threads, classes and faults."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from ekm.experiments.config import load_saved
from ekm.experiments.running.store import read_records
from ekm.runtime.machine import cores

from ..projects import in_workers

FAULTY = """
import json, os
import numpy as np
import ekm


def helper():
    json.loads(f"{os.getcwd()}/x.json")  # line 8


def nested(problem, options):
    try:
        helper()
    except ValueError:
        open(os.path.abspath("absent.txt"))  # line 15


def leaves(problem, options):
    os._exit(0)


def answers(problem, options, **fields):
    return ekm.Answer([0, 1], **{"backend": "mine"} | fields)


def unpicklable(problem, options):
    return ekm.Answer([0, 1], lambda: 0)


def numpy_typed(problem, options):
    return ekm.Answer([0, 1], np.str_("mine"), build_seconds=np.float32(0), threads=np.int64(1), lower_bound=-np.inf)


def pops(problem, options, rows, by=0):
    return [rows.pop(0) + by, rows.pop(0) + by]


def pools(problem, options):
    import sklearn.cluster  # loads OpenMP only now
    from threadpoolctl import threadpool_info

    with open("pools", "a") as file:
        print(json.dumps(sorted({(pool["user_api"], pool["num_threads"]) for pool in threadpool_info()})), file=file)
    return [0, 1]


def pauses(problem, options):
    secret = 6 * 7
    breakpoint()
    return [0, 1]
"""


@pytest.fixture(autouse=True)
def module(project):
    Path("theirs.py").write_text(FAULTY)


def seeds_by_label(project):
    records = read_records(project.out)
    return {label: sorted(r.seed for r in records if r.label == label) for label in {r.label for r in records}}


def test_a_users_solver_gets_the_experiments_seeds_and_those_of_the_flag(project):
    every, once = ({"name": "mine:first", "label": str(seeds), "seeds": seeds} for seeds in ("all", [0]))
    project.config(solvers=["mine:first", every, once, "ekm-reference"], seeds=[4, 5])
    assert project.run() == 0
    assert seeds_by_label(project) == {"mine:first": [4, 5], "all": [4, 5], "[0]": [0], "ekm-reference": [0]}

    assert project.run("--seeds", "0..1,5") == 0 and "warning" not in project.stderr
    expected = {"mine:first": [0, 1, 4, 5], "all": [0, 1, 4, 5], "[0]": [0, 1, 5], "ekm-reference": [0]}
    assert seeds_by_label(project) == expected
    (saved,) = load_saved(project.out).experiments
    assert {entry.label: saved.seeds_of(entry) for entry in saved.solvers} == expected


def test_a_grid_gives_one_labelled_setting_for_each_combination_and_a_list_stays_a_list(project):
    swept = {"name": "theirs:pops", "label": "p", "grid": {"rows": [[0, 1], [4, 6]], "by": [0, 2, 0]}}
    plain = {"name": "theirs:pops", "options": {"rows": [7, 9]}}
    project.config(solvers=[swept, plain], repeat_seconds=5, max_repeats=2)
    assert project.run() == 0
    assert [(line["label"], line["options"], line["medoids"]) for line in project.lines()] == [
        ("p (rows=[0 1] by=0)", {"rows": [0, 1], "by": 0}, [0, 1]),
        ("p (rows=[0 1] by=2)", {"rows": [0, 1], "by": 2}, [2, 3]),
        ("p (rows=[4 6] by=0)", {"rows": [4, 6], "by": 0}, [4, 6]),
        ("p (rows=[4 6] by=2)", {"rows": [4, 6], "by": 2}, [6, 8]),
        ("theirs:pops", {"rows": [7, 9]}, [7, 9]),
    ]
    origins = [(entry.swept_from, entry.swept) for entry in load_saved(project.out).experiments[0].solvers]
    assert origins == [("p", ["rows", "by"])] * 4 + [(None, None)]
    assert project.run("--solvers", "P", config="out/config.toml") == 0
    assert "4 jobs (4 kept" in project.stdout


@in_workers
def test_threads_bind_native_pools_and_records_say_how_many_were_allowed(project):
    project.config(solvers=["theirs:pools"], threads=3)
    assert project.run("--threads", "1") == 0
    assert Path("pools").read_text() == '[["blas", 1], ["openmp", 1]]\n'
    project.config(solvers=["mine:first"])
    assert project.run() == 0
    assert [line["threads"] for line in project.lines()] == [1, cores()]


def test_a_crash_keeps_its_file_and_line_but_no_folder(project):
    project.config(solvers=[{"name": "theirs:nested", "seeds": [0]}])
    assert project.run() == 1
    (record,) = project.lines()
    assert record["reason"].startswith("theirs.py, line 15: FileNotFoundError")
    for words in ('File "theirs.py", line 8, in helper', 'File "decoder.py"', "JSONDecodeError", "absent.txt'"):
        assert words in record["traceback"] and words in project.stdout
    assert "worker.py" not in record["traceback"]
    assert not any(folder in str(record) for folder in (project.path.name, sys.base_prefix))


def test_a_crash_on_import_names_its_line(project):
    Path("theirs.py").write_text("\n1 / 0\n")
    project.config(solvers=["theirs:any"])
    assert project.run() == 2 and "theirs.py, line 2: ZeroDivisionError" in project.stderr


@in_workers
def test_a_solver_that_exits_is_an_error(project):
    project.config(solvers=["theirs:leaves"], time_limit=9e9)
    assert project.run() == 1 and "exited with code 0" in read_records(project.out)[0].reason


def test_a_faulty_answer_is_an_error_and_the_folder_stays_readable(project):
    faults = {"build_seconds": 1e6, "threads": "two", "device": 0}
    solvers = [{"name": "theirs:answers", "label": key, "options": {key: value}} for key, value in faults.items()]
    project.config(solvers=[*solvers, "theirs:unpicklable", "theirs:numpy_typed"], time_limit=9e9)
    assert project.run() == 1
    *bad, good = read_records(project.out)
    assert [record.status for record in bad] == ["error"] * 4
    for record, words in zip(bad, [*faults, "backend"], strict=True):
        assert words in record.reason
    assert (good.status, good.backend, good.lower_bound) == ("feasible", "mine", None)


def test_debug_stops_at_a_breakpoint_raises_an_error_and_leaves_no_time_to_stand(project):
    project.config(solvers=["theirs:pauses", "theirs:nested"], repeat_seconds=60)
    command = [sys.executable, "-m", "ekm.experiments", "run", "test.toml", "--out", "out", "--debug"]
    done = subprocess.run(command, input="p secret, os.getppid()\nc\n", capture_output=True, text=True, timeout=120)
    assert f"(42, {os.getpid()})" in done.stdout
    assert done.returncode == 1 and 'theirs.py", line 15, in nested' in done.stderr
    assert [(line["status"], line["debug"]) for line in project.lines()] == [("feasible", True)]

    project.config(solvers=["theirs:pauses"])
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONBREAKPOINT", "0")
        assert project.run() == 0
    assert [record.debug for record in read_records(project.out)] == [None]


def test_finished_jobs_are_scored_against_a_target_that_is_added_or_changed_later(project):
    Path("a.csv").write_text("x,side,parity\nNA,l,e\n0.5,l,e\n9.5,r,e\n1.5,l,o\n8.5,r,o\n")
    reading = {"columns": ["x"], "missing": "drop"}

    def scores(name="test", **target):
        project.config(name=name, datasets=[{"path": "a.csv", "reading": reading, **target}], solvers=["mine:counted"])
        assert project.run() == 0
        (record,) = (record for record in read_records(project.out) if record.experiment == name)
        assert record.medoids == [1, 2]
        return record.ari, record.nmi

    assert scores() == (None, None)
    assert scores(target="side") == (1, 1)
    assert scores(target="parity") == pytest.approx((-0.5, 0))
    assert len(Path("calls").read_text().split()) == 1
    assert scores("fresh", target="side") == (1, 1)

    project.config(datasets=[{"path": "a.csv", "reading": reading, "target": "side"}], solvers=["mine:first"])
    assert project.run() == 0
    assert {record.ari for record in read_records(project.out)} == {1}  # also for the solver that was left out
