"""Loads, generation, control centres and batteries from node tables, graph files and maps."""

import json

import pytest
from sources.writers import collection, feature, written

from designer import InputError, Network, Quantities
from designer.export.formats import export
from designer.sources import read_network, read_source

INF = float("inf")


def read(save, header, *rows, **options):
    nodes = "".join(f"{node};{row}\n" for node, row in zip("abc", rows, strict=True))
    return read_source(save("from,to\na,b\nb,c\n"), nodes=save(f"id;{header}\n{nodes}", "n.csv"), **options)


@pytest.mark.parametrize(
    ("header", "cells", "kind", "expected"),
    [
        ("load", ["1.5", "", "-2"], "load", [1.5, 0, -2]),
        ("Demand (kW)", ["1500", "-", "2 MW"], "load", [1.5, 0, 2]),
        ("load_mw", ["1,5", "1,250", "0"], "load", [1.5, 1.25, 0]),
        ("Generation [GW]", ["1.200", "inf", "0"], "generation", [1200, INF, 0]),
        ("battery_hours", ["8", "", "0,5"], "battery_hours", [8, 0, 0.5]),
        ("Battery (h)", ["8 h", "30 min", "3 days"], "battery_hours", [8, 0.5, 72]),
        ("backup hours", ["8 hrs", "-", "0"], "battery_hours", [8, 0, 0]),
        ("Backup time [min]", ["90", "2h", ""], "battery_hours", [1.5, 2, 0]),
        ("battery_ho", ["8", "", "1"], "battery_hours", [8, 0, 1]),
        ("battery;Battery (MWh);battery_MW;Battery Ah", ["1;2;3;4"] * 3, "battery_hours", [0, 0, 0]),
        ("Control Center", ["yes", "", "X"], "centres", [0, 2]),
        ("centre", ["False", "1.0", "0"], "centres", [1]),
    ],
)
def test_headings_units_and_cells(save, header, cells, kind, expected):
    reading = read(save, header, *cells)
    assert (getattr(reading.network.quantities, kind).tolist(), reading.warnings) == (expected, ())


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [
        ("load", ["1", "high", "2"], 'line 3: "high" is no load'),
        ("load", ["1", "inf", "2"], "is no load"),
        ("load", ["1", "2", "1,200"], 'line 4: "1,200" may be thousands'),
        ("load", ["1,5", "2", "1.200"], "may be thousands"),
        ("load", ["850", "1.234", "1.200"], 'line 4: "1.200" may be thousands'),
        ("Load (%)", ["50", "30", "20"], "a percentage is no load"),
        ("load;Load", ["1;2", "1;2", "1;2"], "two columns"),
        ("generation", ["1", "-5", "2"], "0 or more"),
        ("battery_hours", ["8", "-1", "2"], 'line 3: "-1" is no battery time. Write 0 or more.'),
        *(
            ("battery_hours", ["8", "2", cell], f'line 4: "{cell}" is no battery time')
            for cell in ("inf", "long", "8 kWh", "5 MW", "8:30")
        ),
        ("centre", ["Bonn", "", ""], "neither true nor false"),
        ("flow_units", ["[[0,1]]", "", ""], "not as an export"),
        ("flow_branches", ['[[0,"z",1,1,0]]', "", ""], "not as an export"),
        ("flow_branches", ['[[0,"c",1,1,0]]', "", ""], "along an edge"),
    ],
)
def test_a_bad_column_is_left_out_whole_and_the_graph_loads(save, header, cells, cause):
    reading = read(save, header, *cells)
    assert reading.network == Network("abc", [(0, 1), (1, 2)])
    assert [cause in warning for warning in reading.warnings] == [True]


def test_a_load_that_is_not_known_is_named(save):
    reading = read(save, "load", "1", "N/A", "")
    assert reading.network.quantities.load.tolist() == [1, 0, 0]
    assert reading.warnings == ('The load of "b" is unknown in "load", so the total is short.',)


@pytest.mark.parametrize(
    ("cells", "warnings"),
    [(["70;", "-45;", "-24;"], 1), (["70;", "-45;", "-25;9"], 0), (["70;", "-5;", "0;"], 0)],
)
def test_loads_that_cancel_with_no_generation_may_have_the_wrong_sign(save, cells, warnings):
    assert ["sign" in each for each in read(save, "demand;generation", *cells).warnings] == [True] * warnings


def test_a_battery_time_that_is_not_known_is_named(save):
    reading = read(save, "battery_hours", "8", "N/A", "")
    assert reading.network.quantities.summary() == {"batteries": 1}
    assert reading.warnings == ('Took no battery for "b", whose time in "battery_hours" is unknown.',)
    assert 'Battery times come from "battery_hours", taken as hours.' in reading.notes


