"""``ekm verify`` on certificates that were made in Python, and so hold no reading options."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ekm

FRAME = pd.DataFrame(np.random.default_rng(0).uniform(1, 50, (9, 3)).round(2), columns=["u", "people", "v"])


def certify(values, **options):
    Path("c.json").write_text(json.dumps(ekm.solve(values, 2, certificate=True, **options).certificate))


@pytest.mark.parametrize("metric", ["sqeuclidean", "haversine", "precomputed"])
def test_forgotten_weights_are_named_and_then_the_proof_holds(cli, metric):
    FRAME.rename(columns={"u": "lat", "v": "lon"}).to_csv("t.csv", index=False)
    certify(FRAME[["u", "v"]].values, weights=FRAME.people.values, metric=metric)
    forgotten = cli("verify", "t.csv", "c.json")
    assert (forgotten.code, forgotten.out) == (2, "") and 'pass --weights "people"' in forgotten.err
    assert "is optimal" in cli("verify", "t.csv", "c.json", "--weights", "people").out
    FRAME.assign(people=FRAME.people + 1).to_csv("t.csv", index=False)
    assert cli("verify", "t.csv", "c.json", "--weights", "people").code == 1


def test_weights_that_the_file_lacks_are_asked_for(cli):
    FRAME[["u", "v"]].to_csv("t.csv", index=False)
    certify(FRAME[["u", "v"]].values, weights=FRAME.people.values)
    result = cli("verify", "t.csv", "c.json")
    assert "--weights" in result.out + result.err and result.code != 0


def test_weights_given_in_error_are_refused_and_columns_choose_the_features(cli):
    FRAME.to_csv("t.csv", index=False)
    certify(FRAME[["u", "v"]].values)
    assert "without weights" in cli("verify", "t.csv", "c.json", "--weights", "people").err
    assert cli("verify", "t.csv", "c.json", "--columns", "u,v").code == 0


def test_flags_that_contradict_the_stored_options_are_no_verdict(cli):
    FRAME.to_csv("t.csv", index=False)
    cli("solve", "t.csv", "-k", 2, "--weights", "people", "--certificate", "c.json")
    assert [cli("verify", "t.csv", "c.json", "--weights", name).code for name in ("people", "u")] == [0, 2]


def test_true_and_false_are_the_features_that_python_saw(cli):
    (FRAME > 20).to_csv("t.csv", index=False)
    certify((FRAME > 20).values, metric="jaccard")
    assert cli("verify", "t.csv", "c.json").code == 0
