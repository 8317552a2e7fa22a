"""Cost matrices in each form that they are saved in, and the forms that cannot be told apart."""

import io
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat
from scipy.spatial.distance import pdist, squareform

NAMES = list("abcde")
DISTANCES = squareform(pdist([[0, 0], [9, 1], [2, 30], [40, 41], [44, 7]])).round(1)
SQUARE = pd.DataFrame(DISTANCES, NAMES, NAMES)
LOWER, STRICT = np.tri(5, dtype=bool), np.tri(5, k=-1, dtype=bool)
COSTS = [[40, 310, 520], [55, 280, 470], [330, 35, 210], [360, 60, 190], [540, 230, 45], [500, 200, 70]]
SITES = pd.DataFrame(COSTS, range(1, 7), ["east", "north", "south"])
IDS = [907, 112, 530, 248, 871, 305]
PAIRS = SITES.stack().rename_axis(["origin", "destination"]).rename("km").reset_index()
NUMBERED = PAIRS.assign(destination=[1, 2, 3] * 6)
HALF = SQUARE.where(STRICT).stack().dropna().reset_index()


def saved(write):
    write(buffer := io.BytesIO())
    return buffer.getvalue()


def ragged(keep, names=None, mark=" "):
    rows = [[f"{cost:g}" for cost in row[cells]] for row, cells in zip(DISTANCES, keep, strict=True)]
    return "".join(mark.join(([names[i]] if names else []) + row) + "\n" for i, row in enumerate(rows))


HALVES = {"lower": LOWER, "strictly lower": STRICT, "upper": LOWER.T, "strictly upper": STRICT.T}
WRITERS = {
    "blank": lambda keep: SQUARE.where(keep).to_csv(),
    "blank and bare": lambda keep: SQUARE.where(keep).to_csv(index=False, header=False),
    "blank, with a header": lambda keep: SQUARE.where(keep).to_csv(index=False),
    "NA and numbered": lambda keep: pd.DataFrame(DISTANCES).where(keep).to_csv(na_rep="NA"),
    "dashes and decimal commas": lambda keep: SQUARE.where(keep).to_csv(sep=";", decimal=",", na_rep="-"),
    "zeros": lambda keep: SQUARE.where(keep, 0).to_csv(),
    "zeros and bare": lambda keep: saved(lambda file: np.savetxt(file, DISTANCES * keep)),
    "ragged": ragged,
    "ragged, with names and commas": lambda keep: ragged(keep, NAMES, ","),
    "PHYLIP": lambda keep: "   5\n" + ragged(keep, [f"{name}      " for name in NAMES]),
    "workbook": lambda keep: saved(SQUARE.where(keep).to_excel),
    "array": lambda keep: saved(lambda file: np.save(file, np.where(keep, DISTANCES, np.nan))),
    "Parquet": lambda keep: saved(SQUARE.where(keep).to_parquet),
}


@pytest.mark.parametrize("half", HALVES)
@pytest.mark.parametrize("writer", WRITERS)
def test_a_triangle_gives_the_whole_matrix(load, writer, half):
    assert load(WRITERS[writer](HALVES[half]), metric="precomputed").values.tolist() == DISTANCES.tolist()


SYMMETRIC = {
    "R's printed dist": ("     1    2    3    4\n" + ragged(STRICT, "12345").partition("\n")[2], {}),
    "square PHYLIP": ("5\n" + SQUARE.to_csv(sep=" ", header=False), {}),
    "PHYLIP with numbers as names": ("5\n" + ragged(STRICT, "12345"), {}),
    "wrapped PHYLIP": ("5\n" + re.sub(r"(?m)^(\S+ \S+ \S+) ", r"\1\n  ", ragged(STRICT, NAMES)), {}),
    "wrapped square PHYLIP": ("5\n" + re.sub(r"(?m)^(\S+ \S+ \S+) ", r"\1\n", ragged(LOWER | True, NAMES)), {}),
    "wrapped, with numbers as names": ("5\n" + re.sub(r"(?m)^(\S+ \S+ \S+) ", r"\1\n ", ragged(STRICT, "12345")), {}),
    "PHYLIP with stray tabs": ("5\n" + re.sub(r"(?m)^(\S+ \S+ \S+) ", r"\1\t", ragged(STRICT, NAMES)), {}),
    "PHYLIP with spaces in names": ("5\n" + ragged(LOWER, [f"Homo {name}" for name in NAMES]), {}),
    "a blank diagonal": (SQUARE.replace(0, np.nan).to_csv(na_rep="-"), {}),
    "a title above a triangle": ("Road distances\n\n" + SQUARE.where(LOWER).to_csv(), {}),
    "a condensed row": (" ".join(map(str, squareform(DISTANCES))), {"layout": "condensed"}),
    "R's condensed column": (pd.DataFrame({"x": squareform(DISTANCES)}).to_csv(), {"layout": "condensed"}),
    "MATLAB's pdist": (saved(lambda file: savemat(file, {"D": squareform(DISTANCES)})), {"layout": "condensed"}),
    "each pair once": (HALF.to_csv(index=False, header=False), {"layout": "pairs"}),
    "pairs both ways": (SQUARE.replace(0, np.nan).stack().dropna().to_csv(header=False), {"layout": "pairs"}),
}


