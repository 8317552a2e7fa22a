import json
import math
import subprocess
import sys

import pytest

from ekm.experiments.cli.estimate import duration
from ekm.experiments.cli.main import main


def test_help_imports_no_heavy_library():
    code = "import sys; from ekm.experiments.cli.main import main; main(['--help']); print(*sys.modules)"
    words = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "estimate" in words
    assert not {"numpy", "pydantic", "pandas", "numba", "pebble"} & set(words)


def test_a_missing_harness_library_gives_an_install_hint(tmp_path):
    code = "import sys; sys.modules['pebble'] = None; from ekm.experiments.cli.main import main; sys.exit(main())"
    command = [sys.executable, "-c", code, "run", "quick", "--offline"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert done.returncode == 2
    assert "pebble" in done.stderr and "[harness]" in done.stderr and "Traceback" not in done.stderr


def test_estimate_counts_the_work_and_scales_with_it(capsys):
    def estimate(n, k):
        assert main(["estimate", "-n", str(n), "-k", str(k), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    small, large = estimate(5000, 3), estimate(10000, 3)  # one trial serves both, so load cannot skew the ratio
    assert small["terms"] == 5000 * 4999 * 4998 // 6 * 5000
    assert large["seconds"] / small["seconds"] == pytest.approx(16, rel=0.1)
    assert small["memory_bytes"] >= 8 * 5000**2
    assert estimate(100_000, 5000)["seconds"] is None
    assert main(["estimate", "-n", "100000", "-k", "5000"]) == 0
    assert "ekm-bounded" in capsys.readouterr().out


@pytest.mark.parametrize("arguments", ["-n 3 -k 4", "-n 0 -k 1", "-n 5 -k 1.5", "-n 5 -k 1 -d -1", "-n 5"])
def test_estimate_refuses_an_impossible_problem(capsys, arguments):
    assert main(["estimate", *arguments.split()]) == 2
    assert 1 <= capsys.readouterr().err.count("\n") <= 2


def test_durations_use_a_readable_unit():
    assert [duration(s) for s in (0.01234, 600, 9000, math.inf)] == [
        "0.0123 seconds",
        "10 minutes",
        "2.5 hours",
        "beyond measure",
    ]


def test_a_run_ends_with_its_report_and_fails_when_a_proof_is_contradicted(reporting_project):
    project = reporting_project
    project.config(datasets=["iris", "LM"], k=3, solvers=["ekm"])
    assert project.run() == 0
    assert "83.96" in (project.out / "table1.csv").read_text() and (project.out / "report.html").exists()
    places = [project.stdout.index(words) for words in ("unavailable: test on LM", "2 jobs", "IRIS", "The report is")]
    assert places == sorted(places) and project.stdout.endswith("report.html\n")
    assert project.run("--solvers", "mine:liar") == 1
    assert "contradicted" in project.stderr


def test_an_absent_device_is_refused_before_any_work(project):
    project.config(solvers=["ekm", "pam"])
    assert project.run("--device", "cuda:99") == 2
    assert "cuda" in project.stderr and not project.out.exists()


@pytest.mark.parametrize("kind", ["scaling", "table"])
def test_only_the_papers_schedule_in_a_scaling_experiment_is_timed_beside_a_control(project, kind):
    project.config(kind=kind, solvers=["ekm-paper", "ekm-reference"], threads=1)
    assert project.run() == 0
    gauged = {label for label, line in project.by_label().items() if line.get("control_seconds")}
    assert gauged == ({"ekm-paper"} if kind == "scaling" else set())
