"""Tables that can be read in two ways are settled from their data, or refused with a question."""

import networkx as nx
import numpy as np
import pytest

from designer.errors import InputError
from designer.sources import read_source

GRAPHS = [
    nx.Graph([(0, 1), (0, 2), (1, 2), (2, 3)]),
    nx.gnm_random_graph(30, 70, 1),
    nx.gnm_random_graph(300, 900, 1),
]


def pairs(reading):
    return {frozenset(reading.network.ids_at(edge)) for edge in reading.network.edges}


@pytest.mark.parametrize("graph", GRAPHS, ids=len)
@pytest.mark.parametrize(
    "row",
    [
        "{0} {1} {{'km': 1.5, 'kv': 110}}",
        "{0} {1} {{}}",
        "{0} {1} 1,5",
        "{0},+OK {1},+OK 2",
        "{0},OK {1},OK 2",
        "UW {0},UW {1}",
    ],
)
def test_blanks_or_commas_separate_as_the_data_say(save, graph, row):
    reading = read_source(save("".join(f"{row.format(*edge)}\n" for edge in graph.edges)))
    numbers = {
        frozenset(int(node.removeprefix("UW ").partition(",")[0]) for node in pair) for pair in pairs(reading)
    }
    assert numbers == set(map(frozenset, graph.edges))


@pytest.mark.parametrize("graph", GRAPHS, ids=len)
@pytest.mark.parametrize("weight", ["", " 7"])
def test_a_count_line_is_never_an_edge(save, graph, weight):
    rows = "".join(f"{one} {other}{weight}\n" for one, other in graph.edges)
    reading = read_source(save(f"{len(graph)} {len(graph.edges)}\n{rows}"))
    assert pairs(reading) == {frozenset(map(str, edge)) for edge in graph.edges}


@pytest.mark.parametrize("content", ["3 2\n1 2\n1 3\n", "4 9\n0 1 5\n1 2 5\n2 3 5\n"])
def test_what_may_be_a_count_or_an_edge_is_asked_about(save, content):
    with pytest.raises(InputError, match=r"line 1: .* count .* `columns=\[1, 2\]`"):
        read_source(save(content))
    assert len(read_source(save(content), columns=["1", "2"]).network.edges) == content.count("\n")


def matrix(graph, cell="{:.18e}", names="", diagonal=0):
    weights = nx.to_numpy_array(graph) * 2.5 + diagonal * np.eye(len(graph))
    rows = [[f"n{at}"] * ("side" in names) + list(map(cell.format, row)) for at, row in enumerate(weights)]
    top = [["id"] * ("corner" in names) + [f"n{at}" for at in range(len(graph))]] * ("top" in names)
    return "".join(" ".join(row) + "\n" for row in top + rows)


@pytest.mark.parametrize("graph", GRAPHS, ids=len)
@pytest.mark.parametrize(
    ("write", "name"),
    [
        (matrix, "matrix"),
        (lambda graph: matrix(graph, "{:g}", diagonal=9), "matrix"),
        (lambda graph: matrix(graph, "{:g}", "top"), "matrix"),
        (lambda graph: matrix(graph, "{:g}", "top side"), "matrix"),
        (lambda graph: matrix(graph, "{:g}", "top side corner"), "matrix"),
        (lambda graph: matrix(graph, "{:g}", "side"), "matrix"),
        (lambda graph: "\n".join(nx.generate_adjlist(graph)), "adjacency"),
        (lambda graph: "\n".join(" ".join(map(str, [node, *graph[node]])) for node in graph), "adjacency"),
        (lambda graph: "\n".join(nx.generate_multiline_adjlist(graph)), "adjacency"),
        (
            lambda graph: "".join(f"{one} pp {other}\n" for one, other in graph.edges),
            r"SIF.*`columns=\[1, 3\]`",
        ),
        (
            lambda graph: "".join(f"L{n},{one},{other}\n" for n, (one, other) in enumerate(graph.edges)),
            "=.2, 3.",
        ),
        (
            lambda graph: (
                "".join(f"{n} N\n" for n in graph)
                + "#\n"
                + "\n".join(nx.generate_edgelist(graph, data=False))
            ),
            "TGF",
        ),
    ],
)
def test_another_layout_is_named(save, graph, write, name):
    with pytest.raises(InputError, match=name):
        read_source(save(write(graph), "graph.txt"))


