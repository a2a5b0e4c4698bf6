"""Networks from the labels, types and queries of a graph that is in Neo4j already."""

import numpy as np
import pytest

from designer import DatabaseError, InputError, read_network
from designer.sources import read_source
from designer.store.local import LocalServer

GRID = """
CREATE (a:Bus {code: '007', name: 'Nord', mw: 10, generation: 25.5, at: point({longitude: 9, latitude: 54})}),
  (b:Bus {code: 8, name: 'Süd', mw: 12.5, at: point({longitude: 9.5, latitude: 53}), embedding: [1, 2]}),
  (c:Plant {code: 'P', name: 'Nord', at: point({longitude: 10, latitude: 53.5, height: 3})}),
  (d:Bus {code: 'alone', name: 'Insel'}),
  (a)-[:LINE]->(b), (b)-[:LINE]->(a), (b)-[:CABLE]->(c), (a)-[:OWNER]->(:Firm),
  (a)<-[:END]-(:Line)-[:END]->(c)
"""
CODES = ["id=code"]


@pytest.fixture
def _grid(query):
    query(GRID)


def edges(network):
    return sorted(sorted(network.ids_at(pair)) for pair in network.edges)


@pytest.mark.usefixtures("_grid")
def test_properties_become_ids_labels_places_and_megawatts(cli, store):
    cli("load neo4j:label=Bus,label=Plant --node-columns id=code,load=mw --name grid")
    grid = store.network("grid")
    at = list(map(grid.position, ["007", "8", "P", "alone"]))
    assert [grid.labels[each] for each in at] == ["Nord", "Süd", "Nord", "Insel"]
    np.testing.assert_array_equal(grid.coordinates[at], [(9, 54), (9.5, 53), (10, 53.5), (np.nan, np.nan)])
    assert grid.quantities.load[at].tolist() == [10, 12.5, 0, 0]
    assert grid.quantities.generation[at].tolist() == [25.5, 0, 0, 0]
    assert edges(grid) == [["007", "8"], ["8", "P"]]


@pytest.mark.usefixtures("_grid")
@pytest.mark.parametrize(
    ("source", "size", "expected"),
    [
        ("neo4j:label=Bus,label=Plant,type=CABLE", 4, [["8", "P"]]),
        ("neo4j:type=CABLE,type=LINE", 3, [["007", "8"], ["8", "P"]]),
        ("cypher:MATCH (a:Bus) OPTIONAL MATCH (a)-[r:LINE]-(b) RETURN a, r, b", 3, [["007", "8"]]),
        ("cypher:MATCH p = (:Plant)-[:CABLE|LINE*2]-() RETURN collect(p)", 3, [["007", "8"], ["8", "P"]]),
        ("cypher:RETURN null AS p UNION ALL MATCH p = ()-[:CABLE]->() RETURN p", 2, [["8", "P"]]),
        ("cypher:MATCH (a)<-[:END]-(:Line)-[:END]->(b) RETURN a, b", 2, [["007", "P"]]),
    ],
)
def test_selections(store, source, size, expected):
    network = read_network(source, node_columns=CODES, store=store)
    assert (len(network), edges(network)) == (size, expected)


@pytest.mark.usefixtures("_grid")
def test_a_query_in_a_file_that_returns_values_is_an_edge_table(store, tmp_path):
    (tmp_path / "q.cypher").write_text(
        "MATCH (a)-[r:CABLE]->(b) RETURN type(r), a.code AS one, b.code AS two"
    )
    assert edges(read_network(f"cypher:{tmp_path / 'q.cypher'}", columns=["one", "two"], store=store)) == [
        ["8", "P"]
    ]


