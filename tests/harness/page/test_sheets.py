import csv

import pytest

from ekm.experiments.page.sheets import cases_csv


@pytest.fixture
def with_options(make):
    options = {"gap": 0.5, "option_gap": 7, "size": 3, "steps": [1, 2], "=x": "=y"}
    return [make.record(objective=80.0, dataset="x"), make.record("me:solve", 100.0, "x", options=options)]


def test_the_csv_has_a_column_an_option(make, with_options):
    del with_options[1].options["option_gap"]
    _, row = csv.DictReader(cases_csv(make.results(with_options).cases).splitlines())
    assert [row[key] for key in ("gap", "option_gap", "size", "steps", "'=x")] == ["0.25", "0.5", "3", "[1, 2]", "'=y"]


def test_each_statistic_of_the_csv_is_also_under_a_name_that_says_what_it_is(make):
    seeds = [make.record("mine", value, "x", seed=seed) for seed, value in enumerate([100.0, 101.0, 108.0])]
    _, row = csv.DictReader(cases_csv(make.results([make.record("ekm", 100.0, "x"), *seeds]).cases).splitlines())
    names = "gap", "median_gap_percent", "mean_gap_percent", "sd_gap_percent", "objective", "median_objective"
    assert [float(row[name]) for name in names] == pytest.approx([0.01, 1, 3, 19**0.5, 101, 101])
