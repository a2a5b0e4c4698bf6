"""Repairing a layout so that it meets the constraints with few changes, or proving that no layout can."""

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

_FIRST_PARTNERS = 4  # In the first round, the partners that a node may choose from for each of its links.


def repaired(pairs: Ints, wanted: int, constraints: Constraints, random: np.random.Generator) -> Ints:
    """Return exactly `wanted` new links, mostly from `pairs`. Raise `InputError` if so many cannot fit."""
    if len(pairs := filled(pairs, wanted, constraints, random)) < wanted:
        raise _too_few_fit(pairs, wanted, constraints)
    return pairs


def filled(pairs: Ints, wanted: int, constraints: Constraints, random: np.random.Generator) -> Ints:
    """Return the `pairs` that are allowed and have ports, with others added up to `wanted` links.

    Links are added by maximum flow, so there are fewer only if no more can fit. Each round doubles the ports
    and the partners that a node may use, so the added links are cheap and evenly spread.
    """
    pairs = _within_ports(pairs[constraints.candidates.allows(pairs)], constraints)[:wanted]
    sizes = np.array([len(constraints.kept.network(layer)) for layer in LAYERS])
    for doubling in count():
        if len(pairs) == wanted:
            break
        even_share = np.ceil(2.0**doubling * wanted / sizes).repeat(sizes)
        ports = np.minimum(constraints.spare_ports, even_share).astype(np.int64)
        per_node = _FIRST_PARTNERS * 2**doubling * math.ceil(wanted / sizes.max())
        options, has_all = constraints.candidates.cheapest_pairs(constraints.larger_layer, per_node, random)
        pairs = _augmented(pairs, options, ports, wanted, constraints.candidates)
        if has_all and (ports == constraints.spare_ports).all():
            break
    return pairs


def _within_ports(pairs: Ints, constraints: Constraints) -> Ints:
    """Return the `pairs` that fit the ports. Links to the nodes with the fewest links have priority."""
    kept_links = np.concatenate([constraints.kept.inter_degrees(layer) for layer in LAYERS])
    earlier_links = [kept_links[ends] + occurrence(ends) for ends in pairs.T]
    pairs = pairs[np.argsort(np.minimum(*earlier_links), kind="stable")]
    for side in range(2):
        pairs = pairs[occurrence(pairs[:, side]) < constraints.spare_ports[pairs[:, side]]]
    return pairs


def _augmented(pairs: Ints, options: Ints, ports: Ints, wanted: int, candidates: CandidateLinks) -> Ints:
    """Return `pairs` with as many `options` as fit. A link is a backward arc, so the flow may replace it."""
    size, first_physical = candidates.kept.size, len(candidates.kept.cyber)
    source, gate, sink = size, size + 1, size + 2  # The arc from source to gate limits the number of links.
    options = options[~np.isin(candidates.codes(options), candidates.codes(pairs))]
    nodes = np.arange(size)
    is_cyber = nodes < first_physical
    port_arcs = np.column_stack([np.where(is_cyber, gate, nodes), np.where(is_cyber, nodes, sink)])
    arcs = np.concatenate([options, pairs[:, ::-1], port_arcs, [[source, gate]]]).astype(np.int32)
    free_ports = np.maximum(ports - np.bincount(pairs.ravel(), minlength=size), 0)
    capacities = np.concatenate([np.ones(len(options) + len(pairs)), free_ports, [wanted - len(pairs)]])
    graph = csr_array((capacities.astype(np.int32), (arcs[:, 0], arcs[:, 1])), shape=(size + 3, size + 3))
    flow = maximum_flow(graph, source, sink).flow.tocoo()
    on_links = (flow.row < first_physical) & (flow.col < size)
    changed, amounts = np.column_stack([flow.row, flow.col])[on_links], flow.data[on_links]
    staying = pairs[~np.isin(candidates.codes(pairs), candidates.codes(changed[amounts < 0]))]
    return np.concatenate([staying, changed[amounts > 0]])


def _too_few_fit(pairs: Ints, wanted: int, constraints: Constraints) -> InputError:
    """Return the error that explains why no more links than `pairs` can fit."""
    problem = f"only {len(pairs):,} of the {wanted:,} new links fit."
    scope = constraints.candidates.scope
    advice = f"Allow more ports{' or partners' if scope else ''}, or lower the budget."
    if constraints.has_no_partner.any():
        names = constraints.names_of(constraints.has_no_partner)
        return InputError(f"{problem} These nodes have no partner{scope}: {names}. {advice}")
    has_free_port = np.bincount(pairs.ravel(), minlength=constraints.kept.size) < constraints.spare_ports
    return InputError(
        f"{problem} These nodes have ports left, but each partner{scope} is full or linked to them already: "
        f"{constraints.names_of(has_free_port)}. {advice}"
    )
