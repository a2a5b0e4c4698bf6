"""One layer: a simple undirected graph."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from designer.errors import InputError, listed, quoted, suggestion
from designer.topology import arrays
from designer.topology.arrays import Floats, Ints, Mask, changed, digest, distinct, frozen
from designer.topology.ids import JOINT
from designer.topology.node_columns import Cell, node_columns
from designer.topology.quantities import Quantities

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Network:
    """A simple undirected graph whose nodes have text ids and a fixed order.

    A node's *position* is its index in `ids`. Parallel edges are merged and self-loops dropped. Two networks
    are equal when their nodes, edges and quantities are; the name and the source do not count.

    Attributes:
        ids: The node ids, in order.
        edges: One row of two positions an edge, the smaller first, sorted.
        labels: A text for each node; empty where it has none.
        coordinates: Longitude and latitude of each node, in degrees; NaN where unknown.
        quantities: Its loads, generation, control centres, batteries, units and branches.
        name: What messages and the database call it.
        source: Where it was read from.

    >>> Network(["a", "b", "c"], [(1, 0), (0, 1), (2, 2)], name="tiny")
    <Network "tiny": 3 nodes, 1 edges>
    """

    ids: tuple[str, ...]
    edges: Ints
    labels: tuple[str, ...]
    coordinates: Floats
    quantities: Quantities
    name: str
    source: str

    def __init__(
        self,
        ids: Iterable[str],
        edges: ArrayLike,
        *,
        labels: Iterable[str] | None = None,
        coordinates: ArrayLike | None = None,
        quantities: Quantities | None = None,
        name: str = "network",
        source: str = "",
    ) -> None:
        ids = _checked_ids(tuple(ids))
        labels = ("",) * len(ids) if labels is None else tuple(labels)
        if len(labels) != len(ids):
            raise InputError(f"{len(ids):,} nodes need as many labels, not {len(labels):,}.")
        edges = frozen(_simple_edges(edges, len(ids)))
        vars(self).update(ids=ids, edges=edges, labels=labels, name=name, source=source)
        vars(self).update(coordinates=frozen(_checked_coordinates(coordinates, ids)))
        vars(self).update(quantities=(quantities or Quantities()).on(len(ids), edges))

    def __len__(self) -> int:
        return len(self.ids)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and (self is other or self._content == other._content)

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"<Network {quoted(self.name)}: {len(self):,} nodes, {len(self.edges):,} edges>"

    @property
    def _content(self) -> tuple[str, str | None]:
        return self.fingerprint, self.quantities.fingerprint

    def renamed(self, name: str) -> Network:
        """Return the same network under another name."""
        return changed(self, name=name)

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the ids, labels, coordinates and edges. The quantities have their own."""
        texts = json.dumps(self.ids).encode(), json.dumps(self.labels).encode()
        return digest(*texts, self.coordinates.astype("<f8").tobytes(), self.edges.astype("<i4").tobytes())

    @cached_property
    def positions(self) -> Mapping[str, int]:
        """The position of each id."""
        return {node: position for position, node in enumerate(self.ids)}

    def position(self, node: str) -> int:
        """Find one id, or raise an error that suggests the nearest."""
        if node not in self.positions:
            hint = suggestion(node, self.ids)
            raise InputError(f"no node {quoted(node)} in network {quoted(self.name)}.{hint}")
        return self.positions[node]

    def known_as(self, node: str) -> str:
        """Return an id with its label, if that adds anything."""
        label = self.labels[self.position(node)]
        return node if label in ("", node) else f"{label} ({node})"

    def ids_at(self, where: Ints) -> list[str]:
        """Turn positions into ids."""
        return [self.ids[position] for position in where.tolist()]

    def edge_name(self, row: int) -> str:
        """Return the name `A--B` of a row of `edges`."""
        return JOINT.join(self.ids_at(self.edges[row]))

    @cached_property
    def degrees(self) -> Ints:
        """The number of edges at each node."""
        return frozen(np.bincount(self.edges.ravel(), minlength=len(self)))

    @cached_property
    def located(self) -> Mask:
        """Which nodes have coordinates."""
        return frozen(~np.isnan(self.coordinates[:, 0]))

    @cached_property
    def components(self) -> Ints:
        """The number of each node's connected component."""
        return frozen(arrays.components(len(self), self.edges))

    def summary(self) -> dict[str, float]:
        """Count nodes, edges, components, the largest of those, nodes with coordinates, and quantities."""
        sizes = np.bincount(self.components)
        return {
            "nodes": len(self),
            "edges": len(self.edges),
            "components": len(sizes),
            "largest_component": int(sizes.max()),
            "nodes_with_coordinates": int(self.located.sum()),
            **self.quantities.summary(),
        }

    def columns(self, prefix: str = "") -> dict[str, list[Cell]]:
        """Return the quantities as columns of a node table, in which ids have a `prefix`."""
        return node_columns(self.quantities, [prefix + node for node in self.ids] if prefix else self.ids)

    def to_frames(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return the node table (`id, label, longitude, latitude`, any quantities) and that of the edges."""
        import pandas as pd

        longitude, latitude = self.coordinates.T
        nodes = {"id": self.ids, "label": self.labels, "longitude": longitude, "latitude": latitude}
        edges = {"source": self.ids_at(self.edges[:, 0]), "target": self.ids_at(self.edges[:, 1])}
        return pd.DataFrame(nodes | self.columns()), pd.DataFrame(edges)

    def to_networkx(self) -> nx.Graph[str]:
        """Return a graph whose nodes carry any `label`, `longitude`, `latitude` and quantities."""
        import networkx as nx

        graph: nx.Graph[str] = nx.Graph(name=self.name)
        places = self.coordinates.tolist()
        for node, label, (longitude, latitude) in zip(self.ids, self.labels, places, strict=True):
            graph.add_node(node, **({"label": label} if label else {}))
            if not np.isnan(longitude):
                graph.add_node(node, longitude=longitude, latitude=latitude)
        for name, cells in self.columns().items():
            for node, cell in zip(self.ids, cells, strict=True):
                graph.nodes[node].update({} if cell is None else {name: cell})
        graph.add_edges_from(zip(self.ids_at(self.edges[:, 0]), self.ids_at(self.edges[:, 1]), strict=True))
        return graph


def _checked_ids(ids: tuple[str, ...]) -> tuple[str, ...]:
    if not ids:
        raise InputError("a network needs at least one node.")
    if not all(isinstance(node, str) and node for node in ids):
        raise InputError("node ids must be text, and not empty.")
    if len(set(ids)) < len(ids):
        repeated = [node for node, count in Counter(ids).items() if count > 1]
        raise InputError(f"node ids must differ, but these repeat: {listed(repeated)}.")
    return ids


def _simple_edges(edges: ArrayLike, size: int) -> Ints:
    ends = arrays.positions(edges, size, "the ends of edges")
    if ends.size and ends.shape[1:] != (2,):
        raise InputError("edges must be pairs of node positions.")
    one, other = ends.reshape(-1, 2).T
    codes = (np.minimum(one, other) * size + np.maximum(one, other))[one != other]
    return np.column_stack(np.divmod(distinct(codes), size)).astype(np.int32)


def _checked_coordinates(coordinates: ArrayLike | None, ids: tuple[str, ...]) -> Floats:
    if coordinates is None:
        return np.full((len(ids), 2), np.nan)
    places = np.asarray(coordinates, dtype=np.float64) + 0.0  # A copy, in which -0.0 has become 0.0.
    if places.shape != (len(ids), 2):
        raise InputError("coordinates must be one longitude and one latitude for each node.")
    places[np.isnan(places).any(axis=1)] = np.nan
    off_earth = np.flatnonzero((np.abs(places) > (180, 90)).any(axis=1))
    if len(off_earth):
        names = listed([ids[position] for position in off_earth])
        raise InputError(f"longitudes end at 180 degrees and latitudes at 90, but not those of {names}.")
    return places
