"""The workbooks, folders and exports of grid tools, of Neo4j, and of the communication field."""

import io
import json
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat
from sources.writers import frame, pandapower_net, workbook, written, zipped

from designer.errors import InputError
from designer.sources import read_source, unpacking

BONN = [7.1, 50.7]


def edges(reading):
    return {"-".join(reading.network.ids_at(edge)) for edge in reading.network.edges}


def as_files(sheets, separator=","):
    return {
        f"{name}.csv": "".join(separator.join(map(str, row)) + "\n" for row in rows)
        for name, rows in sheets.items()
    }


@pytest.fixture(params=["workbook", "folder", "zip"])
def bundle(request, save):
    def read(sheets):
        if request.param != "folder":
            return read_source(
                save(workbook(sheets) if request.param == "workbook" else zipped(as_files(sheets)), "grid")
            )
        for name, text in as_files(sheets, ";").items():
            save(text, name)
        return read_source(".")

    return read


def test_pandapower_tables(bundle):
    reading = bundle(
        {
            "bus": [
                ["", "name", "vn_kv", "in_service"],
                *([bus, "Same", 20, str(bus < 4)] for bus in range(5)),
            ],
            "line": [
                ["", "from_bus", "to_bus", "in_service"],
                [0, 0, 1, 1],
                [1, 1, 2, 1],
                [2, 0, 2, 0],
                [3, 0, 4, 1],
            ],
            "trafo": [["", "hv_bus", "lv_bus", "in_service"], [0, 3.0, 0.0, "TRUE"]],
            "switch": [
                ["", "bus", "element", "et", "closed"],
                [0, 1, 1, "l", "False"],
                [1, 2, 3, "b", "True"],
            ],
            "bus_geodata": [["", "x", "y"], [0, *BONN]],
            "upfc": [["", "from_bus", "to_bus"], [0, 1, 3]],
            "load": [["", "bus"], [0, 1]],
        }
    )
    assert (reading.format, edges(reading)) == ("pandapower", {"0-1", "0-3", "2-3"})
    assert reading.network.coordinates[0].tolist() == BONN
    assert reading.warnings[0] == 'Did not read "upfc", which may join buses.'


@pytest.mark.parametrize("table", ["b2b_vsc", "bi_vsc", "novel"])
def test_pandapower_converters_are_read_or_named(save, table):
    buses, converter = (
        frame("in_service", [[True]] * 2),
        frame("bus bus_dc_plus bus_dc_minus in_service", [[0, 0, 1, True]]),
    )
    reading = read_source(save(pandapower_net(bus=buses, bus_dc=buses, **{table: converter})))
    assert edges(reading) == (set() if table == "novel" else {"0-dc0", "0-dc1", "dc0-dc1"})
    assert ('"novel"' in reading.warnings[0]) == (table == "novel")


def test_andes_tables(bundle):
    reading = bundle(
        {
            "Bus": [["uid", "idx", "u"], [0, 1, 1], [1, 2, 1], [2, 3, 1], [3, 4, 0]],
            "Line": [["uid", "u", "bus1", "bus2"], [0, 1, 1, 2], [1, 0, 1, 3], [2, 1, 3, 4]],
            "Jumper": [["uid", "bus1", "bus2"], [0, 2, 3]],
            "PV": [["uid", "bus", "busr"], [0, 1, 2]],
            "VSCShunt": [["uid", "bus", "node1", "node2"], [0, 1, 1, 0]],
        }
    )
    assert (reading.network.ids, edges(reading)) == (tuple("123"), {"1-2", "2-3"})
    assert reading.warnings == ('Did not read "VSCShunt", which may join buses.',)


def test_simbench_tables(bundle):
    reading = bundle(
        {
            "Node": [["The nodes"], ["ID", "Coord ID"], *([node, "c"] for node in "abcde")],
            "Coordinates": [["id", "x", "y"], ["c", *BONN]],
            "Line": [["id", "nodeA", "nodeB"], ["L", "a", "b"]],
            "Transformer3W": [["id", "nodeHV", "nodeMV", "nodeLV"], ["T", "b", "c", "d"]],
            "Switch": [["id", "nodeA", "nodeB", "cond"], ["S", "d", "e", 1], ["O", "a", "e", 0]],
        }
    )
    assert edges(reading) == {"a-b", "b-c", "b-d", "c-d", "d-e"}
    assert reading.network.coordinates.tolist() == [BONN] * 5


