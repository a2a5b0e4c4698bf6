"""A pair of networks made ready to draw, thinned if it is too large."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from designer.errors import counted
from designer.formatting import quantity
from designer.report.figures.outlines import outlines
from designer.report.figures.placement import is_mappable, laid_out, projected
from designer.results import CascadeRecord
from designer.results.values import Basis
from designer.runtime.seeds import stream
from designer.topology import LAYERS, Floats, Ints, Layer, Network, Plan
from designer.topology.geography import full_coordinates
from designer.topology.parts import ENDS, Group

MOST_NODES = 20_000  # Of one layer.
_EDGES_A_NODE = 2
_SCALES = (0.45, 3)


@dataclass(frozen=True)
class Drawing:
    """The part of one network that is drawn.

    Attributes:
        network: The whole network.
        nodes: The positions in it of the nodes that are drawn.
        edges: Pairs of indices into `nodes`.
        rows: Where each of those is among the network's edges.
        places: The x and y of each of `nodes`, with y upwards.
        outlines: The coasts and borders around them, if it is a map.
        scales: How large each is drawn, beside an ordinary node. The area goes with the load, if that counts.
        sources: The indices of those that are plants or control centres, if that counts.
        facts: What each has of those, in words; or nothing at all.
    """

    network: Network
    nodes: Ints
    edges: Ints
    rows: Ints
    places: Floats
    outlines: list[Floats]
    scales: Floats
    sources: Ints
    facts: list[str]

    def indices(self, positions: Ints) -> Ints:
        """Turn positions in the network into indices into `nodes`; -1 for a node that is not drawn."""
        return _indices(self.nodes, len(self.network))[positions]

    def remarks(self) -> Iterator[str]:
        """Say where the picture departs from the network."""
        network = self.network
        if not is_mappable(network):
            how_many = "too few" if network.located.any() else "no"
            yield f"{network.name} has {how_many} coordinates, so it is laid out by its connections."
        elif unplaced := int(np.count_nonzero(~network.located)):
            yield f"{network.name} has {counted(unplaced, 'node')} without coordinates, put among neighbours."
        if len(self.nodes) < len(network):
            yield (
                f"{network.name} is thinned to the {len(self.nodes):,} best connected of its "
                f"{len(network):,} nodes; the counts cover them all."
            )
        if len(self.edges) < len(network.edges):
            yield f"{network.name} is thinned to {len(self.edges):,} of its {len(network.edges):,} edges."


Scene = Mapping[Layer, Drawing]


def scene_of(plan: Plan, basis: Basis | None, most_nodes: int = MOST_NODES) -> Scene:
    """Place both networks of a plan. Those with coordinates share one projection."""
    known = np.concatenate([plan.network(layer).coordinates[plan.network(layer).located] for layer in LAYERS])
    cyber, physical = (_drawing(plan.network(layer), known, most_nodes) for layer in LAYERS)
    if basis:
        cyber, physical = _with_centres(cyber, basis), _with_megawatts(physical)
    return {"cyber": cyber, "physical": physical}


def cut_in(scene: Scene, record: CascadeRecord, group: Group) -> Ints:
    """Give the edges or links of a group that an attack took, as pairs of indices of drawn nodes."""
    cut = [part.ends for part in record.cut if part.layer == group]
    ends = [
        drawing.indices(np.array([drawing.network.position(ids[side]) for ids in cut], dtype=np.int64))
        for side, drawing in enumerate(scene[layer] for layer in ENDS[group])
    ]
    return np.asarray(np.column_stack(ends)[np.min(ends, axis=0) >= 0])


def sampled(rows: Ints, most: int) -> Ints:
    """Shuffle rows and keep at most so many, so that any prefix is a fair sample."""
    return rows[stream(0, "drawing").permutation(len(rows))[:most]]


def _drawing(network: Network, around: Floats, most_nodes: int) -> Drawing:
    nodes = np.sort(np.argsort(-network.degrees, kind="stable")[:most_nodes])
    edges = _indices(nodes, len(network))[network.edges]
    rows = sampled(np.flatnonzero((edges >= 0).all(axis=1)), _EDGES_A_NODE * most_nodes)
    edges = edges[rows]
    if is_mappable(network):
        places = projected(full_coordinates(network, estimate=True)[nodes], around)
    else:
        places = laid_out(Network(network.ids_at(nodes), edges))
    borders = outlines(around) if is_mappable(network) else []
    return Drawing(network, nodes, edges, rows, places, borders, np.ones(len(nodes)), nodes[:0], [])


def _with_centres(drawing: Drawing, basis: Basis) -> Drawing:
    is_centre = np.isin(drawing.nodes, list(map(drawing.network.position, basis.centres)))
    return replace(
        drawing,
        sources=np.flatnonzero(is_centre),
        facts=["control centre" * each for each in is_centre.tolist()],
    )


def _with_megawatts(drawing: Drawing) -> Drawing:
    load, generation = (each[drawing.nodes] for each in drawing.network.quantities.demand_and_supply())
    powers = (zip(("load", "generation"), pair, strict=True) for pair in zip(load, generation, strict=True))
    return replace(
        drawing,
        scales=np.clip(np.sqrt(load * np.count_nonzero(load) / (load.sum() or 1)), *_SCALES),
        sources=np.flatnonzero(generation),
        facts=[", ".join(f"{name} {quantity(value)} MW" for name, value in each if value) for each in powers],
    )


def _indices(nodes: Ints, size: int) -> Ints:
    indices = np.full(size, -1)
    indices[nodes] = np.arange(len(nodes))
    return indices
