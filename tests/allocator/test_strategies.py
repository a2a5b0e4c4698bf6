import numpy as np
import pytest
from examples import germany, networks, path, seeds
from hypothesis import given, settings
from hypothesis import strategies as st

from designer import InputError, Network, allocate, with_autonomous
from designer.allocator import PAPER_STRATEGIES, STRATEGIES, redraw
from designer.topology import LAYERS
from designer.topology.geography import kilometres, link_kilometres


@settings(max_examples=300)
@given(networks(), networks(), st.sampled_from(STRATEGIES), seeds, st.data())
def test_every_budget_is_met_exactly(cyber, physical, strategy, seed, data):
    links = data.draw(st.integers(1, len(cyber) * len(physical)))
    plan = allocate(cyber, physical, strategy, links=links, seed=seed)
    assert plan.cost == links
    assert [len(plan.support(layer)[0]) for layer in LAYERS] == [links, links]
    assert plan == allocate(cyber, physical, strategy, links=links, seed=seed)
    if strategy == "regular":
        assert all(np.ptp(plan.inter_degrees(layer)) <= 1 for layer in LAYERS)


def test_regular_is_the_papers_ring():
    plan = allocate(path(7), path(7), "regular", k=3, ordered=True)
    assert {*map(tuple, plan.links.tolist())} == {(n, (n + step) % 7) for n in range(7) for step in range(3)}


@pytest.mark.parametrize("strategy", PAPER_STRATEGIES)
def test_k_counts_links_for_the_larger_network_and_the_seed_matters(strategy):
    plan = allocate(*germany(), strategy, k=1.3, seed=1)
    assert plan.cost == 742
    assert plan != allocate(*germany(), strategy, k=1.3, seed=2)
    assert redraw(plan, 0) == plan != redraw(plan, 1) == redraw(plan, 1) != redraw(plan, 2)
    assert redraw(plan, 1).cost == 742


@pytest.mark.parametrize("strategy", ["random", "unidirectional"])
def test_inter_degrees_are_poisson(strategy):
    plan = allocate(path(20_000), path(10_000), strategy, k=2)
    for layer, mean in zip(LAYERS, (2, 4), strict=True):
        degrees = np.bincount(plan.support(layer)[0], minlength=len(plan.network(layer)))
        assert degrees.var() == pytest.approx(mean, rel=0.05)
        assert (degrees == 0).mean() == pytest.approx(np.exp(-mean), abs=0.01)


@pytest.mark.parametrize("strategy", ["random", "unidirectional"])
def test_the_users_distribution_is_followed(strategy):
    plan = allocate(path(4000), path(4000), strategy, distribution="1:3,5:1")
    assert plan.cost == 8000
    for layer in LAYERS:
        assert np.bincount(np.bincount(plan.support(layer)[0])).tolist() == [0, 3000, 0, 0, 0, 1000]


@pytest.mark.parametrize(("strategy", "centre"), [("degree", "hub"), ("betweenness", "bridge")])
def test_ranked_strategies_pair_the_most_central_nodes(strategy, centre):
    ids = ["a", "b", "c", "hub", "bridge", "d", "e", "f", "g", "h"]
    edges = [(0, 3), (1, 3), (2, 3), (0, 1), (3, 4), (4, 5), (4, 6), (5, 7), (6, 8), (7, 9)]
    plan = allocate(Network(ids, edges), path(3), strategy, links=1)
    assert plan.to_frame().iloc[0].tolist() == [centre, "n1", "both"]


def test_nearest_serves_every_node_and_saves_cable():
    cyber, physical = germany()
    plan = allocate(cyber, physical, "nearest", k=2)
    assert min(plan.inter_degrees(layer).min() for layer in LAYERS) >= 1
    distances = kilometres(cyber.coordinates[:, None], physical.coordinates[None])
    assert {*zip(distances.argmin(axis=0), range(len(physical)), strict=True)} <= {*map(tuple, plan.links)}
    assert link_kilometres(plan).sum() < link_kilometres(allocate(cyber, physical, k=2)).sum() / 5