@pytest.mark.parametrize("form", SYMMETRIC)
def test_other_forms_give_the_whole_matrix(load, form):
    content, options = SYMMETRIC[form]
    dataset = load(content, metric="precomputed", **options)
    assert (dataset.values.tolist(), dataset.warnings) == (DISTANCES.tolist(), [])


RECTANGULAR = {
    **{f"ids under {name}": SITES.to_csv(index_label=name) for name in ("id", "Customer", "zone_id", "from\\to", "#")},
    "unordered ids": SITES.set_axis(IDS).to_csv(index_label="CustomerID"),
    "unordered ids under a noun": SITES.set_axis(IDS).to_csv(index_label="customer"),
    "ids last": SITES.assign(ID=IDS).to_csv(index=False),
    "ids under a noun, last": SITES.assign(customer=SITES.index).to_csv(index=False),
    "ids beside names": SITES.set_axis(list("uvwxyz")).assign(client_no=IDS).to_csv(),
    "a pivot table": SITES.set_axis([1, 2, 3], axis=1).to_csv(index_label="origin"),
    "a pivot table of ids": pd.DataFrame(COSTS, IDS, [17, 4, 90]).to_csv(index_label="origin"),
    "a pivot table with no corner": pd.DataFrame(COSTS, IDS, [17, 4, 90]).to_csv(),
    "names beside numbered candidates": pd.DataFrame(COSTS, list("uvwxyz"), [17, 4, 90]).to_csv(index_label="town"),
    "a workbook": saved(SITES.rename_axis("customer").to_excel),
    "counts": "6 3\n" + (SITES + 0.0).to_csv(sep=" ", header=False, index=False),
    "Madrid is no id": SITES.set_axis(["Madrid", "Boise ID", "Park Row"], axis=1).to_csv(index=False),
}


@pytest.mark.parametrize("form", RECTANGULAR)
def test_labels_are_never_candidates(load, form):
    assert load(RECTANGULAR[form], metric="precomputed").values.tolist() == COSTS


OWN_ORDER = [12, 3, 21, 7, 16, 4]


@pytest.mark.parametrize("corner", ["station", "Plot", "school no", "village", "Tree_ID"])
def test_a_name_that_marks_an_id_in_a_table_marks_the_labels_of_a_matrix(load, corner):
    text = SITES.set_axis(OWN_ORDER).to_csv(index_label=corner)
    assert load(text, metric="precomputed").values.tolist() == COSTS
    numbered = pd.DataFrame(COSTS, list("uvwxyz"), [17, 4, 90]).to_csv(index_label=corner)
    assert load(numbered, metric="precomputed").values.tolist() == COSTS


@pytest.mark.parametrize(("corner", "labels"), [("kiosk", IDS), ("Messpunkt", OWN_ORDER), ("Station", IDS)])
def test_whole_numbers_that_may_label_the_rows_are_refused_and_the_advice_leaves_them_out(follow, corner, labels):
    text = SITES.set_axis(labels).rename(columns=str.title).to_csv(index_label=corner)
    assert follow(text, "--metric precomputed").dataset.values.tolist() == COSTS
    assert follow(text, "--metric precomputed", answer="not").dataset.values.shape == (6, 4)


def test_a_candidate_may_be_called_station(load):
    text = pd.DataFrame(COSTS, list("uvwxyz"), ["Harbour", "Market", "Mill"]).assign(Station=OWN_ORDER).to_csv()
    assert load(text, metric="precomputed").values.shape == (6, 4)


