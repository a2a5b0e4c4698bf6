"""The links of a plan that was exported with both its layers, whose ids are `cyber:ID` and `physical:ID`."""

import shlex
from collections.abc import Iterable, Iterator

from designer.sources.diagnostics import Origin
from designer.sources.document import Document
from designer.sources.formats import recognise
from designer.sources.formats.geojson import read_geojson
from designer.sources.formats.graphml import GraphmlParser
from designer.sources.maps.layer import merged
from designer.sources.tables.conventions import AUTONOMOUS, FIBRE
from designer.sources.tables.headings import LINKS
from designer.sources.tables.table import Row, Table
from designer.topology import LAYERS
from designer.topology.ids import JOINT

_Item = tuple[int, str, str, list[str]]
"""Where a node or an edge is, its `direction` and its `along`, and the ids of its one or two nodes."""


def links_table(document: Document) -> Table | None:
    """Return the links table of an exported plan, or None for a file of another format."""
    match recognise(document).name:
        case "graphml":
            return _table(document.origin, _graphml(GraphmlParser(document)))
        case "geojson":
            return _table(Origin(document.origin.name, "feature"), _geojson(document))
    return None


def _graphml(parser: GraphmlParser) -> Iterator[_Item]:
    records, directions, along = parser.records, parser.edge_data["direction"], parser.edge_data["along"]
    for position, (line, node) in enumerate(zip(records.lines, records.ids, strict=True)):
        yield line, AUTONOMOUS if position in parser.autonomous else "", "", [node]
    for index, (line, *ends) in enumerate(records.edges):
        yield line, directions.get(index, ""), along.get(index, ""), ends


def _geojson(document: Document) -> Iterator[_Item]:
    layers = read_geojson(document, ["along"])
    lines, points = merged(layers, "lines"), merged(layers, "points")
    marks = points.column(AUTONOMOUS)
    for number, node, mark in zip(points.numbers.tolist(), points.column("id"), marks, strict=True):
        yield number, AUTONOMOUS if mark == "True" else "", "", [node]
    columns = map(lines.column, ("direction", "along", "source", "target"))
    for number, direction, along, *ends in zip(lines.numbers.tolist(), *columns, strict=True):
        yield number, direction, along, ends


def _table(origin: Origin, items: Iterable[_Item]) -> Table:
    rows: list[Row] = [(0, [*LINKS, "along"])]
    layers: set[str] = set()
    for line, direction, along, nodes in items:
        ids = {layer: node for layer, _, node in (node.partition(":") for node in nodes)}
        layers.update(ids)
        try:
            lines = shlex.split(along) if along else []
        except ValueError as error:
            raise origin.error("a quote in along is not closed. Write 'A--B' 'C--D'.", line) from error
        if len(ids) == 2 or (len(nodes) == 1 and direction):
            rows += [
                (line, [*(ids.get(layer, "") for layer in LAYERS), direction, each]) for each in lines or [""]
            ]
        elif "cyber" in ids:
            fibre = JOINT.join(node.removeprefix("cyber:") for node in nodes)
            rows += [(line, [fibre, "", FIBRE, each]) for each in lines]
    if layers != set(LAYERS):
        raise origin.error("this is a network, not an exported plan. Give a table of links instead.")
    return Table(origin, lambda: iter(rows), headed=True)
