import pytest

from ekm.experiments.analysis.contradictions import contradictions


@pytest.mark.parametrize(
    ("records", "words"),
    [
        (lambda m: [m.record("ekm", 10.0, "x"), m.record("pam", 9.0, "x", experiment="study")], "pam found 9.0"),
        (lambda m: [m.record("ekm", 10.0, "x"), m.record("highs", 10.001, "x")], "highs gave 10.001 as optimal"),
        (lambda m: [m.record("ekm", 83.97)], "the known optimum is 83.96"),
        (lambda m: [m.record("pam", 83.9)], "pam found 83.9"),
        (lambda m: [m.failed("ekm-bounded", "timeout", objective=90.0, lower_bound=85.0)], "lower bound 85.0"),
        (lambda m: [m.record("ekm-bounded", 5820.0, "pmed1", k=5, metric="precomputed")], "Beasley"),
    ],
)
def test_a_contradicted_proof_is_found(make, records, words):
    (line,) = contradictions(records(make))
    assert words in line


def test_rounding_and_other_problems_contradict_nothing(make):
    records = [
        make.record("ekm", 83.96),
        make.record("pam", 83.96 * (1 - 1e-12)),
        make.record("ekm", 70.0, k=4),
        make.record("ekm", 83.91, data_hash="another copy", fingerprint_matches=False),
    ]
    assert contradictions(records) == []
