import gzip
from pathlib import Path

import pytest
from sources.writers import workbook

from designer.errors import InputError
from designer.sources import is_source, read_network, read_plan, read_source, unpacking
from designer.topology import Network

EXPECTED = Network(["007", "7", "NA", "lone"], [(0, 1), (1, 2)])
NODES, LINES = "id\n007\n7\nNA\nlone\n", "from,to\n007,7\n7,NA\n"
NODE_ROWS = [["id", "label"], ["007"], [7], ["NA"], ["lone"]]
LINE_ROWS = [["Lines, 2024"], [], [None, "From", " TO "], [None, "007", 7.0], [], [None, 7, " NA "]]
FOLDERS = {
    "PyPSA": {
        "buses.csv": "name,x,y\n007,0,0\n7,0,0\nNA,0,0\nlone,0,0\n",
        "lines.csv": "name,bus0,bus1,active\n1,007,7,True\n2,007,lone,False\n",
        "links.csv": "name,bus0,bus1,bus2\n1,7,007,NA\n2,7,007,\n",
        "transformers.csv": "name,bus0,bus1\n",
        "lines-p0.csv": ",1,2\n0,1.5,2.5\n",
        "buses-marginal_price.csv": ",007\n0,1.5\n",
        "line_types.csv": "name,r\n",
        "generators.csv": "",
    },
    "GridKit": {
        "buses.csv": "bus_id,station_id,tags\n007,7,'a, b'\n7,7,\nNA,7,\nlone,7,\n",
        "lines.csv": "line_id,bus0,bus1,geometry\n1,007,7,'LINESTRING(1 2,3 4)'\n",
        "converters.csv.gz": gzip.compress(b"converter_id,bus0,bus1\n1,7,NA\n"),
    },
    "GridKit with #": {
        "hv_vertices.csvdata": NODES.replace("\n", "#x\n").replace("id#x", "v_id#typ"),
        "hv_links.csvdata": "l_id#v_id_1#v_id_2#wkt\n1#007#7#LINESTRING(1 2,3 4)\n2#7#NA#''\n",
    },
    "nodes and arcs": {"PowerNodes.csv": NODES, "PowerArcs.csv": LINES, "README.md": "", ".lines.csv": ""},
    "by headings": {"a.csv": LINES, "b.csv": NODES.replace("id", "id,label")},
    "workbooks": {"edges.xlsx": workbook({"A": LINE_ROWS}), "nodes.xlsx": workbook({"A": NODE_ROWS})},
}


@pytest.fixture
def folder(save):
    def fill(files):
        Path("grid").mkdir()
        for name, content in files.items():
            save(content, f"grid/{name}")
        return "grid"

    return fill


@pytest.mark.parametrize("files", FOLDERS.values(), ids=FOLDERS)
def test_a_folder_is_one_network(folder, files):
    reading = read_source(folder(files))
    assert (reading.network, reading.network.name, reading.format) == (EXPECTED, "grid", "folder")


def test_edges_of_another_name_are_left_out_aloud(folder):
    reading = read_source(folder({"nodes.csv": NODES, "lines.csv": LINES, "lines_old.csv": "u,v\n7,lone\n"}))
    assert (reading.network, reading.warnings[0]) == (
        EXPECTED,
        'Did not use "lines_old", which may join nodes.',
    )


def test_edge_tables_need_no_node_table(folder):
    network = read_network(folder({"cables.csv": "u,v\na,b\n", "lines.csv": "u,v\nc,b\n"}))
    assert network == Network("abc", [(0, 1), (1, 2)])


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({}, "no tables"),
        ({"case.m": ""}, 'Name one of its files: "case.m"'),
        ({"buses.csv": NODES}, "no table of edges"),
        ({"GasNodes.csv": NODES, "PowerNodes.csv": NODES, "PowerArcs.csv": LINES}, "the nodes could be"),
        ({"a.csv": LINES, "b.csv": LINES}, "the edges could be"),
        ({"lines.csv": LINES, "lines.tsv": LINES}, "the edges could be"),
        ({"lines.txt": "graph [ ]"}, "not a table"),
        (
            {"buses.csv": "id\n7\n007\n", "lines.csv": LINES, "links.csv": "u,v\n7,\n"},
            r'links\.csv, line 2.*\n.*lines\.csv, line 3: no node "NA"',
        ),
    ],
)
def test_a_doubtful_folder_is_refused(folder, files, message):
    with pytest.raises(InputError, match=message):
        read_source(folder(files))


