"""The orders from which a search starts: the built-in attacks, and attacks that break up either layer."""

from collections.abc import Iterator

import numpy as np

from designer.attacks import Attack, Attacker
from designer.attacks.attack import ON_NODES
from designer.cascade.models import Model
from designer.cascade.worst.reinsertion import PartNodes, reinsert
from designer.runtime.seeds import stream
from designer.topology import LAYERS, Ints, Layer, Plan
from designer.topology.parts import EDGES, Group, Parts, groups_named, layers_named

_NODES_PER_ATTACK = 20_000  # A small plan gets several trials of each attack, as they break ties at random.
_MAX_TRIALS = 16
_MAX_BETWEENNESS_WORK = 50_000_000  # Nodes times edges. More would take longer than the search.
_REINSERTION_TRIES = 24


def starts(model: Model, target: str, seed: int) -> Iterator[Ints]:
    """Yield starting orders. Each holds the numbers of all parts of `target`."""
    plan, parts, groups = model.plan, model.parts, groups_named(target)
    random = stream(seed, "starts")

    def completed(prefix: Ints) -> Ints:
        return joined(prefix, random.permutation(parts.of(target)))

    for attack in _built_in_attacks(plan, target):
        attacker = Attacker(attack, plan)
        for trial in range(np.clip(_NODES_PER_ATTACK // plan.size, 1, _MAX_TRIALS)):
            yield completed(attacker.order(seed, trial))
    for layer in LAYERS:
        nodes = Attacker(Attack("adaptive-degree", layer), plan).order(seed, 0)
        improved = _reinserted(plan, layer, nodes, random)
        by_priority = [order + plan.span(layer).start for order in model.priority_targets(layer)]
        orders = [nodes, improved, *by_priority]
        for group in groups:
            yield from (completed(_parts_to_fail(parts, layer, each, group)) for each in orders)
        if EDGES[layer] in groups:
            edges = _parts_to_fail(parts, layer, improved, EDGES[layer])
            yield completed(_reinserted(plan, EDGES[layer], edges, random))


def dismantling_orders(plan: Plan, group: Group, count: int, seed: int) -> Iterator[Ints]:
    """Yield `count` different orders of a layer's nodes or edges, each of which breaks it up early."""
    part_nodes, random = PartNodes.of(plan, group), stream(seed, "dismantling")
    parts = Parts(plan).of(group).astype(np.int32)
    for number in random.integers(2**47, size=count).tolist():
        reinsert(
            part_nodes,
            order := random.permutation(parts),
            0,
            len(parts),
            len(parts) + 1,
            _REINSERTION_TRIES,
            number,
        )
        yield order


def joined(*orders: Ints) -> Ints:
    """Return the orders one after another, with each part only where it first appears."""
    order = np.concatenate(orders)
    _, first_indices = np.unique(order, return_index=True)
    return np.asarray(order[np.sort(first_indices)], dtype=np.int32)


def _built_in_attacks(plan: Plan, target: str) -> Iterator[Attack]:
    yield Attack("random", target)
    for name in (*LAYERS, "both"):
        if not set(layers_named(name)) <= set(groups_named(target)):
            continue
        networks = list(map(plan.network, layers_named(name)))
        possible = {
            "disc": all(each.located.any() for each in networks),
            "betweenness": all(len(each) * len(each.edges) <= _MAX_BETWEENNESS_WORK for each in networks),
        }
        yield from (Attack(kind, name) for kind in ON_NODES if possible.get(kind, True))


def _reinserted(plan: Plan, group: Group, order: Ints, random: np.random.Generator) -> Ints:
    part_nodes, order = PartNodes.of(plan, group), order.astype(np.int32)
    for window in (len(order), len(order) // 4, len(order) // 16):
        seed = int(random.integers(2**47))
        reinsert(part_nodes, order, 0, len(order), window + 1, _REINSERTION_TRIES, seed)
    return order


def _parts_to_fail(parts: Parts, layer: Layer, nodes: Ints, group: Group) -> Ints:
    """Return the parts of `group` that make a layer's `nodes` fail in order, such as their supporters."""
    plan = parts.plan
    rank = np.argsort(nodes)  # By position in the layer.
    if group == layer:
        return nodes
    if group in LAYERS:  # The other layer.
        receivers, suppliers = plan.support(layer)
        numbers, ranks = suppliers + parts.span(group).start, rank[receivers]
    elif group == "links":
        numbers, ranks = parts.of(group), rank[parts.ends(group)[:, LAYERS.index(layer)]]
    elif group == EDGES[layer]:
        numbers, ranks = parts.of(group), rank[parts.ends(group)].min(axis=1)
    else:
        return nodes[:0]
    return np.asarray(numbers[np.argsort(ranks, kind="stable")])
