"""ARFF, LIBSVM, MATLAB, .ts and Parquet: the points, and what each format declares to be no number."""

import gzip
import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from scipy.io import savemat
from scipy.sparse import csc_array
from sklearn.datasets import dump_svmlight_file

POINTS = [[1.5, 0.0], [0.0, 2.25], [3.0, 4.0], [0.0, 0.0]]
CLASSES = [0, 1, 1, 0]
X = np.array(POINTS)
HEAD = "@relation r\n@attribute x real\n@attribute y real\n@attribute class {1,2}\n@data\n"
ARFF = HEAD + "1.5,0,1\n0,2.25,2\n3,4,2\n0,0,1\n"
LIBSVM = "-1 1:1.5\n+1 2:2.25\n+1 1:3 2:4\n-1\n"
TS = "# A set\n@problemName p\n@univariate true\n@classLabel true a b\n@data\n1.5,0:a\n0,2.25:b\n3,4:b\n0,0:a\n"


def saved(write):
    write(buffer := io.BytesIO())
    return buffer.getvalue()


def mat(options=None, **variables):
    return saved(lambda file: savemat(file, variables, **options or {}))


def parquet(metadata=None, **columns):
    return saved(lambda file: pq.write_table(pa.table(columns, metadata=metadata), file))


HUGGING_FACE = {"huggingface": json.dumps({"info": {"features": {"kind": {"_type": "ClassLabel"}}}})}
LABELLED = {
    "ARFF": ARFF,
    "ARFF in capitals, with tabs": ARFF.upper().replace(" ", "\t"),
    "ARFF with comments": "% \"A title, by O'Neil\n%\n" + ARFF.replace("3,4,2", "% 9,9,1\n3,4,2 % it's odd") + "%\n",
    "ARFF with quotes": ARFF.replace(" x ", " 'x, in %' ").replace(",1\n", ",'a, b'\n").replace(",2\n", ', "c\'s"\n'),
    "ARFF with spaces": ARFF.replace(",", " "),
    "ARFF with a range": ARFF.replace("x real", "x INTEGER [0, 9]").replace("class {", "class{"),
    "ARFF from Windows, gzipped": gzip.compress(ARFF.replace("\n", "\r\n").encode("utf-8-sig")),
    "sparse ARFF": HEAD + "{0 1.5}\n{1 2.25, 2 2}\n{ 0 3,1 4,2 '2' }\n{}\n",
    "ARFF with its class first, and text": (
        "@relation r\n@attribute Class {1,2}\n@attribute x numeric\n@attribute zip string\n@attribute y numeric\n"
        "@attribute year date yyyy\n@attribute doors {2,4}\n@data\n"
        "1,1.5,101,0,1990,2\n2,0,102,2.25,1991,4\n2,3,103,4,1995,?\n1,0,104,0,1999,2\n"
    ),
    "LIBSVM": LIBSVM,
    "LIBSVM from scikit-learn": saved(lambda file: dump_svmlight_file(X, CLASSES, file, comment="from 0")),
    "LIBSVM with queries": saved(lambda f: dump_svmlight_file(X, CLASSES, f, zero_based=False, query_id=[7] * 4)),
    "LIBSVM with remarks": LIBSVM.replace("\n", " # a:1\r\n").replace(" ", "\t"),
    "LIBSVM with several labels": LIBSVM.replace("+1 ", "1,2 "),
    "MATLAB": mat(X=X, y=CLASSES),
    "MATLAB 4": mat({"format": "4"}, X=X, y=np.array(CLASSES, float)),
    "MATLAB, compressed": mat({"do_compression": True, "oned_as": "column"}, fea=X, gnd=CLASSES, k=2, age=[5, 6, 7, 9]),
    "MATLAB, sparse": mat(X=csc_array(X), labels=np.array(list("abba"), object)),
    "MATLAB struct": mat(data={"X": X.astype(np.float32), "Y": CLASSES}),
    "MATLAB with a point in each column": mat(X=X.T, label=CLASSES),
    "series": TS,
    "series with numbered classes": TS.replace(":a", ":1").replace(":b", ":2").replace("\n", "\r\n").lower(),
    "Parquet from Hugging Face": parquet(HUGGING_FACE, embedding=POINTS, kind=CLASSES),
}
UNLABELLED = {
    "ARFF": "@relation r\n@attribute x real\n@attribute y real\n@data\n1.5,0\n0,2.25\n3,4\n0,0\n",
    "MATLAB": mat(points=X),
    "series": TS.replace("true a b", "false").replace(":a", "").replace(":b", ""),
    "lists": parquet(name=list("abcd"), embedding=POINTS),
    "lists of fixed size": parquet(embedding=pa.array(POINTS, pa.list_(pa.float32(), 2))),
    "large lists": parquet(embedding=pa.array(POINTS, pa.large_list(pa.float64()))),
    "tensors": parquet(embedding=pa.FixedShapeTensorArray.from_numpy_ndarray(X)),
    "pandas categories": saved(pd.DataFrame(X, columns=["x", "y"]).assign(g=pd.Categorical([1, 50, 1, 9])).to_parquet),
    "R factors": parquet(x=X[:, 0], y=X[:, 1], g=pa.array(list("1221")).dictionary_encode()),
}


