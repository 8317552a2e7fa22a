from ekm.experiments.analysis.results import organise
from ekm.experiments.config import Config


def test_a_value_that_a_removed_solver_beat_is_not_the_best(make):
    kept = [make.record("pam", 9.0, "a")]
    (case,) = organise(kept, Config.model_validate(make.config(kept)), [make.record("clara", 8.0, "a")]).cases
    assert list(case.runs) == ["pam"] and not case.is_best(case.runs["pam"])
