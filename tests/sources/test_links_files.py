import pandas as pd
import pytest

from designer.errors import InputError
from designer.sources import read_plan
from designer.topology import Direction, Network, Plan

CYBER = Network(["r1", "r2"], [(0, 1)], labels=["", "Ulm"], name="backbone")
GRID = Network(["B17", "7"], [(0, 1)], name="grid")


@pytest.mark.parametrize(
    "content",
    [
        "cyber,physical,direction\nr1,B17,\nr2,7,cyber-supports-physical\n,7,autonomous\n",
        "My plan\nDirection;Physical;Cyber\nBoth;B17;r1\nCyber supports physical;7;r2\nautonomous;7;\n",
        "r1,B17\nr2,7,cyber_supports_physical\n,7,autonomous\n",
    ],
)
def test_links_directions_and_autonomous_nodes_are_read(save, content):
    plan = read_plan(CYBER, GRID, save(content), name="mine")
    directions = [Direction.BOTH, Direction.CYBER_SUPPORTS_PHYSICAL]
    assert plan == Plan(CYBER, GRID, [(0, 0), (1, 1)], directions=directions, autonomous={"physical": [1]})
    assert (plan.name, plan.strategy) == ("mine", "imported")


def test_accents_match_however_they_are_stored(save):
    cities = Network(["Köln"], [])
    assert read_plan(cities, GRID, save("cyber,physical\nKo\u0308ln,7\n")).links.tolist() == [[0, 1]]


def test_repeats_are_merged_with_a_warning(caplog):
    plan = read_plan(CYBER, GRID, pd.DataFrame({"cyber": ["r1", "r1"], "physical": [7.0, 7.0]}))
    assert plan.links.tolist() == [[0, 1]]
    assert caplog.messages == ["Merged 1 repeated link in the links table."]


def test_a_misnamed_direction_column_is_not_ignored_silently(save, caplog):
    read_plan(CYBER, GRID, save("cyber,physical,way\nr1,7,cyber-supports-physical\n"))
    assert '"way"' in caplog.text


def test_bad_rows_are_reported_together(save):
    content = "cyber,physical,direction\nr1,B71,both\nr1,7,bth\nr1,,\nr1,7,autonomous\n7,7,\nUlm,7\n"
    with pytest.raises(InputError) as error:
        read_plan(CYBER, GRID, save(content, "links.csv"))
    assert str(error.value).splitlines() == [
        'links.csv, line 3: no direction "bth". Did you mean "both"?',
        "links.csv, line 4: a link needs both a cyber and a physical node.",
        "links.csv, line 5: an autonomous row names one node. Empty the other cell.",
        'links.csv, line 6: no node "7" in network "backbone". The other layer has it. '
        "Are the columns swapped?",
        'links.csv, line 2: no node "B71" in network "grid". Did you mean "B17"?',
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("source,target\nr1,7\n7,r2\n", r"`columns=\['CYBER', 'PHYSICAL'\]`"),
        ("cyber,physical,cyber\nr1,7,r2\n", "repeated"),
        ('<graphml><graph><node id="a"/></graph></graphml>', "not an exported plan"),
        ("graph [ node [ id 1 ] ]", "a table is needed"),
    ],
)
def test_other_files_are_refused(save, content, message):
    with pytest.raises(InputError, match=message):
        read_plan(CYBER, GRID, save(content))


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("router,substation\nr1,B17\nr2,7\n", {}),
        ("no,bus,site\n1,B17,r1\n2,7,Ulm\n", {}),
        ("B17,r1\n7,r2\n", {}),
        ("a,b,c\nr1,r2,B17\nr2,r1,7\n", {"columns": ["a", "c"]}),
        ("a,b,c\nr1,r2,B17\nr2,r1,7\n", {"columns": ["1", "3"]}),
        ("cyber,physical,direction\nr1,B17,Two way\nr2,7,bidirectional\n", {}),
    ],
)
def test_other_headings_and_unique_labels_will_do(save, content, options):
    assert read_plan(CYBER, GRID, save(content), **options) == Plan(CYBER, GRID, [(0, 0), (1, 1)])


def test_a_repeated_label_and_a_number_with_a_point_are_explained(save):
    twins = Network(["1", "2"], [], labels=["Ulm", "Ulm"])
    with pytest.raises(InputError, match=r'label of "1", "2"; write an id\.\n.*"7.0".*Did you mean "7"'):
        read_plan(twins, GRID, save("cyber,physical\nUlm,7\n1,7.0\n"))


@pytest.mark.parametrize("content", ["cyber,physical,dir\nr1,7,->\n", "physical,cyber,dir\n7,r1,<-\n"])
def test_an_arrow_points_from_the_supporter(save, caplog, content):
    assert read_plan(CYBER, GRID, save(content)).directions.tolist() == [Direction.CYBER_SUPPORTS_PHYSICAL]
    assert "1 arrow" in caplog.text


def test_a_link_that_is_not_in_service_is_pointed_out(save, caplog):
    read_plan(CYBER, GRID, save("cyber,physical,direction,status\nr1,7,,1\nr2,7,,0\n"))
    assert 'Kept 1 row of edges.csv that "status" marks' in caplog.text


@pytest.mark.parametrize(
    ("header", "columns"),
    [("Dependee Node,Depender Node,Dependee Network,Depender Network", None), ("a,b,c,d", list("abcd"))],
)
def test_a_table_of_dependencies_gives_one_way_links(save, caplog, header, columns):
    path = save(f"{header}\nB17,r1,Power,Telecom\nr2,7,Telecom,Power\n7,w1,Power,Water\n")
    with pytest.raises(InputError, match=r'"Power", "Telecom", "Water" .* `layers='):
        read_plan(CYBER, GRID, path, columns=columns)
    plan = read_plan(CYBER, GRID, path, columns=columns, layers=["telecom", "power"])
    directions = [Direction.PHYSICAL_SUPPORTS_CYBER, Direction.CYBER_SUPPORTS_PHYSICAL]
    assert plan == Plan(CYBER, GRID, [(0, 0), (1, 1)], directions=directions)
    assert "Skipped 1 row" in caplog.text
