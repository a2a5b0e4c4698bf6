import networkx as nx
import numpy as np
import reference
from examples import germany, path, plans, powered
from hypothesis import given
from hypothesis import strategies as st

from designer import Plan, compare, optimize
from designer.cascade import model_spec
from designer.optimizer.marginal_loss import NodeValues, marginal_losses


def test_a_search_for_megawatts_beats_one_for_nodes_on_fresh_attacks():
    supply = {"model": "supply", "centres": ["Koeln", "Berlin", "Hannover", "Stuttgart"]}
    options = {"k": 2, "cyber_ports": 75, "physical_ports": 4, "steps": 30}
    found = [optimize(*germany(), name="megawatts", **options, **supply), optimize(*germany(), **options)]
    best = compare([each.plan for each in found], seed=77, **supply).ranking[0]
    assert best.name == "megawatts"
    assert best.lead.interval[0] > 0.02


@given(powered(plans()), st.data())
def test_a_bus_s_stake_is_the_load_that_is_served_with_it_and_not_without(plan, data):
    network, size = plan.physical, len(plan.physical)
    graph, model = network.to_networkx(), model_spec("supply")(Plan(path(1), network, []))

    def islands(nodes):
        return [
            each for each in nx.connected_components(graph.subgraph(nodes)) if reference.power(graph, each)[1]
        ]

    def served(nodes):
        return sum(min(reference.power(graph, each)) for each in islands(nodes))

    alive = set().union(*islands(data.draw(st.sets(st.sampled_from(network.ids)))))
    mask = np.array([[False] + [node in alive for node in network.ids]])
    found = marginal_losses(model.arrays(), worth := NodeValues.of(model), np.zeros_like(mask), mask)[0, 1:]
    unit = model.basis.load_mw / worth.own.sum()
    expected = [served(alive | {node}) - served(alive - {node}) for node in network.ids]
    np.testing.assert_allclose(found * unit, expected, atol=2 * size * unit)
