import pytest

from ekm.experiments.cli.main import main


@pytest.mark.parametrize(
    ("second", "code", "words"),
    [
        (lambda m: [m.record(objective=83.96 + 1e-11, experiment="other")], 0, "Proven optima agree (1 compared)"),
        (lambda m: [m.record("highs", 83.97)], 1, "IRIS at K = 3: 83.96 in A, 83.97 in B"),
        (lambda m: [m.record(objective=83.91, data_hash="other")], 1, "the data differ too"),
        (lambda m: [m.record(), m.record("pam", 99.0)], 0, "Results in both runs: 2, of which 1 differ"),
        (lambda m: [m.failed("ekm", "timeout", objective=90.0)], 0, "No problem is proven in both"),
        (lambda m: [m.record(objective=60.0, k=4)], 0, "Only in B: IRIS at K = 4 (ekm)"),
        (lambda m: [m.failed("ekm", "unavailable")], 0, "Only in A: IRIS at K = 3 (ekm, pam)"),
        (lambda m: [m.record(seconds=1.5)], 0, "ekm 1 3.00"),
        (lambda m: [m.record(versions={"numpy": "2.1"})], 0, "numpy 2.0 2.1"),
    ],
)
def test_compare_fails_only_when_a_proven_optimum_differs(make, tmp_path, capsys, second, code, words):
    first = make.folder(tmp_path / "a", [make.record(versions={"numpy": "2.0"}), make.record("pam", 84.49)])
    assert main(["compare", str(first), str(make.folder(tmp_path / "b", second(make)))]) == code
    assert words in " ".join(capsys.readouterr().out.split())