@pytest.mark.parametrize("form", LABELLED)
def test_a_declared_class_is_the_target_and_no_feature(load, form):
    dataset = load(LABELLED[form])
    assert (dataset.values.tolist(), dataset.target.tolist()) == (POINTS, CLASSES)


@pytest.mark.parametrize("form", UNLABELLED)
def test_a_file_without_classes_gives_its_points(load, form):
    dataset = load(UNLABELLED[form])
    assert (dataset.values.tolist(), dataset.target, dataset.warnings) == (POINTS, None, [])


def test_a_declared_class_is_a_feature_only_if_it_is_listed(load):
    assert load(ARFF, columns="x,class").values[:, 1].tolist() == [1, 2, 2, 1]
    assert load(ARFF, target="y").values.shape == load(LIBSVM, target=2).values.shape == (4, 1)


def test_gower_takes_a_nominal_number_as_a_category(load):
    dataset = load(
        "@relation r\n@attribute doors {2,3,5}\n@attribute x real\n@data\n2,1\n3,1\n5,1\n2,1\n", metric="gower"
    )
    assert np.abs(dataset.values - dataset.values[0]).sum(1).tolist() == [0, 0.5, 0.5, 0]


def test_leaving_out_most_attributes_is_pointed_out(load):
    text = ARFF.replace("@attribute x real", "@attribute v {0,1}\n@attribute w {0,1}").partition("@data")[0]
    assert "--metric gower" in load(text + "@data\n0,1,2.5,1\n").notes[-2].text


def test_the_weights_of_arff_rows_are_used(load):
    dataset = load(ARFF.replace("3,4,2", "3,4,2, {5}"))
    assert (dataset.values.tolist(), dataset.weights.tolist()) == (POINTS, [1, 1, 5, 1])


def test_lists_beside_other_numbers_are_used_when_asked_for(load):
    content = parquet(embedding=POINTS, year=[1990, 1980, 1995, 1991])
    with pytest.raises(ValueError, match='--columns "embedding"'):
        load(content)
    assert load(content, columns=2).values.tolist() == [[1990], [1980], [1995], [1991]]
    assert load(content, columns="embedding").values.tolist() == load(content, drop="year").values.tolist() == POINTS
    assert load(parquet(e=[[1, 2], None, [3, 4]]), missing="drop").values.tolist() == [[1, 2], [3, 4]]


def test_labels_keep_a_list_as_one_column(cli):
    Path("t.parquet").write_bytes(parquet(embedding=POINTS))
    cli("solve", "t.parquet", "-k", 1, "--labels", "l.parquet")
    assert pq.read_table("l.parquet")["embedding"].to_pylist() == POINTS
    assert pq.read_table("l.parquet").column_names == ["embedding", "cluster", "medoid", "distance"]