@pytest.mark.parametrize(("heading", "hours"), [("Akku", 90), ("Akku (min)", 1.5)])
def test_a_role_names_the_battery_times(save, heading, hours):
    reading = read(save, heading, "90", "", "0", node_columns=[f"battery_hours={heading}"])
    assert reading.network.quantities.battery_hours.tolist() == [hours, 0, 0]


@pytest.mark.parametrize(("heading", "hours", "warnings"), [("Battery (h)", 0, 1), ("battery_hours", 4, 0)])
def test_a_power_case_takes_battery_times_only_under_our_own_heading(save, heading, hours, warnings):
    case = save(written("matpower", 3, [(1, 2), (2, 3)]), "case.m")
    reading = read_source(case, nodes=save(f"bus,{heading}\n2,4\n"))
    assert reading.network.quantities.battery_hours.tolist() == [0, hours, 0]
    assert sum("battery_hours" in warning for warning in reading.warnings) == warnings


def test_a_total_is_not_counted_twice(save):
    reading = read_source(save("from,to\na,b\n"), nodes=save("id,load\na,1\nb,2\nTotal,3\n", "n.csv"))
    assert reading.network.quantities.load.tolist() == [0, 0, 0]
    assert any("is the total of the others" in warning for warning in reading.warnings)


def test_roles_name_other_headings_and_keep_their_units(save):
    roles = ["load=Last (kW)", "generation=Einspeisung", "centre=Leitstelle"]
    found = read(
        save, "Last (kW);Einspeisung;Leitstelle;load", "500;0;ja;9", "0;7;;9", ";;nein;9", node_columns=roles
    )
    assert found.network.quantities.summary() == {"load_mw": 0.5, "generation_mw": 7, "centres": 1}


POINTS = [
    feature("Point", [7, 50], id="a", load=4, battery_hours=8),
    feature("Point", [8, 50], id="b", generation=9, centre=True),
]
LINE = [[7, 50], [8, 50]]
GRAPHS = {
    "gml": 'graph [ node [ id 0 load 4 battery_hours 8 ] node [ id 1 generation 9 centre "true" ] '
    "edge [ source 0 target 1 ] ]",
    "graphml": '<graphml><key id="l" for="node" attr.name="load"><default>4</default></key><graph>'
    '<node id="a"><data key="battery_hours">8</data></node>'
    '<node id="b"><data key="l">0</data><data key="generation">9</data>'
    '<data key="centre">true</data></node><edge source="a" target="b"/></graph></graphml>',
    "node-link": json.dumps(
        {
            "nodes": [
                {"id": "a", "load": 4, "battery_hours": 8},
                {"id": "b", "generation": 9, "centre": True},
            ],
            "edges": [["a", "b"]],
        }
    ),
    "map by name": collection(*POINTS, feature("LineString", LINE, source="a", target="b")),
    "map by place": collection(*POINTS, feature("LineString", LINE)),
}


@pytest.mark.parametrize("format", GRAPHS)
def test_graph_files(save, format):
    found = read_network(save(GRAPHS[format], "file")).quantities
    assert (found.load.tolist(), found.generation.tolist(), found.centres.tolist()) == ([4, 0], [0, 9], [1])
    assert found.battery_hours.tolist() == [8, 0]


def test_a_table_gives_them_to_the_lines_of_a_map(save):
    nodes = save("id,lon,lat,load,centre\na,7,50,4,\nb,8,50,,x\n", "n.csv")
    found = read_network(save(collection(feature("LineString", LINE)), "file"), nodes=nodes).quantities
    assert (found.load.tolist(), found.centres.tolist()) == ([4, 0], [1])


def test_a_table_overrides_a_case_where_it_has_cells(save):
    case = save(written("matpower", 3, [(1, 2), (2, 3)]) + b"mpc.gen = [1 5 0 0 0 1 100 1 80 0];", "case.m")
    found = read_source(case, nodes=save("bus,load\n3,1\n2,\n")).network.quantities
    assert (found.load.tolist(), found.generation.tolist(), len(found.units)) == (
        [21.7, 21.7, 1],
        [80, 0, 0],
        1,
    )
    reading = read_source(case, nodes=save("bus,generation\n2,7\n"))
    assert reading.network.quantities.summary() == {"load_mw": 65.1, "generation_mw": 87, "branches": 2}
    assert reading.warnings[0].startswith("Left out the units")


def test_an_edge_deleted_from_an_export_takes_only_the_branches_with_it(tmp_path):
    edges, _ = export(read_network("sample:germany-grid"), tmp_path / "grid.csv")
    edges.write_text(edges.read_text().replace("EHV Bus 1,EHV Bus 3\n", ""))
    assert list(read_network(edges).quantities.summary()) == ["load_mw", "generation_mw", "units"]


