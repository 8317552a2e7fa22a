"""Choosing, filling and scaling columns, and what is said about them."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist
from sklearn.preprocessing import MinMaxScaler, StandardScaler

PEOPLE = "id,name,age,height,count\n1,ann,30,1.5,2\n2,bob,40,1.75,1\n3,cy,20,2,5\n4,dee,50,1.25,1\n"
HOLES = "x,y\n1,10\n\n?,20\n3,NA\n7,40\n"
MATRIX = [[0, 2.5, 7], [2.5, 0, 4], [7, 4, 0]]


def test_the_notes_give_the_rows_the_columns_and_the_reasons(load):
    notes = "\n".join(map(str, load(PEOPLE, id="id", drop="height", weights="count").notes))
    assert "read 4 rows" in notes
    assert 'columns used (1): "age"' in notes
    assert '"id" (an id), "name" (text), "height" (--drop), "count" (the weights)' in notes


@pytest.mark.parametrize("columns", [["age", "height"], ["AGE, Height"], ["3..4"], [3, 4]])
def test_columns_are_chosen_by_name_list_range_or_position(load, columns):
    assert load(PEOPLE, columns=columns).values.tolist() == [[30, 1.5], [40, 1.75], [20, 2], [50, 1.25]]


def test_weights_are_not_a_feature(load):
    dataset = load(PEOPLE, id="id", weights="count")
    assert (dataset.values.shape, dataset.weights.tolist()) == ((4, 2), [2, 1, 5, 1])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (PEOPLE, {"columns": "hieght"}, 'did you mean "height"'),
        (PEOPLE, {"columns": "name"}, "gower"),
        (PEOPLE, {"weights": "age,count"}, "one column"),
        (PEOPLE, {"metric": "euclidian"}, "euclidean"),
        (PEOPLE, {"metric": "haversine"}, "two columns"),
        (PEOPLE, {"metric": "gower", "scale": "minmax"}, "--scale"),
        ("country,2020\nA,5\nB,7\n", {}, "--header or --no-header"),
        ("400,410,420,430\n0.1,0.5,0.2,0.9\n0.3,0.1,0.8,0.2\n", {}, "--header or --no-header"),
        ("x,mass\n1,12 kg\n5,7 kg\n", {}, '(?s)"12 kg" on line 2 is not a number.*--drop "mass"'),
        ("x,y\n-0.1,51.5\n", {"metric": "haversine"}, "(?s)--columns 2,1.*--columns 1,2"),
        ("a,a\n1,2\n", {"drop": "a"}, "give a position"),
        ("x,w\n1,2\n3,-1\n", {"weights": "w"}, "line 3.*negative"),
        ("x,w\n1,2\n3,\n", {"weights": "w", "missing": "median"}, "line 3.*missing"),
        (HOLES, {}, 'line 4, column "x".*--missing drop or --missing median'),
        ("5,6,7\n0,1,3\n1,0,4\n3,4,0\n", {"metric": "precomputed"}, "--header or --no-header"),
        ("5,0,1,3\n6,1,0,4\n7,3,4,0\n", {"metric": "precomputed"}, "--id 1"),
    ],
)
def test_options_that_do_not_fit_the_file_are_refused(load, text, options, message):
    with pytest.raises(ValueError, match=message):
        load(text, **options)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("x,y\n7,1,2\n3,4,5\n9,2,2\n", "one more cell than the header"),
        ("x,y\n1.5,1,2\n3,4,5\n", "the header has 2 cells"),
        ("n,x\na,1\n# b,2\nc,4\n", "--no-comments"),
        ("3 5\n1.5 1\n5 7.5\n4.5 2\n", "--skip-rows 1"),
        ("ann,,\nbob,1,2\ncy,3,4\n", "line 1 has too few cells"),
        ('x,y\n1,"1,200"\n5,7\n', "separate thousands"),
    ],
)
def test_suspicious_content_draws_a_warning(load, text, warning):
    assert warning in "\n".join(load(text).warnings)


@pytest.mark.parametrize("footer", ["Total,20,23\n", "Total,20,23\nMean,5,5.75\n", "Total,,23\n", "Total,x,23\n"])
@pytest.mark.parametrize("below", ["", "Source: me\n", "\n# made today\n"])
def test_the_advised_skip_footer_leaves_just_the_data(load, footer, below):
    text = "name,a,b\np,1,2\nq,2,3\nr,8,9\ns,9,9\n" + footer + below
    with pytest.raises(ValueError, match="--skip-footer") as caught:
        load(text)
    advice = str(caught.value)
    cut = load(text, skip_footer=int(advice.split("--skip-footer ")[1].split()[0]))
    assert cut.values.tolist() == [[1, 2], [2, 3], [8, 9], [9, 9]] and cut.warnings == []


def test_a_boolean_metric_on_counts_draws_a_warning(load):
    assert "counts as 1" in load("a,b\n0,3\n1,0\n", metric="dice").warnings[0]
    assert load("a,b\n0,1\n1,0\n", metric="dice").warnings == []


BASKETS = [[1, 0, 1], [0, 0, 1], [1, 1, 0], [0, 1, 1]]
TRUTHS = pd.DataFrame(BASKETS, columns=["tea", "oil", "y"]).astype(bool)


def saved(write):
    write(buffer := io.BytesIO())
    return buffer.getvalue()


TRUTH_FORMS = {
    "pandas": TRUTHS.to_csv(),
    "a blank line": TRUTHS.to_csv(index=False).replace("False,False,True\n", "\nFalse,False,True\n"),
    "no header": TRUTHS.to_csv(index=False, header=False),
    "R, with spaces": TRUTHS.to_csv(index=False, sep=" ").replace("True", "TRUE").replace("False", "FALSE"),
    "letters": TRUTHS.to_csv(index=False, sep="\t").replace("True", "t").replace("False", "f"),
    "yes and no": TRUTHS.to_csv(index=False).replace("True", "Yes").replace("False", "no"),
    "beside numbers and text": TRUTHS.astype({"oil": int}).assign(sex=list("FFFM")).to_csv(index=False),
    "JSON": TRUTHS.to_json(orient="records"),
    "Parquet": saved(TRUTHS.to_parquet),
    "workbook": saved(TRUTHS.to_excel),
}


@pytest.mark.parametrize("form", TRUTH_FORMS)
@pytest.mark.parametrize("metric", ["jaccard", "hamming"])
def test_true_and_false_are_1_and_0_under_a_metric_for_booleans(load, form, metric):
    dataset = load(TRUTH_FORMS[form], metric=metric)
    assert (dataset.values.tolist(), dataset.warnings) == (BASKETS, [])


def test_a_slip_among_truth_values_is_refused(load):
    with pytest.raises(ValueError, match='line 3, column "a": "Ture"'):
        load("a,b\nTrue,True\nTure,False\nFalse,True\nTrue,False\n", metric="dice")


def test_an_ordinary_table_draws_no_warning(load):
    assert load(PEOPLE, id="id").warnings == []
    assert load("1,2\n2,2\n4,3\n9,1\n").warnings == []


def test_dropped_rows_keep_the_numbers_of_the_others(load):
    dataset = load(HOLES, missing="drop")
    assert (dataset.values.tolist(), dataset.in_file([0, 1])) == ([[1, 10], [7, 40]], [0, 3])


def test_the_median_fills_missing_values(load):
    assert load(HOLES, missing="median").values.tolist() == [[1, 10], [3, 20], [3, 20], [7, 40]]


@pytest.mark.parametrize(("scale", "scaler"), [("standard", StandardScaler), ("minmax", MinMaxScaler)])
def test_scaling_agrees_with_scikit_learn(load, scale, scaler):
    text = "a,b,constant\n1,10,0.1\n4,-5,0.1\n9,2,0.1\n"
    assert load(text, scale=scale).values == pytest.approx(scaler().fit_transform(load(text).values))


def test_gower_averages_scaled_differences_and_mismatches(load):
    dataset = load("name,age,colour\nann,20,red\nbob,30,blue\ncy,60,red\n", metric="Gower")
    expected = np.array([[0, 0.25 + 1, 1], [0.25 + 1, 0, 0.75 + 1], [1, 0.75 + 1, 0]]) / 2
    assert cdist(dataset.values, dataset.values, dataset.metric) == pytest.approx(expected)
    assert dataset.shape == (3, 2)


def test_gower_takes_a_table_of_text_alone(load):
    dataset = load("size,colour\nbig,red\nbig,blue\nsmall,red\n", metric="gower")
    assert cdist(dataset.values, dataset.values, dataset.metric).tolist() == [[0, 0.5, 0.5], [0.5, 0, 1], [0.5, 1, 0]]


@pytest.mark.parametrize(
    "names",
    [
        "Longitude,lat",
        "decimalLongitude,decimalLatitude",
        "LON_DD,LAT_DD",
        "gpslong,gpslat",
        "londeg,latdeg",
        "longitud,latitud",
        "lng,y",
    ],
)
def test_haversine_finds_latitude_and_longitude_by_name_and_says_so(load, names):
    east, north = names.split(",")
    dataset = load(f"{names}\n-0.1,51.5\n", metric="haversine")
    assert dataset.values.tolist() == [[51.5, -0.1]]
    assert f'latitude: "{north}"; longitude: "{east}"' in map(str, dataset.notes)


def test_haversine_leaves_out_all_but_the_coordinates(load):
    assert load("city,Longitude,flat,lat\na,-0.1,9,51.5\n", metric="haversine").values.tolist() == [[51.5, -0.1]]


def test_columns_give_the_latitude_first(load):
    assert load("x,y\n-0.1,51.5\n", metric="haversine", columns="2,1").values.tolist() == [[51.5, -0.1]]


@pytest.mark.parametrize(
    "text",
    [
        "0,2.5,7\n2.5,0,4\n7,4,0\n",
        "a,b,c\n0,2.5,7\n2.5,0,4\n7,4,0\n",
        "a,0,2.5,7\nb,2.5,0,4\nc,7,4,0\n",
        ",a,b,c\na,0,2.5,7\nb,2.5,0,4\nc,7,4,0\n",
        "a b c\na 0 2.5 7\nb 2.5 0 4\nc 7 4 0\n",
        ",0,1,2\n0,0,2.5,7\n1,2.5,0,4\n2,7,4,0\n",
        "site,17,4,90\n17,0,2.5,7\n4,2.5,0,4\n90,7,4,0\n",
        ",17,4,90\n17,0,2.5,7\n4,2.5,0,4\n90,7,4,0\n",
        '"1" "2" "3"\n"1" 0 2.5 7\n"2" 2.5 0 4\n"3" 7 4 0\n',
    ],
)
def test_a_cost_matrix_is_read_with_or_without_labels(load, text):
    assert load(text, metric="precomputed").values.tolist() == MATRIX


def test_the_distances_along_a_line_are_not_a_numbered_header(load):
    assert load("0,1,2\n1,0,1\n2,1,0\n", metric="precomputed").values.tolist() == [[0, 1, 2], [1, 0, 1], [2, 1, 0]]