def test_pypsa_processes_and_every_port(bundle):
    ports = [f"bus{number}" for number in range(12)]
    reading = bundle(
        {
            "buses": [["name", "x"], *([f"b{number}", 0] for number in range(13))],
            "links": [["name", *sorted(ports)], ["k", *(port.replace("us", "") for port in sorted(ports))]],
            "processes": [["name", "bus0", "bus1"], ["p", "b11", "b12"]],
            "couplers": [["name", "hv_bus", "mv_bus"], ["c", "b1", "b2"]],
        }
    )
    assert edges(reading) == {f"b0-b{number}" for number in range(1, 12)} | {"b11-b12"}
    assert 'Did not use "couplers", which may join nodes.' in reading.warnings


def test_nodes_and_edges_may_be_in_folders_of_their_own(save):
    for name, text in {
        "Nodes/a.csv": "v_id#lon#lat\n1#7.1#50.7\n2##\n3##\n",
        "Edges/a.csv": "v_id_1#v_id_2\n1#2\n",
    }.items():
        Path(name).parent.mkdir()
        save(text, name)
    assert (read_source(".").network.ids, edges(read_source("."))) == (tuple("123"), {"1-2"})


def test_neo4j_admin_files_have_types_spaces_and_headers_apart(save):
    files = {
        "sites_header.csv": "code:ID(Site),name:string,at:point{crs:WGS-84},:LABEL\n",
        "sites_part1.csv": '1,Bonn,"{latitude: 50.7, longitude: 7.1}",Site\n',
        "sites_part2.csv": "2,Ulm,,Site\n",
        "huts.csv": ":ID(Hut),name,lat:IGNORE\n1,Hut,3\n",
        "a.csv": ":START_ID(Site),km:float,:END_ID(Site),:TYPE\n1,3.5,2,FIBRE\n",
        "b.csv": ":START_ID(Site),:END_ID(Hut),:TYPE\n2,1,RADIO\n",
    }
    reading = read_source(save(zipped(files), "import.zip"))
    assert (reading.format, edges(reading)) == ("neo4j", {"Site:1-Site:2", "Hut:1-Site:2"})
    assert reading.network.labels == ("Hut", "Bonn", "Ulm")
    assert reading.network.coordinates[1].tolist() == BONN
    assert reading.warnings == ('Took 2 relationship types as one network: "FIBRE", "RADIO".',)
    nodes = save("code:ID,name\n1,Bonn\n2,Ulm\n3,Kiel\n", "n.csv")
    assert read_source(save(":START_ID,:END_ID\n1,2\n"), nodes=nodes).network.labels == (
        "Bonn",
        "Ulm",
        "Kiel",
    )


APOC_NODES = [
    {
        "type": "node",
        "id": "0",
        "labels": ["Site"],
        "properties": {"name": "Bonn", "at": {"longitude": 7.1, "latitude": 50.7}},
    },
    {"type": "node", "id": "1", "labels": ["Site"], "properties": {"id": "x"}},
]
APOC_RELATIONSHIP = {
    "type": "relationship",
    "id": "0",
    "label": "L",
    "start": {"id": "0"},
    "end": {"id": "1"},
}


@pytest.mark.parametrize(
    "content",
    [
        '"_id","_labels","id","name","at","_start","_end","_type","name"\n'
        '"0",":Site","","Bonn","{""crs"":""wgs-84"",""latitude"":50.7,""longitude"":7.1}",,,,\n'
        '"1",":Site","x","","",,,,\n,,,,,"0","1","L","Line"\n',
        "\n".join(map(json.dumps, [*APOC_NODES, APOC_RELATIONSHIP])),
        json.dumps({"nodes": APOC_NODES, "rels": [APOC_RELATIONSHIP]}),
    ],
    ids=["CSV", "JSON lines", "JSON"],
)
def test_apoc_exports(save, content):
    reading = read_source(save(content, "all"))
    assert (edges(reading), reading.network.labels, reading.warnings) == ({"0-1"}, ("Bonn", ""), ())
    assert reading.network.coordinates[0].tolist() == BONN


