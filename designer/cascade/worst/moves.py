"""Small random changes to sets and orders of parts. Parts that do harm together are often close together."""

from typing import NamedTuple

import numpy as np

from designer.cascade.models import Model
from designer.runtime.compiled import compiled, helper
from designer.topology import Floats, Ints
from designer.topology.parts import PAIRS
from designer.topology.plan_arrays import PlanArrays

_NEARBY_SHARE = 0.75  # The share of new parts that are picked near a part of the attack.
_SLIDING_SHARE = 0.5  # The share of those that are near the part that they replace. This shifts a cut.
_MAX_HOPS = 8


class TargetGraph(NamedTuple):
    """The part numbers that an attack may take, from `first` up to `stop`, and the graph that joins them."""

    first: int
    stop: int
    arrays: PlanArrays
    ends: Ints  # Shape (edges + links, 2): the two nodes of every edge and link.

    @classmethod
    def of(cls, model: Model, target: str) -> "TargetGraph":
        """Return the graph for a `target` such as "cyber" or "links"."""
        parts = model.parts
        span, ends = parts.span(target), np.concatenate([parts.nodes_at(group) for group in PAIRS])
        return cls(span.start, span.stop, model.arrays(parts.span("any").stop), ends)


@compiled
def mutate_sets(graph: TargetGraph, sets: Ints, random: np.random.Generator) -> Ints:
    """Return `sets` with one member of each replaced, or sometimes more. No set may hold all targets."""
    sets = sets.copy()
    for members in sets:
        changes = random.geometric(0.8)
        while changes:
            index = int(random.random() * len(members))
            beside = index if random.random() < _SLIDING_SHARE else int(random.random() * len(members))
            part = _random_target(graph, members[beside], random)
            if part not in members:
                members[index] = part
                changes -= 1
    return sets


@compiled
def mutate_orders(graph: TargetGraph, orders: Ints, spans: Floats, random: np.random.Generator) -> Ints:
    """Return `orders` with one part swapped or shifted in each, mostly among its first `spans[row]`."""
    orders = orders.copy()
    for row, order in enumerate(orders):
        span = min(spans[row] * random.geometric(0.5), len(order))
        one, other = int(random.random() * span), int(random.random() * span)
        if random.random() < 0.6:
            beside = one if random.random() < _SLIDING_SHARE else other
            other = int(np.argmax(order == _random_target(graph, order[beside], random)))
        choice = random.random()
        if choice < 0.5:
            order[one], order[other] = order[other], order[one]
        else:
            low, high = min(one, other), max(one, other) + 1
            order[low:high] = np.roll(order[low:high], 1 if choice < 0.75 else -1)
    return orders


@helper
def _random_target(graph: TargetGraph, part: int, random: np.random.Generator) -> int:
    """Return a random target: usually the end of a short random walk from `part`, or else any target."""
    arrays, size = graph.arrays, len(graph.arrays.autonomous)
    node = part if part < size else graph.ends[part - size, int(random.random() * 2)]
    for _ in range(_MAX_HOPS if random.random() < _NEARBY_SHARE else 0):
        choice = random.random()
        if choice < 0.6:
            (start, items), edges_or_links = arrays.neighbours, arrays.neighbour_edges
        elif choice < 0.8:
            (start, items), edges_or_links = arrays.supporters, arrays.supporter_links
        else:
            (start, items), edges_or_links = arrays.dependants, arrays.dependant_links
        if start[node] < start[node + 1]:
            index = start[node] + int(random.random() * (start[node + 1] - start[node]))
            node = items[index]
            for found in (int(node), int(edges_or_links[index])):
                if found != part and graph.first <= found < graph.stop and random.random() < 0.8:
                    return found
    return graph.first + int(random.random() * (graph.stop - graph.first))
