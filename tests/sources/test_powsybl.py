"""CGMES, UCTE and XIIDM, on the networks that pypowsybl can make, and against its own components."""

import re
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pypowsybl
import pytest
from sources.writers import zipped

from designer.errors import InputError
from designer.power.grid import balanced
from designer.sources import read_source

SELF_CONTAINED = [
    ("ieee14", 20),
    ("ieee118", 179),
    ("four_substations_node_breaker_network", 5),
]  # No boundary set.
UCTE = """##C 2007.05.01
##N
##ZBE
BBE1AA1               0 2 400.00 2500.00 0.00000 -1500.0 0.00000 9000.00 -9000.0 9000.00 -9000.0
BBE2AA1               0 2 400.00 1000.00 0.00000 -3000.0 0.00000 9000.00 -9000.0 9000.00 -9000.0
BBE3AA1               0 2 400.00 1500.00 0.00000 -2500.0 0.00000 9000.00 -9000.0 9000.00 -9000.0
##L
BBE1AA1  BBE2AA1  1 0 0.0000 10.000 0.000000   5000
BBE2AA1  BBE3AA1  1 0 0.0000 10.000 0.000000   5000
BBE1AA1  BBE3AA1  1 8 0.0000 10.000 0.000000   5000
"""


def made(name):
    return getattr(pypowsybl.network, f"create_{name}")()


