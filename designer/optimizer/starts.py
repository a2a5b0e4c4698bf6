"""The layouts from which a search may start, each fitted to the constraints."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from designer.allocator import allocate
from designer.model import LAYERS, Ints, Network, centrality
from designer.optimizer.constraints import Constraints
from designer.optimizer.fitting import fitted
from designer.runtime.seeds import stream

_MOST_FOR_BETWEENNESS = 50_000_000  # Nodes times edges. Past this it would eat the time for the search.


class Layout(NamedTuple):
    """New links, and what to call the plan that has them."""

    name: str
    pairs: Ints


def by_strategies(constraints: Constraints, seed: int, estimate_coordinates: bool) -> Iterator[Layout]:
    """Lay out the budget by every two-way strategy that applies. One that had to change is called fitted."""
    kept = constraints.kept
    located = [kept.network(layer).located for layer in LAYERS]
    has_places = all(known.any() if estimate_coordinates else known.all() for known in located)
    total = min(len(kept.links) + constraints.wanted, len(kept.cyber) * len(kept.physical))
    is_small = all(
        len(each) * len(each.edges) <= _MOST_FOR_BETWEENNESS for each in (kept.cyber, kept.physical)
    )
    for strategy in ("regular", "random", "degree", *["betweenness"] * is_small, *["nearest"] * has_places):
        estimate = estimate_coordinates and strategy == "nearest"
        plan = allocate(
            kept.cyber, kept.physical, strategy, links=total, seed=seed, estimate_coordinates=estimate
        )
        pairs = fitted(constraints.pairs_of(plan), constraints, stream(seed, "fitting"))
        unchanged = np.array_equal(constraints.plan_with(pairs).links, plan.links)
        yield Layout(strategy if unchanged else f"fitted {strategy}", pairs)


def by_regions(constraints: Constraints, seed: int) -> Layout:
    """Hand whole regions of the larger layer to the best-connected nodes of the smaller.

    Neighbours that share their supporters fail together or not at all, so what survives stays in one
    piece. Each node of the smaller layer gets one link, and the rest fill its ports in order of degree.
    """
    kept, wanted = constraints.kept, constraints.wanted
    flip = 1 if len(kept.cyber) <= len(kept.physical) else -1
    small, large = LAYERS[::flip]
    hubs = centrality.ranking(kept.network(small), "degree") + kept.span(small).start
    members = region_order(kept.network(large)) + kept.span(large).start
    ports = constraints.spare_ports[hubs]
    shares = np.minimum(ports, 1)
    shares += np.diff(np.minimum(np.cumsum(ports - shares), max(wanted - shares.sum(), 0)), prepend=0)
    served = hubs.repeat(shares)[:wanted]
    pairs = np.column_stack([served, np.resize(members, len(served))][::flip])
    return Layout("regions", fitted(pairs, constraints, stream(seed, "fitting")))


def region_order(network: Network) -> Ints:
    """List the nodes so that any run of them is close together in the network.

    In each round every region joins the neighbour to which it is most densely tied, as in Boruvka's
    algorithm. Nodes are sorted by their last region, then by the one before, and so on.

    >>> two_paths = Network("abcdef", [(0, 2), (2, 4), (1, 3), (3, 5)])
    >>> region_order(two_paths).tolist()
    [0, 2, 4, 1, 3, 5]
    """
    rounds: list[Ints] = [np.arange(len(network))]
    arcs = np.concatenate([network.edges, network.edges[:, ::-1]])
    while len(arcs := arcs[rounds[-1][arcs[:, 0]] != rounds[-1][arcs[:, 1]]]):
        region, sizes = rounds[-1], np.bincount(rounds[-1])
        shape = (len(sizes), len(sizes))
        ties = coo_array((1 / sizes[region[arcs[:, 1]]], (region[arcs[:, 0]], region[arcs[:, 1]])), shape)
        ties.sum_duplicates()
        order = np.lexsort((-ties.data, ties.row))
        best = order[np.diff(ties.row[order], prepend=-1) > 0]
        joins = coo_array((np.ones(len(best)), (ties.row[best], ties.col[best])), shape)
        rounds.append(connected_components(joins, directed=False)[1][region])
    return np.lexsort(rounds)
