import io

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from designer.errors import InputError
from designer.sources import read_network, read_source
from designer.topology import Network

BANNER = "%%MatrixMarket matrix coordinate pattern symmetric\n"
VERTICES = '% remark\n*Network a\n*Vertices 4\n1 "New York" 0.1 0.9\n3 Ulm 0.5 0.5 box\n'


@pytest.mark.parametrize(
    "sections",
    [
        "*Edges\n1 2 1.5 c Red\n3 2\n",
        '*Arcs :1 "first"\n1 2\n*EDGES :2\n2 3\n',
        "*Arcslist\n2 1 3\n4\n",
        "*Matrix\n0 1 0 0\n0 0 2.5 0\n0 0\n0 0.0\n0 0 0 0\n",
        "*Edgeslist\n2 1 3\n*Partition kinds\n*Vertices 4\n1\n1\n2\n2\n",
    ],
)
def test_every_kind_of_pajek_section_is_read(save, sections):
    expected = Network("1234", [(0, 1), (1, 2)], labels=["New York", "", "Ulm", ""])
    assert read_network(save(VERTICES + sections)) == expected


def test_a_two_mode_matrix_joins_the_modes(save):
    assert read_network(save("*Vertices 3 1\n*Matrix\n0 1\n")) == Network("123", [(0, 2)])


def test_pajek_of_networkx_is_read(save):
    graph = nx.relabel_nodes(nx.gnm_random_graph(20, 25, seed=1), "n {}".format)
    network = read_network(save("\n".join(nx.generate_pajek(graph))))
    assert nx.utils.edges_equal(map(tuple, np.array(network.labels)[network.edges].tolist()), graph.edges)


@pytest.mark.parametrize("storage", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize("mirror", [0, 1, -1, 1j])
def test_matrices_of_scipy_are_read(save, storage, mirror):
    upper = np.triu(np.random.default_rng(1).integers(-1, 2, (7, 7)), 1) * 0.5
    scipy.io.mmwrite(file := io.BytesIO(), storage(upper + mirror * upper.T))
    assert read_network(save(file.getvalue())) == Network("1234567", np.argwhere(upper))


def test_the_sides_of_a_bipartite_graph_are_kept_apart(save):
    network = read_network(save("% bip unweighted\n% 2 2 2\n1 1\n2 1\n"))
    assert network == Network(["L1", "R1", "L2", "R2"], [(0, 1), (1, 2)])


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("# Nodes: 3 Edges: 1\n0\t1\n", "states 3 nodes and 1 edges, but its 1 rows name 2"),
        ("% sym dynamic\n1 2 1 5\n1 2 -1 6\n", "over time"),
        (BANNER + "2 2 1\n2 1 0.0e0\n", "value 0"),
    ],
)
def test_doubts_are_pointed_out(save, content, warning):
    assert warning in read_source(save(content)).warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (VERTICES, "no section"),
        (VERTICES + "*Edges\n0 1\n2\n1 x\n", '(?s)line 7: no node "0".*line 8: an edge.*line 9: no node "x"'),
        (VERTICES + "*Matrix\n0 1 0 0\n", "4 cells, not 16"),
        ("*Vertices 2\n*Matrix\n0 x\n0 0\n", 'line 3: "x" is not a number'),
        (VERTICES + "*Edges\n" + VERTICES, "one network"),
        ("*Vertices 999999999999\n", "at most"),
        (BANNER + "2 3 0\n", "square"),
        (BANNER + "2 2 999999999999\n", "at most"),
        (BANNER + "2 2 1\n2 1\n1 1\n", "1 entry should follow, not 2"),
        (BANNER + "2 2 1\n3 1\n", 'line 3: no node "3"'),
        ("% sym unweighted\n% 1 999999999999 1\n1 2\n", "at most"),
        ("# as-rel\n1|2|0\n3\n", "line 3: column 2 is empty"),
    ],
)
def test_a_faulty_file_is_refused_with_its_place(save, content, message):
    with pytest.raises(InputError, match=message):
        read_source(save(content))
