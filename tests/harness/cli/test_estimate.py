import json
import math

import pytest

from ekm.experiments.cli.estimate import duration
from ekm.experiments.cli.main import main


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


def test_an_estimate_of_an_endless_search(capsys):
    assert main(["estimate", "-n", "1000000", "-k", "500000"]) == 0
    assert "beyond measure" in capsys.readouterr().out
