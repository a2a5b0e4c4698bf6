"""Every command under the model `supply`."""

import json
from pathlib import Path

import pandas as pd
import pytest
from examples import feeder, with_quantities

from designer import Plan

SUPPLY = "--model supply"


@pytest.fixture(autouse=True)
def _stored(store, few_trials):
    store.keep(feeder())


def test_a_cascade_is_told_stored_and_run_again_in_megawatts(cli, query):
    words = f"cascade feeder --fail cyber:n2 {SUPPLY} --centre n3"
    assert (
        "50 of 100 MW are served, or 50.0% of the load."
        in cli(words, "--csv", "a.csv", "--plot", "a.png").out
    )
    assert pd.read_csv("a.csv")["load_mw"].sum() == 30
    record = cli(words, "--json").json
    assert (record["served"], record["served_mw"], record["provenance"]["options"]["centres"]) == (
        0.5,
        50,
        ["n3"],
    )
    assert 'Control is from "n3"' in cli("show cascade-1").out
    assert query("MATCH ()-[a:CPS_ABOUT]->() RETURN DISTINCT a.model, a.served_mw") == [
        {"a.model": "supply", "a.served_mw": 50}
    ]
    assert "served" not in cli("cascade feeder --fail cyber:n2 --json").json


def test_attack_and_critical(cli):
    found = cli(f"attack feeder --size 1 --layer physical {SUPPLY} --json").json
    assert (found["attacked"]["physical"], found["share"], found["served_mw"]) == (["n3"], 0.3, 30)
    worst = cli(f"critical feeder {SUPPLY} --json").json["nodes"][0]
    assert (worst["id"], worst["loss"], worst["lost_mw"]) == ("n3", 0.7, 70)
    assert " 70.00% 70 " in " ".join(cli(f"critical feeder {SUPPLY}").out.split())


def test_a_comparison_is_the_same_on_both_engines_and_its_page_makes_itself_again(cli):
    words = f"compare feeder --trials 3 --points 6 {SUPPLY} --centre n1 --centre n4"
    plans = cli(words, "--json", "--curves", "c.csv").json["plans"]
    assert plans == cli(words, "--json", "--engine", "cypher").json["plans"]
    assert plans[0]["served_mw"] == pytest.approx(100 * plans[0]["robustness"])
    assert pd.read_csv("c.csv")["served"].iloc[-1] == 1
    assert "Theory does not apply" in cli(words, "--report", "a.html", "--plot", "a.svg").out
    page = Path("a.html").read_text()
    assert "<span>--centre</span> <span>n1</span> <span>--centre</span> <span>n4</span>" in page
    assert all(words in page for words in ("Load served", "MW lost", "Theory does not apply"))
    routers, buses = json.loads(page.split('id="map-data">')[1].split("</script>")[0])["scenes"][0]["layers"]
    assert (routers["sources"], buses["sources"]) == ([1, 4], [0, 3])
    assert buses["scales"] == sorted(set(buses["scales"]))


def test_a_search_records_its_model_and_diff_takes_it_from_there(cli):
    words = f"optimize routers buses --name next --keep feeder --add 1 --fail cyber:n2 --steps 2 {SUPPLY}"
    found = cli(words, "--centre", "n0", "--json").json
    assert (found["served_mw"], found["parameters"]["centres"]) == (40, ["n0"])
    steps = cli("diff feeder next -o a.csv --json").json
    assert (steps["before"], steps["after"], steps["basis"]["centres"]) == (0.1, 0.4, ["n0"])
    assert pd.read_csv("a.csv")["served_mw_so_far"].tolist() == [40]
    assert "from 10 to 40 MW served" in cli("diff feeder next -o a.xlsx").out
    assert "basis" not in cli("diff feeder next --model giant --json").json
    assert "optimised for other control centres" in cli(f"compare next --trials 2 {SUPPLY}").out


def test_a_frontier(cli):
    words = (
        f"frontier routers buses --name step --plans 3 --steps 2 --trials 20 {SUPPLY} --report a.html --json"
    )
    plans = cli(words).json["plans"]
    assert [plan["served_mw"] for plan in plans] == pytest.approx(
        [100 * plan["robustness"] for plan in plans]
    )
    assert " MW) on step-1" in cli("show comparison-1").out


def test_a_plan_on_networks_with_no_quantities_is_refused_but_can_be_built_on(cli, store):
    plan = feeder()
    store.keep(Plan(with_quantities(plan.cyber), with_quantities(plan.physical), plan.links, name="old"))
    assert "has to be loaded again" in cli(f"compare feeder old {SUPPLY}", code=2).err
    cli(f"optimize routers-2 buses --name next --keep old --add 1 --steps 1 {SUPPLY}")
    found = cli("diff old next --json")
    assert (len(found.json["added"]), "no control centre" in found.err) == (1, True)
    assert "largest component works" in cli(f"cascade next --p 1 {SUPPLY}").out


def test_a_shortage_with_no_attack_is_named(cli, store):
    plan = feeder()
    short = with_quantities(plan.physical, load=[0, 0, 0, 0, 90], generation=[60, 0, 0, 0, 0])
    store.keep(Plan(plan.cyber, short, plan.links, name="short"))
    out = cli(f"compare feeder short --trials 2 {SUPPLY}").out
    assert '"short" leaves 30 MW unserved, for lack of generation' in out
    assert "not all on the same networks" in out


def test_nothing_is_stored_when_the_model_cannot_run(cli, store):
    before = store.contents()
    pair = "--cyber er:n=9,degree=4 --physical er:n=9,degree=4 --k 1"
    assert "has no load" in cli(f"compare {pair} {SUPPLY}", code=2).err
    assert "does not apply" in cli(f"theory {pair} {SUPPLY}", code=2).err
    assert store.contents() == before
