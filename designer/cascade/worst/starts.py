"""The orders from which a search starts: the built-in attacks, and ways to bring down either layer."""

from collections.abc import Iterator

import numpy as np

from designer.attacks import Attack, Attacker
from designer.attacks.attack import ON_NODES
from designer.cascade.models import Model
from designer.cascade.worst.regrowth import Growth, regrow
from designer.runtime.seeds import stream
from designer.topology import LAYERS, Ints, Layer, Plan
from designer.topology.parts import EDGES, Group, Parts, groups_named

_DRAWN_PARTS = 20_000  # A small plan meets several trials of each built-in attack, as their ties differ.
_MOST_DRAWS = 16
_MOST_PATHS = 50_000_000  # Nodes times edges. Past this, betweenness would take longer than the search.
_TRIES = 24


def starts(model: Model, target: str, seed: int) -> Iterator[Ints]:
    """Give whole orders of a target's parts."""
    plan, parts, groups, random = model.plan, model.parts, groups_named(target), stream(seed, "starts")
    own = parts.of(target)

    def completed(beginning: Ints) -> Ints:
        return joined(beginning, random.permutation(own))

    for attack in _built_in(plan, target):
        attacker = Attacker(attack, plan)
        for trial in range(np.clip(_DRAWN_PARTS // plan.size, 1, _MOST_DRAWS)):
            yield completed(attacker.order(seed, trial))
    for layer in LAYERS:
        nodes = Attacker(Attack("adaptive-degree", layer), plan).order(seed, 0)
        regrown = _regrown(plan, layer, nodes, random)
        orders = [
            nodes,
            regrown,
            *(order + plan.span(layer).start for order in model.priority_targets(layer)),
        ]
        for group in groups:
            yield from (completed(_to_fell(parts, layer, each, group)) for each in orders)
        if EDGES[layer] in groups:
            yield completed(
                _regrown(plan, EDGES[layer], _to_fell(parts, layer, regrown, EDGES[layer]), random)
            )


def joined(*orders: Ints) -> Ints:
    """Put orders one after another, and keep each part where it first comes."""
    order = np.concatenate(orders)
    return np.asarray(order[np.sort(np.unique(order, return_index=True)[1])], dtype=np.int32)


def _built_in(plan: Plan, target: str) -> Iterator[Attack]:
    yield Attack("random", target)
    layers = [layer for layer in LAYERS if layer in groups_named(target)]
    for chosen in [*([layer] for layer in layers), *([layers] if len(layers) > 1 else [])]:
        networks = list(map(plan.network, chosen))
        possible = {
            "disc": all(each.located.any() for each in networks),
            "betweenness": all(len(each) * len(each.edges) <= _MOST_PATHS for each in networks),
        }
        name = chosen[0] if len(chosen) == 1 else "both"
        yield from (Attack(kind, name) for kind in ON_NODES if possible.get(kind, True))


def _regrown(plan: Plan, group: Group, order: Ints, random: np.random.Generator) -> Ints:
    growth, order = Growth.of(plan, group), order.astype(np.int32)
    for window in (len(order), len(order) // 4, len(order) // 16):
        regrow(growth, order, 0, len(order), window + 1, _TRIES, int(random.integers(2**47)))
    return order


def _to_fell(parts: Parts, layer: Layer, nodes: Ints, group: Group) -> Ints:
    """List the parts of a group that bring down a layer's `nodes` in their order: their edges, or support."""
    plan, other = parts.plan, LAYERS[layer == "cyber"]
    rank = np.argsort(nodes)  # By position in the layer.
    if group == layer:
        return nodes
    if group == other:
        receivers, givers = plan.support(layer)
        numbers, ranks = givers + plan.span(other).start, rank[receivers]
    elif group == "links":
        numbers, ranks = parts.of(group), rank[parts.ends(group)[:, LAYERS.index(layer)]]
    elif group == EDGES[layer]:
        numbers, ranks = parts.of(group), rank[parts.ends(group)].min(axis=1)
    else:
        return nodes[:0]
    return np.asarray(numbers[np.argsort(ranks, kind="stable")])
