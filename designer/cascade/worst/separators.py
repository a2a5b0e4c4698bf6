"""Sets that part a layer where it is narrow. Annealing seldom finds these, as half a cut does no harm."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from designer.runtime.seeds import stream
from designer.topology import LAYERS, Ints, Layer, Network, Plan
from designer.topology.parts import EDGES, Parts, groups_named

_WORK = 1_000_000  # Nodes and edges times flows, in a layer.
_FLOWS = (4, 80)  # The fewest and the most.
_SIDES = (0.005, 0.4)  # The least and the greatest share of a layer that a flow starts from, or ends in.


def separators(plan: Plan, target: str, size: int, seed: int) -> Iterator[Ints]:
    """Give sets of at most `size` parts. Each is a minimum cut, with such others as still fit."""
    random = stream(seed, "separators")
    layers = [layer for layer in LAYERS if {layer, EDGES[layer]} & set(groups_named(target))]
    found = dict.fromkeys(
        cut for layer in layers for cut in _cuts(plan.cyber, plan.physical, layer, target, seed)
    )
    cuts = [cut for cut in found if len(cut) <= size]
    for cut in cuts:
        parts = dict.fromkeys(cut)
        for other in random.permutation(len(cuts)):
            if len(more := parts | dict.fromkeys(cuts[other])) <= size:
                parts = more
        yield np.array(list(parts), dtype=np.int32)


@lru_cache(maxsize=4)  # They do not depend on the links, so the plans of a comparison share them.
def _cuts(cyber: Network, physical: Network, layer: Layer, target: str, seed: int) -> list[tuple[int, ...]]:
    """Find minimum cuts between the surroundings of two random nodes, by a maximum flow.

    Node v is an arc from v to v + n, so that it can be cut as an edge can. What is no target cannot be cut.
    """
    from scipy.sparse import csgraph, csr_array

    parts, groups, random = Parts(Plan(cyber, physical, [])), groups_named(target), stream(seed, "cuts")
    network, cuts = parts.plan.network(layer), []
    n, (one, other) = len(network), network.edges.T
    source, sink, nodes, wide = 2 * n, 2 * n + 1, np.arange(n), len(network.edges) + n
    numbers = np.concatenate([parts.of(layer), *[parts.of(EDGES[layer])] * 2])
    tails, heads = np.concatenate([nodes, one + n, other + n]), np.concatenate([nodes + n, other, one])
    widths = np.repeat([1 if group in groups else wide for group in (layer, EDGES[layer])], [n, 2 * len(one)])
    graph = csr_array((np.ones(len(one)), (one, other)), shape=(n, n))
    giant = np.flatnonzero(network.components == np.bincount(network.components).argmax())
    for _ in range(min(max(_WORK // wide, _FLOWS[0]), _FLOWS[1], 2 * (len(giant) - 1))):
        hops = csgraph.dijkstra(graph, False, random.choice(giant, 2, replace=False), unweighted=True)[
            :, giant
        ]
        line = giant[np.lexsort((hops[0], hops[0] - hops[1]))]
        few = int(len(giant) * np.exp(random.uniform(*np.log(_SIDES)))) + 1
        many = min(int(random.uniform(few, len(giant) * _SIDES[1] + 1)), len(giant) - few)
        arcs = np.r_[tails, [source] * few, line[-many:] + n], np.r_[heads, line[:few], [sink] * many]
        room = csr_array((np.r_[widths, [wide] * (few + many)], arcs), shape=(sink + 1,) * 2, dtype=np.int32)
        left = room - csgraph.maximum_flow(room, source, sink).flow
        reached = np.zeros(sink + 1, dtype=bool)
        reached[csgraph.breadth_first_order(left > 0, source, return_predecessors=False)] = True
        cuts.append(tuple(np.unique(numbers[reached[tails] & ~reached[heads]]).tolist()))
    return cuts
