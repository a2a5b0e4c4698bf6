import itertools
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from examples import germany, networks, path, seeds
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from designer import Direction, InputError, Network, Plan, allocate, compare, diff, frontier, optimize
from designer.topology.geography import link_kilometres

DATA, FEEDER, BOTH = Direction
pytestmark = pytest.mark.usefixtures("few_trials")


def quotes(cyber, physical, costs):
    rows = [(cyber.ids[a], physical.ids[b], Direction(way).text, cost) for (a, b, way), cost in costs.items()]
    return pd.DataFrame(rows, columns=["cyber", "physical", "direction", "cost"])


def rows(plan):
    return [(*ends, way) for ends, way in zip(plan.links.tolist(), plan.directions.tolist(), strict=True)]


def supported(links):
    return len({a for a, _, way in links if way != DATA}) + len({b for _, b, way in links if way != FEEDER})


def can_be_built(links, ports):
    support = [(a, b, bit) for a, b, way in links for bit in (DATA, FEEDER) if way & bit]
    used = [(side, link[side]) for link in links if link[2] != FEEDER for side in (0, 1)]
    return len(set(support)) == len(support) and all(used.count(node) <= ports for node in used)


@settings(max_examples=40, suppress_health_check=list(HealthCheck))
@given(networks(3), networks(3), st.data(), st.integers(1, 2), seeds)
def test_candidates_are_built_in_their_direction_at_the_least_cost_that_trying_all_finds(
    cyber, physical, data, ports, seed
):
    offers = list(itertools.product(range(len(cyber)), range(len(physical)), (1, 2, 3)))
    costs = data.draw(st.dictionaries(st.sampled_from(offers), st.integers(1, 9), min_size=1, max_size=8))
    choices = (each for size in range(1, 9) for each in itertools.combinations(costs, size))
    _, least = min(
        (-supported(each), sum(map(costs.get, each))) for each in choices if can_be_built(each, ports)
    )
    options = {"cyber_ports": ports, "physical_ports": ports, "candidates": quotes(cyber, physical, costs)}
    with pytest.raises(InputError, match=re.escape(f"The least that would do is {least}.")):
        optimize(cyber, physical, budget=least - 0.5, steps=1, **options)
    budget = least + data.draw(st.sampled_from([0, 4, 99]))
    found = optimize(cyber, physical, budget=budget, steps=5, seed=seed, **options)
    built = rows(found.plan)
    assert found.cost == sum(costs[link] for link in built) <= budget
    assert can_be_built(built, ports)


def test_a_number_of_links_counts_each_whole_and_feeders_need_no_port():
    costs = {(0, 0, DATA): 1, (0, 0, FEEDER): 1, (1, 1, DATA): 1, (1, 0, FEEDER): 1}
    table = quotes(path(2), path(2), costs)
    found = optimize(path(2), path(2), candidates=table, links=4, cyber_ports=1, physical_ports=1, steps=4)
    assert set(rows(found.plan)) == set(costs)


def test_a_second_feeder_is_bought_against_the_loss_of_a_bus_and_priced_in_the_build_list():
    built = Plan(path(1), path(2), [(0, 0), (0, 1)], directions=[BOTH, DATA], name="built")
    table = quotes(path(1), path(2), {(0, 1, FEEDER): 7, (0, 1, BOTH): 2, (0, 0, FEEDER): 1})
    found = optimize(
        path(1), path(2), keep=built, candidates=table, add=1, attacks="nodes:n0@physical", steps=4
    )
    assert [(link.physical, link.direction, link.cost) for link in found.added] == [("n1", FEEDER.text, 7)]
    assert diff(built, found.plan, candidates=table).added[0].link.cost == 7


def test_an_unknown_direction_names_its_row():
    table = pd.DataFrame({"cyber": ["n0"], "physical": ["n0"], "direction": ["cyber-supports-physicl"]})
    with pytest.raises(InputError, match=r'no direction "cyber-supports-physicl"\. Did you mean'):
        optimize(path(1), path(1), candidates=table, links=1, steps=1)


