"""Making one graph of a source's contents, its node table and the user's options."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from designer.errors import InputError
from designer.errors.limits import check_range
from designer.errors.options import option
from designer.sources.contents import Contents
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.draft import Draft
from designer.sources.formats import CASES, EXPORTS, Export, neo4j
from designer.sources.formats.pypsa import PypsaReader
from designer.sources.formats.pypsa_netcdf import QUANTITY_TABLES
from designer.sources.formats.pypsa_snapshot import Snapshot, is_pypsa
from designer.sources.given_nodes import GivenNodes, open_nodes
from designer.sources.locating import in_degrees
from designer.sources.maps.by_name import find_naming
from designer.sources.maps.joining import aligned, join
from designer.sources.maps.layer import Layer, merged
from designer.sources.maps.shapes import LINES, from_table, wkt_column
from designer.sources.node_quantities import overlaid
from designer.sources.systems import CoordinateSystem
from designer.sources.tables.bundles import account_for, is_series, sort_tables
from designer.sources.tables.edges import read_edges
from designer.sources.tables.ends import find_ends, two_columns, usual_header
from designer.sources.tables.generating_units import split_generators, with_generators
from designer.sources.tables.nodes import described, with_quantities_of
from designer.sources.tables.table import Table, TableSource, numbered

_MOST_SNAP = 100_000  # Metres.
_Nodes = GivenNodes | None


@dataclass
class Assembly:
    """The options of `read_network`, and the notes, warnings and faults that come up while reading."""

    nodes: TableSource | None = None
    columns: Sequence[str] | None = None
    node_columns: Sequence[str] | None = None
    crs: str | None = None
    snap: float | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.snap is not None:
            check_range(option("snap"), self.snap, 0, _MOST_SNAP)
        self.system = None if self.crs is None else CoordinateSystem(self.crs).checked()
        self.diagnostics = Diagnostics()

    def draft(self, contents: Contents) -> tuple[str, Draft]:
        """Return the name of the format, and the graph in degrees."""
        name, origin, tables = contents.format, contents.origin, neo4j.with_headers(contents.tables)
        nodes = self.open_nodes(self.node_columns)
        if contents.layers:
            return name, self._of_map(contents.layers, nodes, self.columns, origin)
        if contents.graph:
            self.refuse(f"a {name} file", "columns", "snap")
            return name, self.described(contents.graph(), nodes, origin)
        for case in CASES:
            if self.columns is None and case.matches(tables):
                self.refuse(f"the tables of {case.name}", "snap")
                return case.name, self.described(case.graph(tables, origin, self.diagnostics), nodes, origin)
        for export in EXPORTS:
            if self.columns is None and any(map(export.matches, tables)):
                return name if name == "apoc" else export.name, self._of_export(export, tables, nodes, origin)
        if len(tables) < 2 and name != "folder":
            return name, self._of_tables(tables, nodes, origin)
        return name, self._of_several(tables, contents, nodes)

    def _of_several(self, tables: list[Table], contents: Contents, nodes: _Nodes) -> Draft:
        """Read the tables of a folder, a workbook or a PyPSA network."""
        tables, generators = split_generators(tables, self.diagnostics)
        snapshot = Snapshot(tables, contents.series, self.diagnostics) if is_pypsa(tables) else None
        if snapshot:
            rest = (each for each in tables if each.name not in QUANTITY_TABLES and not is_series(each.name))
            tables = list(map(snapshot.without_unbuilt, rest))
        edges, beside = sort_tables(tables, contents.origin, self.diagnostics)
        if contents.stations and not nodes:
            nodes = self._given(contents.stations)
        draft = self._of_bundle(edges, beside, nodes, contents.origin)
        draft = with_generators(draft, generators, self.diagnostics)
        if not snapshot:
            return draft
        own, size = PypsaReader(snapshot, draft.ids, self.diagnostics).read(), len(draft.ids)
        return replace(draft, quantities=overlaid(own, draft.quantities, range(size), size))

    def open_nodes(self, roles: Sequence[str] | None) -> GivenNodes | None:
        """Return the user's node table or map, if there is one. `roles` say what its columns hold."""
        if self.nodes is None:
            return None
        content = open_nodes(self.nodes, self.encoding, self.diagnostics)
        return GivenNodes(content, roles, self.system, self.diagnostics)

    def refuse(self, what: str, *names: str) -> None:
        """Refuse the options of these names if they are given, since they have no effect on `what`."""
        for name in names:
            if getattr(self, name) is not None:
                raise InputError(f"{option(name)} does not apply to {what}. Leave it out.")

    def _given(self, content: Table | list[Layer]) -> GivenNodes:
        return GivenNodes(content, self.node_columns, self.system, self.diagnostics)

    def _of_export(self, export: Export, tables: list[Table], nodes: _Nodes, origin: Origin) -> Draft:
        account_for([table for table in tables if not export.matches(table)], self.diagnostics)
        if nodes and isinstance(nodes.content, Table) and export.matches(nodes.content):
            tables, nodes = [*tables, nodes.content], None
        edges, own = export.plain(list(filter(export.matches, tables)), self.diagnostics)
        if not edges:
            way_out = f"Name the folder, or the edges with this as {option('nodes')}."
            raise origin.error(f"it has no edges. {way_out}")
        return self._of_bundle(edges, own[0] if own else None, nodes, origin)

    def _of_bundle(self, edges: list[Table], own: Table | None, nodes: _Nodes, origin: Origin) -> Draft:
        """Read edge tables that come with their `own` node table, whose place the user's `nodes` take."""
        if own and not nodes:
            return self._of_tables(edges, self._given(own), origin)
        draft = self._of_tables(edges, nodes, origin)
        if own and nodes and not (isinstance(nodes.content, Table) and nodes.content.origin == own.origin):
            return with_quantities_of(own, draft, self.diagnostics)
        return draft

    def _of_tables(self, edges: list[Table], nodes: _Nodes, origin: Origin) -> Draft:
        """Read lines in WKT as a map: if they name no ends, or if nothing else would place those."""
        is_named = self.columns is not None or all(usual_header(table) is not None for table in edges)
        if not (is_named and (nodes or edges[1:])) and all(self._is_drawn(each, is_named) for each in edges):
            columns = self.columns
            if is_named and not columns and self.snap is None:
                body, pair, _ = find_ends(edges[0], None, Diagnostics())
                columns = [(body.header or [])[column] for column in pair]
            layers = [layer for table in edges for layer in from_table(table, LINES, self.diagnostics)]
            return self._of_map(layers, nodes, columns, origin)
        self.refuse("a table of edges", "snap")
        table = self._table_of(nodes)
        draft = read_edges(edges, table, self.columns, self.diagnostics)
        return in_degrees(draft, self.system, table.origin if table else origin, self.diagnostics)

    def _is_drawn(self, table: Table, is_named: bool) -> bool:
        if not (found := wkt_column(table, LINES)) or (self.columns and numbered(two_columns(self.columns))):
            return False
        return not is_named or all(any(cells[found[1] :][:1]) for _, cells in table.head[found[0] :])

    def _of_map(
        self, layers: list[Layer], nodes: _Nodes, columns: Sequence[str] | None, origin: Origin
    ) -> Draft:
        """Take the given nodes for the stations. But a table only describes nodes that have ids already."""
        chosen = () if columns is None else two_columns(columns)
        own, lines = merged(layers, "points", "areas"), merged(layers, "lines")
        if not nodes:
            layers = self._given(layers).as_layers()
        elif isinstance(nodes.content, list) or not (own or find_naming(lines, own, chosen)):
            if own:
                self.diagnostics.warn(f"Took {option('nodes')} in place of the stations in {origin.name}.")
            layers = [layer for layer in layers if layer.kind in ("lines", "ends")] + nodes.as_layers()
            nodes = None
        draft = join(*aligned(layers, self.system, self.diagnostics), chosen, self.snap, self.diagnostics)
        return self.described(draft, nodes, origin) if nodes else draft

    def described(self, draft: Draft, nodes: _Nodes, origin: Origin) -> Draft:
        """Put a graph into degrees, and add what the given nodes say of its own."""
        draft, table = in_degrees(draft, self.system, origin, self.diagnostics), self._table_of(nodes)
        if not (nodes and table):
            return draft
        return described(draft, nodes.listed(table, set(draft.ids)), table, self.diagnostics)

    def _table_of(self, nodes: _Nodes) -> Table | None:
        if nodes is None:
            self.refuse(f"a source with no node table ({option('nodes')})", "node_columns")
        return nodes.as_table() if nodes else None
