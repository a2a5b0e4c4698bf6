"""The rules of docs/model.md, stated plainly with NetworkX. The engines are held against this."""

import networkx as nx

from designer import Part

OTHER = {"cyber": "physical", "physical": "cyber"}


def stages(plan, attacked, cut=()):
    """Give (layer, unsupported, disconnected, functioning) for every stage, as sets of ids."""
    graphs = {layer: plan.network(layer).to_networkx() for layer in OTHER}
    alive = {layer: set(graphs[layer]) - set(attacked[layer]) for layer in OTHER}
    for layer, graph in graphs.items():
        graph.remove_edges_from(part.ends for part in cut if part.layer == f"{layer}-edges")
    down = {part.ends for part in cut if part.layer == "links"}
    links = [
        link for link in plan.to_frame().to_dict("records") if (link["cyber"], link["physical"]) not in down
    ]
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


def survivors(plan, parts=()):
    """Count what is left of the cyber and the physical layer when some nodes, edges and links fail."""
    attacked = {layer: [part.id for part in parts if part.layer == layer] for layer in OTHER}
    left = {layer: len(alive) for layer, _, _, alive in stages(plan, attacked, parts)}
    return [left["cyber"], left["physical"]]


def share(plan, parts=()):
    cyber, physical = survivors(plan, parts)
    return (cyber / len(plan.cyber) + physical / len(plan.physical)) / 2


def parts(plan, target):
    """List all that a target holds."""
    found = {"links": sorted(set(zip(*(plan.to_frame()[layer] for layer in OTHER), strict=True)))}
    for layer in OTHER:
        network = plan.network(layer)
        found[layer] = [(node,) for node in network.ids]
        found[f"{layer}-edges"] = [tuple(network.ids_at(edge)) for edge in network.edges]
    groups = {"both": list(OTHER), "edges": ["cyber-edges", "physical-edges"], "any": list(found)}
    return [Part(group, ends) for group in groups.get(target, [target]) for ends in found[group]]


def assert_follows_the_rules(cascade):
    expected = stages(cascade.plan, cascade.attacked, cascade.cut)
    found = [(s.layer, set(s.unsupported), set(s.disconnected), s.functioning) for s in cascade.stages]
    assert found == [(*rest, len(alive)) for *rest, alive in expected]
    assert {layer: set(ids) for layer, ids in cascade.survivors.items()} == {
        layer: alive for layer, _, _, alive in expected[-2:]
    }
