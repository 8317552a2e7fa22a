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
