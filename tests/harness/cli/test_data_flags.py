import pytest

from ekm.experiments.cli.main import build_parser


@pytest.mark.parametrize("command", [["solve", "t.csv"], ["run"]])
@pytest.mark.parametrize("text", ["2..4", "2-4", "4, 2,3", "2,2 .. 4"])
def test_solve_and_run_read_k_alike(command, text):
    assert build_parser().parse_args([*command, "-k", text]).k == [2, 3, 4]
