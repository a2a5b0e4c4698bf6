"""The rules of docs/model.md, stated plainly with NetworkX. The engines are held against this."""

from dataclasses import replace

import networkx as nx

from designer import Part

OTHER = {"cyber": "physical", "physical": "cyber"}


def graph_of(plan, layer, cut):
    graph = plan.network(layer).to_networkx()
    graph.remove_edges_from(part.ends for part in cut if part.layer == f"{layer}-edges")
    return graph


def power(graph, nodes):
    """Add up the load and the generation of some nodes. A negative load is generation."""
    loads = [graph.nodes[node].get("load_mw", 0) for node in nodes]
    generation = sum(graph.nodes[node].get("generation_mw", 0) for node in nodes)
    return sum(load for load in loads if load > 0), generation - sum(load for load in loads if load < 0)


def stages(plan, attacked, cut=(), model="giant"):
    """Give (layer, unsupported, disconnected, functioning) for every stage, as sets of ids."""
    graphs = {layer: graph_of(plan, layer, cut) for layer in OTHER}
    alive = {layer: set(graphs[layer]) - set(attacked[layer]) for layer in OTHER}
    sources = {
        "cyber": {node for node, is_centre in graphs["cyber"].nodes(data="centre") if is_centre},
        "physical": {node for node in graphs["physical"] if power(graphs["physical"], [node])[1]},
    }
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
        components = nx.connected_components(graphs[layer].subgraph(supported))
        if model == "supply" and sources[layer]:
            alive[layer] = set().union(*(each for each in components if each & sources[layer]))
        else:
            alive[layer] = max(
                components, key=lambda each: (len(each), -min(map(network.ids.index, each))), default=set()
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


def supplied(plan, parts=()):
    """Under `supply`, give each layer's number of survivors and the MW served."""
    attacked = {layer: [part.id for part in parts if part.layer == layer] for layer in OTHER}
    left = {layer: alive for layer, _, _, alive in stages(plan, attacked, parts, "supply")}
    graph = graph_of(plan, "physical", parts)
    islands = nx.connected_components(graph.subgraph(left["physical"]))
    return [len(left["cyber"]), len(left["physical"]), sum(min(power(graph, each)) for each in islands)]


def unserved_mwh(plan, outages, served=lambda plan, parts: supplied(plan, parts)[-1]):
    """Step through an event hour by hour. `outages` are pairs of a part and its whole hours until repair."""
    total, energy = sum(max(load, 0) for load in plan.physical.quantities.load), 0
    for hour in range(max(hours for _, hours in outages)):
        out = {part for part, hours in outages if hours > hour}
        for is_link, one, other, line in plan.along.tolist():
            if Part("physical-edges", tuple(plan.physical.ids_at(plan.physical.edges[line]))) in out:
                ends = plan.cyber.ids[one], (plan.physical if is_link else plan.cyber).ids[other]
                out.add(Part("links" if is_link else "cyber-edges", ends))
        lasting = [at for at, hours in enumerate(plan.cyber.quantities.battery_hours) if hours > hour]
        autonomous = {**plan.autonomous, "cyber": [*plan.autonomous["cyber"], *lasting]}
        energy += total - served(replace(plan, autonomous=autonomous), out)
    return energy


def parts(plan, target):
    """List all that a target holds."""
    found = {"links": sorted(set(zip(*(plan.to_frame()[layer] for layer in OTHER), strict=True)))}
    for layer in OTHER:
        network = plan.network(layer)
        found[layer] = [(node,) for node in network.ids]
        found[f"{layer}-edges"] = [tuple(network.ids_at(edge)) for edge in network.edges]
    groups = {"both": list(OTHER), "edges": ["cyber-edges", "physical-edges"], "any": list(found)}
    return [Part(group, ends) for group in groups.get(target, [target]) for ends in found[group]]


def assert_follows_the_rules(cascade, model="giant"):
    expected = stages(cascade.plan, cascade.attacked, cascade.cut, model)
    found = [(s.layer, set(s.unsupported), set(s.disconnected), s.functioning) for s in cascade.stages]
    assert found == [(*rest, len(alive)) for *rest, alive in expected]
    assert {layer: set(ids) for layer, ids in cascade.survivors.items()} == {
        layer: alive for layer, _, _, alive in expected[-2:]
    }
