import itertools

import networkx as nx
import numpy as np
import pytest
from examples import attacks, germany, networks, path, plans, seeds
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from designer import InputError, Network, Plan, allocate, compare, optimize, read_network, with_autonomous
from designer.optimizer.marginal_loss import NodeValues, marginal_losses
from designer.optimizer.search import Search
from designer.topology.geography import kilometres
from designer.topology.plan_arrays import PlanArrays

PORTS = {"cyber_ports": 75, "physical_ports": 4}
ports = st.none() | st.integers(1, 4)


def robustness(plan, **options):
    return compare([plan], **options).ranking[0].robustness.value


def test_it_beats_regular_and_nearest_on_fresh_attacks():
    found = optimize(*germany(), k=2, steps=80, **PORTS)
    rivals = [allocate(*germany(), strategy, k=2) for strategy in ("regular", "nearest")]
    best, second, regular = compare([found.plan, *rivals], trials=500, seed=77).to_dict()["plans"]
    assert (best["name"], second["name"]) == ("optimized", "nearest")
    assert best["lead"]["beyond_noise"]
    assert best["robustness"] > 1.22 * regular["robustness"]
    assert found.plan.inter_degrees("physical").min() == found.plan.inter_degrees("cyber").min() == 1


@pytest.mark.usefixtures("few_trials")
def test_the_reported_figures_are_those_of_compare():
    found = optimize(*germany(), k=1, steps=8, seed=3, attacks=["random", "degree@both"])
    facts, options = found.to_dict(), {"seed": 3, "attacks": ["random", "degree@both"]}
    assert facts["robustness"] == pytest.approx(robustness(found.plan, trials=facts["trials"], **options))
    baseline = allocate(*germany(), facts["baseline"], k=1, seed=3)
    assert facts["gain"] == pytest.approx(
        facts["robustness"] - robustness(baseline, trials=facts["trials"], **options)
    )


@pytest.mark.usefixtures("few_trials")
def test_the_recorded_parameters_find_the_same_plan_on_any_number_of_threads():
    timed = optimize(*germany(), k=2, seconds=1.5, seed=5, jobs=2, **PORTS).plan
    assert optimize(*germany(), seed=timed.seed, jobs=1, **timed.parameters).plan == timed
    assert len({optimize(*germany(), k=2, steps=30, seed=seed).plan for seed in (1, 1, 2)}) == 2


@pytest.mark.usefixtures("few_trials")
def test_ctrl_c_gives_the_plan_of_the_last_whole_step(monkeypatch):
    expected, step = optimize(*germany(), k=2, steps=21).plan, Search.step

    def interrupting(self, *arguments):
        after = step(self, *arguments)
        if after.steps == 22:
            raise KeyboardInterrupt
        return after

    monkeypatch.setattr(Search, "step", interrupting)
    found = optimize(*germany(), k=2)
    assert (found.plan, found.to_dict()["steps"], found.to_dict()["interrupted"]) == (expected, 21, True)


def test_the_plan_suits_the_attack():
    threats = ["random", "degree"]
    found = [optimize(*germany(), k=2, steps=40, attacks=attack, **PORTS).plan for attack in threats]
    for own, other in ((0, 1), (1, 0)):
        assert robustness(found[own], attacks=threats[own]) > robustness(found[other], attacks=threats[own])


def test_it_finds_the_best_of_all_plans_of_a_small_case():
    star, line = Network("abc", [(0, 1), (0, 2)]), path(3)
    every = itertools.combinations(itertools.product(range(3), repeat=2), 4)
    covering = [links for links in every if all(len(set(ends)) == 3 for ends in zip(*links, strict=True))]
    best = max(robustness(Plan(star, line, links), trials=1000) for links in covering)
    assert optimize(star, line, links=4, steps=40).to_dict()["robustness"] >= best - 0.005


def test_the_next_links_leave_the_built_ones_alone():
    built = allocate(*germany(), "nearest", k=1, name="built")
    found = optimize(*germany(), keep=built, add=10, max_km=150, steps=60)
    assert set(map(tuple, built.links)) < set(map(tuple, found.plan.links))
    assert found.plan.cost == built.cost + 10
    assert [(rival["name"], rival["beyond_noise"]) for rival in found.to_dict()["against"]][-1] == (
        "built",
        True,
    )
    assert found.to_dict()["beyond_noise"]


def test_it_says_when_there_is_nothing_to_gain():
    facts = optimize(path(3), path(3), links=9, steps=5).to_dict()
    assert (facts["gain"], facts["beyond_noise"]) == (0, False)


def most_new_links(kept, limits, max_km):
    graph, built = nx.DiGraph(), set(map(tuple, kept.links.tolist()))
    for cyber, used in enumerate(kept.used_ports("cyber")):
        graph.add_edge("source", ("c", cyber), capacity=(limits[0] or 99) - used)
    for physical, used in enumerate(kept.used_ports("physical")):
        graph.add_edge(("p", physical), "sink", capacity=(limits[1] or 99) - used)
    for cyber, physical in set(itertools.product(range(len(kept.cyber)), range(len(kept.physical)))) - built:
        if (
            max_km is None
            or kilometres(kept.cyber.coordinates[cyber], kept.physical.coordinates[physical]) <= max_km
        ):
            graph.add_edge(("c", cyber), ("p", physical), capacity=1)
    return nx.maximum_flow_value(graph, "source", "sink")


