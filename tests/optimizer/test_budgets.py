import itertools
import re

import numpy as np
import pandas as pd
import pytest
from examples import germany, networks, path, seeds
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from designer import Costs, InputError, Network, Plan, allocate, compare, optimize
from designer.topology.geography import kilometres

PORTS = {"cyber_ports": 75, "physical_ports": 4}
pytestmark = pytest.mark.usefixtures("few_trials")


def table(cyber, physical, costs):
    rows = [(cyber.ids[one], physical.ids[other], cost) for (one, other), cost in costs.items()]
    return pd.DataFrame(rows, columns=["cyber", "physical", "cost"])


def least_in(error):
    return float(
        re.search(r"The least that would do is ([\d,]+(\.\d+)?)", str(error.value))[1].replace(",", "")
    )


def cheapest_by_trying_all(costs, count, ports):
    """Give how many nodes the best choice links, and its price; or None if no choice fits."""
    fitting = [
        (-sum(len(set(ends)) for ends in zip(*links, strict=True)), sum(map(costs.get, links)))
        for size in ([count] if count else range(1, len(costs) + 1))
        for links in itertools.combinations(costs, size)
        if all(np.bincount(ends).max() <= ports for ends in zip(*links, strict=True))
    ]
    return (-min(fitting)[0], min(fitting)[1]) if fitting else None


@settings(max_examples=60, suppress_health_check=list(HealthCheck))
@given(networks(3), networks(3), st.data(), st.none() | st.integers(1, 4), st.integers(1, 3), seeds)
def test_the_least_budget_is_the_least_and_no_budget_is_overrun(cyber, physical, data, count, ports, seed):
    pairs = list(itertools.product(range(len(cyber)), range(len(physical))))
    options = {"links": count, "cyber_ports": ports, "physical_ports": ports, "steps": 5, "seed": seed}
    if data.draw(st.booleans()):
        costs = data.draw(st.dictionaries(st.sampled_from(pairs), st.integers(0, 9), min_size=1))
        options["candidates"], flag = table(cyber, physical, costs), "budget"
    else:
        costs = {(a, b): float(kilometres(cyber.coordinates[a], physical.coordinates[b])) for a, b in pairs}
        flag = "total_km"
    if (best := cheapest_by_trying_all(costs, count, ports)) is None:
        with pytest.raises(InputError, match=r"fit|not possible"):
            optimize(cyber, physical, **options, **{flag: 1e6})
        return
    linked, budget = best
    if budget:
        with pytest.raises(InputError) as error:
            optimize(cyber, physical, **options, **{flag: budget - 0.01})
        assert budget <= least_in(error) <= budget + (0.01 if budget < 1000 else 1)
        budget = least_in(error)
    budget += data.draw(st.sampled_from([0, 4, 300]))
    plan = optimize(cyber, physical, **options, **{flag: budget}).plan
    assert sum(costs[one, other] for one, other in plan.links.tolist()) <= budget
    assert len(plan.links) == (count or len(plan.links))
    assert max(plan.inter_degrees(layer).max() for layer in ("cyber", "physical")) <= ports
    assert sum(np.count_nonzero(plan.inter_degrees(layer)) for layer in ("cyber", "physical")) == linked


def test_a_budget_can_be_spent_to_the_last_cent():
    quotes = table(path(2), path(2), {(0, 0): 0.1, (1, 1): 0.2, (0, 1): 0.4, (1, 0): 9})
    spent = [optimize(path(2), path(2), candidates=quotes, budget=most, steps=8).cost for most in (0.3, 0.7)]
    assert spent == pytest.approx([0.3, 0.7])


def test_with_less_cable_than_nearest_it_is_ahead_under_a_mix_of_threats():
    threats = ["random", "random@physical", "degree"]
    found = optimize(*germany(), k=2, total_km=50_000, attacks=threats, steps=24, **PORTS)
    near = allocate(*germany(), "nearest", k=2)
    assert 49_000 < found.costs.kilometres <= 50_000 < Costs.of(near).kilometres
    best = compare([found.plan, near], attacks=threats, seed=9).ranking[0]
    assert (best.name, best.lead.beyond_noise, best.unattacked) == ("optimized", True, None)
    assert [rival.name for rival in found.against] == ["cheapest", "regular", "nearest"]


