"""What a careful user writes today: a cascade from scratch at each p, with a library's components."""

from collections.abc import Callable

import igraph
import networkx as nx
import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from designer import Network, Plan
from designer.attacks import removed_count
from designer.topology import LAYERS, Ints

# Made once for a network; gives the largest component among sorted positions.
Largest = Callable[[Ints], Ints]


def with_scipy(network: Network) -> Largest:
    """Label the surviving subgraph with `scipy.sparse.csgraph`."""
    shape = (len(network), len(network))
    matrix = coo_array((np.ones(len(network.edges)), tuple(network.edges.T)), shape=shape).tocsr()
    return lambda nodes: _commonest(nodes, connected_components(matrix[nodes][:, nodes], directed=False)[1])


def with_igraph(network: Network) -> Largest:
    """Label the induced subgraph with igraph."""
    graph = igraph.Graph(n=len(network), edges=network.edges)
    return lambda nodes: _commonest(nodes, graph.subgraph(nodes.tolist()).connected_components().membership)


def with_networkx(network: Network) -> Largest:
    """Search a subgraph view with NetworkX."""
    graph = nx.empty_graph(len(network))
    graph.add_edges_from(network.edges.tolist())

    def largest(nodes: Ints) -> Ints:
        components = nx.connected_components(graph.subgraph(nodes.tolist()))
        return np.array(list(max(components, key=lambda members: (len(members), -min(members)))))

    return largest


def _commonest(nodes: Ints, labels: Ints) -> Ints:
    return nodes[np.asarray(labels) == np.bincount(labels).argmax()]


class Loop:
    """The cascade as a plain loop over stages."""

    def __init__(self, plan: Plan, library: Callable[[Network], Largest]) -> None:
        self._sizes = [len(plan.network(layer)) for layer in LAYERS]
        self._largest = [library(plan.network(layer)) for layer in LAYERS]
        self._support = [plan.support(layer) for layer in LAYERS]

    def cascade(self, order: Ints, p: float) -> list[int]:
        """Count each layer's survivors when the cyber layer keeps a share `p`."""
        alive = [np.ones(size, dtype=bool) for size in self._sizes]
        alive[0][order[: removed_count(p, len(order))]] = False
        stage = 0
        while True:
            layer, stage = stage % 2, stage + 1
            receivers, givers = self._support[layer]
            supported, after = np.zeros((2, self._sizes[layer]), dtype=bool)
            supported[receivers[alive[1 - layer][givers]]] = True
            if len(nodes := np.flatnonzero(alive[layer] & supported)):
                after[self._largest[layer](nodes)] = True
            if stage >= 2 and after.sum() == alive[layer].sum():
                return [int(mask.sum()) for mask in alive]
            alive[layer] = after

    def curve(self, order: Ints) -> list[list[int]]:
        """Count the survivors at 101 values of p."""
        return [self.cascade(order, point / 100) for point in range(101)]
