"""Making a layout meet the constraints, with few changes, or proving that no layout can."""

import math
from itertools import count

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from designer.errors import InputError
from designer.model import LAYERS, Ints
from designer.optimizer.constraints import Constraints

_FIRST_WIDTH = 4


def fitted(pairs: Ints, constraints: Constraints, random: np.random.Generator) -> Ints:
    """Drop the pairs that break a constraint, and add others until the budget is spent.

    Adding is a maximum flow, so it fails only if no layout exists. Each round offers it twice the ports and
    twice the partners of the last, so that new links are spread evenly and are short.
    """
    pairs = _trimmed(constraints.allowed(pairs), constraints)
    sizes = np.array([len(constraints.kept.network(layer)) for layer in LAYERS])
    for doubling in count():
        if len(pairs) == constraints.wanted:
            break
        even_share = np.ceil(2.0**doubling * constraints.wanted / sizes).repeat(sizes)
        ports = np.minimum(constraints.spare_ports, even_share).astype(np.int64)
        width = min(_FIRST_WIDTH * 2**doubling * math.ceil(constraints.wanted / sizes.max()), sizes.min())
        offers, is_everything = _offers(constraints, int(sizes.argmax()), width, random)
        pairs = _augmented(pairs, offers, ports, constraints)
        if len(pairs) < constraints.wanted and is_everything and (ports == constraints.spare_ports).all():
            raise _shortfall(pairs, constraints)
    return pairs


def _trimmed(pairs: Ints, constraints: Constraints) -> Ints:
    """Keep to the ports and the budget; the links that come first are those of nodes with the fewest."""
    used = np.concatenate([constraints.kept.inter_degrees(layer) for layer in LAYERS])
    turns = [used[ends] + _occurrence(ends) for ends in pairs.T]
    pairs = pairs[np.argsort(np.minimum(*turns), kind="stable")]
    for index in range(2):
        pairs = pairs[_occurrence(pairs[:, index]) < constraints.spare_ports[pairs[:, index]]]
    return pairs[: constraints.wanted]


def _occurrence(values: Ints) -> Ints:
    """Count, for each value, its equals before it."""
    order = np.argsort(values, kind="stable")
    earlier = np.empty(len(values), dtype=np.int64)
    earlier[order] = np.arange(len(values)) - np.searchsorted(values[order], values[order])
    return earlier


def _offers(
    constraints: Constraints, larger: int, width: int, random: np.random.Generator
) -> tuple[Ints, bool]:
    """Offer each node of the larger layer `width` partners, and tell whether there are no others."""
    own, other = (constraints.kept.span(LAYERS[index]) for index in (larger, 1 - larger))
    size = other.stop - other.start
    if constraints.places is not None:
        pairs = constraints.nearest(larger, width)
        return constraints.allowed(pairs), width == size or _occurrence(pairs[:, larger]).max(
            initial=0
        ) + 1 < width
    partners = (random.permutation(own.stop - own.start)[:, None] + np.arange(width)) % size
    ends = [np.arange(own.start, own.stop).repeat(width), partners.ravel() + other.start]
    return constraints.allowed(np.column_stack(ends[::-1] if larger else ends)), width == size


def _augmented(pairs: Ints, offers: Ints, ports: Ints, constraints: Constraints) -> Ints:
    """Add as many of the `offers` as fit. A present link is an arc backwards, so it can make way."""
    size, first_physical = constraints.kept.size, len(constraints.kept.cyber)
    source, budget, sink = size, size + 1, size + 2
    offers = offers[~np.isin(constraints.codes(offers), constraints.codes(pairs))]
    nodes = np.arange(size)
    is_cyber = nodes < first_physical
    port_arcs = np.column_stack([np.where(is_cyber, budget, nodes), np.where(is_cyber, nodes, sink)])
    arcs = np.concatenate([offers, pairs[:, ::-1], port_arcs, [[source, budget]]]).astype(np.int32)
    free = np.maximum(ports - np.bincount(pairs.ravel(), minlength=size), 0)
    capacities = np.concatenate([np.ones(len(offers) + len(pairs)), free, [constraints.wanted - len(pairs)]])
    graph = csr_array((capacities.astype(np.int32), (arcs[:, 0], arcs[:, 1])), shape=(size + 3, size + 3))
    flow = maximum_flow(graph, source, sink).flow.tocoo()
    on_links = (flow.row < first_physical) & (flow.col < size)
    changed, amounts = np.column_stack([flow.row, flow.col])[on_links], flow.data[on_links]
    staying = pairs[~np.isin(constraints.codes(pairs), constraints.codes(changed[amounts < 0]))]
    return np.concatenate([staying, changed[amounts > 0]])


def _shortfall(pairs: Ints, constraints: Constraints) -> InputError:
    """Explain why `pairs` are the most that fit."""
    start = f"only {len(pairs):,} of the {constraints.wanted:,} new links fit."
    within = f" within {constraints.max_km:g} km" if constraints.places is not None else ""
    way_out = f"Allow more ports{' or longer links' if within else ''}, or lower the budget."
    if (lonely := constraints.out_of_reach()).any():
        return InputError(
            f"{start} These nodes have no partner{within}: {constraints.named(lonely)}. {way_out}"
        )
    stuck = np.bincount(pairs.ravel(), minlength=constraints.kept.size) < constraints.spare_ports
    return InputError(
        f"{start} These nodes have ports left, but each partner{within} is full or linked to them already: "
        f"{constraints.named(stuck)}. {way_out}"
    )