def test_nearest_gives_a_tie_to_the_earliest_node():
    crowd = Network(map(str, range(40)), [], coordinates=[(1, 1)] * 40)
    many = Network(map(str, range(60)), [], coordinates=[(0, 0)] * 60)
    assert allocate(crowd, many, "nearest", links=99).inter_degrees("cyber").tolist() == [60] + [1] * 39


def test_nearest_offers_to_estimate_missing_coordinates():
    gappy = Network("abc", [(0, 1), (1, 2)], coordinates=[(0, 0), (np.nan, np.nan), (10, 0)], name="gappy")
    sites = Network("xyz", [], coordinates=[(5, 0), (0, 0), (10, 0)])
    with pytest.raises(InputError, match=r'"gappy" have no coordinates: "b".*`estimate_coordinates=True`'):
        allocate(gappy, sites, "nearest", k=1)
    plan = allocate(gappy, sites, "nearest", k=1, estimate_coordinates=True)
    assert plan.links.tolist() == [[0, 1], [1, 0], [2, 2]]


def test_autonomous_nodes_by_name_and_by_rule():
    plan = allocate(path(5), path(3), k=1)
    marked = with_autonomous(plan, ["cyber:n0", "n4"], count=1, by="betweenness")
    assert [marked.autonomous[layer].tolist() for layer in LAYERS] == [[0, 2, 4], [1]]
    assert len(with_autonomous(plan, count=2, by="random", layer="physical").autonomous["physical"]) == 2
    with pytest.raises(InputError, match='Write "cyber:n0" or "physical:n0"'):
        with_autonomous(plan, ["n0"])
    with pytest.raises(InputError, match="autonomous physical nodes must be from 0 to 3"):
        with_autonomous(plan, count=4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 0}, "from 1 to 12 links, which is k from 0.25 to 3"),
        ({"k": 3.2}, "from 1 to 12 links"),
        ({"k": float("nan")}, "from 1 to 12 links"),
        ({"k": float("inf")}, "from 1 to 12 links"),
        ({"links": 13}, "from 1 to 12 links"),
        ({"links": 10**400}, "from 1 to 12 links"),
        ({}, "give the budget"),
        ({"k": 1, "links": 4}, "give the budget"),
        ({"k": 1, "strategy": "reglar"}, 'Did you mean "regular"'),
        ({"k": 1, "strategy": "random", "ordered": True}, "for regular only"),
        ({"k": 1, "strategy": "nearest"}, "has no coordinates"),
        ({"k": 1, "strategy": "random", "distribution": "0,0,1"}, "mean is 2"),
        ({"strategy": "random", "distribution": "1:x"}, "cannot read the distribution"),
        ({"strategy": "random", "distribution": [1, -1, 3]}, "not negative"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(InputError, match=message):
        allocate(path(3), path(4), **options)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_with_feeders_all_links_carry_data_and_the_nearest_buses_feed_each_router(strategy):
    cyber, physical = germany()
    plan = allocate(cyber, physical, strategy, k=2, feeders=2)
    assert np.bincount(plan.directions).tolist() == [0, 1142, 100]
    distances = kilometres(cyber.coordinates[:, None], physical.coordinates)
    routers, buses = plan.support("cyber")
    assert np.sort(distances[routers, buses].reshape(-1, 2)) == pytest.approx(np.sort(distances)[:, :2])
    assert np.bincount(redraw(plan, 1).directions).tolist() == [0, 1142, 100]


def test_feeders_need_coordinates_and_a_possible_number():
    with pytest.raises(InputError, match="has no coordinates"):
        allocate(path(3), path(3), k=1, feeders=1)
    for count in (0, 572):
        with pytest.raises(InputError, match="the number of feeders must be from 1 to 571"):
            allocate(*germany(), k=1, feeders=count)
