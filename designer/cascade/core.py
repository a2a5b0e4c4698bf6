"""The *core* of a plan: the nodes that survive with no attack. `local.py` starts from it."""

from typing import NamedTuple

import numpy as np

from designer.cascade.native import NativeEngine
from designer.cascade.scoring import Feed
from designer.cascade.sweep import sweep
from designer.runtime.compiled import compiled
from designer.topology import LAYERS, Floats, Ints, Mask, Plan
from designer.topology.parts import PAIRS, Parts
from designer.topology.plan_arrays import Csr, PlanArrays

_COARSE_BITS = 25  # Of the total load. This is half the bits that `Feed` uses.


class Core(NamedTuple):
    """The nodes that survive with no attack, and a breadth-first spanning tree over each of their islands."""

    alive: Mask  # Shape (nodes,): whether each node is in the core.
    outcome: Floats  # Shape (3,): each layer's number of nodes in the core, and the MW served.
    min_sizes: Ints  # Shape (2,): a connected set of this size is sure to be its layer's largest component.
    node_mw: Floats  # Shape (nodes, 3): the load, and the generation in a coarse and a fine part.
    island_mw: Floats  # Shape (islands, 3): the sums of `node_mw`.
    supporter_counts: Ints  # How many supporters each node has in the core. Being autonomous counts as one.
    islands: Ints  # The number of each node's island.
    parents: Ints  # Each node's parent in its tree. A root is its own parent, and a source if there is any.
    preorder: Ints  # Each node's index in a preorder walk of the trees.
    subtree_stop: Ints  # A node's subtree has the indices from its `preorder` up to its `subtree_stop`.
    ends: Ints  # Shape (edges + links, 2): the two nodes of every edge and link.

    @classmethod
    def of(cls, plan: Plan, arrays: PlanArrays, feed: Feed | None) -> "Core":
        """Return the core of a plan. With no `feed`, each layer keeps its largest component."""
        levels, outcome = np.zeros((1, plan.size), dtype=np.uint16), np.zeros(3)
        outcome[: 2 if feed is None else 3] = sweep(arrays, feed, levels, 1).ravel()
        alive = levels.ravel() == 0  # The sweep leaves a 0 for each survivor.
        start, supporters = arrays.supporters
        counts = np.diff(np.cumsum(np.concatenate([[0], alive[supporters]]))[start]) + arrays.autonomous
        feed = feed or Feed(np.zeros(2, dtype=bool), *np.zeros((2, plan.size)))
        is_source, node_mw = feed.generation > 0, _summable_mw(feed)
        roots = np.flatnonzero(alive & (is_source | ~feed.has_sources.repeat(np.diff(arrays.node_bounds))))
        roots = roots[np.argsort(np.diff(arrays.neighbours.start)[roots], kind="stable")[::-1]]
        islands, *_ = trees = _spanning_trees(arrays.neighbours, alive, roots)
        island_mw = np.stack([np.bincount(islands, mw * alive) for mw in node_mw.T], axis=1, dtype=np.float64)
        ends = np.concatenate([Parts(plan).nodes_at(group) for group in PAIRS])
        min_sizes = _min_sizes(plan, feed.has_sources)
        return cls(alive, outcome, min_sizes, node_mw, island_mw, counts, *trees, ends)


def _summable_mw(feed: Feed) -> Floats:
    """Return `Core.node_mw`. One sum of all generation could be rounded; the sums of its two parts cannot."""
    total = feed.load.sum()
    generation = np.minimum(feed.generation, total)
    step = np.ldexp(1.0, np.frexp(total)[1] - _COARSE_BITS)
    coarse = np.floor(generation / step) * step
    return np.column_stack([feed.load, coarse, generation - coarse])


def _min_sizes(plan: Plan, has_sources: Mask) -> Ints:
    """Return the size from which a connected set is sure to be its layer's largest component, shape (2,).

    In the layer's first stage with no attack, it exceeds half the largest component and all of the second.
    It is 0 for a layer with sources, where size does not count.
    """
    engine, min_sizes = NativeEngine(plan), np.zeros(2, dtype=np.int64)
    largest = np.ones((1, len(plan.physical)), dtype=bool)
    for index in np.flatnonzero(~has_sources):  # The cyber layer never has sources alone.
        layer = LAYERS[index]
        supported = engine.supported(layer, largest)
        supported[:, plan.autonomous[layer]] = True
        largest = engine.largest_component(layer, supported)
        second_largest = engine.largest_component(layer, supported & ~largest)
        min_sizes[index] = max(largest.sum() // 2, second_largest.sum()) + 1
    return min_sizes


@compiled
def _spanning_trees(neighbours: Csr, alive: Mask, roots: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """Return the `islands`, `parents`, `preorder` and `subtree_stop` of `Core`, by breadth-first search.

    An island's root is the first of `roots` that lies in it.
    """
    start, adjacent = neighbours
    islands, parents = np.zeros(len(alive), dtype=np.int64), np.full(len(alive), -1)
    order = np.empty(len(alive), dtype=np.int64)  # The nodes, as the search finds them.
    count = island = 0
    for root in roots:
        if parents[root] >= 0:
            continue
        parents[root] = order[count] = root
        head, count = count, count + 1
        while head < count:
            for other in adjacent[start[order[head]] : start[order[head] + 1]]:
                if alive[other] and parents[other] < 0:
                    parents[other], order[count] = order[head], other
                    count += 1
            islands[order[head]] = island
            head += 1
        island += 1
    sizes = np.ones(len(alive), dtype=np.int64)
    for node in order[:count][::-1]:
        if parents[node] != node:
            sizes[parents[node]] += sizes[node]
    preorder, subtree_stop = np.zeros(len(alive), dtype=np.int64), np.zeros(len(alive), dtype=np.int64)
    for index, node in enumerate(order[:count]):  # A node's `subtree_stop` grows with each child.
        preorder[node] = index if parents[node] == node else subtree_stop[parents[node]]
        subtree_stop[parents[node]] += sizes[node]
        subtree_stop[node] = preorder[node] + 1
    return islands, parents, preorder, subtree_stop