ONE_WAY = SQUARE + 3 * STRICT
ONE_WAY_FORMS = {
    "labelled": (ONE_WAY, {}),
    "bare": (ONE_WAY, {"index": False, "header": False}),
    "numbered": (pd.DataFrame(ONE_WAY.values), {}),
    "with a cost within each zone": (ONE_WAY + 2 * np.eye(5), {}),
    "with its rows in another order": (ONE_WAY[::-1], {}),
}


@pytest.mark.parametrize("form", ONE_WAY_FORMS)
def test_costs_that_differ_by_direction_are_not_read_as_points(follow, form):
    frame, options = ONE_WAY_FORMS[form]
    dataset = follow(frame.to_csv(**options)).dataset
    assert (dataset.metric, dataset.values.tolist()) == ("precomputed", frame.values.tolist())


LISTS = {
    "names": PAIRS.to_csv(index=False),
    "numbers": NUMBERED.to_csv(index=False),
    "no header": NUMBERED.to_csv(index=False, header=False, sep=" "),
    "shuffled, with an index": NUMBERED.sample(frac=1, random_state=0).to_csv(),
    "shuffled, with no names": NUMBERED.sample(frac=1, random_state=0).to_csv(index=False, header=False),
    "the cost first": PAIRS[["km", "destination", "origin"]].to_csv(index=False),
    "NumPy's floats": saved(lambda file: np.savetxt(file, NUMBERED)),
    "Parquet": saved(PAIRS.to_parquet),
}


@pytest.mark.parametrize("form", LISTS)
def test_pairs_are_read_when_asked_for_and_refused_otherwise(load, form):
    assert load(LISTS[form], layout="pairs").values.tolist() == COSTS
    with pytest.raises(ValueError, match="--layout pairs"):
        load(LISTS[form], metric="precomputed")


def test_pairs_carry_their_origins_weights_and_classes(load):
    text = PAIRS.assign(people=PAIRS.origin * 10, kind=PAIRS.origin // 4).to_csv(index=False)
    dataset = load(text, layout="pairs", weights="people", target="kind")
    assert (dataset.weights.tolist(), dataset.target.tolist()) == ([10, 20, 30, 40, 50, 60], [0, 0, 0, 1, 1, 1])


def test_pairs_reach_catalogues_labels_and_certificates(cli):
    Path("od.csv").write_text(LISTS["names"])
    assert cli("data", "add", "od", "od.csv", "--layout", "pairs").code == 0
    found = json.loads(cli("solve", "od", "-k", 1, "--json", "--labels", "l.csv", "--certificate", "c.json").out)
    assert (found["n"], found["objective"], found["columns"][found["medoids"][0]]) == (6, 1115, "north")
    assert pd.read_csv("l.csv")["origin"].tolist() == [1, 2, 3, 4, 5, 6]
    assert cli("verify", "od.csv", "c.json").code == 0


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (SYMMETRIC["a condensed row"][0], {}, "--layout condensed"),
        (SYMMETRIC["R's condensed column"][0], {}, "--layout condensed"),
        (saved(lambda file: np.save(file, squareform(DISTANCES))), {}, "--layout condensed"),
        ("1.5 2 4 7\n", {"layout": "condensed"}, "has 1 x 4"),
        (SITES.to_csv(index_label="Kunde"), {}, '--id "Kunde"'),
        (SITES.to_csv(header=False), {}, "--id 1"),
        ("0,101,205,307\n101,0,1,5\n205,1,0,4\n307,5,4,0\n", {}, "(?s)labels.*--header"),
        ("0 1 2 3\n1 0 70 55\n2 70 0 48\n3 55 48 0\n", {}, "(?s)labels.*--header"),
        ("4,0,0\n7,5,0\n9,8,6\n", {}, "diagonal is not zeros"),
        ("6\n" + ragged(STRICT, NAMES), {}, "no row is lost"),
        (SITES.to_csv(), {"layout": "triangle"}, "no triangle"),
        (PAIRS[1:].to_csv(index=False), {"layout": "pairs"}, 'no cost from "1" to "east"'),
        (NUMBERED[1:].to_csv(index=False), {"layout": "pairs"}, "no cost"),
        (LISTS["names"] + "1,east,41\n", {"layout": "pairs"}, "another cost"),
        (
            PAIRS.assign(minutes=PAIRS.km / 2).to_csv(index=False),
            {"layout": "pairs"},
            "--columns 1,2,3 or --columns 1,2,4",
        ),
        (NUMBERED.assign(minutes=3).to_csv(index=False, header=False), {"layout": "pairs"}, "--columns ORIGIN"),
        (LISTS["names"], {"layout": "pairs", "metric": "cosine"}, "does not go with"),
        (ragged(LOWER), {"metric": None}, "--metric precomputed"),
        ("1 2 1.5\n1 3 5.5\n2 3 4\n", {}, "--layout pairs"),
        (NUMBERED.assign(minutes=3).to_csv(index=False, header=False), {}, "--layout pairs"),
        (SQUARE.where(LOWER).to_csv(), {"metric": None}, "--metric precomputed"),
    ],
    ids=lambda value: "",
)
def test_an_ambiguous_or_incomplete_form_is_refused(load, content, options, message):
    with pytest.raises(ValueError, match=message):
        load(content, **{"metric": "precomputed"} | options)