@pytest.mark.usefixtures("few_trials")
@settings(max_examples=60, suppress_health_check=list(HealthCheck))
@given(
    plans(),
    st.booleans(),
    ports,
    ports,
    st.sampled_from([None, 0, 120, 250]),
    st.integers(-3, 1),
    attacks,
    seeds,
)
def test_constraints_hold_or_cannot_be_met(
    plan, keeps, more_cyber, more_physical, max_km, slack, attack, seed
):
    kept = plan if keeps else Plan(plan.cyber, plan.physical, [])
    used = [int(kept.used_ports(layer).max()) for layer in ("cyber", "physical")]
    limits = [more and more + most for more, most in zip((more_cyber, more_physical), used, strict=True)]
    add = int(most_new_links(kept, limits, max_km)) + slack
    assume(add > 0)
    options = {"cyber_ports": limits[0], "physical_ports": limits[1], "max_km": max_km, "attacks": attack}
    if slack > 0:
        with pytest.raises(InputError, match=r"fit|not possible"):
            optimize(kept.cyber, kept.physical, keep=kept, add=add, steps=3, **options)
        return
    found = optimize(kept.cyber, kept.physical, keep=kept, add=add, steps=3, seed=seed, jobs=1, **options)
    before, after = (
        {(*link, way) for link, way in zip(p.links.tolist(), p.directions, strict=True)}
        for p in (kept, found.plan)
    )
    assert before < after
    assert found.plan.cost == kept.cost + add
    assert found.to_dict()["gain"] >= 0
    for layer, limit in zip(("cyber", "physical"), limits, strict=True):
        assert found.plan.used_ports(layer).max() <= (limit or 99)
        assert found.plan.autonomous[layer].tolist() == kept.autonomous[layer].tolist()
    for cyber, physical, _ in after - before if max_km is not None else ():
        assert kilometres(kept.cyber.coordinates[cyber], kept.physical.coordinates[physical]) <= max_km


@given(networks(), st.data())
def test_a_stake_is_what_support_for_the_node_adds_to_the_largest_component(network, data):
    # The one cyber node is autonomous, so only the physical layer's own structure is in play.
    size, nodes = len(network), st.sets(st.integers(0, len(network) - 1))
    supported, attacked = data.draw(nodes), data.draw(nodes) & data.draw(nodes)
    graph = nx.empty_graph(size)
    graph.add_edges_from(network.edges.tolist())

    def parts(among):
        return list(nx.connected_components(graph.subgraph(among - attacked)))

    alive = max(parts(supported), key=len, default=set())
    expected = [0] * size
    for node in alive:
        expected[node] = len(alive) - max(map(len, parts(alive - {node})), default=0)
    for node in nx.node_boundary(graph, alive) - attacked:
        beside = nx.node_boundary(graph, alive) - {node}
        expected[node] = next(len(part) for part in parts(supported - beside | {node}) if node in part) - len(
            alive
        )

    plan = Plan(path(1), network, [(0, node) for node in supported], autonomous={"cyber": [0]})
    masks = [
        np.array([[first, *(node in chosen for node in range(size))]])
        for first, chosen in ((False, attacked), (True, alive))
    ]
    ones = np.ones(size + 1, dtype=np.int64)
    assert (
        marginal_losses(PlanArrays.of(plan), NodeValues(ones, 0 * ones, np.zeros(2, dtype=bool)), *masks)[
            0, 1:
        ].tolist()
        == expected
    )


def test_nodes_out_of_reach_are_named_unless_they_need_no_link(caplog):
    cyber = Network(["hub"], [], coordinates=[(0, 0)])
    physical = Network(["near", "far"], [(0, 1)], coordinates=[(0, 0.1), (0, 5)])
    with pytest.raises(InputError, match=r'only 1 of the 2 .* no partner within 50 km: physical "far"\.'):
        optimize(cyber, physical, links=2, max_km=50, steps=1)
    keep = with_autonomous(Plan(cyber, physical, []), ["far"])
    optimize(cyber, physical, links=1, max_km=50, steps=1, keep=keep)
    assert not caplog.text
    optimize(cyber, physical, links=1, max_km=50, steps=1)
    assert 'always fail: physical "far".' in caplog.text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 2, "cyber_ports": 22}, r'cyber nodes \("Aachen".* room for 1,100\. Raise `cyber_ports` to 23'),
        ({"k": 2, "physical_ports": 0}, "physical ports must be from 1"),
        ({"k": 2, "max_km": float("nan")}, "km must be from 0"),
        ({"k": 2, "seconds": -1}, "seconds must be from 0"),
        ({"k": 2, "steps": 10**12}, "steps must be from 0"),
        ({"k": 2, "add": 3}, "in one way"),
        ({}, "give the budget"),
        ({"keep": True, "links": 10}, "has 571 already.*`add=10`"),
        ({"keep": True, "add": 1, "cyber_ports": 30}, r'more than 30 links on these cyber nodes: "\w+'),
    ],
)
def test_bad_requests(options, message):
    keep = allocate(*germany(), "nearest", k=1) if options.get("keep") else None
    with pytest.raises(InputError, match=message):
        optimize(*germany(), **options | {"keep": keep})


def test_a_kept_plan_or_a_length_needs_the_right_networks():
    other = read_network("er:n=30,degree=8,seed=1")
    with pytest.raises(InputError, match="cannot be kept between"):
        optimize(other, other, k=2, keep=allocate(*germany(), k=1))
    with pytest.raises(InputError, match="has no coordinates"):
        optimize(other, other, k=2, max_km=10)
