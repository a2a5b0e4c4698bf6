import json

import networkx as nx
import pytest
from sources.writers import collection, feature, frame, pandapower_net

from designer.errors import InputError
from designer.sources import read_network, read_source
from designer.topology import Network

BONN, MAINZ, ULM, TRIER = [7.1, 50.7], [8.3, 50.1], [9.9, 48.4], [6.6, 49.8]
TABLES = {
    "bus": frame("name in_service", [[f"B{bus}", bus != 9] for bus in range(10)]),
    "line": frame("from_bus to_bus in_service", [[0, 1, True], [1, 2, True], [0, 2, False], [0, 9, True]]),
    "trafo": frame("hv_bus lv_bus in_service", [[2, 3, True], [2.0, 4.0, True]]),
    "trafo3w": frame("hv_bus mv_bus lv_bus in_service", [[4, 5, 6, True]]),
    "dcline": frame("from_bus to_bus in_service", [[0, 8, True]]),
    "switch": frame(
        "bus element et closed",
        [[1, 1, "l", False], [2, 0, "t", False], [5, 0, "t3", False], [6, 7, "b", True], [7, 8, "b", False]],
    ),
}


def edges(network):
    return {"-".join(network.ids_at(edge)) for edge in network.edges}


def line(*places, **properties):
    return feature("LineString", places, **properties)


@pytest.mark.parametrize("key", ["edges", "links"])
def test_node_link_data_of_networkx_are_read(save, key):
    graph = nx.MultiDiGraph([("007", 7), (7, "007")])
    graph.add_node("lone", name="Bonn", pos=BONN)
    network = read_network(save(json.dumps(nx.node_link_data(graph, edges=key))))
    assert (network.ids, network.labels) == (("007", "7", "lone"), ("", "", "Bonn"))
    assert (edges(network), network.coordinates[2].tolist()) == ({"007-7"}, BONN)


def test_ends_may_be_indices(save):
    graph = {"nodes": [{"name": "2"}, {"name": "0"}, {"name": "1"}], "links": [{"source": 0, "target": 1}]}
    assert read_network(save(json.dumps(graph))) == Network("012", [(0, 1)], labels="201")


@pytest.mark.parametrize(
    "content",
    [
        pandapower_net(**TABLES),
        json.dumps({"_class": "pandapowerNet", "_object": json.dumps(TABLES)}),
        json.dumps(TABLES),
    ],
    ids=["2.2 and later", "2.0", "1.6"],
)
def test_open_switches_cut_what_they_sit_on(save, content):
    network = read_network(save(content))
    assert network.labels == tuple(f"B{bus}" for bus in range(9))
    assert edges(network) == {"0-1", "2-4", "4-6", "6-7", "0-8"}


def test_dc_buses_are_kept_apart_from_ac_buses(save):
    buses = frame("in_service", [[True], [True]])
    converters = frame("bus bus_dc in_service", [[0, 1, True]])
    lines = frame("from_bus_dc to_bus_dc in_service", [[0, 1, True]])
    network = read_network(save(pandapower_net(bus=buses, bus_dc=buses, vsc=converters, line_dc=lines)))
    assert edges(network) == {"0-dc1", "dc0-dc1"}


@pytest.mark.parametrize(
    "tables",
    [
        {"bus": frame("in_service geo", [[True, json.dumps({"type": "Point", "coordinates": BONN})]])},
        {"bus": {"in_service": {"0": True}}, "bus_geodata": frame("x y", [BONN])},
    ],
)
def test_buses_have_the_coordinates_of_either_version(save, tables):
    assert read_network(save(pandapower_net(**tables))).coordinates.tolist() == [BONN]


def test_lines_meet_at_their_ends_and_where_one_ends_on_another(save):
    parts = feature("MultiLineString", [[TRIER, [*MAINZ, 90]]])
    content = collection(feature("Point", BONN, id="B", name="Bonn"), line(BONN, [8, 50], MAINZ, ULM), parts)
    assert read_network(save(content)) == Network(
        ["B", "9.9 48.4", "6.6 49.8", "8.3 50.1"],
        [(0, 3), (1, 3), (2, 3)],
        labels=["Bonn", "", "", ""],
        coordinates=[BONN, ULM, TRIER, MAINZ],
    )


@pytest.mark.parametrize("with_points", [True, False])
def test_lines_that_name_their_ends_are_joined_by_name(save, with_points):
    points = [feature("Point", BONN, id=1, name="b"), feature("Point", ULM, id=2, name="u")] * with_points
    content = collection(*points, line(BONN, MAINZ, ULM, From="b", To="u"))
    assert read_network(save(content)) == Network("bu", [(0, 1)], coordinates=[BONN, ULM])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"nodes": [],\n"edges": [,]}', "line 2: this is not valid JSON"),
        ('{"nodes": [{"id": "a', "cut short"),
        ('{"nodes": [{"id": 1, "id": 2}]}', '"id" is twice'),
        ('{"nodes": ' + "[" * 100_000, "nested deeper"),
        ('{"nodes": [' + "1" * 5000 + "]}", "digits"),
        ('{"nodes": ["\\ud800"], "edges": []}', "no character"),
        ('{"nodes": [1], "adjacency": [[]]}', 'no list "edges"'),
        ('{"nodes": [1], "edges": [[1, 1]], "links": [[1, 2]]}', "both"),
        ('{"nodes": [1], "edges": [{"source": 1, "target": 2}]}', 'edge 1: no node "2"'),
        ('{"elements": {}}', "JSON of another kind"),
        (pandapower_net(**TABLES | {"dcline": frame("from_bus in_service", [[0, True]])}), '"to_bus"'),
        (pandapower_net(**TABLES | {"bus": frame("in_service", [[True]] * 9)}), 'line 3: no bus "9"'),
        (pandapower_net(bus=frame("in_service", [["no"]])), "true or false"),
        (pandapower_net(bus={"_object": "/a/file.json"}), "damaged"),
        (collection(line(BONN, ULM), line(BONN, [8, 400])), "feature 2: the latitude"),
        (collection(line(BONN), line(BONN, ["8", 50])), "(?s)feature 1: a line needs.*feature 2: a position"),
        (collection(feature("Point", BONN, id="a"), line(BONN, ULM, u="a", v="b")), 'no node "b"'),
        (collection(feature("Point", BONN)), "no lines"),
    ],
    ids=lambda value: value[:30],
)
def test_faulty_json_is_refused_with_its_place(save, content, message):
    with pytest.raises(InputError, match=message):
        read_source(save(content, "file"))
