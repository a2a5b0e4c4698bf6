"""Every command under the model `flow`."""

import re
import shlex
from pathlib import Path

import pandas as pd
import pytest
from power_cases import grid, square, write_case, write_study

from designer import Plan

FLOW = "--model flow"


@pytest.fixture
def stored(store):
    store.keep(square())
    store.keep(square([], "bare"))
    return store


def test_inspect_lists_and_writes_the_flows_before_any_redispatch_with_no_need_of_ratings(cli):
    buses = [[1, 3, 0, 0, 0], [2, 1, 30, 0, 0], [3, 1, 60, 0, 0]]
    lines = [
        [*ends, 0, 0.1, 0, rating, 0, 0, 0, 0, 1] for *ends, rating in [(1, 2, 0), (3, 2, 0), (1, 3, 25)]
    ]
    write_case(Path("case.m"), buses, [[1, 0, 0, 0, 0, 1, 100, 1, 200, 0]], lines)
    found = cli("inspect case.m --flows --json").json
    assert found["flows"] == [
        {"from": "1", "to": "2", "mw": 40, "rating_mw": None},
        {"from": "3", "to": "2", "mw": -10, "rating_mw": None},
        {"from": "1", "to": "3", "mw": 50, "rating_mw": 25},
    ]
    assert found["dispatch"] == [{"bus": "1", "mw": 90, "least_mw": 0, "most_mw": 200}]
    assert 'The slack at "1" balances the load with 90 MW.' in found["notes"]
    told = cli("inspect case.m --csv flows.csv --dispatch units.csv").out
    assert ["1", "3", "branch", "50.000", "25.000", "200.0"] in [row.split() for row in told.splitlines()]
    assert Path("flows.csv").read_text().splitlines()[::3] == [
        "from,to,kind,mw,rating_mw,loading_percent",
        "1,3,branch,50.0,25.0,200.0",
    ]
    assert pd.read_csv("units.csv")["mw"].tolist() == [90]


def test_inspect_shortens_a_long_list_of_flows_and_refuses_what_is_no_power_case(cli):
    assert "the 50 largest of 1,058. --csv FILE writes all." in cli("inspect sample:germany-grid --flows").out
    refusal = cli("inspect sample:germany-backbone --flows", code=2).err
    assert "has no load and no generating unit and no reactance" in refusal


def test_a_timeline_is_told_drawn_stored_and_shown_again(cli, stored, query):
    told = cli(f"cascade bare --fail b {FLOW} --csv a.csv --plot a.svg").out
    assert ["2", "15.0", "a--c", "0", "120", "0"] in [row.split() for row in told.splitlines()]
    assert "The relays tripped 1 branch. The operator shed 0 MW, and 120 MW were lost." in told
    assert cli("show cascade-1").out == told
    assert pd.read_csv("a.csv")[["tripped_ids", "blacked_out"]].iloc[1].tolist() == ["a--c", 3]
    assert "shed by the operator" in Path("a.svg").read_text()
    record = cli(f"cascade square --fail b {FLOW} --json").json
    assert (record["tripped"], record["served_mw"], record["timeline"][0]["shed_mw"]) == ([], 80, 40)
    rows = query("MATCH ()-[a:CPS_ABOUT]->() RETURN a.model AS model, a.served_mw AS mw ORDER BY mw")
    assert rows == [{"model": "flow", "mw": 0}, {"model": "flow", "mw": 80}]


@pytest.mark.parametrize("words", ["cascade square --fail b", "compare square", "attack square --size 1"])
def test_the_cypher_engine_is_refused(cli, stored, words):
    assert "cannot run on the cypher engine" in cli(f"{words} {FLOW} --engine cypher", code=2).err
    assert stored.contents()["results"] == []


def test_a_comparison_shows_its_bounds_and_its_page_makes_itself_again(cli, stored):
    told = cli(f"compare bare square --fail b {FLOW} --report a.html --plot a.png --csv a.csv").out
    headings = ["plan", "links", "share served", "MW", "of gap", "over half", "worst 5%"]
    assert re.split(r"  +", told.splitlines()[0]) == headings
    assert [row.split() for row in told.splitlines()[2:6]] == [
        ["square", "2", "0.667", "80", "100.0%", "100.0%", "0.667"],
        ["bare", "0", "0.000", "0", "0.0%", "0.0%", "0.000"],
        ["ideal", "control", "0.667", "80"],
        ["no", "control", "0.000", "0"],
    ]
    assert cli("show comparison-1 --json").json["checked_in_cypher"] == []
    assert pd.read_csv("a.csv")["share_of_gap"].tolist() == [1, 0]
    first = cli(f"compare square {FLOW} --p 0.8 --control none --tolerance 0.2 --report b.html --json").json
    page = Path("b.html").read_text()
    assert "Base state: Set every rating to 1.2 times" in page
    spans = page.partition('<pre id="rerun">')[2].partition("</pre>")[0]
    _, *words = shlex.split(spans.replace("<span>", "").replace("</span>", ""))
    assert cli("", *words, "--json").json["plans"] == first["plans"]


def test_a_frontier_is_stored_and_its_steps_can_be_built(cli, stored):
    words = f"frontier routers grid --name few --plans 2 --links 2 --steps 1 --trials 2 --fail b {FLOW}"
    told = cli(words, "--tolerance", 0.25, "--report", "a.html").out
    assert "few-2 is the first to close 90% of the gap, with 2 links." in told
    assert "fails under giant and supply" in told
    assert "Few links suit one threat only" in told
    assert "from 0 to 75 MW served" in cli("diff few-1 few-2 --trials 2").out


def test_attack_and_critical(cli, stored):
    found = cli(f"attack bare --size 1 --layer physical-edges {FLOW} --json").json
    assert (found["share"], found["proved"], len(found["tripped"])) == (0, True, 1)
    losses = {node["id"]: node["lost_mw"] for node in cli(f"critical square {FLOW} --json").json["nodes"]}
    assert losses == pytest.approx({"a": 120, "d": 120, "b": 40, "c": 40, "n0": 0, "n1": 0})


def test_the_users_text_stays_text(cli, store):
    ids = ["=1+1", "[red]b", "</script><b>", "$d\x1b[2J"]
    given = square().physical.quantities
    store.keep(Plan(square().cyber, grid(ids, given.branches.tolist(), given.units, load=given.load), []))
    told = cli(f"cascade plan {FLOW} --csv a.csv --plot a.png --fail", ids[1]).out
    assert "=1+1--</script><b>" in told
    assert '"=1+1' not in Path("a.csv").read_text()
    cli(f"compare plan {FLOW} --report a.html --fail", ids[1])
    assert "</script><b>" not in Path("a.html").read_text()


def test_a_published_study_is_run_from_the_users_files(cli):
    write_study(Path("study"))
    found = cli("reproduce --polish study --json").json
    assert [(each["control"], each["more_than_half"], each["published"]) for each in found["outcomes"]] == [
        ("none", 0, 0.553),
        ("ideal", 1, 0.959),
    ]
    assert [(each["differs_at"], each["lost_mw"]) for each in found["traces"]] == [(None, 120), (2, 120)]
    assert Path("paper-figures/polish.png").exists()
    assert "unlike theirs from trip 2 on" in cli("reproduce --polish study").out
    assert "nothing is no folder" in cli("reproduce --polish nothing", code=2).err
    Path("study/trips.csv").write_text("scenario,branch\n1,three\n")
    assert 'line 2: the branch "three"' in cli("reproduce --polish study", code=2).err
