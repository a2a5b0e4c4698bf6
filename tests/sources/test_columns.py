"""The headings, units and numbers that scenarios, hazards, candidates, ports and links share."""

import pandas as pd
import pytest
import xlsxwriter

from designer import Attack, InputError, Network, Plan, compare, read_plan, run_cascade
from designer.cascade import model_spec
from designer.jobs.inputs import Threats
from designer.sources import outages
from designer.sources.buildable import read_candidates, read_ports

CYBER = Network(["r1", "r2", "7"], [(0, 1), (1, 2)], labels=["Ulm", "Twin", "Twin"])
GRID = Network(["B1", "B2", "7"], [(0, 1), (1, 2)])
PLAN = Plan(CYBER, GRID, [(0, 0), (1, 1), (2, 2)])


def attacked(attack):
    cascade = run_cascade(PLAN, attack=attack)
    return [
        *cascade.attacked["cyber"],
        "|",
        *cascade.attacked["physical"],
        *(part.id for part in cascade.cut),
    ]


@pytest.mark.parametrize(
    "key", ["id", "GUID", "name", "Router", "Router ID", "cyber", "node (id)", "mRID", "Kürzel"]
)
def test_every_table_takes_the_same_keys(save, key):
    assert read_ports(CYBER, "cyber", save(f"{key},ports\nr2,3\n"))[1] == 3
    assert read_candidates(CYBER, GRID, save(f"Bus,{key}\nB1,r2\n")).links.tolist() == [[1, 0]]
    assert read_plan(CYBER, GRID, save(f"Bus,{key}\nB1,r2\n")).links.tolist() == [[1, 0]]
    assert attacked(Attack.read("hazard", save(f"{key},failure_probability\nr2,1\n"))) == ["r2", "|"]
    assert attacked(Attack.read("scenarios", save(f"event,{key}\na,r2\n"))) == ["r2", "|"]


def test_of_several_keys_the_one_with_the_ids_is_taken(save):
    assert read_ports(CYBER, "cyber", save("id,Site,Router,Ports\n1,Bonn,r2,3\n"))[1] == 3


def test_unknown_ids_under_a_known_heading_are_faults_though_another_column_has_ids(save):
    with pytest.raises(InputError, match='line 2: no node "r9"'):
        read_ports(CYBER, "cyber", save("Router,rack,Ports\nr9,7,2\n"))


def test_headings_tell_the_layers_where_the_ids_cannot(save):
    pair = Network(["1", "2"], [])
    table = save("Substation,Router\n1,2\n")
    assert read_plan(pair, pair, table).links.tolist() == [[1, 0]]
    assert read_candidates(pair, pair, table).links.tolist() == [[1, 0]]


@pytest.mark.parametrize(
    "heading", ["Cost (EUR)", "cost_eur", "Price in €", "Cost [km]", "COST\uff08k€\uff09"]
)
@pytest.mark.parametrize("separator", [", ", ";", "\t"])
def test_a_cost_may_have_a_unit(save, heading, separator):
    text = f"Router|Substation|{heading}\nr1|B1|5\n".replace("|", separator)
    assert read_candidates(CYBER, GRID, save(text)).costs.tolist() == [5]


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [
        ("probability (%)", "0.5", 0.005),
        ("Failure probability in %", "0,5", 0.005),
        ("prob_pct", "12.500", 0.125),
        ("% probability", "50", 0.5),
        ("probability [%]", "5 %", 0.05),
        ("probability", "0,5%", 0.005),
        ("probability [-]", "1,000", 1),
    ],
)
def test_percentages(save, heading, cell, expected):
    (row,) = Attack.read("hazard", save(f"id;{heading}\nr1;{cell}\n")).outages.rows
    assert row.probability == expected


@pytest.mark.parametrize(
    ("separator", "cells", "expected"),
    [
        (";", ("120.000", "950"), "120000 or 120\\."),
        (";", ("120.000", "85.000"), "120000 or 120\\."),
        ("\t", ("1.234", "950"), "1234 or 1.2340"),
        (";", ("1.200", "0,5"), "1200 or 1.2"),
        (";", ("1,200", "0.5"), "1200 or 1.2"),
        (",", ("120.000", "950"), "120000 or 120\\."),
        (";", ("1.200.000", "5"), "no thousands separator"),
        (";", ("1,200", "0,5"), [1.2, 0.5]),
        (";", ("1.200", "0.5"), [1.2, 0.5]),
        (",", ("120.000", "85.000"), [120, 85]),
        (",", ("1.234", "950"), [1.234, 950]),
    ],
)
def test_thousands_or_a_decimal(save, separator, cells, expected):
    table = save("cyber|physical|cost\nr1|B1|{}\nr2|B1|{}\n".format(*cells).replace("|", separator))
    if isinstance(expected, str):
        with pytest.raises(InputError, match=f"line 2: .*{expected}"):
            read_candidates(CYBER, GRID, table)
    else:
        assert read_candidates(CYBER, GRID, table).costs.tolist() == expected


