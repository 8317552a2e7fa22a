"""One message holds all of a file's doubts, and a second command with its flags gives the problem that was meant."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ekm.experiments.tables.doubts import DoubtError, Fault

ROWS = 12
TROUBLES = ("register", "year", "class", "marker", "gap", "total", "unit", "coordinates", "demand", "codebook")


def troubled(seed, troubles, marks):
    """A file, with the values, the weights and the metric that its owner means."""
    random = np.random.default_rng(seed)
    on_a_map = "coordinates" in troubles
    clean = pd.DataFrame(random.uniform(10, 60, (ROWS, 2)).round(2), columns=["lat", "lon"] if on_a_map else ["u", "v"])
    frame, kept, weights = clean.copy(), np.ones(ROWS, bool), None
    if "marker" in troubles:
        frame.iloc[2, 0], kept[2] = -999, False
    if "gap" in troubles:
        frame.iloc[5, 1], kept[5] = np.nan, False
    if on_a_map and "demand" in troubles:
        frame["demand"] = weights = random.uniform(1, 9, ROWS).round(1)
    if "year" in troubles:
        frame["year"] = random.integers(2015, 2020, ROWS)
    if "unit" in troubles:
        frame["mass"] = [f"{mass} kg" for mass in random.integers(5, 90, ROWS)]
    if "class" in troubles:
        frame["Type"] = np.repeat([1, 2], ROWS // 2)
    if "register" in troubles:
        frame.insert(0, "voucher", 480_000 + np.cumsum(random.choice([1, 1, 7, 30], ROWS)))
    frame.insert(0, "name", list("abcdefghijkl"))
    if "total" in troubles:
        frame = pd.concat([frame.astype(object), pd.DataFrame([{"name": "Total", clean.columns[0]: 1}], dtype=object)])
    if "codebook" in troubles:
        with pd.ExcelWriter(buffer := io.BytesIO()) as book:
            pd.DataFrame({"field": [*frame, "spare"], "width": 8}).to_excel(book, sheet_name="Fields", index=False)
            frame.to_excel(book, sheet_name="Rows", index=False)
        content = buffer.getvalue()
    else:
        content = frame.to_csv(index=False, sep=marks[0]).replace(".", marks[1])
    meant = clean.values[kept].tolist(), None if weights is None else weights[kept].tolist()
    return content, (*meant, "haversine" if on_a_map else "sqeuclidean")


@settings(max_examples=30)
@given(st.integers(0, 999), st.sets(st.sampled_from(TROUBLES), min_size=2), st.sampled_from([",.", ";,", "\t."]))
def test_the_flags_for_either_answer_suffice_and_one_gives_the_table_that_was_meant(follow, seed, troubles, marks):
    content, meant = troubled(seed, troubles, marks)
    dataset = follow(content).dataset
    weights = None if dataset.weights is None else dataset.weights.tolist()
    assert (dataset.values.tolist(), weights, dataset.metric) == meant
    if "unit" not in troubles:  # which only a correction can make a feature
        assert follow(content, answer="not").dataset.metric == "sqeuclidean"


@settings(max_examples=25)
@given(
    st.integers(0, 999),
    st.sampled_from(["square", "pairs", "labels"]),
    st.sets(st.sampled_from(["index", "demand", "further"])),
)
def test_the_flags_give_the_costs_that_were_meant(follow, seed, form, extras):
    random, towns = np.random.default_rng(seed), ["Aby", "Bro", "Dal", "Eke", "Fors", "Gran"]
    costs = random.uniform(20, 90, (6, 6)).round(1) * (1 - np.eye(6))
    demand, flags = random.permutation(6) * 3.0 + 4, ""
    if form == "pairs":
        frame = pd.DataFrame(costs, towns, towns).stack().rename_axis(["from_town", "to_town"]).reset_index(name="km")
        if "further" in extras:
            frame = frame.assign(mode="bus", minutes=random.uniform(5, 50, 36))
    elif form == "square":
        frame = pd.DataFrame(costs, towns, towns).reset_index(names="town")
    else:
        costs, flags = costs[:, :4], "--metric precomputed"
        frame = pd.DataFrame(costs, [8, 3, 15, 4, 11, 6], towns[:4]).reset_index(names="kiosk")
    if "demand" in extras:
        frame["demand"] = np.repeat(demand, len(frame) // 6)
    dataset = follow(frame.to_csv(index="index" in extras), flags).dataset
    assert (dataset.metric, dataset.values.tolist()) == ("precomputed", costs.tolist())
    assert dataset.weights is None if "demand" not in extras else dataset.weights.tolist() == demand.tolist()


def test_each_doubt_has_its_own_flags_and_one_that_follows_from_an_answer_says_so(load):
    with pytest.raises(DoubtError) as caught:
        load(troubled(0, {"register", "coordinates"}, ",.")[0])
    assert re.findall(r"  - (if so: )?.* \[(.*)\]", str(caught.value)) == [
        ("", '--id "voucher" or --keep "voucher"'),
        ("if so: ", "--metric haversine or --metric sqeuclidean"),
    ]


def test_a_flag_that_the_advice_contradicts_is_named(load):
    with pytest.raises(DoubtError, match="leave out: --metric euclidean"):
        load("0,1,5\n1,0,4\n5,4,0\n", metric="euclidean")


def test_a_lone_bad_cell_is_one_line_whose_public_part_has_no_text_of_the_file(load):
    with pytest.raises(Fault) as caught:
        load("x,y\n1,2\n3,secret\n5,6\n", "home/ann/t.csv")
    assert (
        str(caught.value) == 'home/ann/t.csv, line 3, column "y": "secret" is not a number; fix it or pass --drop "y"'
    )
    assert caught.value.public == 'line 3, column "y": the cell is not a number; fix it or pass --drop "y"'


def test_a_marker_among_pairs_can_be_kept(follow):
    text = "origin,destination,km\na,x,5\na,y,-999\nb,x,7\nb,y,3\n"
    assert follow(text, "--layout pairs", answer="not").dataset.values.tolist() == [[5, -999], [7, 3]]
