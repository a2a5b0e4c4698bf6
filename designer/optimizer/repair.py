"""Repairing a layout so that it meets the constraints with few changes, or proving that no layout can."""

import math
from dataclasses import replace
from itertools import count

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from designer.errors import InputError
from designer.optimizer.candidates import FEEDER, CandidateLinks, port_ends
from designer.optimizer.constraints import Constraints
from designer.topology import LAYERS, Ints
from designer.topology.arrays import occurrence

_FIRST_PARTNERS = 4  # In the first round, the partners that a node may choose from for each of its links.


def repaired(links: Ints, wanted: int, constraints: Constraints, random: np.random.Generator) -> Ints:
    """Return exactly `wanted` new links, mostly from `links`. Raise `InputError` if so many cannot fit."""
    links, candidates = filled(links, wanted, constraints, random), constraints.candidates
    if len(links) < wanted and candidates.listed is not None:  # A two-way link may block two one-way ones.
        one_way_first = candidates.codes(candidates.without_overlaps(candidates.decoded(candidates.listed)))
        fewer = replace(constraints, candidates=replace(candidates, listed=one_way_first, costs=None))
        links = filled(links, wanted, fewer, random)
    if len(links) < wanted:
        raise _too_few_fit(links, wanted, constraints)
    return links


def filled(links: Ints, wanted: int, constraints: Constraints, random: np.random.Generator) -> Ints:
    """Return the `links` that are allowed and have ports, with others added up to `wanted` links.

    Links are added by maximum flow, so there are fewer only if no more can fit. Each round doubles the ports
    and the partners that a node may use, so the added links are cheap and evenly spread.
    """
    candidates = constraints.candidates
    links = _within_ports(candidates.without_overlaps(links[candidates.allows(links)]), constraints)[:wanted]
    sizes = np.array([len(constraints.kept.network(layer)) for layer in LAYERS])
    for doubling in count():
        if len(links) == wanted:
            break
        even_share = np.ceil(2.0**doubling * wanted / sizes).repeat(sizes)
        ports = np.minimum(constraints.spare_ports, even_share).astype(np.int64)
        per_node = _FIRST_PARTNERS * 2**doubling * math.ceil(wanted / sizes.max())
        options, has_all = candidates.cheapest_links(constraints.larger_layer, per_node, random)
        options = candidates.without_overlaps(options[~candidates.overlap(options, links)])
        links = _augmented(links, options[options[:, 2] != FEEDER], ports, wanted, candidates)
        links = np.concatenate([links, options[options[:, 2] == FEEDER]])[:wanted]
        if has_all and (ports == constraints.spare_ports).all():
            break
    return links


def _within_ports(links: Ints, constraints: Constraints) -> Ints:
    """Return the `links` that fit the ports. Links to the nodes with the fewest links have priority."""
    kept_links = np.concatenate([constraints.kept.used_ports(layer) for layer in LAYERS])
    earlier_links = [kept_links[ends] + occurrence(ends) for ends in links.T[:2]]
    links = links[np.argsort(np.minimum(*earlier_links), kind="stable")]
    for side in range(2):
        ends = np.where(links[:, 2] == FEEDER, -1, links[:, side])  # Feeders use no ports.
        links = links[(ends < 0) | (occurrence(ends) < constraints.spare_ports[ends])]
    return links


def _augmented(links: Ints, options: Ints, ports: Ints, wanted: int, candidates: CandidateLinks) -> Ints:
    """Return `links` with as many `options` as fit. A link is a backward arc, so the flow may replace it."""
    size, first_physical = candidates.kept.size, len(candidates.kept.cyber)
    source, gate, sink = size, size + 1, size + 2  # The arc from source to gate limits the number of links.
    feeders, links = links[links[:, 2] == FEEDER], links[links[:, 2] != FEEDER]
    nodes = np.arange(size)
    is_cyber = nodes < first_physical
    port_arcs = np.column_stack([np.where(is_cyber, gate, nodes), np.where(is_cyber, nodes, sink)])
    arcs = np.concatenate([options[:, :2], links[:, 1::-1], port_arcs, [[source, gate]]]).astype(np.int32)
    free_ports = np.maximum(ports - np.bincount(port_ends(links), minlength=size), 0)
    missing = wanted - len(links) - len(feeders)
    capacities = np.concatenate([np.ones(len(options) + len(links)), free_ports, [missing]])
    graph = csr_array((capacities.astype(np.int32), (arcs[:, 0], arcs[:, 1])), shape=(size + 3, size + 3))
    flow = maximum_flow(graph, source, sink).flow.tocoo()
    pair_codes = (flow.row.astype(np.int64) * size + flow.col)[(flow.data > 0) & (flow.col < size)]
    is_dropped = np.isin(links[:, 1] * size + links[:, 0], pair_codes)
    added = options[np.isin(options[:, 0] * size + options[:, 1], pair_codes)]
    return np.concatenate([feeders, links[~is_dropped], added[np.argsort(candidates.codes(added))]])


def _too_few_fit(links: Ints, wanted: int, constraints: Constraints) -> InputError:
    """Return the error that explains why no more links than `links` can fit."""
    problem = f"only {len(links):,} of the {wanted:,} new links fit."
    scope = constraints.candidates.scope
    advice = f"Allow more ports{' or partners' if scope else ''}, or lower the budget."
    if constraints.has_no_partner.any():
        names = constraints.names_of(constraints.has_no_partner)
        return InputError(f"{problem} These nodes have no partner{scope}: {names}. {advice}")
    has_free_port = np.bincount(port_ends(links), minlength=constraints.kept.size) < constraints.spare_ports
    return InputError(
        f"{problem} These nodes have ports left, but each partner{scope} is full or linked to them already: "
        f"{constraints.names_of(has_free_port)}. {advice}"
    )
