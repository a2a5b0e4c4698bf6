import math

import pytest
from examples import six_node

from designer import InputError
from designer.sources.buildable import read_candidates, read_ports

CYBER, PHYSICAL = six_node().cyber, six_node().physical


@pytest.fixture
def file(tmp_path):
    def write(text):
        (path := tmp_path / "table.csv").write_text(text)
        return path

    return write


def test_candidates_are_sorted_and_the_lowest_quote_holds(file, caplog):
    found = read_candidates(
        CYBER, PHYSICAL, file("Physical;Cyber;Price;Firm\nw1;v3;7,5;a\nw2;v1;9;b\nw1;v3;8;c\n")
    )
    assert (found.links.tolist(), found.costs.tolist()) == ([[0, 1], [2, 0]], [9, 7.5])
    assert "Merged 1 repeated candidate in" in caplog.text


def test_a_column_that_may_be_the_cost_is_named(file, caplog):
    assert read_candidates(CYBER, PHYSICAL, file("cyber,physical,euros\nv1,w1,5\n")).costs is None
    assert 'Left out the columns "euros"' in caplog.text


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("v1,w11,5", 'line 3: no node "w11" in network "w". Did you mean "w1"'),
        ("w1,v1,5", "Are the columns swapped"),
        ("v1,,5", "needs both a cyber and a physical node"),
        ("v1,w1,", 'the cost "" must be a number, 0 or more'),
        ("v1,w1,-2", "must be a number"),
        ("v1,w1,inf", "must be a number"),
        ("v1,w1,5%", "must be a number"),
        ('v1,w1,"1,200"', "can be read in two ways"),
    ],
)
def test_bad_candidates(file, row, message):
    with pytest.raises(InputError, match=message):
        read_candidates(CYBER, PHYSICAL, file(f"cyber,physical,cost\nv2,w2,1\n{row}\n"))


def test_ports_are_one_column_of_a_node_table(file):
    table = file("id,lon,lat,ports\nv2,1,1,4\nv1,1,2,0\nv3,2,2,\n")
    assert read_ports(CYBER, "cyber", table).tolist() == [0, 4, *[math.inf] * 4]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,sockets\nv1,2\n", "the header must have id,ports"),
        ("id,ports\nv1,2.5\n", 'line 2: the number of ports "2.5" must be whole'),
        ("id,ports\nv1,2\nv1,3\n", 'line 3: node "v1" has another number of ports above'),
        ("id,ports\nw1,2\n", 'no node "w1" in network "v"'),
        ("id,ports\n,2\n", "line 2: the row has no id"),
        ("id,ports\n", "gives the ports of no node"),
    ],
)
def test_bad_ports(file, text, message):
    with pytest.raises(InputError, match=message):
        read_ports(CYBER, "cyber", file(text))
