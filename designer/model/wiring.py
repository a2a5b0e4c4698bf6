"""A plan as flat arrays for compiled code. Cyber nodes are numbered first, and physical nodes after them."""

from typing import NamedTuple

import numpy as np

from designer.model import LAYERS, Direction, Ints, Mask, Plan
from designer.runtime.compiled import compiled


class Rows(NamedTuple):
    """A list for each node: that of node `v` is `items[start[v] : start[v + 1]]`."""

    start: Ints
    items: Ints

    @classmethod
    def of(cls, owners: Ints, items: Ints, size: int) -> "Rows":
        """Group `items` by the node that owns each."""
        return cls(
            *_grouped(np.ascontiguousarray(owners, np.uint32), np.ascontiguousarray(items, np.uint32), size)
        )


class Wiring(NamedTuple):
    """All that a cascade needs to know. Node numbers are unsigned, which spares a check on every access."""

    node_bounds: Ints  # Layer i has the nodes from node_bounds[i] up to node_bounds[i + 1].
    edge_bounds: Ints  # Likewise for the rows of `edges`.
    edges: Ints
    neighbours: Rows
    supporters: Rows
    dependants: Rows
    autonomous: Mask
    autonomous_nodes: Ints

    @classmethod
    def of(cls, plan: Plan) -> "Wiring":
        """Lay out a plan."""
        autonomous = np.zeros(plan.size, dtype=bool)
        for layer in LAYERS:
            autonomous[plan.span(layer)][plan.autonomous[layer]] = True
        edges = _edges(plan)
        return cls(
            np.array([0, len(plan.cyber), plan.size]),
            np.array([0, len(plan.cyber.edges), len(edges)]),
            edges,
            _both_ways(edges, plan.size),
            *_support_rows(plan),
            autonomous,
            np.flatnonzero(autonomous),
        )


def intra_rows(plan: Plan) -> Rows:
    """List each node's neighbours in its own layer."""
    return _both_ways(_edges(plan), plan.size)


def _both_ways(pairs: Ints, size: int) -> Rows:
    return Rows.of(pairs.ravel(), pairs[:, ::-1].ravel(), size)


def _edges(plan: Plan) -> Ints:
    return np.concatenate([plan.cyber.edges, plan.physical.edges + len(plan.cyber)]).astype(np.uint32)


def _support_rows(plan: Plan) -> tuple[Rows, Rows]:
    offset = len(plan.cyber)
    if (
        plan.directions == Direction.BOTH
    ).all():  # Supporters and dependants are the same, so hold them once.
        rows = _both_ways((plan.links + np.array([0, offset], dtype=np.int32)).astype(np.uint32), plan.size)
        return rows, rows
    (cyber, from_physical), (physical, from_cyber) = plan.support("cyber"), plan.support("physical")
    receivers = np.concatenate([cyber, physical + offset])
    givers = np.concatenate([from_physical + offset, from_cyber])
    return Rows.of(receivers, givers, plan.size), Rows.of(givers, receivers, plan.size)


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
