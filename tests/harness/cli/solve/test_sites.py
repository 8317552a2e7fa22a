"""``--candidates``, ``--fixed``, barred costs, and what a solve says about how it went."""

import json
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from ekm.experiments.cli.solve import progress as solve_progress
from ekm.experiments.cli.solve.progress import hints

CUSTOMERS = "name,x,y,demand\nann,0,0,1\nbob,1,0,2\nlost,?,0,1\ncy,10,0,3\ndee,11,0,4\n"
DEPOTS = 'y,depot,x\n0,West,0.5\n0,Middle,5\n0,East,10.5\n0,"Far, away",50\n'
SOLVE = ("solve", "customers.csv", "--missing", "drop", "--weights", "demand", "-k", 2)


@pytest.fixture(autouse=True)
def files(isolated):
    Path("customers.csv").write_text(CUSTOMERS)
    Path("depots.csv").write_text(DEPOTS)


def test_candidates_are_matched_by_column_name_and_printed_as_their_own_rows(cli):
    result = cli(*SOLVE, "--candidates", "depots.csv", "--plot", "p.png", "--labels", "l.csv")
    assert [line.split() for line in result.out.splitlines()[1:3]] == [
        ["0", "2", "3", "0", "2", "0", "West", "0.5"],
        ["1", "2", "7", "2", "4", "0", "East", "10.5"],
    ]
    assert "total weight" in result.out and "objective 2.5 (proven optimal)" in result.out


@pytest.mark.parametrize(
    ("fixed", "medoids"), [("Middle", [1, 2]), ("middle, west", [0, 1]), ("Far, away", [1, 3]), ("1", [1, 2])]
)
def test_fixed_takes_ids_or_rows(cli, fixed, medoids):
    found = json.loads(cli(*SOLVE, "--candidates", "depots.csv", "--fixed", fixed, "--json").out)
    assert (found["medoids"], sum(found["weights"])) == (medoids, 10)


def test_rows_count_as_in_the_output_and_numeric_ids_are_never_rows(cli):
    assert json.loads(cli(*SOLVE, "--fixed", "3", "--json").out)["medoids"] == [1, 3]
    Path("ids.csv").write_text("code,x\n3,0\n2,1\n1,10\n0,11\n")
    assert json.loads(cli("solve", "ids.csv", "-k", 1, "--id", "code", "--fixed", 3, "--json").out)["medoids"] == [0]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--fixed", "lost"), "not among the 4 candidates"),
        (("--fixed", "bobb"), "did you mean"),
        (("--fixed", "bob,bob"), "twice"),
        (("--fixed", "ann,bob,cy"), "count towards k"),
        (("--fixed", "ann", "--solver", "pam"), "pam does not support fixed medoids"),
        (("--candidates", "other.csv"), "needs the points' columns"),
        (("--candidates", "depots.csv", "--labels", "depots.csv"), "would overwrite"),
        (("--trust-mip", "--certificate", "c.json"), "cannot be combined"),
    ],
)
def test_what_cannot_be_meant_is_refused(cli, words, message):
    Path("other.csv").write_text("a,b\n1,2\n3,4\n")
    result = cli(*SOLVE, *words)
    assert result.code == 2 and message in result.err


def test_candidates_are_scaled_as_the_points_were(cli):
    found = json.loads(cli(*SOLVE, "--candidates", "depots.csv", "--scale", "minmax", "--json").out)
    assert found["objective"] == pytest.approx(2.5 / 11**2)


def test_a_certificate_is_verified_with_its_candidates_and_states_its_rules(cli):
    cli(*SOLVE, "--candidates", "depots.csv", "--fixed", "Middle", "--max-size", 2, "--certificate", "c.json")
    assert "pass the same file" in cli("verify", "customers.csv", "c.json").err
    result = cli("verify", "customers.csv", "c.json", "--candidates", "depots.csv")
    assert result.code == 0 and "clusters of 0 to 2 rows" in result.out and "hold the medoids 1" in result.out


@pytest.mark.filterwarnings("error")
def test_inf_in_a_matrix_bars_a_candidate(cli):
    Path("costs.csv").write_text("customer,A,B,C\na,1,inf,4\nb,Inf,2,inf\nc,3,1,4\nd,1,5,inf\n")
    solve = ("solve", "costs.csv", "--metric", "precomputed", "-k")
    assert json.loads(cli(*solve, 2, "--json", "--plot", "p.png").out)["objective"] == 5
    assert json.loads(cli(*solve, 2, "--fixed", "C", "--json").out)["objective"] == 12
    assert "no choice of 1 medoids can serve every point" in cli(*solve, 1).err


def test_a_fallback_is_called_one(cli):
    np.save("p.npy", np.random.default_rng(0).random((60, 2)))
    solve = ("solve", "p.npy", "-k", 3, "--max-size", 20, "--solver", "highs", "--time-limit", 0)
    assert "greedy fallback" in cli(*solve).out
    assert json.loads(cli(*solve, "--json").out)["fallback"] is True


@pytest.mark.parametrize(("bound", "k", "hint"), [(99.56, 2, "--gap 0.005."), (90, 50, "--trust-mip"), (90, 2, None)])
def test_a_stalled_search_suggests_what_can_help(bound, k, hint):
    stalled = {"status": "feasible", "stopped": "time_limit", "solver": "ekm-bounded", "labels": range(1000)}
    solution = SimpleNamespace(**stalled, objective=100, lower_bound=bound, medoids=range(k))
    found = hints([solution], SimpleNamespace(trust_mip=None, min_size=None, max_size=None))
    assert [hint in line for line in found] == ([True] if hint else [])


def test_a_long_solve_reports_to_a_file_and_suggests_trusting_the_mip(cli, monkeypatch):
    monkeypatch.setattr(solve_progress, "_LONG_SECONDS", 0.0)
    monkeypatch.setattr("ekm.bounded.monitor.REPORT_SECONDS", 0.0)
    np.save("hard.npy", np.random.default_rng(0).random((300, 300)))
    result = cli("solve", "hard.npy", "--metric", "precomputed", "-k", "15,16", "--time-limit", 1)
    assert result.err.count("Ctrl-C") == 1 and "--trust-mip" in result.err
    assert all(word in result.err for word in ("K = 15: best", "K = 16: best", "bound", "gap"))