def test_with_feeders_a_search_lays_whole_data_links_within_the_ports_and_the_cable(monkeypatch):
    monkeypatch.setattr("designer.optimizer.validation._VALIDATION_NODES", 200_000)
    options = {"k": 2, "feeders": 1}
    found = optimize(
        *germany(),
        attacks="random@both",
        cyber_ports=70,
        physical_ports=2,
        total_km=52_000,
        steps=16,
        **options,
    )
    plan, near = found.plan, allocate(*germany(), "nearest", **options)
    assert np.bincount(plan.directions).tolist() == [0, 1142, 50]
    assert {link for link in rows(plan) if link[2] == FEEDER} == {r for r in rows(near) if r[2] == FEEDER}
    assert 50_000 < link_kilometres(plan)[plan.directions == DATA].sum() <= 52_000
    assert set(plan.used_ports("physical")) == {2}
    assert (found.baseline, plan.parameters["feeders"]) == ("nearest", 1)
    best = compare([plan, near], attacks="random@both", seed=3).ranking[0]
    assert (best.name, best.lead.beyond_noise) == ("optimized", True)


def test_with_feeders_kept_links_count_whole_and_a_candidate_with_no_direction_carries_data():
    built = allocate(*germany(), "nearest", links=600, feeders=2, name="built")
    spare = allocate(*germany(), "nearest", k=2).to_frame()[["cyber", "physical"]]
    found = optimize(*germany(), keep=built, links=603, feeders=2, candidates=spare, steps=2)
    assert [link.direction for link in found.added] == [DATA.text] * 3


def test_a_frontier_with_feeders_stays_within_its_cable():
    found = frontier(*germany(), feeders=1, total_km=30_000, plans=2, steps=2, trials=4)
    assert [set(point.plan.directions) for point in (*found.plans, *found.strategies)][:3] == [{1, 2}] * 3
    assert 25_000 < found.plans[-1].costs.whole_kilometres <= 30_000


def test_the_commands_take_feeders_and_what_runs_along_lines(cli, query, tmp_path):
    cyber, physical = germany()
    line, fibre = physical.edge_name(0), cyber.edge_name(0)
    (tmp_path / "along.csv").write_text(f"layer,id,along\ncyber,{fibre},{line}\n")
    (tmp_path / "links.csv").write_text(f"cyber,physical\n{cyber.ids[0]},{physical.ids[0]}\n")
    pair = "sample:germany-backbone sample:germany-grid --along along.csv --feeders 1"
    laid = cli(f"allocate {pair} --name laid --strategy regular --k 2 --json").json
    assert (laid["links"], laid["whole_links"], laid["feeders"]) == (596, 1142, 50)
    assert cli(f"allocate {pair} --name read --from links.csv --json").json["links"] == 26
    cli(f"optimize {pair} --name found --k 1 --steps 0")
    for name in ("laid", "read", "found"):
        cut = cli(f"cascade {name} --engine native --json --fail", f"physical-edges:{line}").json["cut"]
        assert [part["layer"] for part in cut] == ["cyber-edges", "physical-edges"]


def test_links_and_feeders_that_a_search_lays_run_along_their_lines(caplog):
    sites = Network("ab", [(0, 1)], coordinates=[(0, 0), (0, 1)])
    along = pd.DataFrame(
        {"layer": ["link", "link", "cyber"], "id": ["a--b", "b--b", "a--b"], "along": "a--b"}
    )
    old = Plan(sites, sites, [(0, 0)], name="old")
    found = optimize(sites, sites, keep=old, add=3, feeders=1, along=along, layer="physical-edges", steps=1)
    assert found.plan.along.tolist() == [[0, 0, 1, 0], [1, 0, 1, 0], [1, 1, 1, 0]]
    assert [link.direction for link in found.added] == [DATA.text] * 3
    assert "Left out" not in caplog.text
    fibre_only = replace(old, along=found.plan.along)
    steps = [diff(each, found.plan, attacks="random@physical-edges", trials=4) for each in (old, fibre_only)]
    assert steps[0].before == steps[1].before
    assert caplog.text.count("Both are judged with those") == 1
