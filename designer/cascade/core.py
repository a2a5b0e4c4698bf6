"""The *core* of a plan under `giant`: the nodes that survive with no attack. `local.py` starts from it."""

from typing import NamedTuple

import numpy as np

from designer.cascade.native import NativeEngine
from designer.cascade.sweep import sweep
from designer.runtime.compiled import compiled
from designer.topology import LAYERS, Ints, Mask, Plan
from designer.topology.parts import PAIRS, Parts
from designer.topology.plan_arrays import Csr, PlanArrays


class Core(NamedTuple):
    """The nodes that survive with no attack, and a breadth-first spanning tree over them in each layer."""

    alive: Mask  # Shape (nodes,): whether each node is in the core.
    sizes: Ints  # Shape (2,): each layer's number of nodes in the core.
    min_sizes: Ints  # Shape (2,): a connected set of this size is sure to be its layer's largest component.
    supporter_counts: Ints  # How many supporters each node has in the core. Being autonomous counts as one.
    parents: Ints  # Each node's parent in its tree. A root is its own parent.
    preorder: Ints  # Each node's index in a preorder walk of the trees.
    subtree_stop: Ints  # A node's subtree has the indices from its `preorder` up to its `subtree_stop`.
    ends: Ints  # Shape (edges + links, 2): the two nodes of every edge and link.

    @classmethod
    def of(cls, plan: Plan, arrays: PlanArrays) -> "Core":
        """Return the core of a plan."""
        levels = np.zeros((1, plan.size), dtype=np.uint16)
        sizes = sweep(arrays, None, levels, 1).ravel().astype(np.int64)
        alive = levels.ravel() == 0  # The sweep leaves a 0 for each survivor.
        start, supporters = arrays.supporters
        counts = np.diff(np.cumsum(np.concatenate([[0], alive[supporters]]))[start]) + arrays.autonomous
        degrees = np.diff(arrays.neighbours.start) * alive
        roots = np.array([span.start + degrees[span].argmax() for span in map(plan.span, LAYERS)])
        ends = np.concatenate([Parts(plan).nodes_at(group) for group in PAIRS])
        parents, preorder, subtree_stop = _spanning_trees(arrays.neighbours, alive, roots)
        return cls(alive, sizes, _min_sizes(plan), counts, parents, preorder, subtree_stop, ends)


def _min_sizes(plan: Plan) -> Ints:
    """Return the size from which a connected set is sure to be its layer's largest component, shape (2,).

    In the layer's first stage with no attack, it exceeds half the largest component and all of the second.
    """
    engine, min_sizes = NativeEngine(plan), []
    largest = np.ones((1, len(plan.physical)), dtype=bool)
    for layer in LAYERS:
        supported = engine.supported(layer, largest)
        supported[:, plan.autonomous[layer]] = True
        largest = engine.largest_component(layer, supported)
        second_largest = engine.largest_component(layer, supported & ~largest)
        min_sizes.append(max(largest.sum() // 2, second_largest.sum()) + 1)
    return np.array(min_sizes, dtype=np.int64)


@compiled
def _spanning_trees(neighbours: Csr, alive: Mask, roots: Ints) -> tuple[Ints, Ints, Ints]:
    """Return the `parents`, `preorder` and `subtree_stop` of `Core`, by breadth-first search from `roots`."""
    start, adjacent = neighbours
    parents = np.full(len(alive), -1)
    order = np.empty(len(alive), dtype=np.int64)  # The nodes, as the search finds them.
    count = 0
    for root in roots[alive[roots]]:
        parents[root] = order[count] = root
        head, count = count, count + 1
        while head < count:
            for other in adjacent[start[order[head]] : start[order[head] + 1]]:
                if alive[other] and parents[other] < 0:
                    parents[other], order[count] = order[head], other
                    count += 1
            head += 1
    sizes = np.ones(len(alive), dtype=np.int64)
    for node in order[:count][::-1]:
        if parents[node] != node:
            sizes[parents[node]] += sizes[node]
    preorder, subtree_stop = np.zeros(len(alive), dtype=np.int64), np.zeros(len(alive), dtype=np.int64)
    for index, node in enumerate(order[:count]):  # A node's `subtree_stop` grows with each child.
        preorder[node] = index if parents[node] == node else subtree_stop[parents[node]]
        subtree_stop[parents[node]] += sizes[node]
        subtree_stop[node] = preorder[node] + 1
    return parents, preorder, subtree_stop