def test_ofds_ids_hold_within_their_network(save):
    nodes = [{"id": "1", "name": "Bonn", "location": {"type": "Point", "coordinates": BONN}}, {"id": "2"}]
    networks = [
        {"id": id, "nodes": nodes, "spans": [{"start": "1", "end": "2", "status": "planned"}]} for id in "ab"
    ]
    reading = read_source(save(json.dumps({"networks": networks})))
    assert edges(reading) == {"a/1-a/2", "b/1-b/2"}
    assert (reading.network.labels[0], reading.network.coordinates[0].tolist()) == ("Bonn", BONN)
    assert "Kept 2 lines" in reading.warnings[0]


@pytest.mark.parametrize(
    ("heading", "place"), [("location", "POINT (7.1 50.7)"), ("location/coordinates", "7.1;50.7")]
)
def test_ofds_tables(save, heading, place):
    files = {
        "nodes.csv": f"id,nodes/0/id,nodes/0/name,nodes/0/{heading}\nnet,1,Bonn,{place}\nnet,2,Ulm,\n",
        "spans.csv": "id,spans/0/id,spans/0/start,spans/0/end\nnet,s,1,2\n",
        "links.csv": "id,links/0/href\nnet,schema\n",
    }
    reading = read_source(save(zipped(files), "ofds.zip"))
    assert (edges(reading), reading.network.labels) == ({"1-2"}, ("Bonn", "Ulm"))
    assert reading.network.coordinates[0].tolist() == BONN


@pytest.mark.parametrize(("kind", "placed"), [("geographical", True), ("pixel", False)])
def test_sndlib_xml_has_demands_that_are_no_edges(save, kind, placed):
    nodes = "".join(
        f'<node id="{id}"><coordinates><x>7.1</x><y>50.7</y></coordinates></node>' for id in "abc"
    )
    reading = read_source(
        save(
            f'<network><networkStructure><nodes coordinatesType="{kind}">{nodes}</nodes><links><link id="L">'
            "<source>a</source><target>b</target></link></links></networkStructure><demands><demand>"
            "<source>a</source><target>c</target></demand></demands></network>"
        )
    )
    assert (edges(reading), reading.network.located.tolist()) == ({"a-b"}, [placed] * 3)


def test_sndlib_text_has_demands_and_paths_that_are_no_edges(save):
    more = "DEMANDS (\n D ( 1 3 ) 1 5 UNLIMITED\n)\nADMISSIBLE_PATHS (\n D (\n P ( L L )\n )\n)\n"
    reading = read_source(
        save(written("sndlib", 3, [(1, 2)]).decode().replace("  1\n", "1 (7.1 50.7) # x\n") + more)
    )
    assert (edges(reading), reading.network.coordinates[0].tolist()) == ({"1-2"}, BONN)


def test_rocketfuel_leaves_out_other_networks(save):
    reading = read_source(save(written("rocketfuel", 2, [(1, 2), (2, 9)]) + b"-7 =peer.example r1\n"))
    assert (edges(reading), reading.network.labels[0]) == ({"1-2", "2-9"}, "Bonn, Germany")
    assert "Left out 1 router of other networks." in reading.notes
    assert '"9"' in reading.warnings[0]


def test_matpower_switches_join_when_closed_and_other_tables_are_named(save):
    more = "mpc.switch = [2 3 0 0 1 9 1; 1 3 0 0 0 9 1; 1 4 0 0 1 9 0];\n"
    more += "mpc.gencost = [1];\nmpc.convdc = [1 4];\n"
    reading = read_source(save(written("matpower", 4, [(1, 2)]) + more.encode()))
    assert edges(reading) == {"1-2", "2-3"}
    assert reading.warnings[0] == 'Did not read "mpc.convdc", which may join buses.'


def mat(variables, **options):
    savemat(file := io.BytesIO(), variables, **options)
    return file.getvalue()


CASE = {
    "bus": np.array([[1, 1, 0.5], [2, 1, 0], [3, 4, 0]]),
    "branch": np.array([[1, 2, *[0.1] * 8, 1]]),
    "bus_name": np.array(["O'Hare", "50% Two", "Off"], dtype=object),
}