def profiles(network, version="16"):
    options = {"iidm.export.cgmes.cim-version": version}
    with zipfile.ZipFile(network.save_to_binary_buffer("CGMES", options)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def counts(reading):
    return len(reading.network), len(reading.network.edges), reading.network.summary()["components"]


@pytest.mark.parametrize(
    ("format", "name", "edges"),
    [
        *((format, *row) for format in ("xiidm", "cgmes") for row in SELF_CONTAINED),
        ("xiidm", "eurostag_tutorial_example1_with_tie_lines_and_areas", 3),
        ("xiidm", "micro_grid_be_network", 7),
    ],
)
def test_buses_and_what_joins_them(save, format, name, edges):
    network = made(name)
    reading = read_source(
        save(network.save_to_string() if format == "xiidm" else zipped(profiles(network)), "grid")
    )
    buses = network.get_buses()
    assert (reading.format, counts(reading)) == (
        format,
        (len(buses), edges, buses["connected_component"].nunique()),
    )


def test_profiles_may_be_loose_or_zipped_one_by_one(save):
    files = profiles(made("ieee14"))
    assert counts(
        read_source(save(zipped({f"{n}.zip": zipped({n: data}) for n, data in files.items()}), "a.zip"))
    ) == (14, 20, 1)
    Path("grid").mkdir()
    for name, data in files.items():
        save(data, f"grid/{name}")
    assert counts(read_source("grid")) == (14, 20, 1)


def test_open_ends_cut_and_substations_place(save):
    network = made("eurostag_tutorial_example1_network")
    network.update_lines(
        id=["NHV1_NHV2_1", "NHV1_NHV2_2"], connected1=[False, True], connected2=[True, False]
    )
    network.create_extensions(
        "substationPosition",
        pd.DataFrame({"longitude": [7.1], "latitude": [50.7]}, pd.Index(["P1"], name="id")),
    )
    reading = read_source(save(network.save_to_string(), "grid"))
    assert (counts(reading), reading.network.labels) == ((4, 2, 2), ("NGEN", "NHV1", "NHV2", "NLOAD"))
    assert reading.network.coordinates[reading.network.located].tolist() == [[7.1, 50.7]] * 2


@pytest.mark.parametrize("version", ["16", "100"])
def test_the_geographical_profile_places_substations_and_keeps_the_state(save, version):
    grid = made("ieee9")
    grid.update_lines(id="L7-8-0", connected1=False, connected2=False)
    files = profiles(grid, version)
    equipment = next(text for name, text in files.items() if "EQ" in name).decode()
    station = re.search(r'<cim:Substation rdf:ID="(.*?)"', equipment)[1]
    files["grid_GL.xml"] = f"""{equipment[: equipment.index("<md:FullModel")]}
      <cim:CoordinateSystem rdf:ID="_s"><cim:IdentifiedObject.name>WGS84</cim:IdentifiedObject.name>
        <cim:CoordinateSystem.crsUrn>urn:ogc:def:crs:EPSG::4326</cim:CoordinateSystem.crsUrn>
      </cim:CoordinateSystem>
      <cim:Location rdf:ID="_l"><cim:Location.CoordinateSystem rdf:resource="#_s"/>
        <cim:Location.PowerSystemResources rdf:resource="#{station}"/></cim:Location>
      <cim:PositionPoint rdf:ID="_p"><cim:PositionPoint.Location rdf:resource="#_l"/>
        <cim:PositionPoint.xPosition>7.1</cim:PositionPoint.xPosition>
        <cim:PositionPoint.yPosition>50.7</cim:PositionPoint.yPosition></cim:PositionPoint></rdf:RDF>"""
    network = read_source(save(zipped(files), "grid.zip")).network
    assert np.unique(network.coordinates[network.located], axis=0).tolist() == [[7.1, 50.7]]
    assert (len(network.edges), network.quantities.load.sum()) == (8, 315)


@pytest.mark.parametrize("link", ["VoltageLevel.BaseVoltage", "Terminal.TopologicalNode"])
def test_cgmes_without_its_boundary_set_is_refused(save, link):
    pattern = f'({link} rdf:resource=")[^"]*'.encode()
    files = {
        name: re.sub(pattern, rb"\1#_X", data, count=1) for name, data in profiles(made("ieee9")).items()
    }
    with pytest.raises(InputError, match=r'defines: "X". Put its boundary set'):
        read_source(save(zipped(files), "grid.zip"))


def solve(network):
    """Run PowSyBl's DC flow, and make its outputs the set points, so that the dispatch is balanced."""
    mode = pypowsybl.loadflow.ComponentMode.ALL_CONNECTED
    options = {"slackBusPMaxMismatch": "1e-6"}
    pypowsybl.loadflow.run_dc(
        network, pypowsybl.loadflow.Parameters(component_mode=mode, provider_parameters=options)
    )
    network.update_generators(-network.get_generators()[["p"]].rename(columns={"p": "target_p"}))


def assert_same_flows(ours, theirs):
    branches, flows = ours.quantities.branches, balanced(ours).flows()
    found = {
        (ours.ids[each["from"]], ours.ids[each["to"]], round(mw, 2))
        for each, mw in zip(branches, flows, strict=True)
    }
    for table in (theirs.get_lines(), theirs.get_2_windings_transformers()):
        assert {(row.bus1_id, row.bus2_id, round(row.p1, 2)) for row in table.itertuples()} <= found


@pytest.mark.parametrize("format", ["xiidm", "cgmes"])
def test_flows_with_a_phase_shifter_and_hvdc_lines_both_ways(save, format):
    grid = made("four_substations_node_breaker_network")
    grid.update_hvdc_lines(id="HVDC1", converters_mode="SIDE_1_INVERTER_SIDE_2_RECTIFIER", r=30)
    solve(grid)
    content = grid.save_to_string() if format == "xiidm" else zipped(profiles(grid))
    assert_same_flows(read_source(save(content, "grid")).network, grid)


def test_flows_with_three_windings_tie_lines_and_boundary_lines(save):
    grid = made("micro_grid_be_network")
    grid.merge([made("micro_grid_nl_network")])
    grid.update_boundary_lines(id=grid.get_boundary_lines().index[0], connected=False)
    shunts = grid.get_shunt_compensators().index
    grid.update_shunt_compensators(id=shunts, connected=[False] * len(shunts))  # Its DC flow ignores them.
    solve(grid)
    assert_same_flows(read_source(save(grid.save_to_string(), "grid")).network, grid)


def test_ratings_batteries_and_shunts(save):
    grid = made("eurostag_tutorial_example1_with_power_limits_network")
    at = {"voltage_level_id": "VLLOAD", "bus_id": "NLOAD"}
    for name, output in (("charging", -30), ("discharging", 20)):
        grid.create_batteries(id=name, min_p=-50, max_p=50, target_p=output, target_q=0, **at)
    grid.create_shunt_compensators(
        pd.DataFrame([{"id": "S", "model_type": "LINEAR", "section_count": 2, **at}]).set_index("id"),
        pd.DataFrame(
            [{"id": "S", "g_per_section": 1e-4, "b_per_section": 0.0, "max_section_count": 3}]
        ).set_index("id"),
    )
    limit = {"element_id": "NGEN_NHV1", "name": "permanent_limit", "acceptable_duration": -1}
    grid.create_loading_limits(side="ONE", type="CURRENT", value=10_000, **limit)
    grid.create_loading_limits(side="TWO", type="APPARENT_POWER", value=700, **limit)
    found = read_source(save(grid.save_to_string(), "grid")).network.quantities
    assert (found.load.sum(), found.shunt.sum()) == pytest.approx((630, 2e-4 * 150**2))
    assert found.units[-1].tolist() == (3, 20, 0, 20)
    assert found.branches["rating"][[0, 2, 3]] == pytest.approx([500, 24 * 10 * 3**0.5, np.inf])


@pytest.mark.parametrize(("output", "slacks"), [(0, [(0, 0)]), (600, [])])
def test_a_reference_unit_with_no_output_is_the_slack(save, output, slacks):
    grid = made("eurostag_tutorial_example1_network")
    grid.update_generators(id=["GEN", "GEN2"], target_p=[0, output])
    grid.create_extensions("referencePriorities", id="GEN", priority=1)
    assert read_source(save(grid.save_to_string(), "grid")).network.quantities.slacks.tolist() == slacks


def test_ucte_signs_blank_limits_slack_and_boundary(save):
    text = """##C 2007.05.01
##N
##ZFR
FAAAAA11              0 3 400.00    0.00    0.00    0.00    0.00
FAAAAA12              0 0 400.00    0.00    0.00  -40.00    0.00  -10.00 -300.00
FBBBBB11              0 0 400.00   80.00    0.00  -20.00    0.00
##ZXX
XAAAAA11              0 0          30.00    0.00   -5.00    0.00
##L
FAAAAA12 FBBBBB11 1 0  0.500  9.000   0.0000   1200
FAAAAA11 FBBBBB11 1 0  0.500 19.000   0.0000   1200
FBBBBB11 XAAAAA11 1 0  0.500  9.000   0.0000   1200
##T
FAAAAA11 FAAAAA12 1 0 400.0 400.0 1000. 0.0000 10.000 0.000000 0.0000   5000
##R
FAAAAA11 FAAAAA12 1                    -0.68 90.00 16   5       SYMM
"""
    network, theirs = (
        read_source(save(text, "grid.uct")).network,
        pypowsybl.network.load_from_string("a.uct", text),
    )
    assert network.quantities.load.tolist() == [0, 0, 110]
    assert network.quantities.units.tolist()[1:] == [(1, 40, 10, 300), (2, 20, 0, 20), (2, 5, 0, 5)]
    pypowsybl.loadflow.run_dc(theirs, pypowsybl.loadflow.Parameters(distributed_slack=False))
    assert_same_flows(network, theirs)


def test_ucte(save):
    rewritten = pypowsybl.network.load_from_string("a.uct", UCTE).save_to_string("UCTE")
    for content in (UCTE, UCTE.replace("\n", "\r\n"), rewritten):
        reading = read_source(save(content, "grid"))
        assert (reading.format, counts(reading)) == ("ucte", (3, 2, 1))
        assert reading.network.labels == ("BBE1AA1", "BBE2AA1", "BBE3AA1")


def test_a_detailed_dc_grid_is_named(save):
    reading = read_source(save(made("dc_detailed_vsc_symmetrical_monopole_network").save_to_string(), "grid"))
    assert '"dc line", "voltage source converter"' in reading.warnings[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:2000], "cut short"),
        (lambda text: text.replace("?>", '?><!DOCTYPE a SYSTEM "other.dtd">', 1), "DOCTYPE"),
        (lambda text: text.replace("</iidm:network>", "<a>" * 200), "nested deeper"),
        (lambda text: text.replace('bus1="B1"', 'bus1="B99"'), "pypowsybl cannot read it"),
    ],
)
def test_a_faulty_file_is_refused(save, change, message):
    with pytest.raises(InputError, match=message):
        read_source(save(change(made("ieee14").save_to_string()), "grid"))


def test_the_extra_is_named_if_it_is_missing(save, monkeypatch):
    monkeypatch.setitem(sys.modules, "pypowsybl", None)
    with pytest.raises(InputError, match=r"\[powsybl\]"):
        read_source(save(UCTE))