@pytest.mark.usefixtures("_grid")
def test_what_is_left_out_is_reported_and_nothing_is_written(cli, query, home, spare_home, monkeypatch):
    address, before = LocalServer(home).start(), query("MATCH (n) RETURN n")
    monkeypatch.setenv("NEO4J_SOURCE_URI", address.uri)
    assert "NEO4J_SOURCE_PASSWORD" in cli("inspect neo4j:label=Bus", code=1).err
    monkeypatch.setenv("NEO4J_SOURCE_PASSWORD", address.password)
    found = cli("inspect neo4j:label=Bus,type=LINE,type=CABLE --json").json
    assert "Left out 1 relationship with an end among other nodes." in found["warnings"]
    assert "Merged 1 parallel edge, of 2 edges read." in found["notes"]
    assert "may only read" in cli("inspect", "cypher:CREATE (n) RETURN n", code=2).err
    assert query("MATCH (n) RETURN n") == before
    assert not spare_home.exists()


SEVEN = [["a", "b"], ["a", "c"], ["a", "d"], ["b", "c"], ["b", "d"], ["c", "d"], ["d", "e"]]


@pytest.fixture
def _seven_edges(query):
    nodes = ", ".join(f"({node}:Bus {{id: '{node}'}})" for node in "abcdef")
    query(f"CREATE {nodes}, " + ", ".join(f"({one})-[:LINE]->({other})" for one, other in SEVEN))


@pytest.mark.usefixtures("_seven_edges")
def test_every_clear_form_of_row_gives_all_edges(store):
    for returned in [
        "a, b",
        "a, collect(b)",
        "collect(b), a.id, a",
        "a, collect({node: b, type: type(r)})",
        "{one: a, other: b}",
        "a, collect(r), collect(b)",
        "collect(a), collect(r)",
    ]:
        source = f"cypher:MATCH (a:Bus) OPTIONAL MATCH (a)-[r]->(b) RETURN {returned}"
        network = read_network(source, store=store)
        assert (sorted(network.ids), edges(network)) == (list("abcdef"), SEVEN), returned
    for source in [
        "cypher:MATCH p = (a:Bus)-[*0..1]->(b) RETURN a, b, p",
        "cypher:MATCH (a)-->(b) RETURN a.id AS source, b.id AS target, labels(a)",
    ]:
        assert edges(read_network(source, store=store)) == SEVEN, source


@pytest.mark.usefixtures("_seven_edges")
def test_a_row_with_no_clear_meaning_is_refused_by_its_number(store):
    each_node = "MATCH (a:Bus) OPTIONAL MATCH p = (a)-->(b) WITH a, b, p ORDER BY a.id"
    any_pair = "MATCH (a {id: 'e'}), (b:Bus) OPTIONAL MATCH (a)-[r]-(b)"
    for cypher, message in {
        "MATCH (a)-->(b)-->(c) RETURN a, b, c": "row 1: cannot tell which of its 3 nodes are joined",
        "MATCH (a:Bus) WHERE a.id > 'd' RETURN collect(a)": "row 1: cannot tell which of its 2 nodes",
        "MATCH (a)-->(b) RETURN collect(a), collect(b)": "row 1: cannot tell which of its 14 nodes",
        "MATCH (a)-->(b)-->(c) RETURN a, collect([b, c])": "row 1: cannot tell which of its",
        f"{any_pair} RETURN a, r, b ORDER BY b.id": "row 1: it has several nodes and no relationship",
        f"{each_node} RETURN a.id, p": "row 8: it has only values",
        f"{each_node} DESC RETURN a.id, p": "row 3: it has a node",
        "MATCH (a)-->(b) RETURN a.id, collect(b.id) AS ids": 'row 1: "ids" is a list',
    }.items():
        with pytest.raises(InputError, match=message):
            read_network(f"cypher:{cypher}", store=store)


@pytest.mark.usefixtures("_seven_edges")
@pytest.mark.parametrize("returned", ["p", "nodes(p)[0].id AS source, b.id AS target"])
def test_empty_rows_are_counted(store, returned):
    source = f"cypher:MATCH (a:Bus) OPTIONAL MATCH p = (a)-->(b) RETURN {returned}"
    reading = read_source(source, store=store)
    assert edges(reading.network) == SEVEN
    assert "Skipped 2 empty rows of the query." in reading.notes


