"""A stored result records enough to be run again."""

import pytest
from examples import germany

from designer import allocate, compare, read_network, run_cascade


def rebuilt(origin):
    networks = [read_network(origin[layer]["source"]) for layer in ("cyber", "physical")]
    assert [network.fingerprint for network in networks] == [
        origin[layer]["fingerprint"] for layer in ("cyber", "physical")
    ]
    plan = allocate(
        *networks, origin["strategy"], seed=origin["seed"] or 0, name=origin["name"], **origin["parameters"]
    )
    assert plan.fingerprint == origin["fingerprint"]
    return plan


def test_a_comparison(cli, store):
    pair = "--cyber sample:germany-backbone --physical er:n=90,degree=7,seed=3"
    options = "--distribution 1:1,3:1 --trials 12 --points 9 --layouts 3 --seed 8 --min-share 0.2"
    name = cli(f"compare {pair} --k 2 {options} --attack degree@both --attack random --json").json["name"]
    stored = store.result(name)
    origin = stored["provenance"]
    assert {"designer", "python", "numpy"} <= origin["versions"].keys()
    again = compare([rebuilt(plan) for plan in origin["plans"]], **origin["options"])
    assert again.to_dict()["plans"] == stored["plans"]


@pytest.mark.parametrize("attack", ["--p 0.6 --seed 4", "--attack disc:km=120@both --seed 2", "--fail Kiel"])
def test_a_cascade(cli, store, attack):
    store.keep(allocate(*germany(), "nearest", k=1))
    stored = store.result(cli(f"cascade nearest {attack} --json").json["name"])
    origin = stored.pop("provenance")
    assert run_cascade(rebuilt(origin["plans"][0]), store=store, **origin["options"]).to_dict() == stored
