"""A plan as flat arrays for compiled code. Cyber nodes are numbered first, and physical nodes after them."""

from typing import NamedTuple

import numpy as np

from designer.runtime.compiled import compiled
from designer.topology import LAYERS, Direction, Ints, Mask, Plan
from designer.topology.parts import Parts


class Csr(NamedTuple):
    """Lists in compressed sparse row (CSR) form: row `v` is `items[start[v] : start[v + 1]]`."""

    start: Ints
    items: Ints

    @classmethod
    def of(cls, owners: Ints, items: Ints, size: int) -> "Csr":
        """Return `size` rows, with each of `items` in the row that `owners` gives for it."""
        owners, items = np.ascontiguousarray(owners, np.uint32), np.ascontiguousarray(items, np.uint32)
        return cls(*_counting_sort(owners, items, size))


class PlanArrays(NamedTuple):
    """The edges and links of a plan. Node numbers are unsigned, so Numba needs no test for a sign."""

    node_bounds: Ints  # Layer i has the nodes from node_bounds[i] up to node_bounds[i + 1].
    edge_bounds: Ints  # Layer i has the edges from edge_bounds[i] up to edge_bounds[i + 1].
    edges: Ints  # Each edge is packed into 64 bits, with one end in each half.
    neighbours: Csr  # For each node, the adjacent nodes in its own layer.
    supporters: Csr  # For each node, the nodes of the other layer that support it.
    dependants: Csr  # For each node, the nodes of the other layer that it supports.
    autonomous: Mask  # Shape (nodes,): whether each node functions without a supporter.
    autonomous_nodes: Ints
    neighbour_edges: Ints  # The edge's part number for each of `neighbours.items`. Empty unless cuttable.
    supporter_links: Ints  # The link's part number for each of `supporters.items`. Empty unless cuttable.
    dependant_links: Ints  # The link's part number for each of `dependants.items`. Empty unless cuttable.
    part_count: int  # How many parts can fail.

    @classmethod
    def of(cls, plan: Plan, cuttable: bool = False) -> "PlanArrays":
        """Return the arrays of a plan. With `cuttable`, edges and links can fail as well as nodes."""
        autonomous = np.zeros(plan.size, dtype=bool)
        for layer in LAYERS:
            autonomous[plan.span(layer)][plan.autonomous[layer]] = True
        edges = _edges(plan)
        receivers, suppliers, carries_support = _support(plan)
        supporters = dependants = Csr.of(receivers, suppliers, plan.size)
        if (plan.directions != Direction.BOTH).any():  # With two-way links only, one copy serves for both.
            dependants = Csr.of(suppliers, receivers, plan.size)
        neighbour_edges: Ints = np.empty(0, dtype=np.uint32)
        supporter_links = dependant_links = neighbour_edges
        if cuttable:
            _, link_rows = carries_support.nonzero()
            edge_parts, link_parts = plan.size + np.arange(len(edges)), Parts(plan).of_links[link_rows]
            neighbour_edges = Csr.of(edges.ravel(), edge_parts.repeat(2), plan.size).items
            supporter_links = Csr.of(receivers, link_parts, plan.size).items
            dependant_links = Csr.of(suppliers, link_parts, plan.size).items
        return cls(
            node_bounds=np.array([0, len(plan.cyber), plan.size]),
            edge_bounds=np.array([0, len(plan.cyber.edges), len(edges)]),
            edges=edges.view(np.uint64).ravel(),
            neighbours=_undirected_csr(edges, plan.size),
            supporters=supporters,
            dependants=dependants,
            autonomous=autonomous,
            autonomous_nodes=np.flatnonzero(autonomous),
            neighbour_edges=neighbour_edges,
            supporter_links=supporter_links,
            dependant_links=dependant_links,
            part_count=len(Parts(plan).of("any")) if cuttable else plan.size,
        )


def adjacency(plan: Plan) -> Csr:
    """Return each node's neighbours in its own layer."""
    return _undirected_csr(_edges(plan), plan.size)


def _undirected_csr(pairs: Ints, size: int) -> Csr:
    return Csr.of(pairs.ravel(), pairs[:, ::-1].ravel(), size)


def _edges(plan: Plan) -> Ints:
    edges = np.concatenate([plan.cyber.edges, plan.physical.edges + len(plan.cyber)])
    return edges.astype(np.uint32, order="C")


def _support(plan: Plan) -> tuple[Ints, Ints, Mask]:
    """Return receivers of support, their suppliers, and which links support each layer, shape (2, links)."""
    ends = plan.links.T + np.array([[0], [len(plan.cyber)]], dtype=np.int32)
    carries_support = np.stack([plan.directions & Direction.towards(layer) > 0 for layer in LAYERS])
    return ends[carries_support], ends[::-1][carries_support], carries_support


@compiled
def _counting_sort(owners: Ints, items: Ints, size: int) -> tuple[Ints, Ints]:
    start = np.zeros(size + 1, dtype=np.uint32)
    for owner in owners:
        start[owner + 1] += 1
    for node in range(size):
        start[node + 1] += start[node]
    next_slot = start.copy()
    grouped = np.empty_like(items)
    for index in range(len(owners)):
        grouped[next_slot[owners[index]]] = items[index]
        next_slot[owners[index]] += 1
    return start, grouped
