"""Minimum cuts that split a layer. Annealing seldom finds these, because half of a cut does no harm."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from designer.runtime.seeds import stream
from designer.topology import LAYERS, Ints, Layer, Network, Plan
from designer.topology.parts import EDGES, Parts, groups_named

_Cut = tuple[int, ...]  # Part numbers.
_WORK_PER_LAYER = 1_000_000  # The number of nodes and edges, times the number of maximum flows.
_MIN_FLOWS, _MAX_FLOWS = 4, 80
_MIN_SIDE, _MAX_SIDE = 0.005, 0.4  # The share of a layer's nodes that a flow starts from, or ends in.


def separators(plan: Plan, target: str, size: int, seed: int, rounds: int = 1) -> Iterator[Ints]:
    """Yield sets of at most `size` part numbers. Each is one minimum cut, plus other cuts that still fit.

    Each cut comes once in each of the `rounds`, with other partners.
    """
    random = stream(seed, "separators")
    layers = [layer for layer in LAYERS if {layer, EDGES[layer]} & set(groups_named(target))]
    found = (cut for layer in layers for cut in _min_cuts(plan.cyber, plan.physical, layer, target, seed))
    cuts = [cut for cut in dict.fromkeys(found) if len(cut) <= size]
    for cut in cuts * rounds:
        parts = dict.fromkeys(cut)
        for other in random.permutation(len(cuts)):
            if len(combined := parts | dict.fromkeys(cuts[other])) <= size:
                parts = combined
        yield np.array(list(parts), dtype=np.int32)


@lru_cache(maxsize=4)  # Cuts do not depend on the links, so the plans of a comparison share them.
def _min_cuts(cyber: Network, physical: Network, layer: Layer, target: str, seed: int) -> list[_Cut]:
    """Return minimum cuts between the regions around two random nodes, as part numbers, by maximum flow.

    Node v becomes an arc from v to v + n, so that it can be cut like an edge. Only targets can be cut.
    """
    from scipy.sparse import csgraph, csr_array

    parts = Parts(Plan(cyber, physical, []))
    network = parts.plan.network(layer)
    n, (one, other) = len(network), network.edges.T
    nodes, source, sink = np.arange(n), 2 * n, 2 * n + 1
    unlimited = len(network.edges) + n  # A capacity that no minimum cut reaches.
    arc_parts = np.concatenate([parts.of(layer), *[parts.of(EDGES[layer])] * 2])
    tails, heads = np.concatenate([nodes, one + n, other + n]), np.concatenate([nodes + n, other, one])
    by_group = [1 if group in groups_named(target) else unlimited for group in (layer, EDGES[layer])]
    capacities = np.repeat(by_group, [n, 2 * len(one)])
    graph = csr_array((np.ones(len(one)), (one, other)), shape=(n, n))
    giant = np.flatnonzero(network.components == np.bincount(network.components).argmax())
    random, cuts = stream(seed, "cuts"), []
    for _ in range(min(max(_WORK_PER_LAYER // unlimited, _MIN_FLOWS), _MAX_FLOWS, 2 * (len(giant) - 1))):
        pair = random.choice(giant, 2, replace=False)
        to_first, to_second = csgraph.dijkstra(graph, directed=False, indices=pair, unweighted=True)[:, giant]
        ordered = giant[np.lexsort((to_first, to_first - to_second))]
        near = int(len(giant) * np.exp(random.uniform(*np.log([_MIN_SIDE, _MAX_SIDE])))) + 1
        far = min(int(random.uniform(near, len(giant) * _MAX_SIDE + 1)), len(giant) - near)
        arcs = np.r_[tails, [source] * near, ordered[-far:] + n], np.r_[heads, ordered[:near], [sink] * far]
        limits = np.r_[capacities, [unlimited] * (near + far)]
        capacity = csr_array((limits, np.array(arcs, np.int32)), shape=(sink + 1, sink + 1), dtype=np.int32)
        residual = capacity - csgraph.maximum_flow(capacity, source, sink).flow
        reached = np.zeros(sink + 1, dtype=bool)
        reached[csgraph.breadth_first_order(residual > 0, source, return_predecessors=False)] = True
        cuts.append(tuple(np.unique(arc_parts[reached[tails] & ~reached[heads]]).tolist()))
    return cuts
