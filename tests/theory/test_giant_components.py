"""The forms of P(x)."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.special import lambertw

from designer import Network, read_network
from designer.sources.generators import ScaleFree
from designer.theory import predict
from designer.theory.degrees import weighted
from designer.theory.giant import erdos_renyi, from_degrees, measured
from designer.theory.percolation import largest_components

X = np.linspace(0.003, 1, 300)


@pytest.mark.parametrize("degree", [1.1, 4, 500])
def test_erdos_renyi_has_its_closed_form(degree):
    mean = np.maximum(degree * X, 1 + 1e-7)
    assert erdos_renyi(degree)(X) == pytest.approx(1 + lambertw(-mean * np.exp(-mean)).real / mean, abs=2e-6)


def test_degree_three_has_its_closed_form():
    giant = from_degrees(np.array([0, 0, 0, 1.0]))
    assert giant(X) == pytest.approx(np.maximum(1 - (1 / X - 1) ** 3, 0), abs=2e-6)
    assert giant.onset == pytest.approx(0.5)


def test_a_long_tail_is_binned_without_loss():
    weights = ScaleFree(exponent=1.2, max_degree=100_000).degree_probabilities()
    u = np.geomspace(1e-7, 0.9, 30)
    exact = [1 - weights @ (1 - each) ** np.arange(len(weights)) for each in u]
    assert weighted(weights)(u) == pytest.approx(exact, abs=1e-6)


def test_percolation_matches_the_mean_over_all_subsets():
    graph = nx.disjoint_union(nx.lollipop_graph(4, 3), nx.path_graph(2))
    exact = [
        np.mean(
            [max(map(len, nx.connected_components(graph.subgraph(kept)))) for kept in combinations(graph, n)]
        )
        for n in range(1, 10)
    ]
    assert largest_components(read_network(graph))[1] == pytest.approx(exact, abs=0.05)


@pytest.mark.parametrize("source", ["er:n=20000,degree=3", "scale-free:n=20000,exponent=2.7,max_degree=50"])
def test_the_forms_agree_on_a_tree_like_network(source):
    network = read_network(source)
    x = np.linspace(0.5, 1, 11)
    by_degrees = from_degrees(np.bincount(network.degrees) / len(network))
    assert measured(network, 0.05)(x) == pytest.approx(by_degrees(x), abs=0.01)
    formula = predict(source, source, k=2).p_c
    for form in ("measured", "degrees"):
        assert predict(network, network, k=2, giant=form).p_c == pytest.approx(formula, abs=0.01)


@pytest.mark.parametrize(
    ("source", "form", "used"),
    [
        ("sample:germany-grid", None, "measured"),
        ("sample:germany-grid", "degrees", "degrees"),
        ("scale-free:exponent=2.7", None, "scale-free"),
        ("scale-free:exponent=2.7", "er", "er"),
        ("er:n=200,degree=4", "measured", "measured"),
    ],
)
def test_the_form_that_is_used(source, form, used):
    assert set(predict(source, source, k=2, giant=form).to_dict()["giant"].values()) == {used}


@pytest.mark.parametrize("form", ["measured", "degrees", "er"])
@pytest.mark.parametrize("ids", ["a", "abc"])
def test_a_network_without_edges_collapses(ids, form):
    dust = Network(ids, [])
    prediction = predict(dust, dust, k=1, giant=form)
    assert prediction.p_c is None
    assert prediction.curve(5).notna().all(axis=None)