def test_sheet_chooses_among_matlab_variables(load):
    assert load(mat(train=X, test=X + 1), sheet="test").values.tolist() == (X + 1).tolist()


def test_times_and_colons_are_not_libsvm(load):
    assert load("5 10:30\n7 11:45\n").values.tolist() == [[5], [7]]
    assert load("1:2\n3:4\n", delimiter=":").values.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ARFF + "1,2\n", "line 10 has 2 values for 3"),
        (ARFF + "1,?,2\n", 'line 10, column "y".*missing'),
        (ARFF + "{3 1}\n", "line 10.*from 0 to 2"),
        (HEAD, "no rows"),
        (ARFF.replace("x real", "x relational"), "relational"),
        (ARFF.replace("x real", "sepal length real"), "quote a name"),
        (ARFF.replace("x real", "x {0,1.5,3}").replace("y real", "y string"), "gower"),
        (LIBSVM + "1 2:\n", "correct its index:value pairs"),
        (LIBSVM + "1 2000000000:1\n", "limit"),
        (mat(train=X, test=X), '"train" \\(4 x 2\\).*--sheet'),
        (mat(X=X)[:-9], "not a readable MATLAB"),
        (mat(X=X * 1j), "real numbers"),
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM" + bytes(400), "-v7"),
        (TS + "1,2:3,4:a\n", "2 channels"),
        (TS + "1,2,3:a\n", "one length"),
        (TS.replace("@univariate", "@timeStamps"), "time stamps"),
        (parquet(e=[[1, 2], [3]]), "row 1.*one length"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_damaged_or_unsuitable_file_is_refused_with_the_cause(load, content, message):
    with pytest.raises(ValueError, match=message):
        load(content)


RECORDS = pd.DataFrame({"id": [7, 9, 4, 5], "name": list("abcd"), "x": [0.1, 2, 3, 1e-3], "y": [5, 6, 7, 9]})
XY = RECORDS[["x", "y"]].values.tolist()
JSON = {
    "records": RECORDS.to_json(orient="records", indent=2),
    "lines": RECORDS.to_json(orient="records", lines=True),
    "lines with gaps, in UTF-16": RECORDS.to_json(orient="records", lines=True)
    .replace("\n", "\r\n\r\n")
    .encode("utf-16"),
    "rows": json.dumps(XY),
    "lines of rows": "\n".join(map(json.dumps, XY)),
    "embeddings": "\n".join(json.dumps({"id": i, "label": i % 2, "vector": row}) for i, row in enumerate(XY)),
    "nested fields": json.dumps([{"place": {"x": x, "y": y}} for x, y in XY]),
    "numbers among quoted numbers": json.dumps([{"x": x, "y": str(y) if y % 2 else y} for x, y in XY]),
    "a field that the first record lacks": json.dumps(
        [{"x": x, "y": y} | ({"note": "n"} if y > 5 else {}) for x, y in XY]
    ),
}


@pytest.mark.parametrize("form", JSON)
def test_json_gives_its_points(load, form):
    dataset = load(JSON[form])
    assert (dataset.values.tolist(), dataset.warnings) == (XY, [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (JSON["records"][:-30], "cut short"),
        (RECORDS.to_json(), "orient='records'"),
        ('{"x": 1}\n{"x": null}\n{"x": 2}', 'row 1, column "x": the value is missing'),
        (
            " 1 138\n 4 2 41\n 1 21 44 8\n 2 71 64 16\n 3 31 96 15\n 4 81 18 10\n",
            "capacitated.*--skip-rows 2 --columns 2,3",
        ),
        ("20\n1 138\n4 2 41\n1 21 44 8\n2 71 64 16\n3 31 96 15\n", "capacitated.*--skip-rows 3"),
        ("4 2\n21 44 30 8\n71 64 30 16\n31 96 30 15\n81 18 30 10\n", "capacitated.*--skip-rows 1 --columns 1,2"),
    ],
    ids=lambda value: "",
)
def test_broken_json_and_capacitated_problems_are_refused(load, text, message):
    with pytest.raises(ValueError, match=message):
        load(text)
