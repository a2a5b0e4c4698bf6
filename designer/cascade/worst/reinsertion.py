"""Improving an order of attack on one network by greedy reinsertion of its parts, from last to first.

Read backwards, an attack is a network that grows. The attack is harmful if the components stay small for
long. So, of a few candidates, the part that joins the fewest nodes is put back first. This is the
*relationship-related* method of Liu, Wang and Kurths (2018), "Optimization of targeted node set in complex
networks under percolation and selection".
"""

from typing import NamedTuple

import numpy as np

from designer.runtime.compiled import compiled, helper
from designer.topology import Ints, Plan
from designer.topology.parts import ENDS, Group, Parts
from designer.topology.plan_arrays import Csr

_MULTIPLIER, _MODULUS = 0x5DEECE66D, 1 << 48  # A random generator whose state never repeats in a run.


class PartNodes(NamedTuple):
    """The nodes or the edges of one layer, each with the nodes that it connects when it is put back."""

    first: int  # The part number of the first of them.
    nodes: Csr  # The neighbours of each node, or the two ends of each edge.
    are_nodes: bool
    size: int  # The layer's number of nodes.

    @classmethod
    def of(cls, plan: Plan, group: Group) -> "PartNodes":
        """Return the table for a group of nodes or of edges. Links are not supported."""
        network, are_nodes = plan.network(ENDS[group][0]), len(ENDS[group]) == 1
        edges, span = network.edges, Parts(plan).span(group)
        owners = edges[:, ::-1].ravel() if are_nodes else np.arange(len(edges)).repeat(2)
        return cls(span.start, Csr.of(owners, edges.ravel(), span.stop - span.start), are_nodes, len(network))


@compiled
def reinsert(group: PartNodes, order: Ints, low: int, high: int, window: int, tries: int, seed: int) -> None:
    """Rearrange the parts of `group` within `order[low:high]`, in place.

    Each position, from the last, takes the best of `tries` parts among the `window` parts that end there.
    """
    start, nodes = group.nodes
    positions = np.flatnonzero((order >= group.first) & (order < group.first + len(start) - 1))
    parts, parents = order[positions] - group.first, np.arange(group.size)
    sizes = np.full(group.size, 0 if group.are_nodes else 1)  # By root; 0 for a node that is not yet back.
    seen = np.zeros(group.size, dtype=np.int64)  # The `state` of the last attempt that counted each root.
    state, lowest = seed, int(np.searchsorted(positions, low))
    for last in range(len(parts) - 1, lowest - 1, -1):
        best, best_cost = last, np.inf
        for attempt in range(tries if positions[last] < high else 0):
            state = (state * _MULTIPLIER + 1) % _MODULUS
            index = last - (state >> 16) % min(window, last - lowest + 1) if attempt else last
            total = count = 0
            for item in range(start[parts[index]], start[parts[index] + 1]):
                root = _find_root(parents, nodes[item])
                if sizes[root] and seen[root] != state:
                    seen[root], total, count = state, total + sizes[root], count + 1
            cost = total if count > 1 else 0
            if cost < best_cost:
                best, best_cost = index, cost
        parts[last], parts[best] = parts[best], parts[last]
        part = parts[last]
        if group.are_nodes:
            new_root = part
            sizes[part] += 1
        else:
            new_root = _find_root(parents, nodes[start[part]])
        for item in range(start[part], start[part + 1]):
            root = _find_root(parents, nodes[item])
            if sizes[root] and root != new_root:
                new_root, child = (root, new_root) if sizes[root] > sizes[new_root] else (new_root, root)
                parents[child], sizes[new_root] = new_root, sizes[new_root] + sizes[child]
    order[positions] = parts + group.first


@helper
def _find_root(parents: Ints, node: int) -> int:
    root = int(node)
    while parents[root] != root:
        parents[root] = parents[parents[root]]
        root = parents[root]
    return root
