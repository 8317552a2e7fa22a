"""Catalogues, fingerprints, the data folder and the generators."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from sklearn.datasets import load_wine

from ekm.experiments.datasets.dataset import Unavailable
from ekm.experiments.datasets.library import Library
from ekm.experiments.datasets.synthetic import generate
from ekm.experiments.files import read_toml
from ekm.experiments.tables.dataset import fingerprint
from ekm.experiments.tables.reading import Reading

FORMAT1 = Path(__file__).parents[2] / "fixtures" / "format1"


def test_the_bundled_sets_need_no_network_and_are_the_papers():
    iris, wine = (Library(offline=True).load(name) for name in ("iris", "WINE"))
    assert (iris.name, iris.fingerprint_matches, wine.name, wine.fingerprint_matches) == ("IRIS", True, "Wine", True)
    assert iris.values[34].tolist() == iris.values[37].tolist() == [4.9, 3.1, 1.5, 0.1]
    assert [np.bincount(each.target).tolist() for each in (iris, wine)] == [[50, 50, 50], [59, 71, 48]]


@pytest.mark.parametrize("folder", [".", "datasets"])
def test_every_shipped_set_is_found_and_matches_its_entry(shared_data, folder):
    library = Library(shared_data / folder, offline=True)
    names = [name for name in library.shipped if not name.startswith("mnist")]  # test_openml.py has those
    assert all(map(library.locate, names))
    if folder == ".":
        for name in names:
            dataset, entry = library.load(name), library.shipped[name]
            assert (name, dataset.values.shape, dataset.fingerprint_matches) == (name, entry.shape, True)
            assert len(dataset.warnings) == (name == "pla85900")  # its file rounds up, and the literature down


def test_every_shipped_set_has_a_citation_a_shape_and_a_fingerprint():
    shipped = Library().shipped
    assert len(shipped) == 20 + 5 + 40 + 12 + 2
    assert all(entry.citation and entry.shape and entry.fingerprint for entry in shipped.values())
    assert all(sum(entry.class_sizes) in (0, entry.shape[0]) for entry in shipped.values())


def test_a_fingerprint_ignores_row_order_and_float_formatting():
    values = load_wine().data
    same = [values[::-1], np.nextafter(values, 0), values.astype(np.float32).astype(float)]
    assert {fingerprint(copy) for copy in same} == {fingerprint(values)}
    assert fingerprint(np.array([[-0.0]])) == fingerprint(np.array([[0.0]]))


def test_a_fingerprint_notices_other_values():
    values = np.array([[1.5, 1_700_000_000], [2.5, 7]])
    edits = [values, values[:, ::-1], values[:1], values[[0, 1, 1]], values + [0, 1], values + [1e-5, 0]]  # noqa: RUF005
    edits.append(np.column_stack([values[::-1, 0], values[:, 1]]))
    assert len({fingerprint(edit) for edit in edits} | {fingerprint(values, np.ones(2))}) == len(edits) + 1


def test_the_data_folder_comes_first_and_a_mismatch_is_flagged(tmp_path, monkeypatch):
    (tmp_path / "Iris.CSV").write_text("a,b\n1,2\n3,5\n")
    monkeypatch.setenv("EKM_DATA_DIR", str(tmp_path))
    dataset = Library().load("IRIS")
    assert (dataset.values.tolist(), dataset.fingerprint_matches) == ([[1, 2], [3, 5]], False)
    assert "fingerprint" in dataset.warnings[-1] and "corrected reading" in dataset.warnings[-1]


def test_other_reading_options_are_not_called_a_mismatch():
    assert Library().load("iris", Reading(scale="minmax")).fingerprint_matches is None


def test_naming_the_target_keeps_the_comparison_with_the_paper():
    assert Library().load("iris", Reading(target="class")).fingerprint_matches
    assert Library().load("iris", Reading(target="sepal width")).fingerprint_matches is None


ROWS = [(1.5, 2, "Very Low"), (2.5, 1, "very_low"), (7.0, 1, "High"), (8.5, 2, "High"), (9.5, 2, "High")]


@pytest.fixture
def stand_in(tmp_path):
    """A library in which the shipped Energy is a small table whose second column looks like a class."""
    library = Library(tmp_path, offline=True)
    values = np.array([row[:2] for row in ROWS])
    facts = {"shape": (5, 2), "fingerprint": fingerprint(values), "class_sizes": (3, 2)}
    library.entries["Energy"] = library.shipped["Energy"].model_copy(
        update=facts | {"reading": Reading(columns=("X1", "class"))}
    )
    return library


@pytest.mark.parametrize(
    ("file", "header", "line", "has_classes"),
    [
        ("energy.csv", "a,label\n", "{0},{1}", False),
        ("energy.csv", "", "{0},{1}", False),
        ("energy.csv", "X1,class,Y1,Y2\n", "{0},{1},{0}5,{2}", True),
        ("energy.csv", "Y2,class,Y1,X1\n", "{2},{1},{0}5,{0}", True),
        ("Energy.data", "", "{3},{0},{1},{2}", True),
        ("energy.csv", "a,b,cluster\n", "{0},{1},{3}", False),
    ],
)
def test_the_publishers_file_and_a_copy_of_the_features_are_one_set(stand_in, file, header, line, has_classes):
    Path(file).write_text(header + "".join(line.format(*row, number) + "\n" for number, row in enumerate(ROWS)))
    dataset = stand_in.load("energy")
    assert (dataset.values.tolist(), dataset.fingerprint_matches) == ([list(row[:2]) for row in ROWS], True)
    assert dataset.warnings == []
    assert dataset.target.tolist() == [0, 0, 1, 1, 1] if has_classes else dataset.target is None
    assert stand_in.load("energy", Reading(scale="minmax")).values.shape == (5, 2)


def test_a_publishers_file_with_other_values_keeps_the_catalogues_columns_and_is_flagged(stand_in):
    Path("energy.csv").write_text("X1,class,Y1\n1,2,3\n4,5,6\n")
    dataset = stand_in.load("energy")
    assert (dataset.values.tolist(), dataset.fingerprint_matches) == ([[1, 2], [4, 5]], False)


@pytest.mark.parametrize("line", ['target = "kind"', 'reading.target = "kind"', "target = 2", "class_sizes = [1, 2]"])
def test_a_catalogue_names_a_target(line):
    Path("t.csv").write_text("x,kind\n0,a\n1,a\n9,b\n")
    Path("ekm-datasets.toml").write_text(f'[datasets.t]\nsource = ["gone.csv", "t.csv"]\n{line}')
    assert Library().load("t").target.tolist() == [0, 0, 1]


def test_wrong_names_and_folders_are_refused():
    with pytest.raises(ValueError, match='did you mean "Yeast"'):
        Library().resolve("yest")
    with pytest.raises(ValueError, match="nowhere does not exist"):
        Library("nowhere")


def test_a_format_1_catalogue_opens_from_any_folder():
    shops = Library(catalogue=FORMAT1 / "ekm-datasets.toml").load("shops")
    assert (shops.values.tolist(), shops.weights.tolist()) == ([[0.5, 1], [2, 4.25], [8, 9]], [2, 1, 3])
    assert (shops.name, shops.metric, shops.fingerprint_matches) == ("Shops", "cityblock", True)


def test_a_catalogued_file_that_has_gone_is_unavailable(tmp_path):
    shutil.copy(FORMAT1 / "ekm-datasets.toml", tmp_path)
    with pytest.raises(Unavailable, match=r"shops\.csv is missing"):
        Library().load("shops")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[datasets.a]\nsource = 'a'\ntarget = 'x'\nreading.target = 'y'", "keep one"),
        ("[datasets.a]\nsource = []", "datasets.a.source"),
        ("[datasets.a]\nsource = ['a', 3]", "datasets.a.mirrors.0"),
        ("format = 3\nnews = 1", "upgrade"),
        ("[datasets.a]\nsource = 'a'\nreading.colums = ['x']", "datasets.a.reading.colums: unknown key"),
        ("[datasets.a]\nsource = 'a'\n[datasets.A]\nsource = 'b'", "letter case"),
        ('[datasets.a]\nsource = "C:\\Users"', "single quotes"),
    ],
)
def test_a_faulty_catalogue_is_refused(tmp_path, text, message):
    (tmp_path / "ekm-datasets.toml").write_text(text)
    with pytest.raises(ValueError, match=message):
        Library()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_toml_is_read_however_it_was_saved(tmp_path, encoding):
    (tmp_path / "t.toml").write_bytes('name = "Zoë"\r\nk =\xa03\r\n'.encode(encoding))
    assert read_toml(tmp_path / "t.toml") == {"name": "Zoë", "k": 3}


def test_gaussian_points_scatter_with_unit_variance_around_their_centres():
    values = generate("gaussian", 30_000, 2, 3, seed=5).values
    centres = np.random.RandomState(5).uniform(-10, 10, (3, 2))
    for cluster, centre in enumerate(centres):
        assert values[cluster::3].mean(0) == pytest.approx(centre, abs=0.05)
        assert values[cluster::3].std(0) == pytest.approx([1, 1], abs=0.05)


@pytest.mark.parametrize("generator", ["gaussian", "uniform"])
def test_a_seed_fixes_the_points_and_a_smaller_set_starts_a_larger(generator):
    small, large, other = (generate(generator, n, 3, 4, seed).values for n, seed in ((10, 1), (50, 1), (10, 2)))
    assert np.array_equal(small, large[:10])
    assert not np.array_equal(small, other)
