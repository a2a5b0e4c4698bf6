"""What the option `nodes` names: a table or a map, either of which can stand in for the other."""

import os
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from designer.errors.options import option
from designer.sources.attributes import LABELS, as_text, is_attribute, plain
from designer.sources.contents import contents_of
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.draft import Draft
from designer.sources.formats import one_table
from designer.sources.locating import in_degrees
from designer.sources.maps.joining import aligned
from designer.sources.maps.layer import Layer, merged
from designer.sources.maps.shapes import AREAS, from_table, wkt_column
from designer.sources.node_quantities import settled
from designer.sources.systems import CoordinateSystem
from designer.sources.tables.bundles import holds_nodes
from designer.sources.tables.node_columns import with_roles
from designer.sources.tables.nodes import read_nodes
from designer.sources.tables.table import Table, TableSource
from designer.topology.node_columns import node_columns


def open_nodes(source: TableSource, encoding: str | None, diagnostics: Diagnostics) -> Table | list[Layer]:
    """Return the node table, or the layers of stations."""
    if not isinstance(source, str | os.PathLike):
        return Table.from_frame(source, "the node table")
    found = contents_of(Path(source), None, (), encoding, diagnostics)
    if found.graph:
        raise found.origin.error(f"a table or a map is needed here, but this is {found.format}.")
    if found.format == "folder":
        raise found.origin.error("this is a folder. Name the file in it that holds the table.")
    if found.tables:
        table = one_table(found.tables, found.origin, "nodes", holds_nodes)
        return from_table(table, AREAS, diagnostics) if wkt_column(table, AREAS) else table
    stations = [layer for layer in found.layers if layer.kind in ("points", "areas") and len(layer)]
    if not stations:
        raise found.origin.error("there are no points or polygons in it to take as nodes.")
    return stations


@dataclass(frozen=True)
class GivenNodes:
    """Nodes, with the options that say how to read them."""

    content: Table | list[Layer]
    roles: Sequence[str] | None
    crs: CoordinateSystem | None
    diagnostics: Diagnostics

    def as_table(self) -> Table:
        """Return a table with our headings."""
        if isinstance(self.content, Table):
            return self.content if self.roles is None else with_roles(self.content, self.roles)
        layers, surface = aligned(self.as_layers(), self.crs, self.diagnostics)
        stations = merged(layers, "points", "areas")
        names = (name for name in stations.properties if plain(name) in LABELS or not is_attribute(name))
        columns = {name: stations.properties[name] for name in names}
        if surface.in_degrees:
            for axis, values in zip(("longitude", "latitude"), stations.places.T.tolist(), strict=True):
                columns[axis] = list(map(as_text, values))
        cells = map(list, zip(*columns.values(), strict=True))
        rows = [(0, list(columns)), *zip(stations.numbers.tolist(), cells, strict=False)]
        return Table(stations.origin, lambda: iter(rows), headed=True)

    def as_layers(self) -> list[Layer]:
        """Return stations with our names for their properties. Lines stay as they are."""
        if isinstance(self.content, list):
            return list(map(self._renamed, self.content))
        nodes, origin = self.listed(self.as_table(), ()), Origin(self.content.origin.name, "node")
        places = np.full((1, 2), np.nan) if nodes.coordinates is None else nodes.coordinates
        if not len(placed := np.flatnonzero(~np.isnan(places).any(axis=1))):
            way_out = f"See {option('node_columns')} and {option('crs')}."
            raise origin.error(f"lines are joined to it by place, but it has none. {way_out}")
        properties = {"id": nodes.ids, "label": nodes.labels or [""] * len(places)}
        found = settled(nodes.quantities | {"units": (), "branches": ()})
        properties |= {name: list(map(str, cells)) for name, cells in node_columns(found, nodes.ids).items()}
        numbers = np.arange(len(places)) + 1
        sizes = np.ones_like(placed)
        return [Layer("points", origin, numbers, properties, places[placed], sizes, placed, "OGC:CRS84")]

    def listed(self, table: Table, ends: Collection[str]) -> Draft:
        """Read what `as_table` has given, in degrees."""
        nodes = read_nodes(table, ends, self.diagnostics)
        return in_degrees(nodes, self.crs, table.origin, self.diagnostics)

    def _renamed(self, layer: Layer) -> Layer:
        if self.roles is None or layer.kind in ("lines", "ends") or not len(layer):
            return layer
        names = Table(layer.origin, lambda: iter([(0, list(layer.properties))]), headed=True)
        header = with_roles(names, self.roles).header
        return replace(layer, properties=dict(zip(header, layer.properties.values(), strict=True)))
