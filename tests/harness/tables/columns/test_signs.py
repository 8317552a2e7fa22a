"""A sure sign gives a column its role, a doubtful one stops the command, and clean data draws neither."""

import io
import json
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn import datasets

RANDOM = np.random.default_rng(0)
FRACTIONS = pd.DataFrame(RANDOM.normal(5, 2, (12, 3)).round(2), columns=["length", "width", "depth"])
COUNTS = pd.DataFrame(RANDOM.integers(10, 90, (12, 3)), columns=FRACTIONS.columns)
MIXED, SORTED = [0, 1, 2] * 4, [1] * 6 + [2] * 6
IDS = RANDOM.choice(np.arange(100_000, 999_999), 12, replace=False)


def beside(frame, position, name, values):
    """The frame with one more column, as CSV. With no name there is no header."""
    frame = frame.copy()
    frame.insert(position, name or "", values)
    return frame.to_csv(index=False, header=name is not None)


def solved(cli, *words):
    result = cli("solve", "-k", 2, "--json", *words)
    assert result.code == 0, result.err
    return json.loads(result.out)


def advice(cli, *words):
    """The flags for the two readings."""
    result = cli("solve", "-k", 2, *words)
    assert result.code == 2
    return [shlex.split(re.fullmatch("If (?:so|not), add: (.*)", line)[1]) for line in result.err.splitlines()[-2:]]


def optimum(frame):
    costs = ((frame.values[:, None] - frame.values) ** 2).sum(2)
    return np.minimum(costs[:, :, None], costs[:, None]).sum(0).min()