def test_the_numbers_of_a_dataframe_have_one_reading():
    frame = pd.DataFrame({"cyber": ["r1", "r2"], "physical": "B1", "cost": [1.234, 950]})
    assert read_candidates(CYBER, GRID, frame).costs.tolist() == [1.234, 950]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cyber,physical,Cost (EUR/km)\nr1,B1,5\n", 'line 1: the unit of "Cost \\(EUR/km\\)" does not fit'),
        ("r1,B1,5\nr2,B2,6\n", "the header is missing"),
        ("a,b,cost\n7,7,5\n", "the header must have cyber,physical"),
    ],
)
def test_doubtful_headers_are_refused(save, text, message):
    with pytest.raises(InputError, match=message):
        read_candidates(CYBER, GRID, save(text))


@pytest.mark.parametrize("style", ["0%", "0.0%", "0.00"])
def test_a_workbook_may_have_divided_by_100_already(tmp_path, style):
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        (sheet := book.add_worksheet()).write_row(0, 0, ["id", "probability (%)"])
        sheet.write_row(1, 0, ["r1", 0.5], book.add_format({"num_format": style}))
    if "%" in style:
        with pytest.raises(InputError, match="may be 5% or"):
            Attack.read("hazard", path)
    else:
        assert Attack.read("hazard", path).outages.rows[0].probability == 0.005


@pytest.mark.parametrize(
    ("cell", "feeders", "direction"), [("Two way", True, 3), ("", False, 3), ("", True, 1)]
)
def test_a_candidate_keeps_its_direction(save, cell, feeders, direction):
    table = save(f"cyber,physical,cost,direction\nr1,B1,1,{cell}\nr1,B1,2,physical supports cyber\n")
    found = read_candidates(CYBER, GRID, table, feeders=feeders)
    assert dict(zip(found.directions, found.costs, strict=True)) == {direction: 1, 2: 2}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("id,probability\nr2,1\nB1,1\nB2--7,1\n", ["r2", "|", "B1", "B2--7"]),
        ("name,probability\nUlm,1\nphysical:7,1\n", ["r1", "|", "7"]),
        ("Substation,probability\n7,1\n", ["|", "7"]),
        ("from_bus,to_bus,probability\nB1,B2,1\n", ["|", "B1--B2"]),
        ("layer,id,name,start,end,probability\ncyber,7,B1,May,June,1\n", ["7", "|"]),
    ],
)
def test_what_a_hazard_names(save, text, expected):
    attack = Attack.read("hazard", save(text))
    assert attacked(attack) == expected
    (table,) = compare([PLAN], attacks=attack, trials=1).provenance.tables
    assert attacked(Attack("nodes", "any", table.example)) == expected


def test_an_id_of_both_layers_needs_a_chosen_layer(save):
    text = "hazard:{}".format(save("id,probability\n7,1\n"))
    with pytest.raises(InputError, match=r'line 2: both layers have a node "7"\. .*`layer='):
        attacked(text)
    (attack,) = Threats(text, layer="physical").read(model_spec("giant"))
    assert attacked(attack) == attacked(str(attack)) == ["|", "7"]


def test_a_repeated_label_is_refused(save):
    with pytest.raises(InputError, match='label of node "r2", "7"'):
        attacked(Attack.read("hazard", save("name,probability\nTwin,1\n")))


@pytest.mark.parametrize(
    ("heading", "cells", "total"),
    [
        ("probability", (0.01, 0.09), "0.1"),
        ("Frequency (1/a)", (1, 2), "3"),
        ("weight", ("1%", "9%"), "0.1"),
        ("probability (%)", (10, 90), None),
        ("weight", (1, 9), None),
    ],
)
def test_probabilities_that_are_scaled_get_a_warning(save, caplog, heading, cells, total):
    Attack.read("scenarios", save("scenario,id,{}\na,r1,{}\nb,B1,{}\n".format(heading, *cells)))
    assert [f"add up to {total}, not 1" in each for each in caplog.messages] == ([True] if total else [])


def test_too_many_scenarios(save, monkeypatch):
    monkeypatch.setattr(outages, "MAX_SCENARIOS", 2)
    with pytest.raises(InputError, match="line 5: a table may have 2 scenarios at most"):
        Attack.read("scenarios", save("scenario,id\na,r1\nb,r1\na,r2\nc,r1\n"))