@pytest.mark.parametrize(("variables", "do_compression"), [({"mpc": CASE}, True), (CASE, False)])
def test_a_case_in_a_mat_file(save, variables, do_compression):
    reading = read_source(save(content := mat(variables, do_compression=do_compression), "case"))
    assert (edges(reading), reading.network.labels) == ({"1-2"}, ("O'Hare", "50% Two"))
    with pytest.raises(InputError, match="cut short"):
        read_source(save(content[:-20], "case"))


def test_a_mat_file_that_crashes_scipy_is_refused(save):
    content = bytearray(mat(CASE))
    content[145] = 8  # The first matrix claims an imaginary part.
    with pytest.raises(InputError, match="damaged"):
        read_source(save(bytes(content), "case"))


def test_the_limits_hold_for_a_mat_file(save, monkeypatch):
    monkeypatch.setattr(unpacking, "MAX_BYTES", 50_000)
    deep = CASE
    for _ in range(110):
        deep = {"inner": deep}
    for variables, message in (
        (deep, "nested deeper"),
        ({"bus": np.zeros(9000)}, "unpacks to"),
        ({"a": CASE, "b": CASE}, "several"),
    ):
        with pytest.raises(InputError, match=message):
            read_source(save(mat(variables, do_compression=True), "case"))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a", b"\x89HDF\r\n\x1a\n", "HDF5.*export_to_netcdf"),
        ("a", b"MATLAB 7.3 MAT-file", "MATLAB 7.3.*-v7"),
        ("a", b"\x80\x04\x95", "pickle.*to_json"),
        ("a.sav", b"FuP_\0\x01\xff", "PSS/E.*as RAW"),
        ("a", "1 Ash\n2 Elm\n#\n1 2\n", "TGF.*GraphML"),
        ("a.sif", "a pp b\n", r"SIF.*`columns=\[1, 3\]`"),
        ("a", "New Circuit.x\nNew Line.1 bus1=a bus2=b\n", "OpenDSS"),
        ("a", "! feeder\n  new Transformer.t buses=[a b]\n", "OpenDSS.*Show Elements"),
        ("a", "Clear\nRedirect Lines.dss\n", "OpenDSS"),
        ("a", zipped({"Master.DSS": "Solve\n", "Buscoords.csv": "a,1,2\n"}), "OpenDSS"),
        ("a", zipped({"Master.txt": "New Circuit.x\n", "xy.csv": "a,1,2\n"}), "OpenDSS"),
        ("a", "[TITLE]\nA b\n[JUNCTIONS]\n J1 30\n", "EPANET.*WNTR"),
        ("a.inp", "[TITLE]\nA b\n", "EPANET"),
        ("a.inp", "[OPTIONS]\nFLOW_UNITS  CMS\n[JUNCTIONS]\nJ1 30\n", "SWMM.*swmmio"),
        ("a", json.dumps([*APOC_NODES, APOC_RELATIONSHIP], indent=1), "APOC.*JSON_LINES"),
        ("a", json.dumps({"nodes": {"0": APOC_NODES[0]}, "rels": {}}), "APOC.*JSON_LINES"),
        ("a", json.dumps({"nodes": APOC_NODES, "found": [APOC_RELATIONSHIP]}), "APOC.*JSON_LINES"),
        ("a.json", 2 * (json.dumps({"r": APOC_RELATIONSHIP}) + "\n"), "APOC.*JSON_LINES"),
        ("a.json", '{"a.name":"x","b.name":"y"}\n{"a.name":"y","b.name":"z"}', "JSON lines.*APOC.*CSV"),
        ("a", '<?xml version="1.0"?><osm version="0.6"/>', "OpenStreetMap.*osmium"),
        ("a", '{"type": "Topology", "arcs": []}', "TopoJSON.*ogr2ogr"),
        ("a", "c graph\np edge 2 1\ne 1 2\n", "DIMACS"),
        ("a", zipped({"a.gdb/a1.gdbtable": b"\3\0\0\0\xff", "a.gdb/gdb": b""}), "geodatabase.*ogr2ogr"),
    ],
    ids=range(23),
)
def test_a_known_format_is_refused_by_name_with_a_way_out(save, name, content, message):
    with pytest.raises(InputError, match=message):
        read_source(save(content, name))
