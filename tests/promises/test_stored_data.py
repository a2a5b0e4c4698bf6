"""What a release stored opens whole in every later one. The files in stored/ are never edited."""

import gzip
from pathlib import Path

import pytest

from designer import Network, Plan, Quantities, Store

STORED = Path(__file__).with_name("stored")
RING = Network(
    ["Köln", "007", "NA", "変電所"],
    [(0, 1), (1, 2), (2, 3), (3, 0)],
    labels=["hub", "", "two\nlines", ""],
    coordinates=[(6.96, 50.94), (7.5, 51.25), (float("nan"),) * 2, (8, 50)],
)
FEEDER = Network(["a", "b", "c", "alone"], [(0, 1), (1, 2)])
MIXED = Plan(
    RING,
    FEEDER,
    [(0, 0), (1, 1), (2, 2), (3, 1)],
    directions=[3, 1, 2, 3],
    autonomous={"cyber": [1], "physical": [2]},
)
ROUTED = Plan(RING, FEEDER, [(0, 0)], along=[(0, 0, 1, 1), (1, 0, 0, 0)])
INF = float("inf")
HUBS = Network("xy", [(0, 1)], quantities=Quantities(centres=[1]))
GRID = Network(
    "abc",
    [(0, 1), (1, 2)],
    quantities=Quantities(
        load=[0, 12.5, -1],
        shunt=[0, 0.25, 0],
        units=[(2, 3, 1, 4), (0, 8.5, -INF, INF)],
        branches=[(2, 1, INF, INF, 0), (0, 1, 900, 50, 0), (0, 1, -30, 20, 1.5)],
    ),
)
AREAS = Network(
    "abcd",
    [(0, 1), (1, 2), (2, 3)],
    quantities=Quantities(
        load=[0, 5, 0, 40],
        battery_hours=[8, 0, 0.5, 0],
        units=[(3, 11, 0, 30), (0, 0, -INF, INF)],
        branches=[(0, 1, 900, 50, 0), (2, 3, INF, INF, 0)],
        slacks=[(0, 1.5)],
        dc_lines=[(2, 1, -29, -30)],
    ),
)


@pytest.fixture(params=sorted(STORED.iterdir()), ids=lambda file: file.name)
def opened(request, query, cli):
    if request.param.suffix == ".cypher":
        for statement in request.param.read_text(encoding="utf-8").split(";\n"):
            query(statement)
    else:
        Path("backup.gz").write_bytes(gzip.compress(request.param.read_bytes()))
        cli("load backup.gz")
    with Store() as store:
        yield store


def test_it_opens_whole_and_still_works(opened, cli):
    assert (opened.network("ring"), opened.network("feeder"), opened.plan("mixed")) == (RING, FEEDER, MIXED)
    even = opened.plan("even")
    assert (even.strategy, even.parameters, even.seed, even.cost) == ("regular", {"k": 2}, 7, 8)
    assert opened.describe("ring")["source"] == "ring.csv"

    stages = opened.result("cascade-1")["stages"]
    assert cli("cascade mixed --fail Köln --json").json["stages"] == stages
    failed = opened.query(
        "MATCH ({name: 'cascade-1', traced: true})-[f:CPS_FAILED]->(n) RETURN n.id, f.stage, f.cause ORDER "
        "BY n.id"
    )
    assert failed.to_numpy().tolist() == [
        ["Köln", 0, "attacked"],
        ["a", 2, "unsupported"],
        ["alone", 2, "unsupported"],
    ]
    assert [plan["name"] for plan in cli("show comparison-2 --json").json["plans"]] == ["mixed", "even"]
    assert "robustness" in cli("show comparison-2").out
    assert cli("report comparison-2 --output page.html --json").json["missing_plans"] == []
    if "fed" in [plan["name"] for plan in opened.contents()["plans"]]:  # From version 2 on.
        assert opened.plan("fed") == Plan(HUBS, GRID, [(0, 0), (1, 1), (1, 2)])
        assert cli("cascade fed --fail x --model supply --json").json["served_mw"] == 5
        assert "5 of 12.5 MW are served" in cli("show cascade-3").out
        assert cli("report comparison-4 --output page.html --json").json["missing_plans"] == []
    networks = {entry["name"]: entry for entry in opened.contents()["networks"]}
    if "areas" in networks:  # From schema 4 and backup 3 on.
        assert opened.network("areas") == AREAS
        assert networks["areas"]["batteries"] == 2
        assert opened.plan("routed") == ROUTED
        assert [name for name, entry in networks.items() if entry.get("outdated")] == ["idle"]
        risks = opened.query("MATCH ()-[r:CPS_RISK]->() RETURN r.event, r.unserved_mwh ORDER BY r.event")
        assert risks.to_numpy().tolist() == [["digger", 37.5], ["storm", 0]]
        assert "which cost 3,750 a year" in cli("show comparison-6").out
        assert cli("report comparison-6 --output page.html --json").json["missing_plans"] == []
        assert "75 MWh unserved in 10 hours" in cli("show cascade-7").out
