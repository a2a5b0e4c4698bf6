"""The links between two layers."""

from __future__ import annotations

import json
import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from designer.errors import InputError, quoted, suggestion
from designer.topology.arrays import Ints, Mask, changed, digest, distinct, frozen, positions, rows_of
from designer.topology.network import Network

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

Layer = Literal["cyber", "physical"]
LAYERS: tuple[Layer, Layer] = ("cyber", "physical")


class Direction(IntEnum):
    """Which way support flows along a link. `BOTH` has the bits of the other two."""

    CYBER_SUPPORTS_PHYSICAL = 1
    PHYSICAL_SUPPORTS_CYBER = 2
    BOTH = 3

    @property
    def text(self) -> str:
        """The spelling in files and in the database."""
        return self.name.lower().replace("_", "-")

    @classmethod
    def by_text(cls) -> dict[str, Direction]:
        """Map each spelling to its direction."""
        return {direction.text: direction for direction in cls}

    @classmethod
    def towards(cls, layer: Layer) -> Direction:
        """Return the one-way direction in which `layer` receives support."""
        return cls.PHYSICAL_SUPPORTS_CYBER if layer == "cyber" else cls.CYBER_SUPPORTS_PHYSICAL


_DIRECTION_TEXTS = {direction.value: direction.text for direction in Direction}


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Plan:
    """A set of links between a cyber and a physical network.

    Repeated links are merged, and so is a one-way link into a two-way link of the same pair. Two plans are
    equal when their networks, links, autonomous nodes and `along` are.

    Attributes:
        cyber: The communication network.
        physical: The network that it controls and is powered by.
        links: One row a link: its cyber position and its physical position, sorted.
        directions: The `Direction` of each link.
        autonomous: For each layer, the positions of the nodes that need no support.
        along: The fibres and links that run along lines, and fail with them. It is sorted, with a row for
            each line of each: 0 for a fibre or 1 for a link, its cyber position, the position of its other
            end, and the line's row in `physical.edges`. Rows for links that the plan lacks are dropped.
        name: What messages and the database call it.
        strategy: What made it.
        parameters: The strategy's options, as JSON values.
        seed: The strategy's seed, if it took one.

    >>> pair = Network(["a", "b"], [(0, 1)])
    >>> Plan(pair, pair, [(0, 0), (1, 1)], directions=[Direction.BOTH, Direction.towards("cyber")]).cost
    1.5
    """

    cyber: Network
    physical: Network
    links: Ints
    directions: Ints
    autonomous: Mapping[Layer, Ints]
    along: Ints
    name: str
    strategy: str
    parameters: Mapping[str, Any]
    seed: int | None

    def __init__(
        self,
        cyber: Network,
        physical: Network,
        links: ArrayLike,
        *,
        directions: ArrayLike = Direction.BOTH,
        autonomous: Mapping[Layer, ArrayLike] | None = None,
        along: ArrayLike = (),
        name: str = "plan",
        strategy: str = "custom",
        parameters: Mapping[str, Any] | None = None,
        seed: int | None = None,
    ) -> None:
        links, directions = _distinct_links(links, directions, len(cyber), len(physical))
        vars(self).update(cyber=cyber, physical=physical, links=frozen(links), directions=frozen(directions))
        exempt = {}
        for layer in LAYERS:
            nodes = positions((autonomous or {}).get(layer, ()), len(self.network(layer)), "autonomous nodes")
            exempt[layer] = frozen(distinct(nodes))
        vars(self).update(
            autonomous=exempt, along=frozen(_checked_along(along, self)), name=name, strategy=strategy
        )
        vars(self).update(parameters=dict(parameters or {}), seed=None if seed is None else int(seed))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Plan) or self.fingerprint != other.fingerprint:
            return False
        return self.cyber == other.cyber and self.physical == other.physical

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"<Plan {quoted(self.name)}: {self.strategy}, {len(self.links):,} links>"

    def renamed(self, name: str) -> Plan:
        """Return the same plan under another name."""
        return changed(self, name=name)

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the two networks' fingerprints, the links, the autonomous nodes and any `along`."""
        arrays = [self.links, self.directions, *(self.autonomous[layer] for layer in LAYERS)]
        if len(self.along):
            arrays.append(self.along)
        networks = json.dumps([self.cyber.fingerprint, self.physical.fingerprint]).encode()
        return digest(networks, *(array.astype("<i4").tobytes() for array in arrays))

    @property
    def cost(self) -> float:
        """The number of links, a one-way link counting half. It is an `int` when whole."""
        halves = len(self.links) + int(np.count_nonzero(self.directions == Direction.BOTH))
        return halves / 2 if halves % 2 else halves // 2

    def fits(self, cyber: Network, physical: Network) -> bool:
        """Tell whether its networks are these, but perhaps for their quantities."""
        own = self.cyber.fingerprint, self.physical.fingerprint
        return own == (cyber.fingerprint, physical.fingerprint)

    def network(self, layer: Layer) -> Network:
        """Return the network of a layer."""
        return self.cyber if layer == "cyber" else self.physical

    @property
    def size(self) -> int:
        """The number of nodes in both layers."""
        return len(self.cyber) + len(self.physical)

    def span(self, layer: Layer) -> slice:
        """Return a layer's part of an array over both layers, in which the cyber nodes come first."""
        return slice(0, len(self.cyber)) if layer == "cyber" else slice(len(self.cyber), self.size)

    def find(self, node: str, layers: Sequence[Layer] = LAYERS) -> tuple[Layer, int]:
        """Return the layer and position of an id in one of `layers`, or of `cyber:ID` or `physical:ID`."""
        holders = [layer for layer in layers if node in self.network(layer).positions]
        if len(holders) == 1:
            return holders[0], self.network(holders[0]).position(node)
        for layer in LAYERS:
            if node.startswith(f"{layer}:"):
                return layer, self.network(layer).position(node.removeprefix(f"{layer}:"))
        raise InputError(self.why_unfound(node, layers))

    def why_unfound(self, node: str, layers: Sequence[Layer]) -> str:
        """Explain an id that is in none of `layers`, or in both, and say what to write instead."""
        spellings = [quoted(f"{layer}:{node}") for layer in LAYERS if node in self.network(layer).positions]
        if len(spellings) > 1:
            return f"both layers have a node {quoted(node)}. Write {' or '.join(spellings)}."
        networks = [self.network(layer) for layer in layers]
        hint = suggestion(node, chain.from_iterable(network.ids for network in networks))
        names = " or ".join(quoted(network.name) for network in networks)
        hint = f" Did you mean {spellings[0]}?" if spellings else hint
        return f"no node {quoted(node)} in network {names}.{hint}"

    def inter_degrees(self, layer: Layer) -> Ints:
        """Count the links, of any direction, at each node of a layer."""
        return np.bincount(self.links[:, LAYERS.index(layer)], minlength=len(self.network(layer)))

    def used_ports(self, layer: Layer) -> Ints:
        """Return the number of ports in use at each node of a layer. A feeder uses none."""
        data_links = self.links[self.directions != Direction.PHYSICAL_SUPPORTS_CYBER]
        return np.bincount(data_links[:, LAYERS.index(layer)], minlength=len(self.network(layer)))

    def support(self, layer: Layer, intact: Mask | bool = True) -> tuple[Ints, Ints]:
        """Return the positions in `layer` that the `intact` links support, and those of their supporters."""
        links = self.links[(self.directions & Direction.towards(layer) > 0) & intact]
        column = LAYERS.index(layer)
        return links[:, column], links[:, 1 - column]

    def unsupported(self, layer: Layer) -> Ints:
        """List the positions that need support, but that no link supports."""
        needy = np.ones(len(self.network(layer)), dtype=bool)
        needy[self.support(layer)[0]] = needy[self.autonomous[layer]] = False
        return np.flatnonzero(needy)

    def lines_along(self, layer: Layer) -> dict[tuple[int, int], list[str]]:
        """Return the lines, as `A--B`, of each fibre or link whose second end is in `layer`, by its ends."""
        lines: dict[tuple[int, int], list[str]] = {}
        for _, one, other, line in self.along[self.along[:, 0] == LAYERS.index(layer)].tolist():
            lines.setdefault((one, other), []).append(self.physical.edge_name(line))
        return lines

    def to_frame(self) -> pd.DataFrame:
        """Return the links as a table with the columns `cyber, physical, direction`.

        If a link runs along lines, there is also the column `along`, and it has a row for each line.
        """
        import pandas as pd

        cyber, physical = self.cyber.ids_at(self.links[:, 0]), self.physical.ids_at(self.links[:, 1])
        directions = [_DIRECTION_TEXTS[direction] for direction in self.directions.tolist()]
        frame = pd.DataFrame({"cyber": cyber, "physical": physical, "direction": directions})
        if lines := self.lines_along("physical"):
            along = pd.Series([lines.get((one, other), [""]) for one, other in self.links.tolist()])
            return frame.assign(along=along).explode("along", ignore_index=True)
        return frame

    def all_edges(self) -> Iterator[tuple[int, int, dict[str, str]]]:
        """Yield each edge and link: its ends' numbers among all nodes, and any `direction` and `along`.

        `along` is one text, in which the lines are set apart and quoted as in a shell.
        """
        (fibres, links), first_bus = map(self.lines_along, LAYERS), len(self.cyber)
        for one, other in self.cyber.edges.tolist():
            yield one, other, {"along": shlex.join(fibres[one, other])} if (one, other) in fibres else {}
        yield from ((one, other, {}) for one, other in (self.physical.edges + first_bus).tolist())
        for (one, other), direction in zip(self.links.tolist(), self.directions.tolist(), strict=True):
            along = {"along": shlex.join(links[one, other])} if (one, other) in links else {}
            yield one, first_bus + other, {"direction": _DIRECTION_TEXTS[direction], **along}

    def to_networkx(self) -> nx.MultiGraph[tuple[str, str]]:
        """Return both layers as one graph. A node is `(layer, id)`; an edge has the data of `all_edges`."""
        import networkx as nx

        graph: nx.MultiGraph[tuple[str, str]] = nx.MultiGraph(name=self.name)
        for layer in LAYERS:
            network = self.network(layer)
            exempt = set(network.ids_at(self.autonomous[layer]))
            for node, facts in network.to_networkx().nodes(data=True):
                graph.add_node((layer, node), layer=layer, autonomous=node in exempt, **facts)
        nodes = list(graph)
        graph.add_edges_from((nodes[one], nodes[other], facts) for one, other, facts in self.all_edges())
        return graph


