import dataclasses
import pickle
from dataclasses import replace

import numpy as np
import pytest
from examples import path, six_node

from designer import InputError, Network, Plan


def test_a_network_is_simple_and_cannot_be_changed():
    network = Network("abc", [(2, 0), (0, 2), (1, 1), (1, 0)])
    assert network.edges.tolist() == [[0, 1], [0, 2]]
    with pytest.raises(ValueError, match="read-only"):
        network.edges[0, 0] = 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        network.name = "other"


def test_equality_goes_by_content_not_by_name():
    assert path(3) == path(3).renamed("other") == pickle.loads(pickle.dumps(path(3)))
    assert Network("ab", []) != Network("ba", [])
    assert Network("a", [], coordinates=[(-0.0, 0)]) == Network("a", [], coordinates=[(0, 0)])
    assert six_node() != Plan(
        six_node().cyber, six_node().physical, six_node().links, autonomous={"cyber": [0]}
    )


def test_half_a_coordinate_is_none():
    assert Network("ab", [], coordinates=[(1, np.nan), (1, 2)]).summary()["nodes_with_coordinates"] == 1


def test_a_two_way_link_absorbs_a_one_way_link_but_opposite_ones_stay():
    plan = Plan(path(2), path(2), [(0, 0), (0, 0), (0, 0), (1, 1), (1, 1)], directions=[3, 3, 1, 1, 2])
    assert (plan.directions.tolist(), plan.cost) == ([3, 1, 2], 2)


def test_a_plan_as_a_graph_keeps_the_layers_apart():
    graph = Plan(path(2), path(3), [(0, 0)], autonomous={"physical": [2]}).to_networkx()
    assert (graph.number_of_nodes(), graph.number_of_edges()) == (5, 4)
    assert graph[("cyber", "n0")][("physical", "n0")][0] == {"direction": "both"}
    assert [node for node, flag in graph.nodes(data="autonomous") if flag] == [("physical", "n2")]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Network([], []), "at least one node"),
        (lambda: Network([1], []), "must be text"),
        (lambda: Network("aa", []), 'repeat: "a"'),
        (lambda: Network("ab", [(0, 2)]), "from 0 to 1"),
        (lambda: Network("ab", [(0.5, 1)]), "node positions"),
        (lambda: Network("ab", [], coordinates=[(0, 0), (0, 91)]), 'those of "b"'),
        (lambda: Plan(path(2), path(2), [(0, -1)]), "physical ends"),
        (lambda: Plan(path(2), path(2), [(0, 0)], directions=[4]), "Direction"),
    ],
)
def test_bad_values(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_along_is_sorted_and_follows_the_links():
    path = Network(["a", "b", "c"], [(0, 1), (1, 2)])
    bare = Plan(path, path, [(0, 0), (1, 2)])
    plan = replace(bare, along=[(1, 1, 2, 1), (0, 2, 1, 0), (0, 1, 2, 0), (1, 2, 2, 0)])
    assert plan.along.tolist() == [[0, 1, 2, 0], [1, 1, 2, 1]]
    assert not plan.along.flags.writeable
    assert replace(plan, links=[(0, 0)], directions=3).along.tolist() == [[0, 1, 2, 0]]
    assert plan != bare == replace(bare, along=[(1, 2, 2, 0)])


@pytest.mark.parametrize(
    "row", [(0, 0, 2, 0), (0, 0, 1, 2), (0, 0, 1, -1), (2, 0, 1, 0), (0, 1, 0), (0.5,) * 4]
)
def test_a_bad_row_of_along_is_refused(row):
    path = Network(["a", "b", "c"], [(0, 1), (1, 2)])
    with pytest.raises(InputError, match="along must"):
        Plan(path, path, [], along=[row])


def test_feeders_use_no_ports():
    pair = Network(["a", "b"], [(0, 1)])
    plan = Plan(pair, pair, [(0, 0), (0, 0), (0, 1), (1, 1)], directions=[1, 2, 3, 2])
    assert [plan.used_ports(layer).tolist() for layer in ("cyber", "physical")] == [[2, 0], [1, 1]]
