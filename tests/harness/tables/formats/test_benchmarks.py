"""OR-Library and TSPLIB files."""

import json

import pytest

GRAPH = " 4 5 2 \n 1 2 9 \n 2 3 4 \n 3 4 0 \n 1 4 20 \n 2 1 30 \n"
TSP = "NAME: t\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1.9e+00 0\n3 1.9 2.9\nEOF\n"


@pytest.mark.parametrize("content", [GRAPH, GRAPH.replace("\n", "\r\n").encode("utf-16")])
def test_a_graph_gives_shortest_paths_and_the_last_of_a_repeated_edge_counts(load, content):
    dataset = load(content, "roads.txt")
    assert dataset.values.tolist() == [[0, 24, 20, 20], [24, 0, 4, 4], [20, 4, 0, 0], [20, 4, 0, 0]]
    assert (dataset.metric, dataset.k) == ("precomputed", 2)


def test_a_table_that_looks_like_a_graph_can_be_read_as_a_table(load):
    assert load(GRAPH, layout="table").values.shape == (6, 3)


def test_tsplib_implies_distances_rounded_down(cli, tmp_path):
    (tmp_path / "t.tsp").write_text(TSP)
    assert json.loads(cli("solve", "t.tsp", "-k", 1, "--json").out)["objective"] == 1 + 2
    assert json.loads(cli("solve", "t.tsp", "-k", 1, "--json", "--metric", "euclidean").out)["objective"] == 4.8


def test_ceil_2d_gives_distances_rounded_up(load):
    dataset = load(TSP.replace("EUC_2D", "CEIL_2D"))
    assert (dataset.metric, dataset.values.tolist()) == ("precomputed", [[0, 2, 4], [2, 0, 3], [4, 3, 0]])


@pytest.mark.parametrize("kind", ["ATT", "MAN_2D", "CEIL_2D"])
def test_other_coordinates_are_read_under_a_metric_that_is_given(load, kind):
    dataset = load(TSP.replace("EUC_2D", kind), metric="cityblock")
    assert (dataset.values.tolist(), kind in dataset.warnings[0]) == ([[0, 0], [1.9, 0], [1.9, 2.9]], True)


def test_geo_has_degrees_and_minutes(load):
    text = TSP.replace("EUC_2D", "GEO").replace("1 0 0", "1 38.30 -20.45")
    assert load(text, metric="haversine").values[0] == pytest.approx([38.5, -20.75])


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("pmed1.txt", GRAPH[:-9], "promises 5 edges and has 4"),
        ("pmed1.txt", GRAPH.replace("1 4", "1 5"), "line 5"),
        ("pmed1.txt", GRAPH.replace("20", "far"), "line 5"),
        ("pmed1.txt", "3 1 1\n1 2 5\n", "no path joins node 1 to node 3"),
        ("t.tsp", TSP.replace("3 1.9 2.9\n", ""), "cut short"),
        ("t.tsp", TSP.replace(" 2.9", ""), "line 7"),
        ("t.tsp", TSP.replace("EUC_2D", "GEO"), "GEO"),
    ],
)
def test_a_damaged_file_is_refused(load, name, text, message):
    with pytest.raises(ValueError, match=message):
        load(text, name)


def test_pmed1_is_solved_at_its_own_k_to_the_published_optimum(cli, shared_data):
    found = json.loads(cli("solve", shared_data / "orlib" / "pmed1.txt", "--json").out)
    assert (found["k"], found["objective"], found["status"]) == (5, 5819, "optimal")