def _checked_along(along: ArrayLike, plan: Plan) -> Ints:
    rows = np.array(along)
    if not rows.size:
        return np.empty((0, 4), dtype=np.int32)
    if rows.shape[1:] != (4,) or rows.dtype.kind not in "iu" or not np.isin(rows[:, 0], (0, 1)).all():
        raise InputError("along must have rows of four whole numbers: 0 or 1, two positions and a line.")
    is_fibre, ends, lines = rows[:, 0] == 0, rows[:, 1:3], rows[:, 3]
    ends[is_fibre] = np.sort(ends[is_fibre])
    has_no_line = (lines < 0) | (lines >= len(plan.physical.edges))
    if has_no_line.any() or (rows_of(plan.cyber.edges, ends[is_fibre]) < 0).any():
        raise InputError("each fibre in along must be a cyber edge, and each line a row of physical.edges.")
    return np.unique(rows[is_fibre | (rows_of(plan.links, ends) >= 0)], axis=0).astype(np.int32)


def _distinct_links(links: ArrayLike, directions: ArrayLike, cyber: int, physical: int) -> tuple[Ints, Ints]:
    ends, ways = np.asarray(links), np.asarray(directions)
    if ends.size and ends.shape[1:] != (2,):
        raise InputError("links must be pairs of a cyber and a physical position.")
    ends = ends.reshape(-1, 2)
    if ways.shape not in ((), (len(ends),)) or not np.isin(ways, list(Direction)).all():
        raise InputError("directions must be one Direction, or one for each link.")
    pairs = positions(ends[:, 0], cyber, "the cyber ends of links") * physical
    pairs += positions(ends[:, 1], physical, "the physical ends of links")
    pairs, ways = np.divmod(distinct(pairs * 4 + ways.astype(np.int64)), 4)
    keep = ways == Direction.BOTH
    if not keep.all():
        keep |= ~np.isin(pairs, pairs[keep])
    return np.column_stack(np.divmod(pairs[keep], physical)).astype(np.int32), ways[keep].astype(np.int8)
