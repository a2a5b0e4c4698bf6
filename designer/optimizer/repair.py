"""Making a layout meet the constraints, with few changes, or proving that no layout can."""

import math
from itertools import count

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from designer.errors import InputError
from designer.optimizer.candidates import CandidateLinks
from designer.optimizer.constraints import Constraints
from designer.topology import LAYERS, Ints
from designer.topology.arrays import occurrence

_FIRST_WIDTH = 4


def repaired(pairs: Ints, wanted: int, constraints: Constraints, random: np.random.Generator) -> Ints:
    """Give exactly `wanted` new links, most of them among the `pairs`; or say why no layout has so many."""
    if len(pairs := filled(pairs, wanted, constraints, random)) < wanted:
        raise _shortfall(pairs, wanted, constraints)
    return pairs


def filled(pairs: Ints, wanted: int, constraints: Constraints, random: np.random.Generator) -> Ints:
    """Drop the pairs that are not allowed or have no port, and add others until there are `wanted`.

    Adding is a maximum flow, so it falls short only if it must. Each round offers it twice the ports and
    twice the partners of the last, so that new links are spread evenly and are cheap.
    """
    pairs = _trimmed(pairs[constraints.candidates.allows(pairs)], constraints)[:wanted]
    sizes = np.array([len(constraints.kept.network(layer)) for layer in LAYERS])
    for doubling in count():
        if len(pairs) == wanted:
            break
        even_share = np.ceil(2.0**doubling * wanted / sizes).repeat(sizes)
        ports = np.minimum(constraints.spare_ports, even_share).astype(np.int64)
        width = _FIRST_WIDTH * 2**doubling * math.ceil(wanted / sizes.max())
        offers, is_everything = constraints.candidates.offers(constraints.larger, width, random)
        pairs = _augmented(pairs, offers, ports, wanted, constraints.candidates)
        if is_everything and (ports == constraints.spare_ports).all():
            break
    return pairs


def _trimmed(pairs: Ints, constraints: Constraints) -> Ints:
    """Keep to the ports; the links that come first are those of nodes with the fewest."""
    used = np.concatenate([constraints.kept.inter_degrees(layer) for layer in LAYERS])
    turns = [used[ends] + occurrence(ends) for ends in pairs.T]
    pairs = pairs[np.argsort(np.minimum(*turns), kind="stable")]
    for index in range(2):
        pairs = pairs[occurrence(pairs[:, index]) < constraints.spare_ports[pairs[:, index]]]
    return pairs


def _augmented(pairs: Ints, offers: Ints, ports: Ints, wanted: int, candidates: CandidateLinks) -> Ints:
    """Add as many of the `offers` as fit. A present link is an arc backwards, so it can make way."""
    size, first_physical = candidates.kept.size, len(candidates.kept.cyber)
    source, budget, sink = size, size + 1, size + 2
    offers = offers[~np.isin(candidates.codes(offers), candidates.codes(pairs))]
    nodes = np.arange(size)
    is_cyber = nodes < first_physical
    port_arcs = np.column_stack([np.where(is_cyber, budget, nodes), np.where(is_cyber, nodes, sink)])
    arcs = np.concatenate([offers, pairs[:, ::-1], port_arcs, [[source, budget]]]).astype(np.int32)
    free = np.maximum(ports - np.bincount(pairs.ravel(), minlength=size), 0)
    capacities = np.concatenate([np.ones(len(offers) + len(pairs)), free, [wanted - len(pairs)]])
    graph = csr_array((capacities.astype(np.int32), (arcs[:, 0], arcs[:, 1])), shape=(size + 3, size + 3))
    flow = maximum_flow(graph, source, sink).flow.tocoo()
    on_links = (flow.row < first_physical) & (flow.col < size)
    changed, amounts = np.column_stack([flow.row, flow.col])[on_links], flow.data[on_links]
    staying = pairs[~np.isin(candidates.codes(pairs), candidates.codes(changed[amounts < 0]))]
    return np.concatenate([staying, changed[amounts > 0]])


def _shortfall(pairs: Ints, wanted: int, constraints: Constraints) -> InputError:
    """Explain why `pairs` are the most that fit."""
    start = f"only {len(pairs):,} of the {wanted:,} new links fit."
    within = constraints.candidates.scope
    way_out = f"Allow more ports{' or partners' if within else ''}, or lower the budget."
    if (lonely := constraints.out_of_reach).any():
        return InputError(
            f"{start} These nodes have no partner{within}: {constraints.named(lonely)}. {way_out}"
        )
    stuck = np.bincount(pairs.ravel(), minlength=constraints.kept.size) < constraints.spare_ports
    return InputError(
        f"{start} These nodes have ports left, but each partner{within} is full or linked to them already: "
        f"{constraints.named(stuck)}. {way_out}"
    )
