"""Graphs that come as a list of nodes and a list of edges, whatever the syntax."""

from array import array
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import repeat

import numpy as np

from designer.errors import quoted
from designer.errors.options import option
from designer.sources.attributes import hints_at_place, is_attribute
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.draft import Draft, check_size
from designer.sources.node_data import warn_of_unused_places, with_node_data
from designer.sources.node_quantities import is_quantity, read_quantities
from designer.sources.sanity_checks import is_total, warn_of_totals
from designer.topology import Ints
from designer.topology.ids import find_node

DIRECTED = "The graph is directed; its edges were read without their direction."


def is_of_use(name: str) -> bool:
    """Tell whether a node's datum of this name is a label, a quantity, or may be a coordinate."""
    return is_attribute(name) or is_quantity(name) or hints_at_place(name)


class Edges:
    """Edges between ids, as yet unchecked. An edge takes 12 bytes, as the text of each id is kept once.

    Attributes:
        origin: Where the edges are.
        ids: A number for each id, in the order of first mention.
    """

    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self.ids: dict[str, int] = {}
        self._ends = array("i")
        self._lines = array("i")

    def __len__(self) -> int:
        return len(self._lines)

    def __iter__(self) -> Iterator[tuple[int, str, str]]:
        ends = map(list(self.ids).__getitem__, self._ends)
        return zip(self._lines, ends, ends, strict=True)

    def add(self, line: int, one: str, other: str) -> None:
        """Add the edge that is declared on a line."""
        ids = self.ids
        self._ends.append(ids.setdefault(one, len(ids)))
        self._ends.append(ids.setdefault(other, len(ids)))
        self._lines.append(line)

    @property
    def ends(self) -> Ints:
        """Each edge's two numbers in `ids`."""
        return np.array(self._ends).reshape(-1, 2)

    def resolve(self, positions: Mapping[str, int], where: str, diagnostics: Diagnostics) -> Ints:
        """Return each edge's two positions. An end that has none is a fault."""
        ids, ends = list(self.ids), self.ends
        found = np.fromiter(map(positions.get, ids, repeat(-1)), np.int32, len(ids))
        for number in np.flatnonzero(found < 0).tolist():
            if (position := find_node(ids[number], positions)) is not None:
                found[number] = position
        unknown = found[ends] < 0
        unknown[:, 1] &= ends[:, 0] != ends[:, 1]
        for row, side in zip(*np.nonzero(unknown), strict=True):
            if node := ids[ends[row, side]]:
                diagnostics.unknown_node(self.origin, self._lines[row], node, where, positions)
            else:
                diagnostics.fault(self.origin, self._lines[row], "an edge needs both a source and a target.")
        return np.asarray(found[ends])


class Records:
    """The nodes and edges of one graph, as yet unchecked."""

    def __init__(self, origin: Origin, edge_origin: Origin | None = None) -> None:
        self.origin = origin
        self.ids: list[str] = []
        self.lines: list[int] = []
        self.edges = Edges(edge_origin or origin)
        self.directed = False
        self._attributes: dict[str, dict[int, str]] = {}
        self._unused: dict[str, None] = {}

    def add_node(self, line: int, node: str, attributes: Mapping[str, str]) -> int:
        """Add the node that is declared on a line, and give its position."""
        position = len(self.ids)
        self.ids.append(node)
        self.lines.append(line)
        for name, value in attributes.items():
            self.describe(position, name, value)
        return position

    def describe(self, position: int, name: str, value: str) -> None:
        """Keep a datum of a node, if it can be its label, a coordinate or a quantity."""
        if is_attribute(name) or is_quantity(name):
            self._attributes.setdefault(name, {})[position] = value
        elif hints_at_place(name):
            self._unused[name] = None

    def draft(self, diagnostics: Diagnostics) -> Draft:
        """Resolve the ids. A node without an id, a repeated id and an undeclared end are faults."""
        positions = number_nodes(zip(self.lines, self.ids, strict=True), self.origin, diagnostics)
        ends = self.edges.resolve(positions, "the graph", diagnostics)
        nodes = range(len(self.ids))
        columns = {name: list(map(data.get, nodes, repeat(""))) for name, data in self._attributes.items()}
        draft = with_node_data(Draft(self.ids, ends), columns, self.lines, self.origin, diagnostics)
        if draft.coordinates is None:
            way_out = f"Rename them longitude and latitude, or give a node table ({option('nodes')})."
            warn_of_unused_places(list(self._unused), self.origin, diagnostics, way_out)
        diagnostics.raise_faults()
        if self.directed:
            diagnostics.note(DIRECTED)
        found = read_quantities(list(columns.items()), self.ids, self.lines, self.origin, diagnostics)
        return replace(draft, quantities=found)


def number_nodes(
    nodes: Iterable[tuple[int, str]], origin: Origin, diagnostics: Diagnostics
) -> dict[str, int]:
    """Give each id its position, from pairs of a line and an id. Empty and repeated ids are faults."""
    lines: dict[str, int] = {}
    for line, node in nodes:
        if not node:
            diagnostics.fault(origin, line, "the node has no id.")
        elif node in lines:
            cause = f"node {quoted(node)} is already on {origin.unit} {lines[node]}. Ids must differ."
            diagnostics.fault(origin, line, cause)
        else:
            lines[node] = line
    warn_of_totals([(lines[node], node) for node in filter(is_total, lines)], origin, diagnostics)
    return {node: position for position, node in enumerate(lines)}


class NumberedEdges:
    """Edges between nodes that a file declares by their `count` alone, and numbers from 1."""

    def __init__(self, count: int, origin: Origin, diagnostics: Diagnostics) -> None:
        check_size(origin, count, 0)
        self.count = count
        self._origin, self._diagnostics = origin, diagnostics
        self._ends = array("i")

    def position(self, line: int, number: str | int) -> int:
        """Return a node's position. An unknown node is a fault, so the 0 for it is never used."""
        try:
            if 0 < (found := int(number)) <= self.count:
                return found - 1
        except ValueError:
            pass
        cause = f"no node {quoted(str(number)[:40])}: they are numbered from 1 to {self.count}."
        self._diagnostics.fault(self._origin, line, cause)
        return 0

    def add(self, line: int, *ends: str | int) -> None:
        """Add the edge on a line, whose first two cells are its ends."""
        if len(ends) < 2:
            self._diagnostics.fault(self._origin, line, "an edge needs two ends. Was the file cut short?")
        else:
            self._ends.extend((self.position(line, ends[0]), self.position(line, ends[1])))

    def add_entry(self, line: int, row: int, column: int, *parts: str) -> None:
        """Add the edge for an entry of a full matrix, unless it is zero. A complex one has two parts."""
        try:
            if any(list(map(float, parts))):
                self.add(line, row, column)
        except ValueError:
            self._diagnostics.fault(self._origin, line, f"{quoted(' '.join(parts)[:40])} is not a number.")

    def draft(self, labels: list[str] | None = None) -> Draft:
        """Return the graph, whose ids are the numbers."""
        self._diagnostics.raise_faults()
        return Draft(list(map(str, range(1, self.count + 1))), np.array(self._ends).reshape(-1, 2), labels)