def test_labels_and_types_stay_text(store, query):
    query('CREATE (:`a``) DETACH DELETE n //` {id: 1})-[:`x, "y"`]->(:`a``) DETACH DELETE n //` {id: 2})')
    source = 'neo4j:label=a`) DETACH DELETE n //,"type=x, ""y"""'
    assert edges(read_network(source, store=store)) == [["1", "2"]]


def test_a_choice_of_points_and_a_projected_one(store, query):
    query(
        """UNWIND [0, 1] AS i CREATE (:Bus {id: i, lon: 3, lat: 4, utm: point({x: 500000, y: 5500000 + i}),
        office: point({longitude: 1, latitude: 2})})"""
    )
    assert read_network("neo4j:label=Bus", store=store).coordinates.tolist() == [[3, 4]] * 2
    found = read_network("neo4j:label=Bus", node_columns=["geometry=utm"], crs="EPSG:25832", store=store)
    np.testing.assert_allclose(found.coordinates, [(9, 49.6525)] * 2, atol=1e-3)


def test_only_what_a_table_states_overrides_the_properties(store, query, tmp_path):
    query("UNWIND ['a', 'b'] AS id CREATE (:Bus {id: id, load: 4, generation: 9, centre: true})")
    query("MATCH (n:Bus) SET n.battery_hours = 8")
    (tmp_path / "more.csv").write_text("id,load,generation,centre,battery_hours\na,0,0,no,0\nb,,,,\n")
    source = "cypher:MATCH (n:Bus) RETURN n ORDER BY n.id"
    found = read_network(source, nodes=tmp_path / "more.csv", store=store).quantities
    assert (found.load.tolist(), found.generation.tolist(), found.centres.tolist()) == ([0, 4], [0, 9], [1])
    assert found.battery_hours.tolist() == [0, 8]


@pytest.mark.parametrize("deletion", ["MATCH (n:Bus {id: 1}) DETACH DELETE n", "MATCH ()-[r]->() DELETE r"])
def test_a_deletion_during_the_read_is_an_error(store, query, deletion):
    query("CREATE (:Bus {id: 1})-[:LINE]->(:Bus {id: 2})")
    elements = store.subgraph(["Bus"], [])
    assert len([next(elements) for _ in range(3)]) == 3
    query(deletion)
    with pytest.raises(DatabaseError, match="deleted while it was read"):
        list(elements)


def test_more_than_a_page(store, query):
    query(
        """UNWIND range(0, 11999) AS i CREATE (n:Bus {id: i}) WITH collect(n) AS buses
        UNWIND range(1, 11999) AS i WITH buses[i - 1] AS a, buses[i] AS b CREATE (a)-[:LINE]->(b)"""
    )
    summary = read_network("neo4j:label=Bus", store=store).summary()
    assert [summary[key] for key in ("nodes", "edges", "components")] == [12000, 11999, 1]


@pytest.mark.usefixtures("_grid")
@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("neo4j:label=bus", 'no label "bus". Did you mean "Bus"'),
        ("neo4j:label=Bus,type=LINES", 'no relationship type "LINES"'),
        ("neo4j:label=Bus,label=Plant", r'node \d+: node "Nord" is already on node \d+'),
        ("neo4j:Bus", "Write it as neo4j:label="),
        ("neo4j:", "Write it as neo4j:label="),
        ("neo4j://127.0.0.1", "NEO4J_SOURCE_URI"),
        ("cypher:MATCH (n:Bus {code: 9}) RETURN n", "no rows"),
        ("cypher:MATCH ()-[r]->() RETURN r", "must return them too"),
    ],
)
def test_bad_sources(store, source, message):
    with pytest.raises(InputError, match=message):
        read_network(source, store=store)


def test_it_needs_a_store():
    with pytest.raises(InputError, match="needs a store"):
        read_network("neo4j:label=Bus")
