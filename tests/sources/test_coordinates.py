import networkx as nx
import numpy as np
import pytest
from sources.writers import written

from designer.errors import InputError
from designer.sources import read_network, read_source
from designer.sources.planar import why_planar


@pytest.mark.parametrize(("low", "high"), [(0, 1), (0, 10), (0, 80), (0, 1000), (-1, 1), (-60, 60)])
def test_drawings_about_the_origin_are_planar(low, high):
    drawings = np.random.default_rng(1).uniform(low, high, (50, 50, 2))
    assert all(map(why_planar, drawings))


@pytest.mark.parametrize(
    "places",
    [
        [(-0.13, 51.51), (-3.19, 55.95), (1.30, 52.63)],
        [(-0.19, 5.60), (-1.62, 6.69), (-0.84, 9.40)],
        [(3.38, 6.52), (8.52, 12.00), (7.03, 4.82), (13.15, 11.83)],
        [(-74.01, 40.71), (139.69, 35.69), (151.21, -33.87), (-157.86, 21.31), (-46.63, -23.55)],
    ],
    ids=["Britain", "Ghana", "Nigeria", "the world"],
)
def test_real_places_are_not(places):
    assert why_planar(np.array(places)) is None


def test_the_layout_of_a_graph_is_left_out():
    graph = nx.cycle_graph(9)
    nx.set_node_attributes(graph, nx.circular_layout(graph, scale=20), "pos")
    reading = read_source(graph)
    assert not reading.network.located.any()
    assert "planar" in reading.warnings[0]


@pytest.mark.parametrize(
    "point", ["POINT (7.1 50.7)", "SRID=4326;POINT(7.1 50.7 60)", '"[7.1, 50.7]"', "['7.1' '50.7']"]
)
def test_a_point_may_be_in_one_cell(save, point):
    network = read_network(save("u,v\na,b\n"), nodes=save(f"id,geometry\na,{point}\nb,\n", "n.csv"))
    assert network.coordinates[network.located].tolist() == [[7.1, 50.7]]


def test_a_node_table_places_the_buses_of_a_case(save):
    case = save(written("matpower", 3, [(1, 2), (2, 3)]), "case.m")
    reading = read_source(case, nodes=save("bus,name,lon,lat\n3,Bonn,7,51\n9,Ulm,10,48\n"))
    assert reading.network.labels == ("", "", "Bonn")
    assert reading.network.coordinates[reading.network.located].tolist() == [[7, 51]]
    assert '"9"' in reading.warnings[0]
    with pytest.raises(InputError, match="no row names a node"):
        read_source(case, nodes=save("bus,lon,lat\nB3,7,51\n"))
