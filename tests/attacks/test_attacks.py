from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from examples import attacks, germany, networks, path, seeds, six_node
from hypothesis import given
from hypothesis import strategies as st

from designer import Attack, InputError, Network, Plan, allocate, run_cascade
from designer.attacks import Attacker, removed_count
from designer.topology.centrality import scores


def order(plan, attack, seed=0, trial=0):
    ids = plan.cyber.ids + plan.physical.ids
    return [ids[node] for node in Attacker(Attack.parse(attack), plan).order(seed, trial)]


def test_the_number_removed_is_exact_at_every_percent():
    for size in (1, 5, 10, 50, 150, 571):
        expected = [int((1 - Fraction(i, 100)) * size + Fraction(1, 2)) for i in range(101)]
        assert [removed_count(i / 100, size) for i in range(101)] == expected


def test_an_order_depends_on_the_seed_and_the_trial_but_not_on_the_links():
    regular, random = (allocate(*germany(), strategy, k=2) for strategy in ("regular", "random"))
    assert order(regular, "random", 1, 2) == order(random, "random", 1, 2)
    assert len({tuple(order(regular, "random", *key)) for key in [(1, 2), (2, 1), (1, 3)]}) == 3


@pytest.mark.parametrize(("layer", "letters"), [("cyber", "v"), ("physical", "w"), ("both", "vw")])
def test_the_layer_chooses_the_targets(layer, letters):
    assert sorted(order(six_node(), f"random@{layer}")) == [f"{x}{i}" for x in letters for i in range(1, 7)]


def test_targeted_attacks_take_the_highest_first():
    plan = allocate(*germany(), "random", k=2)
    graph = plan.cyber.to_networkx()
    measures = {
        "degree": dict(graph.degree),
        "betweenness": nx.betweenness_centrality(graph),
        "inter-links": plan.to_frame()["cyber"].value_counts(),
    }
    for attack, measure in measures.items():
        values = [measure[node] for node in order(plan, attack)]
        assert values == sorted(values, reverse=True)
    assert order(plan, "degree", trial=0) != order(plan, "degree", trial=1)


@given(networks(), seeds)
def test_the_adaptive_attack_recomputes_degrees(network, seed):
    graph = network.to_networkx()
    for node in order(Plan(network, network, []), "adaptive-degree", seed):
        assert graph.degree[node] == max(dict(graph.degree).values())
        graph.remove_node(node)
    assert not graph


def test_sampled_betweenness_finds_the_same_centre(monkeypatch):
    monkeypatch.setattr("designer.topology.centrality._MOST_STEPS", 100_000)
    estimated = scores(path(501), "betweenness")
    assert abs(estimated.argmax() - 250) < 50
    assert estimated.max() == pytest.approx(0.5, abs=0.02)


def test_a_disc_spreads_from_its_centre_across_the_date_line():
    places = [(179.5, 0), (-179.9, 0), (170, 0), (np.nan, np.nan)]
    plan = Plan(Network("abcd", [], coordinates=places), path(2), [])
    assert order(plan, "disc:lon=180,lat=0") == ["b", "a", "c", "d"]
    assert run_cascade(plan, attack="disc:lon=180,lat=0,km=100").attacked["cyber"] == ("a", "b")
    assert {order(plan, "disc", trial=trial)[0] for trial in range(30)} == {"a", "b", "c"}
    with pytest.raises(InputError, match='"path" has none'):
        run_cascade(plan, p=0.5, attack="disc@both")


awkward_ids = st.lists(st.text("a,\\@:\n ", min_size=1), min_size=1).map(
    lambda ids: Attack("nodes", nodes=tuple(ids))
)


@given(attacks | awkward_ids)
def test_an_attack_reads_back_from_its_text(attack):
    assert Attack.parse(str(attack)) == attack


@pytest.mark.parametrize(
    "text",
    ["degre", "degree@top", "degree:2", "nodes", "disc:lon=1", "disc:km=-1", "disc:lon=1,lat=99", "disc:x"],
)
def test_bad_attacks(text):
    with pytest.raises(InputError):
        Attack.parse(text)