def test_the_german_grid_has_simbench_s_totals_and_its_old_fingerprint():
    grid = read_network("sample:germany-grid")
    totals = {"load_mw": 72144.62309, "generation_mw": 104790.006, "units": 570, "branches": 1058}
    assert (grid.quantities.summary(), grid.fingerprint) == (totals, "227fc9995a73f508")


@pytest.mark.parametrize(
    "given",
    [
        {"load": [1]},
        {"load": [1, float("nan")]},
        {"load": ["a", "b"]},
        {"generation": [1, -1]},
        {"battery_hours": [1, -1]},
        {"battery_hours": [1, INF]},
        {"centres": [2]},
        {"centres": ["a"]},
        {"units": [(0.5, 1, 0, 1)]},
        {"units": [(0, 1, 0)]},
        {"units": [(0, 1, 0, 5)], "generation": [4, 0]},
        {"branches": [(0, 0, 1, 1, 0)]},
    ],
)
def test_unsound_quantities_are_refused_in_python(given):
    with pytest.raises(InputError):
        Network("ab", [(0, 1)], quantities=Quantities(**given))


OWN = {"load": 4, "generation": 9, "centre": True}
OWN_POINTS = [feature("Point", place, id=node, **OWN) for node, place in zip("ab", LINE, strict=True)]
OWN_TABLE = "b,4,9,yes\na,4,9,yes\n"
WITH_OWN = {  # The files of a source in which both nodes have all of OWN.
    "graph": {"g.json": json.dumps({"nodes": [{"id": node, **OWN} for node in "ab"], "edges": [["a", "b"]]})},
    "map by name": {"m": collection(*OWN_POINTS, feature("LineString", LINE, source="a", target="b"))},
    "map by place": {"m": collection(*OWN_POINTS, feature("LineString", LINE))},
    "folder": {"edges.csv": "from,to\na,b\n", "nodes.csv": f"id,load,generation,centre\n{OWN_TABLE}"},
    "neo4j-admin": {"r.csv": ":START_ID,:END_ID\na,b\n", "n.csv": f":ID,load,generation,centre\n{OWN_TABLE}"},
    "pypsa": {
        "buses.csv": "name,centre\na,yes\nb,yes\n",
        "lines.csv": "name,bus0,bus1,x\nl,a,b,1\n",
        "loads.csv": "name,bus,p_set\nk,a,4\nl,b,4\n",
        "generators.csv": "name,bus,p_nom\ng,a,9\nh,b,9\n",
    },
}


@pytest.mark.parametrize("kind", WITH_OWN)
@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("id,load,generation,centre\na,0,0,no\nb,,,\n", ([0, 4], [0, 9], [1])),
        ("id,load,generation,centre\na,-,NA,NA\nb,0,0,0\n", ([4, 0], [9, 0], [0])),
        ("id,load,generation,centre\na,0,0,false\nb,0,0,nein\n", ([0, 0], [0, 0], [])),
        ("id,label\na,Bonn\nb,Ulm\n", ([4, 4], [9, 9], [0, 1])),
    ],
)
def test_only_what_a_table_states_overrides_a_source(save, tmp_path, kind, table, expected):
    (tmp_path / "source").mkdir()
    files = [save(content, f"source/{name}") for name, content in WITH_OWN[kind].items()]
    found = read_network("source" if files[1:] else files[0], nodes=save(table, "more.csv")).quantities
    assert (found.load.tolist(), found.generation.tolist(), found.centres.tolist()) == expected


def test_a_stated_zero_overrides_a_case(save):
    case = save(written("matpower", 3, [(1, 2), (2, 3)]) + b"mpc.gen = [1 5 0 0 0 1 100 1 80 0];", "case.m")
    found = read_network(case, nodes=save("bus,load,generation\n1,,0\n2,0,\n")).quantities
    assert (found.load.tolist(), found.generation.tolist()) == ([21.7, 0, 21.7], [0, 0, 0])


def test_a_table_adds_to_a_graphs_own_centres(save):
    graph = save('graph [ node [ id 0 centre "true" ] node [ id 1 ] edge [ source 0 target 1 ] ]', "g.gml")
    found = read_source(graph, nodes=save("id,centre\n1,yes\n", "more.csv"))
    assert found.network.quantities.centres.tolist() == [0, 1]


@pytest.mark.parametrize(("heading", "mw"), [("MW Load", 500), ("kW Demand", 0.5)])
def test_a_heading_may_start_with_its_unit(save, heading, mw):
    nodes = save(f"id,{heading},MVAR Load\na,500,7\nb,0,0\n", "nodes.csv")
    assert read_source(save("u,v\na,b\n"), nodes=nodes).network.quantities.load.tolist() == [mw, 0]
