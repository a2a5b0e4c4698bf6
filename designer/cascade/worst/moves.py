"""Small random changes to sets and orders of parts. What does harm together tends to lie close together."""

from typing import NamedTuple

import numpy as np

from designer.cascade.models import Model
from designer.runtime.compiled import compiled, helper
from designer.topology import Floats, Ints
from designer.topology.parts import PAIRS
from designer.topology.plan_arrays import PlanArrays

_NEARBY = 0.75  # The share of new parts that are looked for near one of the attack's own.
_SLIDING = 0.5  # Of those, the share near the very part that they replace, which slides a cut along.
_MOST_HOPS = 8


class Ground(NamedTuple):
    """The parts that an attack may take, from `first` up to `stop`, and the ways between them."""

    first: int
    stop: int
    arrays: PlanArrays
    ends: Ints  # The two nodes of every edge and link.

    @classmethod
    def of(cls, model: Model, target: str) -> "Ground":
        """Lay out a target."""
        parts = model.parts
        span, ends = parts.span(target), np.concatenate([parts.nodes_at(group) for group in PAIRS])
        return cls(span.start, span.stop, model.arrays(parts.span("any").stop), ends)


@compiled
def moved_sets(ground: Ground, sets: Ints, random: np.random.Generator) -> Ints:
    """Replace one member of each set, and now and then more. Some target must be left outside."""
    sets = sets.copy()
    for members in sets:
        changes = random.geometric(0.8)
        while changes:
            place = int(random.random() * len(members))
            beside = place if random.random() < _SLIDING else int(random.random() * len(members))
            part = _newcomer(ground, members[beside], random)
            if part not in members:
                members[place] = part
                changes -= 1
    return sets


@compiled
def moved_orders(ground: Ground, orders: Ints, reaches: Floats, random: np.random.Generator) -> Ints:
    """Swap or shift one part in each order, mostly among the first `reaches`, after which little is left."""
    orders = orders.copy()
    for row, order in enumerate(orders):
        reach = min(reaches[row] * random.geometric(0.5), len(order))
        one, other = int(random.random() * reach), int(random.random() * reach)
        if random.random() < 0.6:
            beside = one if random.random() < _SLIDING else other
            other = int(np.argmax(order == _newcomer(ground, order[beside], random)))
        way = random.random()
        if way < 0.5:
            order[one], order[other] = order[other], order[one]
        else:
            low, high = min(one, other), max(one, other) + 1
            order[low:high] = np.roll(order[low:high], 1 if way < 0.75 else -1)
    return orders


@helper
def _newcomer(ground: Ground, part: int, random: np.random.Generator) -> int:
    """Pick a target at random, or the one at which a short random walk from `part` ends."""
    arrays, size = ground.arrays, len(ground.arrays.autonomous)
    node = part if part < size else ground.ends[part - size, int(random.random() * 2)]
    for _ in range(_MOST_HOPS if random.random() < _NEARBY else 0):
        way = random.random()
        (start, items), ways = (
            (arrays.neighbours, arrays.to_neighbours)
            if way < 0.6
            else (arrays.supporters, arrays.to_supporters)
            if way < 0.8
            else (arrays.dependants, arrays.to_dependants)
        )
        if start[node] < start[node + 1]:
            index = start[node] + int(random.random() * (start[node + 1] - start[node]))
            node = items[index]
            for found in (int(node), int(ways[index])):
                if found != part and ground.first <= found < ground.stop and random.random() < 0.8:
                    return found
    return ground.first + int(random.random() * (ground.stop - ground.first))