@pytest.mark.parametrize("names", [("Lines", "Buses"), ("Sheet1", "Sheet2")])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_workbook_holds_edges_and_nodes(save, names, pack):
    sheets = {"About": [["Made in 2024"]], "Empty": [], "edges": [["u", "v"], [1, 2]]}
    book = workbook(sheets | dict(zip(names, [LINE_ROWS, NODE_ROWS], strict=True)), hidden=["edges"])
    assert read_network(save(pack(book), "book")) == EXPECTED


def test_a_sheet_is_named_where_there_is_doubt(save):
    path = save(workbook({"Old": [["u", "v"], [1, 2]], "New": LINE_ROWS, "Sites": NODE_ROWS}), "b.xlsx")
    with pytest.raises(InputError, match=r'"Old", "New"\. .*#SHEET'):
        read_source(path)
    with pytest.raises(InputError, match='Did you mean "New"'):
        read_source("b.xlsx#Neww")
    assert is_source("b.xlsx#new")
    assert read_network("b.xlsx#new", nodes=path) == EXPECTED


def test_links_come_from_the_sheet_that_has_them(save):
    path = save(workbook({"Lines": LINE_ROWS, "Plan": [["Cyber", "Physical"], [7, "007"]]}), "b.xlsx")
    assert read_plan(EXPECTED, EXPECTED, path).links.tolist() == [[1, 0]]


def test_text_under_the_name_of_a_workbook_is_read(save):
    assert read_network(save(LINES, "b.xlsx"), nodes=save(NODES, "n.xlsx")) == EXPECTED


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([], "is empty"),
        ([[], ["from", "to"], [], [1, None]], r'b\.xlsx#A, row 4: column "to" is empty'),
        ('<row><c r="A1"><v>1</v></c><c r="XFD1048576"><v>1</v></c></row>', "limit of 100,000,000 cells"),
        ('<row r="1"><c><v>1</v></c></row><row r="999999999">' + "<c><v>1</v></c>" * 999 + "</row>", "cells"),
        ("<row>", "damaged"),
        (" " * 50_000, "unpacks to more than"),
    ],
    ids=range(6),
)
def test_a_faulty_workbook_is_refused(save, monkeypatch, rows, message):
    monkeypatch.setattr(unpacking, "MAX_BYTES", 40_000)
    with pytest.raises(InputError, match=message):
        read_source(save(workbook({"A": rows}), "b.xlsx"))


BUSES = {"bus.csv": "Bus ID,kW Load\n1,0\n2,70000\n3,500\n", "branch.csv": "From Bus,To Bus\n1,2\n2,3\n"}


@pytest.mark.parametrize(
    ("generators", "expected", "warning"),
    [
        ("GEN UID,Bus ID,MW Gen,PMax MW\na,1,80,100\nb,1,40,60\nc,3,0,5\n", [160, 0, 5], ""),
        ("GEN UID\tBus ID\tPMax MW\na\t1.0\t100\nb\t3.0\t5\n", [100, 0, 5], ""),
        ("GEN UID, Bus ID, PMax MW\na, 1, 100\nb, 3, 5\n", [100, 0, 5], ""),
        ("GEN_BUS,GEN_STATUS,PMAX\n1,1,100\n1,0,60\n", [100, 0, 0], ""),
        ("name,node,Capacity (kW)\na,2,500\nb,9,700\n", [0, 0.5, 0], 'there is no bus "9"'),
        ("bus,pmax\n1,100\n2,much\n", [0, 0, 0], "gen.csv, line 3"),
    ],
)
def test_generators_are_summed_by_bus(folder, generators, expected, warning):
    reading = read_source(folder(BUSES | {"gen.csv": generators}))
    quantities = reading.network.quantities
    assert (quantities.load.tolist(), quantities.generation.tolist()) == ([0, 70, 0.5], expected)
    assert warning in reading.warnings[0] if warning else not reading.warnings


def test_two_tables_of_generators_are_not_added_up(folder):
    reading = read_source(folder(BUSES | dict.fromkeys(["gen.csv", "gen_2030.csv"], "bus,pmax\n1,9\n")))
    assert not reading.network.quantities.generation.any()
    assert "Keep one table of generators" in reading.warnings[0]
