import re
from itertools import product

import pytest

from designer.errors import InputError
from designer.sources import read_source

BUSES = """1,'O'HARE, A/1 ',220.0,3,{rest}
2 'Two' 220.0 1 / blanks part these fields
3,'',,,
4
5,"Five",20.0,2
6,'Off',20.0,4
7
8
"""
WINDINGS = "0, 0.1, 100.0\n1.0, 0.0\n1.0, 0.0\n"
TRANSFORMERS = f"1,4,0,'1',1,1,1,0,0,2,'T 1',0\n{WINDINGS}3,4,5,'1',1,1,1,0,0,2,'',{{stat}}\n{WINDINGS}0\n"
EDGES = {"1-2", "2-3", "3-4", "3-5", "4-5", "1-7", "7-8"}


def case(version, stat=1, header=None, remarks=True, tail=()):
    ratings = "'A, B'," + "9.0," * 12 if version >= 34 else "9.0," * 3
    branch = f"'1',0.0,0.1,0.0,{ratings}0.0,0.0,0.0,0.0,"
    switch = "'SF6'," if version >= 36 else "0.0," * 12
    sections = [
        ("SYSTEM-WIDE", "GENERAL, THRSHZ=0.0001\n", 34),
        ("BUS", BUSES.format(rest="0.0,0.0,1,1,1.0,0.0,1" if version == 30 else "1,1,1,1.0,0.0"), 30),
        ("LOAD", "2,'1',1\n", 30),
        ("FIXED SHUNT", "2,'1',1\n", 31),
        ("VOLTAGE DROOP CONTROL", "'D',1,0.0\n", 36),
        ("GENERATOR", "1,'1',5.0\n", 30),
        ("SWITCHING DEVICE RATING SET", "'SF6',100.0,100.0\n", 36),
        ("BRANCH", f"@! I,J\n1,-2,{branch}1\n2,3,'1',0.0,0.1\n1,3,{branch}0\n5,6,{branch}1\n", 30),
        ("SYSTEM SWITCHING DEVICE", f"1,2,'1',0.1,{switch}1\n2,8,'1',0.1,{switch}0,1,1,2,'S'\n", 34),
        ("TRANSFORMER", TRANSFORMERS.format(stat=stat), 30),
        ("AREA", "1,1,0.0\n", 30),
        ("TWO-TERMINAL DC", "'On',1\n1,2\n7,2\n'Blocked',0\n2,2\n7,2\n", 30),
        ("VSC DC LINE", "'On',1\n7,1\n8,2\n'Half',1\n1,1\n8,0\n", 30),
        *((name, data, 30) for name, data in tail),
    ]
    (_, first), *others = [(name, data) for name, data, since in sections if version >= since]
    rest = "".join(f"0 / BEGIN {name} DATA\n{data}" if remarks else f"0, 0\n{data}" for name, data in others)
    return f"{header or f'0, 100.0, {version}, , ,'}\n0 is a title\n\n{first}{rest}0\nQ\n"


def edges(reading):
    return {"-".join(reading.network.ids_at(edge)) for edge in reading.network.edges}


@pytest.mark.parametrize("remarks", [True, False])
@pytest.mark.parametrize(
    ("version", "header"), [(36, None), *product(range(30, 36), [None, "0, 100.0 / no version"])]
)
def test_every_version_gives_what_is_in_service(save, version, header, remarks):
    reading = read_source(save(case(version, header=header, remarks=remarks), "case.raw"))
    assert reading.network.ids == tuple("1234578")
    assert reading.network.labels == ("O'HARE, A/1", "Two", "", "", "Five", "", "")
    assert edges(reading) == EDGES


@pytest.mark.parametrize(("stat", "left"), [(0, set()), (2, {"3-5"}), (3, {"3-4"}), (4, {"4-5"})])
def test_a_winding_out_of_service_leaves_the_other_two_joined(save, stat, left):
    assert edges(read_source(save(case(33, stat), "case.raw"))) & {"3-4", "3-5", "4-5"} == left


def test_remarks_override_a_wrong_version(save):
    assert edges(read_source(save(case(33, header="0, 100.0, 35"), "case.raw"))) == EDGES


def test_substations_give_coordinates(save):
    substations = "1,'A',50.7,7.1\n1,'n',2,1\n0\n1,2,'s'\n0\n0\n2,'B',0.0,0.0\n1,'n',3,1\n0\n0\n0\n"
    network = read_source(save(case(35, tail=[("SUBSTATION", substations)]), "case.raw")).network
    assert network.coordinates[network.located].tolist() == [[7.1, 50.7]]
    assert network.located[network.position("2")]


def test_a_whole_case_marked_as_changes_is_read_with_a_warning(save):
    reading = read_source(save(case(33, header="1, 100.0, 33"), "case.raw"))
    assert edges(reading) == EDGES
    assert "IC is 1" in " ".join(reading.warnings)


def small(save, **changes):
    """Read a case of version 35 with four buses, in which some sections may be replaced."""
    sections = {
        "BUS": "1,'A',220,3,1,1,1,1.0,12.5\n2,'B',220,2\n3,'C',220,1\n4,'D',220,1\n",
        "LOAD": "2,'1',1,1,1,10\n2,'2',1,1,1,20\n",
        "GENERATOR": "1,'1',30\n",
        "BRANCH": "1,2,'1',0,0.1\n2,3,'1',0,0.1\n2,3,'2',0,0.1\n",
        "SYSTEM SWITCHING DEVICE": "",
        "TRANSFORMER": f"4,2,0,'T'\n{WINDINGS}",
        "TWO-TERMINAL DC": "",
        "VSC DC": "",
        "SUBSTATION": "",
    } | changes
    text = "".join(f"0 / BEGIN {name} DATA\n{data}" for name, data in sections.items())
    return read_source(save(f"0, 100.0, 35\n\n\n{text}0\nQ\n", "case.raw"))


