"""Improving an order of attack on one network by undoing it.

Read backwards, an attack is a network that grows. It is harsh if the components stay small for long, so of a
few candidates the one that joins least is put back first. This is the *relationship-related* method of
Liu, Wang and Kurths (2018), "Optimization of targeted node set in complex networks under percolation and
selection".
"""

from typing import NamedTuple

import numpy as np

from designer.runtime.compiled import compiled, helper
from designer.topology import Ints, Plan
from designer.topology.parts import ENDS, Group, Parts
from designer.topology.plan_arrays import Csr

_MULTIPLIER, _MODULUS = 0x5DEECE66D, 1 << 48  # Of a generator whose state is unique, and so a stamp too.


class Growth(NamedTuple):
    """The nodes or the edges of one layer, each with the nodes that it joins."""

    first: int  # The number of the first such part.
    joins: Csr
    are_nodes: bool
    size: int  # The layer's number of nodes.

    @classmethod
    def of(cls, plan: Plan, group: Group) -> "Growth":
        """Lay out any group but the links."""
        network, are_nodes = plan.network(ENDS[group][0]), len(ENDS[group]) == 1
        edges, span = network.edges, Parts(plan).span(group)
        owners = edges[:, ::-1].ravel() if are_nodes else np.arange(len(edges)).repeat(2)
        return cls(span.start, Csr.of(owners, edges.ravel(), span.stop - span.start), are_nodes, len(network))


@compiled
def regrow(growth: Growth, order: Ints, low: int, high: int, window: int, tries: int, seed: int) -> None:
    """Rearrange the growth's own parts within `order[low:high]`, in place.

    Each place, from the last, takes the best of `tries` parts that stand at most `window` of them before it.
    """
    start, joined = growth.joins
    places = np.flatnonzero((order >= growth.first) & (order < growth.first + len(start) - 1))
    parts, parents = order[places] - growth.first, np.arange(growth.size)
    sizes = np.full(growth.size, int(not growth.are_nodes))  # Of roots. A node that is not back has none.
    seen, state, lowest = np.zeros(growth.size, dtype=np.int64), seed, int(np.searchsorted(places, low))
    for at in range(len(parts) - 1, lowest - 1, -1):
        best, least = at, np.inf
        for attempt in range(tries if places[at] < high else 0):
            state = (state * _MULTIPLIER + 1) % _MODULUS
            index = at - (attempt and (state >> 16) % min(window, at - lowest + 1))
            total = count = 0
            for item in range(start[parts[index]], start[parts[index] + 1]):
                root = _root(parents, joined[item])
                if sizes[root] and seen[root] != state:
                    seen[root], total, count = state, total + sizes[root], count + 1
            cost = total if count > 1 else 0
            if cost < least:
                best, least = index, cost
        parts[at], parts[best] = parts[best], parts[at]
        part = parts[at]
        own = part if growth.are_nodes else _root(parents, joined[start[part]])
        sizes[own] += growth.are_nodes
        for item in range(start[part], start[part + 1]):
            root = _root(parents, joined[item])
            if sizes[root] and root != own:
                own, child = (root, own) if sizes[root] > sizes[own] else (own, root)
                parents[child], sizes[own] = own, sizes[own] + sizes[child]
    order[places] = parts + growth.first


@helper
def _root(parents: Ints, node: int) -> int:
    root = int(node)
    while parents[root] != root:
        parents[root] = parents[parents[root]]
        root = parents[root]
    return root
