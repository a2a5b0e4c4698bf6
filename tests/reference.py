"""The rules of docs/model.md, stated plainly with NetworkX. The engines are held against this."""

import networkx as nx

OTHER = {"cyber": "physical", "physical": "cyber"}


def stages(plan, attacked):
    """Give (layer, unsupported, disconnected, functioning) for every stage, as sets of ids."""
    graphs = {layer: plan.network(layer).to_networkx() for layer in OTHER}
    alive = {layer: set(graphs[layer]) - set(attacked[layer]) for layer in OTHER}
    links = plan.to_frame().to_dict("records")
    history = []
    while True:
        layer = "physical" if len(history) % 2 else "cyber"
        network, other = plan.network(layer), OTHER[layer]
        supported = set(network.ids_at(plan.autonomous[layer]))
        for link in links:
            if link["direction"] in ("both", f"{other}-supports-{layer}") and link[other] in alive[other]:
                supported.add(link[layer])
        before, supported = alive[layer], alive[layer] & supported
        alive[layer] = max(
            nx.connected_components(graphs[layer].subgraph(supported)),
            key=lambda component: (len(component), -min(map(network.ids.index, component))),
            default=set(),
        )
        history.append((layer, before - supported, supported - alive[layer], alive[layer]))
        if len(history) >= 2 and alive[layer] == before:
            return history


def assert_follows_the_rules(cascade):
    expected = stages(cascade.plan, cascade.attacked)
    found = [(s.layer, set(s.unsupported), set(s.disconnected), s.functioning) for s in cascade.stages]
    assert found == [(*rest, len(alive)) for *rest, alive in expected]
    assert {layer: set(ids) for layer, ids in cascade.survivors.items()} == {
        layer: alive for layer, _, _, alive in expected[-2:]
    }
