import networkx as nx
import numpy as np
import pytest

from designer.errors import InputError
from designer.sources import read_network, read_source
from designer.topology import Network

EXPECTED = Network(
    ["5", "2", "9"],
    [(0, 1)],
    labels=["Köln & Co", "Köln & Co", ""],
    coordinates=[(6.9, 50.9)] + [[np.nan] * 2] * 2,
)
GRAPHML = """<?xml version="1.0" encoding="ISO-8859-1"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="node" attr.name="label"><default>Köln &amp; Co</default></key>
  <key id="d1" for="node" attr.name="Latitude"/><key id="d2" for="node" attr.name="Longitude"/>
  <graph edgedefault="directed">
    <edge source="5" target="2"/><edge source="2" target="5"/>
    <node id="5"><data key="d1">50.9</data><data key="d2"> 6.9 </data></node>
    <node id="2"/><node id="9"><data key="d0"/></node>
  </graph>
</graphml>"""
GML = """Creator "a [test]"
graph [ # a remark ]
  node [ id 5 label "K&#246;ln &amp; Co" Longitude 6.9 Latitude 50.9 graphics [ x 1 y 2 id 3 ] ]
  node [ id 2 label "Köln & Co" ]
  node [ id 9 ]
  edge [ source 5 target 2 ] edge [ source 2 target 5 ]
]"""
GEXF = """<gexf xmlns:viz="http://gexf.net/1.3/viz"><graph>
  <attributes class="node">
    <attribute id="0" title="lon"><default>6.9</default></attribute><attribute id="1" title="lat"/>
  </attributes>
  <attributes class="edge"><attribute id="1" title="label"/></attributes>
  <nodes>
    <node id="5" label="Köln &amp; Co"><attvalues><attvalue for="1" value="50.9"/></attvalues></node>
    <node id="2" label="Köln &amp; Co"><viz:position x="7.1" y="50.7"/></node><node id="9"/>
  </nodes>
  <edges><edge source="5" target="2"/><edge source="2" target="5"/></edges>
</graph></gexf>"""


@pytest.mark.parametrize(
    ("content", "format"), [(GRAPHML.encode("latin-1"), "graphml"), (GML, "gml"), (GEXF, "gexf")]
)
def test_a_graph_is_recognised_and_read_whatever_its_name(save, content, format):
    reading = read_source(save(content, "graph.txt"))
    assert (reading.network, reading.format) == (EXPECTED, format)
    assert "Merged 1 parallel edge, of 2 edges read." in reading.notes


@pytest.mark.parametrize("generate", [nx.generate_graphml, nx.generate_gml, nx.generate_gexf])
def test_files_written_by_networkx_are_read(save, generate):
    graph = nx.gnm_random_graph(40, 50, seed=1)
    network = read_network(save("\n".join(generate(graph)), "graph"))
    assert nx.utils.edges_equal(map(tuple, network.edges.tolist()), list(graph.edges))
    assert len(network) == 40


def test_nested_graphs_are_flattened_and_yed_labels_kept(save):
    inner = (
        '<node id="b"><data key="g"><y:ShapeNode><y:NodeLabel>Bonn</y:NodeLabel></y:ShapeNode></data></node>'
    )
    reading = read_source(
        save(f'<graphml><graph><node id="a"><graph>{inner}</graph></node></graph></graphml>')
    )
    assert reading.network.labels == ("", "Bonn")
    assert "flattened" in reading.warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (GRAPHML[:-30], "cut short"),
        (
            '<graphml><graph>\n<node id="a"/>\n<edge source="a" target="b"/></graph></graphml>',
            'line 3: no node "b"',
        ),
        ('<graphml><graph><node id="a"/><node id="a"/></graph></graphml>', "already on line 1"),
        ("<graphml><graph/>\n<graph/></graphml>", "line 2: a second graph"),
        ("<graphml><graph><hyperedge/></graph></graphml>", "hyperedge"),
        ("<graphml><graph/></graphml>", "no nodes"),
        ("<graphml>" + "<a>" * 200, "nested deeper"),
        ('<!DOCTYPE graphml [<!ENTITY a "aaaa">]><graphml>&a;</graphml>', "entities"),
        ('<!DOCTYPE gexf [<!ENTITY a "aaaa">]><gexf>&a;</gexf>', "entities"),
        (GEXF.replace("edges>", "arcs>"), "line 10: <edge> must be directly inside <edges>"),
        (GML.replace("id 9", "id 9 id 8"), "line 5: .* twice"),
        (GML.replace("id 9", "id"), 'line 5: the key "id" has no value'),
        (GML.replace("id 9", 'id "9'), "line 5: a quote"),
        (GML + "]", "line 7: .* a key should be"),
        (GML[:-1], "line 2: this . is never closed"),
        (GML.replace("id 9 ]", "id 9") + "]", "Is a . missing"),
        (GML.replace("target 5", "target 6"), 'line 6: no node "6"'),
        (GML.replace("target 5", ""), "both a source and a target"),
        (GML.replace("50.9", "400"), "line 3: the latitude"),
        (GML + "\n" + GML, "a second graph"),
        ("graph [" + " a [" * 200, "nested deeper"),
    ],
)
def test_a_faulty_graph_is_refused_with_its_place(save, content, message):
    with pytest.raises(InputError, match=message):
        read_source(save(content, "graph"))
