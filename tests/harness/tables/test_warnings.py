"""Columns that may be classes or ids, or hold markers, draw a warning. Clean data draws none."""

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


@pytest.mark.parametrize(
    ("frame", "position", "name", "values", "flag"),
    [
        *(
            (COUNTS, 1, name, MIXED, "target")
            for name in ("Class", "label", "target", "true_label", "Species", "class_id")
        ),
        (FRACTIONS, 3, "quality", MIXED, "target"),
        (COUNTS, 0, "Type", SORTED, "target"),
        (COUNTS, 3, "y", MIXED, "target"),
        (COUNTS, 3, "V4", [2, 4] * 6, "target"),
        (FRACTIONS, 0, None, [-1.0, 1.0] * 6, "target"),
        (FRACTIONS, 3, None, MIXED, "target"),
        (COUNTS // 30, 3, None, SORTED, "target"),
        *((FRACTIONS, 3, name, MIXED, "drop") for name in ("cluster", "cluster_k3", "cluster_new")),
        *((COUNTS, 1, name, IDS % 1000, "id") for name in ("CUSTOMERID", "userid", "Sample code number", "patient")),
        (FRACTIONS, 0, "ean", IDS, "id"),
        (FRACTIONS, 0, None, IDS, "id"),
        (FRACTIONS, 0, None, [*IDS[:-1], IDS[0]], "id"),
        (FRACTIONS, 0, None, np.arange(12) * 3 + 2, "id"),
        (FRACTIONS, 0, "", np.arange(12) / 4, "id"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_suspect_column_is_named_with_the_flag_that_leaves_it_out(load, frame, position, name, values, flag):
    text, word = beside(frame, position, name, values), f'"{name}"' if name else position + 1
    (warning,) = load(text).warnings
    assert f"--{flag} {word}" in warning
    followed = load(text, **{flag: position + 1})
    assert (followed.values.tolist(), followed.warnings) == (frame.values.tolist(), [])
    assert load(text, columns="1..4").warnings == []


@pytest.mark.parametrize("marker", [-999, -9999, -99.9, -999.25, 9999, -32768, 1e20, 9.96921e36])
def test_a_marker_draws_a_warning_and_na_makes_it_missing(load, marker):
    text = beside(FRACTIONS, 1, "rain", [*FRACTIONS.depth[:-1], marker])
    (warning,) = load(text).warnings
    assert load(text, na=warning.split("--na=")[1], missing="drop").values.shape == (11, 4)
    assert load(text, columns="1..4").warnings == []


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("price", [199, 999, 450, 720] * 3),
        ("height", np.linspace(-999, 500, 12)),
        ("acid", IDS % 1000),
        ("population", IDS // np.arange(1, 13)),
        ("rooms", [3, 4, 5] * 4),
        ("Category 1", IDS % 1000),
    ],
)
def test_an_ordinary_column_draws_no_warning(load, name, values):
    assert load(beside(FRACTIONS, 0, name, values)).warnings == []


@pytest.mark.parametrize("name", ["iris", "wine", "breast_cancer", "diabetes", "digits", "linnerud"])
@pytest.mark.parametrize("header", [True, False])
def test_the_features_of_bundled_sets_draw_no_warning(load, name, header):
    frame = getattr(datasets, f"load_{name}")(as_frame=True).data[:200]
    assert load(frame.to_csv(index=False, header=header)).warnings == []


def test_our_own_labels_draw_a_warning_when_read_again(cli, tmp_path):
    FRACTIONS.to_csv(tmp_path / "t.csv", index=False)
    cli("solve", "t.csv", "-k", 2, "--labels", "l.csv")
    assert '--drop "cluster"' in cli("solve", "l.csv", "-k", 2).err