@pytest.mark.parametrize(
    ("position", "name", "values", "role"),
    [
        *((1, name, MIXED, "the target") for name in ("Class", "label", "Outcome", "true_label", "Species", "cluster")),
        *((1, name, IDS % 1000, "an id") for name in ("id", "CustomerID", "user_key", "Serial No.", "zip_code", "ZIP")),
        (1, "RowNumber", np.arange(12) + 40, "an id"),
        (1, "InvoiceNo", [*IDS[:-1], "C5"], "an id"),
        (0, "n", np.arange(12), "an id"),
        (3, None, np.arange(12) + 1, "an id"),
        (0, "X", RANDOM.permutation(12) + 1, "an id"),
        (3, "target", IDS % 1000, "named as a class"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_sure_id_or_class_is_no_feature_unless_it_is_kept(load, position, name, values, role):
    text = beside(FRACTIONS, position, name, values)
    dataset = load(text)
    assert (dataset.values.tolist(), dataset.warnings) == (FRACTIONS.values.tolist(), [])
    assert dataset.preparation.left_out == {name or "column 4": role}
    assert (dataset.target is not None) == (role == "the target")
    if name != "InvoiceNo":
        assert load(text, keep=position + 1).values.shape == load(text, columns="1..4").values.shape == (12, 4)


def test_a_class_in_words_is_the_target_also_under_gower(load):
    text = beside(FRACTIONS, 3, "species", list("abc") * 4)
    assert load(text).target.tolist() == MIXED
    assert load(text, metric="gower").values.shape == (12, 3)


@pytest.mark.parametrize(
    ("frame", "position", "name", "values", "flag"),
    [
        (COUNTS, 0, "Type", SORTED, "--target"),
        (COUNTS, 3, "y", MIXED, "--target"),
        (COUNTS, 3, "V4", [2, 4] * 6, "--target"),
        (FRACTIONS, 0, None, [-1.0, 1.0] * 6, "--target"),
        (FRACTIONS.assign(length=[0, 1, 2, 3, 4, 5] * 2), 3, None, [0, 1, 1] * 4, "--target"),
        (COUNTS, 1, "target", FRACTIONS.depth, "--drop"),
        *((COUNTS, 1, name, IDS % 1000, "--id") for name in ("CLAIMNUM", "userid", "Sample code number", "patient")),
        (FRACTIONS, 0, "subject", MIXED, "--id"),
        *((COUNTS, 1, name, [9, 4, 4, 11, 7, 9] * 2, "--id") for name in ("SEED.NO", "leaf_no", "Tree No", "key")),
        (COUNTS, 1, "Tiller No.", IDS % 100, "--id"),
        (FRACTIONS, 0, "quadrat", IDS % 1000, "--id"),
        (COUNTS, 0, "voucher", 480_000 + np.cumsum(IDS % 40 + 1), "--id"),
        (COUNTS, 0, "herbarium", np.sort(IDS), "--id"),
        (COUNTS, 3, "ring", 70_000 + RANDOM.permutation([1, 2, 3, 9, 10, 40, 41, 42, 77, 900, 901, 9000]), "--id"),
        (FRACTIONS, 0, None, [*IDS[:-1], IDS[0]], "--id"),
        (FRACTIONS, 0, "", np.arange(12) / 4, "--id"),
        (FRACTIONS, 0, "ticket", np.arange(12) + 7001, "--id"),
        (FRACTIONS, 1, "area", [f"{code:07}" for code in IDS], "--id"),
        (FRACTIONS, 1, "$(rm -r x) `y`", [f"{code:07}" for code in IDS], "--id"),
        (FRACTIONS, 1, "Year", np.array(MIXED) + 2011, "--drop"),
        (FRACTIONS, 1, "seen", 1_700_000_000 + IDS, "--drop"),
        (FRACTIONS, 1, None, 1_700_000_000_000 + IDS, "--drop"),
        (FRACTIONS, 1, "Order Date", 45_000 + IDS % 300, "--drop"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_doubtful_column_is_refused_with_the_flags_for_either_reading(cli, frame, position, name, values, flag):
    Path("t.csv").write_text(beside(frame, position, name, values))
    without, kept = advice(cli, "t.csv")
    assert (without[0], kept[0]) == (flag, "--keep") and "$" not in "".join(without + kept)
    assert solved(cli, "t.csv", *without)["objective"] == pytest.approx(optimum(frame))
    assert solved(cli, "t.csv", *kept)["d"] == solved(cli, "t.csv", "--columns", "1..4")["d"] == 4


def test_one_message_settles_all_doubts(cli):
    frame = FRACTIONS.assign(CLAIMNUM=IDS, userid=IDS[::-1], year=2000, Type=SORTED)
    frame.loc[3, "width"] = -999
    frame.to_csv("t.csv", index=False)
    without, kept = advice(cli, "t.csv")
    assert solved(cli, "t.csv", *without)["objective"] == pytest.approx(optimum(FRACTIONS.drop(3)))
    assert solved(cli, "t.csv", *kept)["objective"] == pytest.approx(optimum(frame))


@pytest.mark.parametrize("marker", [-999, -9999, -99.9, -999.25, 9999, -32768, 1e20, 9.96921e36])
def test_a_marker_is_refused_until_it_is_called_missing_or_kept(cli, marker):
    Path("t.csv").write_text(beside(FRACTIONS, 1, "rain", [*FRACTIONS.depth[:-1], marker]))
    assert [solved(cli, "t.csv", *flags)["n"] for flags in advice(cli, "t.csv")] == [11, 12]


@pytest.mark.parametrize(
    "rows",
    [
        "a,1 b,5 c,2 Total,8",
        "a,1 b,5 c,2 d,8 e,3 f,4 g,23",
        "Total,8 a,1 b,5 c,2",
        "a,1 b,5 North_total,0 Subtotal,6 c,2",
        "a,1 b,5 c,3 Mean,3",
    ],
)
def test_a_row_of_totals_is_refused_unless_it_is_kept(load, rows):
    text = "name,x\n" + rows.replace(" ", "\n")
    with pytest.raises(ValueError, match="--skip-footer 0"):
        load(text)
    assert len(load(text, skip_footer=0).values) == len(rows.split())


def test_a_name_with_the_word_total_is_no_total(load):
    assert len(load("film,x\nUp,96\nHeat,170\nTotal Recall,113\nMean Girls,97\n").values) == 4


@pytest.mark.parametrize(
    ("position", "name", "values"),
    [
        (0, "price", [199, 999, 450, 720] * 3),
        (0, "price", IDS),
        (0, "price", np.sort(IDS)),
        (0, "easting", 480_000 + np.cumsum(IDS % 40 + 1)),
        (0, None, np.sort(IDS % 1000)),
        (0, "height", np.linspace(-999, 500, 12)),
        *((0, name, IDS % 1000) for name in ("acid", "acid_number", "humidity_index", "PAID", "Platinum", "NO")),
        *((0, name, IDS % 1000) for name in ("no_of_rooms", "zip_population", "Category 1", "Hit target", "customers")),
        (1, "member", [0, 1, 1] * 4),
        (3, "rating", [3, 4, 5] * 4),
        (3, "age_class", [3, 4, 5] * 4),
        (1, "grade", SORTED),
        (0, "age", np.arange(12) + 6),
        (0, "year_built", 1950 + IDS % 60),
        (0, "revenue", np.linspace(7e8, 2e9, 12).round()),
        (1, "width_id", FRACTIONS.depth),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_column_that_only_looks_suspicious_is_a_feature(load, position, name, values):
    dataset = load(beside(FRACTIONS, position, name, values))
    assert (dataset.values.shape, dataset.warnings) == ((12, 4), [])


@pytest.mark.parametrize("name", ["iris", "wine", "breast_cancer", "diabetes", "digits", "linnerud"])
@pytest.mark.parametrize("header", [True, False])
def test_the_features_of_bundled_sets_are_all_used_with_no_warning(load, name, header):
    frame = getattr(datasets, f"load_{name}")(as_frame=True).data[:200]
    dataset = load(frame.to_csv(index=False, header=header))
    assert (dataset.values.shape, dataset.warnings) == (frame.shape, [])


def test_the_papers_sets_and_pixels_read_as_plain_files(load, shared_data):
    for path in (path for path in (shared_data / "datasets").glob("*.csv") if path.stat().st_size < 200_000):
        dataset = load(path.read_bytes())
        assert (path.name, dataset.values.shape, dataset.warnings) == (path.name, pd.read_csv(path).shape, [])
    pixels = np.load(shared_data / "mnist.npz")["pixels"]
    for rows in (30, 500):
        np.save(buffer := io.BytesIO(), pixels[:rows])
        assert load(buffer.getvalue()).values.shape == (rows, 784)


def test_the_advice_on_the_shared_cases_gives_their_objectives(cli, shared_data):
    folder = shared_data.parent / "inputs"
    for case in json.loads((folder / "more_cases.json").read_text()):
        words = (folder / case["file"], *shlex.split(case["args"]), "--json")
        result = cli("solve", *words)
        if result.code:
            answer = "not" if case["file"] == "pod_counts.csv" else "so"
            result = cli("solve", *words, *shlex.split(re.search(f"If {answer}, add: (.*)", result.err)[1]))
        assert json.loads(result.out)["objective"] == pytest.approx(case["objective"], rel=2e-6), case["file"]


OWN_FILES = {
    "plain": (FRACTIONS.to_csv(index=False), ()),
    "no header": (FRACTIONS.to_csv(index=False, header=False), ()),
    "an id and a class": (FRACTIONS.assign(id=IDS, label=MIXED).to_csv(index=False), ()),
    "a distance of its own": (FRACTIONS.rename(columns={"depth": "distance"}).to_csv(index=False), ()),
    "decimal commas": (FRACTIONS.assign(sales="1.250").to_csv(index=False, sep=";", decimal=","), ()),
    "gower": (FRACTIONS.assign(name=list("abcdefghijkl"), kind=list("uv") * 6).to_csv(), ("--metric", "gower")),
    "costs": (FRACTIONS.set_axis(list("abcdefghijkl")).to_csv(), ("--metric", "precomputed")),
}


@pytest.mark.parametrize("form", OWN_FILES)
@pytest.mark.parametrize(("ks", "suffix"), [("2", "csv"), ("2..3", "csv"), ("2", "xlsx"), ("2", "parquet")])
def test_our_own_labels_read_back_as_the_same_problem(cli, form, ks, suffix):
    text, flags = OWN_FILES[form]
    Path("t.csv").write_text(text)
    assert cli("solve", "t.csv", "-k", ks, "--labels", f"l.{suffix}", *flags).code == 0
    before, after = solved(cli, "t.csv", *flags), solved(cli, f"l.{suffix}", *flags)
    assert (after["objective"], after["d"], after["warnings"]) == (before["objective"], before["d"], [])


def test_the_shared_cases_hold(cli, shared_data):
    folder = shared_data.parent / "inputs"
    for case in (
        case for name in ("cases", "more_cases") for case in json.loads((folder / f"{name}.json").read_text())
    ):
        result = cli("solve", folder / case["file"], *shlex.split(case["args"]), "--json")
        if result.code:
            assert result.code == 2 and re.search(case["or_refusal"], result.err), case["file"]
            continue
        found = json.loads(result.out)
        assert (found["n"], found["objective"]) == (case["n"], pytest.approx(case["objective"], rel=2e-6)), case["file"]
        assert not (case.get("guard") and found["warnings"]), case["file"]
