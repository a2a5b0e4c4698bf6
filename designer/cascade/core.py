"""The *core* of a plan under `giant`: what survives with no attack, made ready for `local.py`."""

from typing import NamedTuple

import numpy as np

from designer.cascade.native import NativeEngine
from designer.cascade.sweep import sweep
from designer.runtime.compiled import compiled
from designer.topology import LAYERS, Ints, Mask, Plan
from designer.topology.parts import PAIRS, Parts
from designer.topology.plan_arrays import Csr, PlanArrays


class Core(NamedTuple):
    """The survivors of no attack, with a breadth-first tree over those of each layer."""

    alive: Mask
    sizes: Ints  # Of the two layers.
    least: Ints  # The fewest nodes with which each is sure to be the largest component.
    supporters: Ints  # How many each node has in the core. Autonomy counts as one.
    parents: Ints  # A root is its own.
    first: Ints  # In preorder, a node's subtree has the places from `first` up to `stop`.
    stop: Ints
    ends: Ints  # The two nodes of every edge and link.

    @classmethod
    def of(cls, plan: Plan, arrays: PlanArrays) -> "Core":
        """Find the core of a plan."""
        levels = np.zeros((1, plan.size), dtype=np.uint16)
        sizes = sweep(arrays, None, levels, 1)[0, 0].astype(np.int64)
        alive, (start, givers) = levels[0] == 0, arrays.supporters
        supporters = np.diff(np.cumsum(np.concatenate([[0], alive[givers]]))[start]) + arrays.autonomous
        degrees = np.diff(arrays.neighbours.start) * alive
        roots = np.array([span.start + degrees[span].argmax() for span in map(plan.span, LAYERS)])
        ends = np.concatenate([Parts(plan).nodes_at(group) for group in PAIRS])
        return cls(alive, sizes, _least(plan), supporters, *_trees(arrays.neighbours, alive, roots), ends)


def _least(plan: Plan) -> Ints:
    """Outnumber the rest of the component that wins a layer's first stage, and every one that loses it."""
    engine, least = NativeEngine(plan), []
    winners = np.ones((1, len(plan.physical)), dtype=bool)
    for layer in LAYERS:
        supported = engine.supported(layer, winners)
        supported[:, plan.autonomous[layer]] = True
        winners = engine.largest_component(layer, supported)
        least.append(max(winners.sum() // 2, engine.largest_component(layer, supported & ~winners).sum()) + 1)
    return np.array(least, dtype=np.int64)


@compiled
def _trees(neighbours: Csr, alive: Mask, roots: Ints) -> tuple[Ints, Ints, Ints]:
    start, items = neighbours
    parents, order, count = np.full(len(alive), -1), np.empty(len(alive), dtype=np.int64), 0
    for root in roots[alive[roots]]:
        parents[root] = order[count] = root
        head, count = count, count + 1
        while head < count:
            for other in items[start[order[head]] : start[order[head] + 1]]:
                if alive[other] and parents[other] < 0:
                    parents[other], order[count] = order[head], other
                    count += 1
            head += 1
    sizes = np.ones(len(alive), dtype=np.int64)
    for node in order[:count][::-1]:
        sizes[parents[node]] += sizes[node] * (parents[node] != node)
    first, stop = np.zeros(len(alive), dtype=np.int64), np.zeros(len(alive), dtype=np.int64)
    for place, node in enumerate(order[:count]):  # A node's `stop` grows as its children take their places.
        first[node] = place if parents[node] == node else stop[parents[node]]
        stop[parents[node]] += sizes[node]
        stop[node] = first[node] + 1
    return parents, first, stop