def test_an_open_number_of_links_grows_with_the_cable_and_counts_what_is_kept():
    built = allocate(*germany(), "nearest", k=1, name="built")
    sunk = Costs.of(built).kilometres
    small, large = (optimize(*germany(), keep=built, total_km=sunk + more, steps=16) for more in (300, 3000))
    assert 0 < len(small.added) < len(large.added)
    assert 200 < sum(link.kilometres for link in small.added) <= 300
    assert large.against[-1].beyond_noise
    with pytest.raises(
        InputError, match=rf"of which the kept links have {sunk:,.0f} km\. That pays for 1 new"
    ):
        optimize(*germany(), keep=built, total_km=300, steps=1)


def test_of_equal_links_the_shorter_is_taken_with_no_budget_at_all():
    hubs = Network(["far", "near"], [(0, 1)], coordinates=[(9, 0), (0, 0)])
    grid = Network("abc", [(0, 1), (1, 2), (2, 0)], coordinates=[(0, 1), (1, 0), (1, 1)])
    safe = Plan(hubs, grid, [], autonomous={"cyber": [0, 1]})
    found = optimize(hubs, grid, keep=safe, links=3, attacks="random@physical", steps=8)
    assert set(found.plan.to_frame()["cyber"]) == {"near"}


def test_ports_come_node_by_node_and_a_node_with_none_is_named(caplog):
    ports = pd.DataFrame({"id": ["n0", "n1", "n2"], "ports": [3, 0, 1], "owner": "x"})
    found = optimize(path(4), path(4), links=8, cyber_ports=ports, steps=8)
    assert found.plan.inter_degrees("cyber").tolist() == [3, 0, 1, 4]
    assert 'gives no ports for "n3", so they have no limit' in caplog.text
    assert 'no free port, so they get no link and always fail: cyber "n1"' in caplog.text
    with pytest.raises(InputError, match="only 8 of the 9 new links fit"):
        optimize(path(4), path(4), links=9, cyber_ports=ports, steps=8)


def test_regret_is_behind_under_no_threat_where_the_mean_is():
    threats = ["random", "random@physical", "degree"]
    options = {"k": 2, "total_km": 110_000, "attacks": threats, "steps": 64, **PORTS}
    simple = [allocate(*germany(), strategy, k=2) for strategy in ("regular", "nearest")]

    def least_lead(objective):
        plan = optimize(*germany(), objective=objective, **options).plan
        tables = compare([plan, *simple], attacks=threats, trials=600, seed=5).by_attack
        figures = np.array([[t.of(each.name).figure.value for each in (plan, *simple)] for t in tables])
        return (figures[:, 0] - figures[:, 1:].max(axis=1)).min()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("designer.optimizer.validation._VALIDATION_NODES", 1_000_000)
        assert least_lead("regret") > max(least_lead("mean"), 0)


def test_the_figure_under_worst_is_that_of_a_fresh_search_and_holds_against_another():
    threat = "worst:steps=24"
    found = optimize(*germany(), k=2, total_km=60_000, attacks=threat, steps=16, seed=2, **PORTS)
    near = allocate(*germany(), "nearest", k=2)
    assert found.robustness.value == pytest.approx(
        compare([found.plan], attacks=threat, seed=2, trials=1).ranking[0].robustness.value
    )
    assert compare([found.plan, near], attacks="worst", seed=3, trials=1).ranking[0].name == "optimized"


def test_with_no_time_it_takes_no_step_and_says_so():
    found = optimize(*germany(), k=2, seconds=0)
    assert (found.out_of_time, found.steps, found.plan.cost) == (True, 0, 1142)
    assert not optimize(*germany(), k=2, steps=0).out_of_time


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"total_km": 9, "budget": 9}, "give one budget"),
        ({"budget": 9}, "`budget` needs `candidates` with a column cost, and none is given"),
        ({"budget": 9, "candidates": pd.DataFrame({"cyber": ["n0"], "physical": ["n0"]})}, "has none"),
        ({"total_km": 9}, "has no coordinates"),
        ({"total_km": float("nan")}, "budget must be from 0"),
        ({"k": 1, "objective": "regrets"}, 'Did you mean "regret"'),
        ({"k": 1, "cyber_ports": 1.5}, "must be a whole number"),
        ({"k": 1, "candidates": pd.DataFrame({"cyber": ["n0"], "physical": ["n0"]})}, "among the candidates"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(InputError, match=message):
        optimize(path(3), path(3), steps=1, **options)