@pytest.mark.parametrize(
    "content", ["1 2 5\n2 3 4\n3 1 2\n", "1 2\n2 3\n3 1\n", "a b 2\nb c 0.5\nc a\n", "0 1 1\n1 2 1\n2 0 1\n"]
)
def test_small_edge_lists_are_none_of_those(save, content):
    assert len(read_source(save(content)).network.edges) == 3


@pytest.mark.parametrize("number", ["Number", "No.", "Bus Number", "ID", "Bus"])
def test_numbers_are_taken_over_names_that_repeat(save, number):
    network = read_source(
        save(f"From Name,From {number},To Name,To {number}\nASH,1,ASH,2\nASH,2,ELM,3\n")
    ).network
    assert (network.ids, network.labels) == (tuple("123"), ("ASH", "ASH", "ELM"))


@pytest.mark.parametrize("rows", ["a,1,b,2\nb,1,c,2\n", "a,1,b,2\nb,3,c,4\n"], ids=["poles", "ports"])
def test_numbers_that_are_not_those_of_buses_are_asked_about(save, rows):
    with pytest.raises(InputError, match="`columns"):
        read_source(save("from,from no,to,to no\n" + rows))


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("UW Nord,a\nUW  Nord,a", '1 pair of ids that look alike. Ids are text, so "UW Nord" and "UW  Nord"'),
        ("Bonn,Köln\nköln,BONN\n07,7", "3 pairs of ids"),
        ("a,-\nb,?\nc,-\nd,N/A", '3 placeholders as nodes: "-", "?", "N/A"'),
        ("a,b\nTotal,1", '1 row that may be a total, from "Total" in edges.csv, line 3'),
    ],
)
def test_likely_mistakes_are_counted(save, rows, warning):
    assert warning in read_source(save(f"from,to\n{rows}\n")).warnings[0]


@pytest.mark.parametrize("separator", ",;\t")
def test_ids_that_hold_a_heading_are_neither_split_nor_skipped(save, separator):
    assert read_source(save("Bus 4,Bus 7\nBus 5,Bus 9\n".replace(",", separator))).network.ids[0] == "Bus 4"
    with pytest.raises(InputError, match="a header or an edge"):
        read_source(save("Bus 1,Bus 2\nBus 5,Bus 9\n".replace(",", separator)))


def test_a_weight_that_equals_an_id_raises_no_doubt(save):
    assert read_source(save("1 8 1\n2 9 2\n")).network.ids == tuple("1829")


def test_a_bad_node_row_does_not_make_its_edges_bad_too(save):
    edges = save("from,to\n" + "".join(f"S{node},S{node + 1}\n" for node in range(59)))
    nodes = save("id,lon,lat\n" + "".join(f"S{node},7,1,50,2\n" for node in range(60)), "n.csv")
    with pytest.raises(InputError) as error:
        read_source(edges, nodes=nodes)
    *lines, last = str(error.value).splitlines()
    assert all(line.startswith("n.csv") and "decimals with a point" in line for line in lines)
    assert last == "... and 10 more faults."


def test_a_node_table_that_matches_no_end_is_one_fault(save):
    with pytest.raises(InputError, match=r'^n\.csv: [^\n]*no node "1"\. Did you mean "1\.0"[^\n]*$'):
        read_source(save("u,v\n1,2\n2,3\n"), nodes=save("id\n1.0\n2.0\n3.0\n", "n.csv"))
