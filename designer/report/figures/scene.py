"""The two networks of a plan, ready to draw. Of a very large network, only a part is drawn."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from designer.errors import counted
from designer.formatting import quantity
from designer.report.figures.placement import is_mappable, laid_out, outlines, projected
from designer.results import CascadeRecord
from designer.results.values import Basis
from designer.runtime.seeds import stream
from designer.topology import LAYERS, Floats, Ints, Layer, Network, Plan
from designer.topology.geography import full_coordinates
from designer.topology.parts import ENDS, Group

MOST_NODES = 20_000  # The most nodes of one layer that are drawn.
_EDGES_PER_NODE = 2
_SCALES = (0.45, 3)  # The smallest and the largest marker, relative to an ordinary node's.


@dataclass(frozen=True)
class Drawing:
    """The part of one network that is drawn.

    Attributes:
        network: The whole network.
        nodes: The positions in `network` of the nodes that are drawn, shape (nodes,).
        edges: The drawn edges as indices into `nodes`, shape (edges, 2).
        rows: The row of each drawn edge in `network.edges`, shape (edges,).
        places: The x and y of each drawn node, with y upwards, shape (nodes, 2).
        outlines: The coasts and borders around the nodes, if the drawing is a map.
        scales: Each marker's width, where 1 is ordinary. If the model counts load, the area is in proportion.
        sources: The indices into `nodes` of plants and control centres, if the model counts load.
        facts: Each node's load, generation or role in words. Empty if the model counts no load.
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
        """Return the index into `nodes` of each position in the network, or -1 if it is not drawn."""
        return _indices(self.nodes, len(self.network))[positions]

    def remarks(self) -> Iterator[str]:
        """Yield a sentence for each way in which the drawing differs from the network."""
        network = self.network
        if not is_mappable(network):
            how_many = "too few" if network.located.any() else "no"
            yield f"{network.name} has {how_many} coordinates, so it is laid out by its connections."
        elif unplaced := int(np.count_nonzero(~network.located)):
            yield f"{network.name} has {counted(unplaced, 'node')} without coordinates, put among neighbours."
        if len(self.nodes) < len(network):
            shown = f"{len(self.nodes):,} best connected of its {len(network):,} nodes"
            yield f"{network.name} is thinned to the {shown}; the counts cover them all."
        if len(self.edges) < len(network.edges):
            yield f"{network.name} is thinned to {len(self.edges):,} of its {len(network.edges):,} edges."


Scene = Mapping[Layer, Drawing]


def scene_of(plan: Plan, basis: Basis | None, most_nodes: int = MOST_NODES) -> Scene:
    """Return a drawing of each network of a plan. Networks with coordinates share one projection."""
    known = np.concatenate([plan.network(layer).coordinates[plan.network(layer).located] for layer in LAYERS])
    cyber, physical = (_drawing(plan.network(layer), known, most_nodes) for layer in LAYERS)
    if basis:
        cyber, physical = _with_centres(cyber, basis), _with_megawatts(physical)
    return {"cyber": cyber, "physical": physical}


def cut_in(scene: Scene, record: CascadeRecord, group: Group) -> Ints:
    """Return the edges or links of `group` that the attack cut, as indices of drawn nodes, shape (n, 2)."""
    cut = [part.ends for part in record.cut if part.layer == group]
    ends = [
        drawing.indices(np.array([drawing.network.position(ids[side]) for ids in cut], dtype=np.int64))
        for side, drawing in enumerate(scene[layer] for layer in ENDS[group])
    ]
    return np.asarray(np.column_stack(ends)[np.min(ends, axis=0) >= 0])


def sampled(rows: Ints, most: int) -> Ints:
    """Return at most `most` of the rows in random order, so that the first n are always a fair sample."""
    return rows[stream(0, "drawing").permutation(len(rows))[:most]]


def _drawing(network: Network, around: Floats, most_nodes: int) -> Drawing:
    nodes = np.sort(np.argsort(-network.degrees, kind="stable")[:most_nodes])
    edges = _indices(nodes, len(network))[network.edges]
    rows = sampled(np.flatnonzero((edges >= 0).all(axis=1)), _EDGES_PER_NODE * most_nodes)
    edges = edges[rows]
    if is_mappable(network):
        places = projected(full_coordinates(network, estimate=True)[nodes], around)
    else:
        places = laid_out(Network(network.ids_at(nodes), edges))
    borders = outlines(around) if is_mappable(network) else []
    return Drawing(network, nodes, edges, rows, places, borders, np.ones(len(nodes)), nodes[:0], [])


def _with_centres(drawing: Drawing, basis: Basis) -> Drawing:
    is_centre = np.isin(drawing.nodes, list(map(drawing.network.position, basis.centres)))
    facts = ["control centre" if each else "" for each in is_centre]
    return replace(drawing, sources=np.flatnonzero(is_centre), facts=facts)


def _with_megawatts(drawing: Drawing) -> Drawing:
    load, generation = (each[drawing.nodes] for each in drawing.network.quantities.demand_and_supply())
    powers = (zip(("load", "generation"), pair, strict=True) for pair in zip(load, generation, strict=True))
    facts = [", ".join(f"{name} {quantity(value)} MW" for name, value in each if value) for each in powers]
    scales = np.clip(np.sqrt(load * np.count_nonzero(load) / (load.sum() or 1)), *_SCALES)
    return replace(drawing, scales=scales, sources=np.flatnonzero(generation), facts=facts)


def _indices(nodes: Ints, size: int) -> Ints:
    indices = np.full(size, -1)
    indices[nodes] = np.arange(len(nodes))
    return indices
