import numpy as np
import pytest

from designer.errors import InputError
from designer.sources import read_network, read_source
from designer.topology import Network

EDGES = "source,target\na,b\n"
PLACED = Network(
    ["b", "lone", "a"],
    [(0, 2)],
    labels=["Bonn", "", ""],
    coordinates=[(7.1, 50.7), (np.nan, np.nan), (-3, 40)],
)


@pytest.mark.parametrize(
    "nodes",
    [
        "id,label,longitude,latitude\nb,Bonn,7.1,50.7\nlone,,,\na,,-3,40\n",
        "Substations\n\nLat;Name;LON;Node ID\n50,7;Bonn;7,1;b\nNA;;NA;lone\n40;;−3;a\n",
        "code,name,x,y\nb,Bonn,7.1,50.7\nlone\na,,-3,40\n",
    ],
)
def test_the_node_table_gives_order_labels_places_and_isolated_nodes(save, nodes):
    assert read_network(save(EDGES), nodes=save(nodes, "n.csv")) == PLACED


@pytest.mark.parametrize(
    "nodes", ["id\nb\nNew York\na\n", "b\nNew York\na\n", "id,name\n1,b\n2,New York\n3,a\n"]
)
def test_the_id_column_is_the_one_that_the_edges_name(save, nodes):
    assert read_network(save(EDGES), nodes=save(nodes, "n.csv")).ids == ("b", "New York", "a")


def test_a_node_table_beside_the_edges_is_used_and_named(save):
    save("id\nb\na\n", "edges.nodes.csv")
    reading = read_source(save(EDGES))
    assert reading.network.ids == ("b", "a")
    assert 'Nodes come from column "id" of edges.nodes.csv.' in reading.notes


@pytest.mark.parametrize("rows", ["a,391000.5,5820000\nb,3,4.5", "a,10,20\nb,30,40", "a,0.1,0.9\nb,-0.5,0.2"])
def test_planar_coordinates_do_not_pass_as_degrees(save, rows):
    reading = read_source(save(EDGES), nodes=save("id,x,y\n" + rows, "n.csv"))
    assert not reading.network.located.any()
    assert "planar" in reading.warnings[0]


def test_bad_rows_of_both_tables_are_reported_together(save):
    edges = save("source,target\nB17,B2\nB2,\nB71,B2\nB2,B17,B3\nB2,B71\n")
    nodes = save("id,lon,lat\nB17,7,400\nB2,east,50\nB2,7,50\n,7,50\n", "n.csv")
    with pytest.raises(InputError) as error:
        read_source(edges, nodes=nodes)
    assert str(error.value).splitlines() == [
        'edges.csv, line 3: column "target" is empty, but an edge needs two ends.',
        "edges.csv, line 5: the row has 3 cells, not 2. Quote a cell that holds a separator.",
        'n.csv, line 2: the latitude "400" is not a number from -90 to 90.',
        'n.csv, line 3: the longitude "east" is not a number from -180 to 180. Use decimal degrees.',
        'n.csv, line 4: node "B2" is already on line 3. Ids must differ.',
        "n.csv, line 5: the node has no id.",
        'edges.csv, line 4: no node "B71" in n.csv. Did you mean "B17"?',
        'edges.csv, line 6: no node "B71" in n.csv. Did you mean "B17"?',
    ]


@pytest.mark.parametrize("separator", [", ", "; ", " | "])
def test_a_blank_after_the_separator_is_padding_beside_one_letter_headings(tmp_path, separator):
    (tmp_path / "edges.csv").write_text("u,v\nA,B\n".replace(",", separator))
    (tmp_path / "nodes.csv").write_text("name,x,y\nA,6.96,50.94\nB,7.1,50.73\n".replace(",", separator))
    network = read_network(tmp_path / "edges.csv", nodes=tmp_path / "nodes.csv")
    assert (network.ids, network.coordinates.tolist()) == (("A", "B"), [[6.96, 50.94], [7.1, 50.73]])
