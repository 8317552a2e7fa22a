import csv

import pytest

from ekm.experiments.analysis.published import Printed, fingerprints, known_optimum, optima, paper, printed_row


@pytest.mark.parametrize(
    ("printed", "value", "side"),
    [
        ("8.40e1", 83.96, 0),
        ("8.40e1", 83.91, -1),
        ("8.40e1", 84.06, 1),
        ("6.9063e9", 6906294130.375, 0),
        ("6.9063e9", 6.9105e9, 1),
        ("2.20e6", 2.24e6, 1),
    ],
)
def test_agreement_is_to_the_printed_digits(printed, value, side):
    assert Printed(printed, "1").compare(value) == side


def test_every_known_optimum_of_table_1_rounds_to_the_papers_value():
    sides = [row["ekm"].compare(optima()[name, "sqeuclidean", 3].objective) for name, row in paper().table.items()]
    assert sides == [0] * 20


def test_every_published_name_is_in_the_catalogue():
    assert {name for name, _, _ in optima()} | {*paper().table, *paper().ren_sets} <= fingerprints().keys()


def test_the_figures_equal_their_sources(shared_data):
    for row in csv.DictReader((shared_data / "paper_table1.csv").read_text().splitlines()):
        solvers = ("ekm", "pam", "fasterpam", "clarans")
        assert paper().table[row["dataset"]] == {s: Printed(row[s], row[f"{s}_seconds"]) for s in solvers}
    ours = {(name.lower(), k): known.objective for (name, _, k), known in optima().items()}
    theirs = {
        (row["dataset"], int(row["k"])): float(row["objective"])
        for row in csv.DictReader((shared_data / "optima.csv").read_text().splitlines())
    }
    for name, value in map(str.split, (shared_data / "orlib/pmedopt.txt").read_text().splitlines()[1:41]):
        theirs[name, int((shared_data / f"orlib/{name}.txt").read_text().split()[2])] = float(value)
    for row in csv.DictReader((shared_data / "pmedian_published.csv").read_text().splitlines()):
        if row["proven"] == "yes" and (case := (row["instance"], int(row["k"]))) in ours:
            theirs[case] = float(row["objective"])
    assert ours == theirs


def test_published_values_apply_to_the_papers_problem(make):
    assert printed_row(make.record())["pam"].objective == "8.45e1"
    assert known_optimum(make.record()).objective == 83.96


@pytest.mark.parametrize(
    "change",
    [
        {"k": 4},
        {"metric": "euclidean"},
        {"fingerprint_matches": False},
        {"fingerprint_matches": None},
        {"fingerprint": "matches a user's catalogue"},
        {"dataset": "iris"},
    ],
)
def test_published_values_apply_to_no_other_problem(make, change):
    assert printed_row(make.record(**change)) == {}
    assert known_optimum(make.record(**change)) is None
