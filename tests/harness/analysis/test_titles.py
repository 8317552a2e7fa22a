from dataclasses import replace

import pytest

from ekm.experiments.analysis.titles import experiment_title, solver_title, solver_titles


@pytest.mark.parametrize(
    ("label", "title"),
    [("glpk", "GLPK"), ("mine", "mine"), ("glpk-strong", "glpk-strong"), ("glpk-binary", "GLPK (binary formulation)")],
)
def test_a_label_that_a_user_chose_is_kept(make, label, title):
    assert solver_title(make.record("glpk", label=label, options={"formulation": "binary"})) == title


def test_two_solvers_never_share_a_title(make):
    assert solver_titles([make.record("pam"), make.record("me:solve", label="PAM")]) == {"pam": "pam", "PAM": "PAM"}


@pytest.mark.parametrize(
    ("name", "sets", "title"),
    [
        ("table1", ["LM", "UKM", "LD", "VC"], "4 of the paper's sets"),
        ("pmedian-orlib", ["a", "b", "c", "d"], "4 sets, a to d"),
        ("my-own", ["IRIS"], "my-own"),
        ("table1 (my own)", ["IRIS"], "table1 (my own)"),
    ],
)
def test_only_a_shipped_experiment_goes_by_its_data(make, name, sets, title):
    (part,) = make.parts([make.record(dataset=dataset, experiment=name) for dataset in sets])
    assert experiment_title(part) == title


@pytest.mark.parametrize("origin", ["variant_of", "named_after"])
def test_a_variant_of_a_shipped_experiment_keeps_its_label(make, origin):
    (part,) = make.parts([make.record(dataset=name, experiment="table1 (scale=standard)") for name in ("IRIS", "Wine")])
    variant = replace(part, experiment=part.experiment.model_copy(update={origin: "table1"}))
    assert experiment_title(variant) == "IRIS, Wine (scale=standard)"
