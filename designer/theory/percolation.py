"""Site percolation on a given network, by Newman and Ziff's method: add nodes one by one, and merge."""

from functools import lru_cache

import numpy as np
from scipy.sparse import csr_array

from designer.runtime import progress
from designer.runtime.compiled import compiled, helper
from designer.runtime.seeds import stream
from designer.topology import Floats, Ints, Network
from designer.topology.arrays import frozen

_WORK = 10_000_000  # Nodes and edges visited in all. A larger network varies less, so it needs fewer runs.
_FEWEST_RUNS, _MOST_RUNS = 4, 4_000
_POINTS = 4_096


@lru_cache(maxsize=4)
def largest_components(network: Network) -> tuple[Ints, Floats]:
    """Return numbers of nodes from one to all, and the mean largest component if so many are kept at random.

    The random orders are always the same ones, so the result depends on the network alone.

    >>> triangle = Network(["a", "b", "c"], [(0, 1), (1, 2), (2, 0)])
    >>> [each.tolist() for each in largest_components(triangle)]
    [[1, 2, 3], [1.0, 2.0, 3.0]]
    """
    size = len(network)
    ones, others = np.concatenate([network.edges, network.edges[:, ::-1]]).T
    adjacency = csr_array((np.ones(len(ones), dtype=np.bool_), (ones, others)), shape=(size, size))
    runs = min(max(_WORK // (size + len(network.edges)), _FEWEST_RUNS), _MOST_RUNS)
    random, totals = stream(0, "percolation"), np.zeros(size)
    with progress.task(f"Measuring {network.name}", runs) as advance:
        for _ in range(runs):
            _add_run(adjacency.indptr, adjacency.indices, random.permutation(size), totals)
            advance(1)
    counts = np.linspace(1, size, min(size, _POINTS)).round().astype(np.int64)
    return frozen(counts), frozen(totals[counts - 1] / runs)


@compiled
def _add_run(start: Ints, neighbours: Ints, order: Ints, totals: Floats) -> None:
    """Put the nodes in, and add the size of the largest component after each to `totals`."""
    parents = np.full(len(order), -1)  # -1 marks a node that is not in yet.
    sizes = np.ones(len(order), dtype=np.int64)
    largest = 1
    for step, node in enumerate(order):
        root = parents[node] = node
        for neighbour in neighbours[start[node] : start[node + 1]]:
            if parents[neighbour] >= 0:
                root = _merge(parents, sizes, root, _find(parents, neighbour))
        largest = max(largest, sizes[root])
        totals[step] += largest


@helper
def _merge(parents: Ints, sizes: Ints, one: int, other: int) -> int:
    """Put the smaller of two roots under the larger, and return that."""
    root, child = (one, other) if sizes[one] >= sizes[other] else (other, one)
    if root != child:
        parents[child] = root
        sizes[root] += sizes[child]
    return root


@helper
def _find(parents: Ints, node: int) -> int:
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node
