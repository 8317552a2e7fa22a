"""Known classes: kept out of the problem, and scored against."""

import json
from math import log
from pathlib import Path

import numpy as np
import pytest

from ekm.experiments.tables.classes import agreement

LABELLED = "x,kind\n0,1\n1,1.0\n2,2\n10,2\n11,2\n12,2\n"


def test_the_target_is_no_feature_and_no_part_of_the_fingerprint(load):
    dataset = load(LABELLED, target="kind")
    assert dataset.target.tolist() == [0, 0, 1, 1, 1, 1]
    assert dataset.fingerprint == load(LABELLED, drop="kind").fingerprint
    assert load(LABELLED, target="kind", columns="1..2").values.shape == (6, 1)


def test_a_row_without_a_class_is_clustered_and_not_scored(load):
    dataset = load("x,kind\n0,a\n?,c\n1,\n2,none\n3,a\n4,none\n", target=2, missing="drop")
    assert (dataset.values.ravel().tolist(), dataset.target[1]) == ([0, 1, 2, 3, 4], -1)
    assert agreement(dataset.target, np.array([0, 0, 1, 0, 1])).ari == 1
    assert agreement(np.array([-1, -1]), np.array([0, 1])) is None


def test_solve_gives_the_scores_that_the_definitions_do(cli):
    Path("t.csv").write_text(LABELLED)
    found = json.loads(cli("solve", "t.csv", "-k", 2, "--target", "kind", "--json").out)
    chance = 6 * 7 / 15  # of 15 pairs, 6 share a cluster, 7 a class, and 4 both
    classes = log(3) - 2 / 3 * log(2)
    assert found["ari"] == pytest.approx((4 - chance) / (6.5 - chance))
    assert found["nmi"] == pytest.approx((classes / 2) / ((classes + log(2)) / 2))
    assert "ARI 0.3243" in cli("solve", "t.csv", "-k", 2, "--target", "kind").out
    assert "0.3243" in cli("solve", "t.csv", "-k", "2..3", "--target", "kind").out
    assert "ari" not in json.loads(cli("solve", "t.csv", "-k", 2, "--drop", "kind", "--json").out)
