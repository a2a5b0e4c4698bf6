"""A plan as flat arrays for compiled code. Cyber nodes are numbered first, and physical nodes after them."""

from typing import NamedTuple

import numpy as np

from designer.runtime.compiled import compiled
from designer.topology import LAYERS, Direction, Ints, Mask, Plan
from designer.topology.parts import Parts


class Csr(NamedTuple):
    """A list for each node: that of node `v` is `items[start[v] : start[v + 1]]`."""

    start: Ints
    items: Ints

    @classmethod
    def of(cls, owners: Ints, items: Ints, size: int) -> "Csr":
        """Group `items` by the node that owns each."""
        return cls(
            *_grouped(np.ascontiguousarray(owners, np.uint32), np.ascontiguousarray(items, np.uint32), size)
        )


class PlanArrays(NamedTuple):
    """All that a cascade needs to know. Node numbers are unsigned, which spares a check on every access."""

    node_bounds: Ints  # Layer i has the nodes from node_bounds[i] up to node_bounds[i + 1].
    edge_bounds: Ints  # Likewise for `edges`.
    edges: Ints  # Each is one number, with an end in either half.
    neighbours: Csr
    supporters: Csr
    dependants: Csr
    autonomous: Mask
    autonomous_nodes: Ints
    # Beside the `items` of each of those three rows, the number of the edge or link that leads there.
    to_neighbours: Ints
    to_supporters: Ints
    to_dependants: Ints
    width: int  # How many parts can fail.

    @classmethod
    def of(cls, plan: Plan, cuttable: bool = False) -> "PlanArrays":
        """Lay out a plan. Unless its edges and links are `cuttable`, only its nodes can fail."""
        autonomous = np.zeros(plan.size, dtype=bool)
        for layer in LAYERS:
            autonomous[plan.span(layer)][plan.autonomous[layer]] = True
        edges, none = _edges(plan), np.empty(0, dtype=np.uint32)
        ways: tuple[Ints, Ints, Ints] = _ways(plan, edges) if cuttable else (none, none, none)
        return cls(
            np.array([0, len(plan.cyber), plan.size]),
            np.array([0, len(plan.cyber.edges), len(edges)]),
            edges.view(np.uint64).ravel(),
            _both_ways(edges, plan.size),
            *_support_rows(plan),
            autonomous,
            np.flatnonzero(autonomous),
            *ways,
            len(Parts(plan).of("any")) if cuttable else plan.size,
        )


def adjacency(plan: Plan, without: Ints | None = None) -> Csr:
    """List each node's neighbours in its own layer, `without` some of the edges of both layers."""
    return _both_ways(_edges(plan) if without is None else np.delete(_edges(plan), without, 0), plan.size)


def _both_ways(pairs: Ints, size: int) -> Csr:
    return Csr.of(pairs.ravel(), pairs[:, ::-1].ravel(), size)


def _edges(plan: Plan) -> Ints:
    return np.concatenate([plan.cyber.edges, plan.physical.edges + len(plan.cyber)]).astype(
        np.uint32, order="C"
    )


def _support_rows(plan: Plan) -> tuple[Csr, Csr]:
    receivers, givers, _ = _support(plan)
    supporters = Csr.of(receivers, givers, plan.size)
    if (plan.directions == Direction.BOTH).all():  # Dependants are the same, so hold them once.
        return supporters, supporters
    return supporters, Csr.of(givers, receivers, plan.size)


def _ways(plan: Plan, edges: Ints) -> tuple[Ints, Ints, Ints]:
    receivers, givers, rows = _support(plan)
    links = Parts(plan).of_links[rows.nonzero()[1]]
    return (
        Csr.of(edges.ravel(), plan.size + np.arange(len(edges)).repeat(2), plan.size).items,
        Csr.of(receivers, links, plan.size).items,
        Csr.of(givers, links, plan.size).items,
    )


def _support(plan: Plan) -> tuple[Ints, Ints, Mask]:
    """List who receives support from whom, the cyber layer first. Also mark each layer's rows of links."""
    ends = plan.links.T + np.array([[0], [len(plan.cyber)]], dtype=np.int32)
    rows = np.stack([plan.directions & Direction.towards(layer) > 0 for layer in LAYERS])
    return ends[rows], ends[::-1][rows], rows


@compiled
def _grouped(owners: Ints, items: Ints, size: int) -> tuple[Ints, Ints]:
    start = np.zeros(size + 1, dtype=np.uint32)
    for owner in owners:
        start[owner + 1] += 1
    for node in range(size):
        start[node + 1] += start[node]
    free = start.copy()
    grouped = np.empty_like(items)
    for index in range(len(owners)):
        grouped[free[owners[index]]] = items[index]
        free[owners[index]] += 1
    return start, grouped