@pytest.mark.parametrize(
    ("opened", "joined", "loads"),
    [
        (None, {"1-2", "2-3", "2-4"}, {"2": 30}),
        ("1,2", {"1-2", "2-3", "2_node2-3", "2_node2-4"}, {"2": 10, "2_node2": 20}),
        ("1,3", {"2-3", "2-4"}, {"2": 30}),
        ("2,10", {"1-2", "2-3", "2-4"}, {"2": 10}),
    ],
    ids=["none", "the coupler", "a line's breaker", "a load's breaker"],
)
def test_an_open_breaker_splits_its_bus(save, opened, joined, loads):
    nodes = "".join(f"{node},'',2\n" for node in (1, 2, 3, 10))
    switches = "".join(f"{ends},'1','',2,{int(ends != opened)}\n" for ends in ("1,2", "1,3", "2,10"))
    terminals = "2,3,'B',1,'1 '\n2,1,'B',3,'1'\n2,1,'L','1'\n2,2,'B',3,'2'\n2,2,'2',4,'T'\n2,10,'L','2'\n"
    reading = small(save, SUBSTATION=f"1,'S',50.7,7.1\n{nodes}0\n{switches}0\n{terminals}0\n")
    network = reading.network
    assert edges(reading) == joined
    assert {bus: mw for bus, mw in zip(network.ids, network.quantities.load, strict=True) if mw} == loads
    assert set(network.ids_at(network.located.nonzero()[0])) == set(loads)


@pytest.mark.parametrize(("output", "slacks"), [(0, [(0, 12.5)]), (30, [])])
def test_swing_buses_and_machines_at_load_buses(save, output, slacks):
    found = small(save, GENERATOR=f"1,'1',0\n1,'2',{output}\n2,'1',0\n3,'1',60\n").network.quantities
    assert (found.units["node"].tolist(), found.slacks.tolist()) == ([0, 0, 1], slacks)


def test_switches_and_lines_of_zero_impedance_have_no_reactance(save):
    sections = {
        "BRANCH": "1,2,'1',0,0.0001\n2,3,'1',0.1,0.0001\n",
        "SYSTEM SWITCHING DEVICE": "3,4,'1',0.001\n",
    }
    found = small(save, **sections).network.quantities.branches["susceptance"]
    assert found.tolist() == pytest.approx([float("inf"), 1e6, float("inf"), 1000])


@pytest.mark.parametrize(
    ("section", "text", "expected"),
    [  # Each carries 1 kA through 10 ohms.
        ("TWO-TERMINAL DC", "'L',1,10,510,500\n1\n3\n", (0, 2, 510, 500)),
        ("TWO-TERMINAL DC", "'L',1,10,-500,500\n1\n3\n", (0, 2, 510, 500)),
        ("TWO-TERMINAL DC", "'L',1,10,500,500,0,10\n1\n3\n", (0, 2, 500, 490)),
        ("TWO-TERMINAL DC", "'L',2,10,1000,500\n3\n1\n", (2, 0, 510, 500)),
        ("VSC DC", "'L',1,10\n1,1,1,300,1,500,2\n3,2,1,300,1,0,0,1000\n", (0, 2, 313.5, 300)),
        ("VSC DC", "'L',1,10\n1,2,1,-300\n3,1,1,300\n", (2, 0, -290, -300)),
        ("VSC DC", "'L',1,10\n1,2,1,-300\n3,2,1,290\n", (2, 0, -290, -300)),
    ],
)
def test_dc_lines_carry_their_set_points(save, section, text, expected):
    (found,) = small(save, **{section: text}).network.quantities.dc_lines.tolist()
    assert found == pytest.approx(expected)


def test_equipment_that_makes_no_edge_is_pointed_out(save):
    tail = [("MULTI-TERMINAL DC", "'M',1,1,1,1\n1\n0\n1\n"), ("FACTS DEVICE", "'S',1,2,1\n'Shunt',1,0,1\n")]
    warnings = read_source(save(case(33, tail=tail), "case.raw")).warnings
    assert re.findall(r"is a (\S+)", " ".join(warnings)) == ["multi-terminal", "series"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (case(33, header="0, 100.0, 37"), "version 37"),
        (case(33, header="0, 100.0 / PSS/E-26.2"), "version 26"),
        (case(33, header="1, 100.0, 33").replace("1,-2", "1,-9"), "only adds"),
        (case(33, header="1, 100.0, 33").replace("220.0,3", "220.0,2"), "only adds"),
        (case(33, header="1, 100.0, 33").replace("2,'1',1", "9,'1',1"), "only adds"),
        (case(33).replace("1,-2", "1,-9"), 'line 20: no node "9"'),
        (case(33).replace("1,-2", "1,'Two 220'"), "line 20: J must be a number"),
        (case(33, stat=7), "STAT must be a whole number up to 4"),
        (case(33).partition("1,1,0.0\n")[0], "ends in the area data"),
        (
            case(30, header="0, 100.0, 33", remarks=False).replace("0, 0\n1,4", "0 / END OF BRANCH\n1,4"),
            "header",
        ),
    ],
)
def test_a_faulty_case_is_refused_with_its_place(save, content, message):
    with pytest.raises(InputError, match=message):
        read_source(save(content, "case.raw"))
