"""Several tables of one network, in a folder or a workbook: which hold the edges, and which the nodes."""

import re
from dataclasses import replace
from typing import Literal

from designer.errors import InputError, counted, listed
from designer.errors.options import option
from designer.sources.attributes import ATTRIBUTES, NO, plain, words
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.tables.ends import usual_header
from designer.sources.tables.headings import EDGE_TABLES, IDS, NODE_TABLES
from designer.sources.tables.table import Row, Table

_PYPSA_DETAIL = re.compile(
    r"(?:buses|lines|links|transformers|processes|generators|loads|stores|storage_units|shunt_impedances)"
    r"-(?:[a-z]{1,2}\d*|\w+_\w+|\w{10,}|status|inflow|spill|rate\d+|\w+-pw)|\w+_types"
)
_TERMINAL = re.compile(r"(?:from|to|[hml]v)?(?:bus|node)(?:\d+|[a-c]|[hml]v)?")


def role(name: str) -> Literal["nodes", "edges"] | None:
    """Tell by its name what a table holds. PyPSA's time series and types hold neither.

    >>> role("PowerNodes"), role("bus_links"), role("lines-p0"), role("line_types")
    ('nodes', 'edges', None, None)
    """
    telling = [word for word in words(name) if word in NODE_TABLES | EDGE_TABLES]
    if not telling or _PYPSA_DETAIL.fullmatch(name):
        return None
    return "nodes" if telling[-1] in NODE_TABLES else "edges"


def is_series(name: str) -> bool:
    """Tell the time series of PyPSA and SimBench, which are large and join nothing."""
    return bool(_PYPSA_DETAIL.fullmatch(name)) or name.endswith("Profile")


def holds_nodes(table: Table) -> bool:
    """Tell a node table by its name, or by headings for an id and for a label or a coordinate."""

    def is_header(cells: list[str]) -> bool:
        names = set(map(plain, cells))
        return not (names.isdisjoint(IDS) or names.isdisjoint(ATTRIBUTES))

    if named := role(table.name):
        return named == "nodes"
    return usual_header(table) is None and table.find(is_header) is not None


def sort_tables(
    tables: list[Table], origin: Origin, diagnostics: Diagnostics
) -> tuple[list[Table], Table | None]:
    """Choose the edge tables and the node table: by their names, else by headings. Doubt is an error."""
    nodes = [table for table in tables if role(table.name) == "nodes"] or list(filter(holds_nodes, tables))
    with_ends = [table for table in tables if table not in nodes and usual_header(table) is not None]
    edges = [table for table in tables if role(table.name) == "edges"] or with_ends
    if len(nodes) > 1:
        raise _unclear("the nodes could be in any of", nodes, origin)
    if len(edges) > 1:
        edges = _of_one_network(edges, nodes, origin)
    if not edges:
        raise _unclear("found no table of edges among", tables, origin)
    account_for([table for table in tables if table not in edges + nodes], diagnostics)
    return [_as_in_pypsa(table, diagnostics) for table in edges], nodes[0] if nodes else None


def account_for(unused: list[Table], diagnostics: Diagnostics) -> None:
    """Name the tables that were passed over: with a warning, all those that may hold nodes or edges."""

    def may_join(table: Table) -> bool:
        terminals = sum(bool(_TERMINAL.fullmatch(plain(cell))) for cell in table.header)
        has_ends = usual_header(table) is not None or terminals > 1
        return len(table.head) > 1 and (has_ends or role(table.name) is not None)

    if doubtful := [table.name for table in unused if may_join(table)]:
        diagnostics.warn(f"Did not use {listed(doubtful, len(doubtful))}, which may join nodes.")
    if others := [table.name for table in unused if table.name not in doubtful]:
        diagnostics.note(f"Did not use {listed(others)}.")


def _of_one_network(edges: list[Table], nodes: list[Table], origin: Origin) -> list[Table]:
    """Keep `hv_lines` and `hv_cables` for `hv_buses`, and not `hv_lines_old` or `gas_lines`."""
    family = _family(nodes[0].name) if nodes else []
    kin = [table for table in edges if role(table.name) and _family(table.name) == family]
    if not kin or len({tuple(words(table.name)) for table in kin}) < len(kin):
        raise _unclear("the edges could be in any of", edges, origin)
    return kin


def _as_in_pypsa(table: Table, diagnostics: Diagnostics) -> Table:
    """Read PyPSA's table as PyPSA does: an inactive row is no edge, and a link feeds `bus2` and on too."""
    header = table.head[0][1]
    ports = [column for column, name in enumerate(header) if re.fullmatch(r"bus(?:[2-9]|[1-9]\d+)", name)]
    if not ({"bus0", "bus1"} <= set(header) and (ports or "active" in header)):
        return table
    body, first, second = table.body(0, diagnostics, header=True), header.index("bus0"), header.index("bus1")
    rows: list[Row] = [(table.head[0][0], ["bus0", "bus1"])]
    inactive = 0
    for line, cells in body.rows(diagnostics):
        if "active" in header and cells[header.index("active")].lower() in NO:
            inactive += 1
        else:
            others = [cells[second], *(cells[at] for at in ports if cells[at])]
            rows += [(line, [cells[first], other]) for other in others]
    if inactive:
        diagnostics.note(f"Dropped {counted(inactive, 'inactive row')} of {table.origin.name}.")
    if ports:
        further = listed([header[column] for column in ports])
        diagnostics.note(f'In {table.origin.name}, "bus0" is also joined to {further}.')
    return replace(table, rows=lambda: iter(rows), headed=True)


def _family(name: str) -> list[str]:
    return [word for word in words(name) if word not in NODE_TABLES | EDGE_TABLES | {"ac", "dc"}]


def _unclear(cause: str, tables: list[Table], origin: Origin) -> InputError:
    return origin.error(
        f"{cause} {listed([table.name for table in tables])}. Name the edge table itself, a sheet as "
        f"FILE.xlsx#SHEET, and give the node table with {option('nodes')}."
    )
