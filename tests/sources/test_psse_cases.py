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


def test_equipment_that_makes_no_edge_is_pointed_out(save):
    tail = [("MULTI-TERMINAL DC", "'M',1,1,1,1\n1\n0\n1\n"), ("FACTS DEVICE", "'S',1,2,1\n'Shunt',1,0,1\n")]
    warnings = read_source(save(case(33, tail=tail), "case.raw")).warnings
    assert re.findall(r"is a (\S+)", " ".join(warnings)) == ["multi-terminal", "series"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (case(33, header="0, 100.0, 37"), "version 37"),
        (case(33, header="0, 100.0 / PSS/E-26.2"), "version 26"),
        (case(33, header="1, 100.0, 33"), "only adds"),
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