@pytest.mark.parametrize(
    ("text", "metric", "advice"),
    [
        (np.exp(-SQUARE / 20).to_csv(), "precomputed", "similarities"),
        (np.exp(-SQUARE / 20).where(LOWER).to_csv(), "precomputed", "similarities"),
        (SITES.set_axis(sorted(IDS)).to_csv(index_label="Kunde"), "precomputed", '--id "Kunde"'),
        ((SITES + 0.5).set_axis(IDS).to_csv(header=False), "precomputed", "--id 1"),
        (pd.DataFrame(COSTS, IDS, list("ABC")).to_csv(index_label="Kunde"), "precomputed", '--id "Kunde"'),
        (pd.DataFrame(COSTS, columns=IDS[:3]).add(0.5).to_csv(index=False), "precomputed", "--header"),
        (SITES.assign(demand=3).to_csv(), "precomputed", '--weights "demand"'),
        (SITES.replace(45, -999).to_csv(), "precomputed", "-999"),
        (SQUARE.to_csv(), None, "--metric precomputed"),
        (SQUARE.to_csv(index=False, header=False), "euclidean", "--metric precomputed"),
        (SQUARE.set_axis(IDS[:5]).to_csv(index_label="Laden"), None, "--metric precomputed"),
        (
            pd.DataFrame(np.abs(np.arange(7) - np.c_[:7])).to_csv(index=False, header=list("abcdefg")),
            None,
            "precomputed",
        ),
        (SQUARE.where(LOWER, 0).to_csv(), None, "--metric precomputed"),
        (LISTS["numbers"], None, "--layout pairs"),
    ],
    ids=lambda value: "",
)
def test_a_doubtful_matrix_is_refused(load, text, metric, advice):
    with pytest.raises(ValueError, match=advice):
        load(text, metric=metric)


def test_the_flags_that_overrule_a_doubt_take_the_table_as_it_stands(load):
    similar = np.exp(-SQUARE / 20)
    assert load(similar.to_csv(), layout="matrix").values.tolist() == similar.values.tolist()
    assert load(SQUARE.to_csv(), layout="table").metric == "sqeuclidean"
    assert load(SITES.assign(demand=3).to_csv(), metric="precomputed", keep="demand").values.shape == (6, 4)
    assert load(SITES.to_csv(index_label="id"), metric="precomputed", keep="id").values.shape == (6, 4)


@pytest.mark.parametrize("mark", [" ", "\t", ";"])
def test_a_triangle_of_three_points_is_read(load, mark):
    text = "3\na\nb 1.5\nc 5 4\n".replace(" ", mark)
    assert load(text, metric="precomputed").values.tolist() == [[0, 1.5, 5], [1.5, 0, 4], [5, 4, 0]]


def test_layout_matrix_takes_the_costs_as_they_stand(load):
    dataset = load(SQUARE.where(LOWER, 0).to_csv(), layout="matrix")
    assert (dataset.values.tolist(), dataset.warnings) == (np.tril(DISTANCES).tolist(), [])


def test_ordinary_matrices_draw_no_warning(load):
    for frame in (SQUARE, SQUARE**2, SITES, SITES.replace(45, 9999), SQUARE.round()):
        assert load(frame.to_csv(index=False, header=False), metric="precomputed").warnings == []
