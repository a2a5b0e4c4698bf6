"""Every command under events."""

from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from examples import feeder, with_quantities

EVENTS = "--model supply --attack events:e.csv"
HOSTILE = "=1+[red]<b>"


@pytest.fixture(autouse=True)
def _stored(store, cli, few_trials):
    """Router n3 has a battery, and the only control centre is behind it."""
    routers = with_quantities(feeder().cyber, centres=[4], battery_hours=[0, 0, 0, 4, 0])
    store.keep(replace(feeder(), cyber=routers))
    rows = f"{HOSTILE},physical,n3,10,0.5\nfault,cyber,n0,2,1\n"
    Path("e.csv").write_text(f"event,layer,id,hours,frequency\n{rows}")


def test_a_comparison_is_told_written_stored_and_run_again(cli, query):
    files = "--by-event by.csv --curves x.csv --csv t.csv --plot p.png --report r.html"
    told = cli(f"compare feeder {EVENTS} --value-of-load 1000 {files}")
    (plan,) = cli("show comparison-1 --json").json["plans"]
    # Bus n3 takes its plant with it, and cuts off n4. For 4 hours n0 to n2 are served, and then nothing.
    assert (plan["unserved_mwh"], plan["ideal_mwh"], plan["unserved_cost"]) == (600, 350, 600_000)
    assert HOSTILE in told.out
    assert "The grid has the data for supply only" in told.out
    assert "The model flow is left out" in told.err
    assert all(name in told.err.partition("Wrote")[2] for name in files.split()[1::2])
    assert pd.read_csv("by.csv")["unserved_mwh feeder"].tolist() == [500, 100]
    assert pd.read_csv("x.csv").iloc[0].tolist() == ["feeder", 0, 1.5]
    assert pd.read_csv("t.csv")["supply_communication_cost"].tolist() == [250_000]
    risks = "MATCH ()-[r:CPS_RISK]->(:CpsPlan) RETURN r.event AS event, r.unserved_mwh AS mwh ORDER BY mwh"
    assert query(risks) == [{"event": "fault", "mwh": 100}, {"event": HOSTILE, "mwh": 500}]
    page = Path("r.html").read_text()
    assert HOSTILE not in page
    assert "<span>--value-of-load</span> <span>1000.0</span>" in page
    Path("e.csv").unlink()  # A stored result needs no file.
    cli("report comparison-1 --output r.html")
    assert Path("r.html").read_text() == page
    for words in ("export --all --output all.gz", "delete comparison-1", "delete feeder"):
        cli(words)
    assert query(risks) == []
    cli("load all.gz")
    assert len(query(risks)) == 2


def test_one_event_hour_by_hour(cli, query):
    words = f"cascade feeder {EVENTS} --scenario {HOSTILE}"
    assert "unserved in 10 hours" in cli(words, "--csv", "a.csv", "--plot", "a.png").out
    record = cli(words, "--json").json
    assert record["provenance"]["options"]["engine"] == "cypher"
    assert pd.read_csv("a.csv")["lost_mw"].tolist() == [period["lost_mw"] for period in record["periods"]]
    assert "The worst period" in cli("show cascade-1").out
    assert query("MATCH ()-[a:CPS_ABOUT]->() RETURN DISTINCT a.event_mwh AS mwh") == [{"mwh": 1000}]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("compare feeder --attack events:e.csv", "Give --model supply or --model flow"),
        (f"compare feeder {EVENTS} --fail cyber:n1", "never averaged"),
        ("compare feeder --model supply --by-event a.csv", "--by-event needs"),
        ("compare feeder --load-factor 0.5", "the model giant has no option --load-factor"),
        (f"cascade feeder {EVENTS} --scenario faul", 'no event "faul". Did you mean "fault"?'),
        (f"cascade feeder {EVENTS} --p 0.5", "Leave out --p"),
    ],
)
def test_refusals(cli, words, cause):
    assert cause in cli(words, code=2).err
