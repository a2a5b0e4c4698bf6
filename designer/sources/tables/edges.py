"""Edge tables, alone or with a node table."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from designer.errors import counted, listed, quoted, suggestion
from designer.errors.options import option
from designer.sources import sanity_checks
from designer.sources.attributes import hints_at_place, plain
from designer.sources.diagnostics import Diagnostics
from designer.sources.draft import Draft
from designer.sources.node_data import warn_of_unused_places
from designer.sources.records import Edges
from designer.sources.tables.ends import Ends, find_ends
from designer.sources.tables.nodes import read_nodes
from designer.sources.tables.table import Table


def read_edges(
    tables: Sequence[Table], nodes: Table | None, columns: Sequence[str] | None, diagnostics: Diagnostics
) -> Draft:
    """Read one edge a row. A node table fixes the nodes and their order; else they come as they appear."""
    layouts = [find_ends(table, columns, diagnostics) for table in tables]
    labels: dict[str, str] = {}
    parts = [_edges(layout, labels, diagnostics) for layout in layouts]
    named = parts[0].ids if len(parts) == 1 else dict.fromkeys(node for part in parts for node in part.ids)
    if nodes is None:
        for layout, part in zip(layouts, parts, strict=True):
            _warn_without_node_table(layout, part, diagnostics)
        sanity_checks.warn_of_strays(named, diagnostics)
        draft, where = Draft(list(named), parts[0].ends), ""
    else:
        draft, where = read_nodes(nodes, named, diagnostics), nodes.origin.name
    sanity_checks.warn_of_look_alikes(draft.ids, diagnostics)
    if labels and not draft.labels:
        draft = replace(draft, labels=[labels.get(node, "") for node in draft.ids])
    if nodes is None and len(parts) == 1:
        return draft
    positions = {node: position for position, node in enumerate(draft.ids)}
    is_any_known = any(node in positions or node in diagnostics.unread for node in named)
    if nodes and positions and len(named) > 2 and not is_any_known:
        diagnostics.raise_faults()
        first = next(iter(named))
        raise nodes.origin.error(
            f"no end of an edge is among its ids, {listed(draft.ids, 3)}: there is no node "
            f"{quoted(first)}.{suggestion(first, draft.ids)} If another column has them, say so with "
            f"{option('node_columns', ['id=HEADING'])}."
        )
    ends = np.concatenate([part.resolve(positions, where, diagnostics) for part in parts])
    return replace(draft, ends=ends)


def _edges(layout: Ends, labels: dict[str, str], diagnostics: Diagnostics) -> Edges:
    body, (first, second), names = layout
    origin, size = body.table.origin, body.table.stated_size
    edges, header = Edges(origin), body.header or []
    states = [(at, Counter[str]()) for at, name in enumerate(header) if plain(name) in sanity_checks.IDLE]
    for line, cells in body.rows(diagnostics):
        one, other = cells[first], cells[second]
        if one and other:
            edges.add(line, one, other)
        else:
            empty, total = body.title(second if one else first), any(map(sanity_checks.is_total, cells))
            way_out = " If the row is a total, delete it." if total else ""
            diagnostics.fault(origin, line, f"column {empty} is empty, but an edge needs two ends.{way_out}")
        for at, counts in states:
            counts[cells[at]] += 1
        if names:
            labels.update(((one, cells[names[0]]), (other, cells[names[1]])))
    titles = f"{body.title(first)} and {body.title(second)}"
    diagnostics.note(f"Read {counted(len(edges), 'edge')} from columns {titles} of {origin.name}.")
    if any(found < stated for found, stated in zip((len(edges.ids), len(edges)), size, strict=True)):
        diagnostics.warn(
            f"{origin.name} states {size[0]:,} nodes and {size[1]:,} edges, but its {len(edges):,} rows name "
            f"{len(edges.ids):,} nodes. Was it cut short? Nodes with no edge need a node table "
            f"({option('nodes')})."
        )
    sanity_checks.warn_of_idle([(header[at], counts) for at, counts in states], origin, diagnostics)
    return edges


def _warn_without_node_table(layout: Ends, edges: Edges, diagnostics: Diagnostics) -> None:
    """Point out what a node table would have caught, or have made up for."""
    header = layout.body.header or []
    if header and all(header[column] in edges.ids for column in layout.pair):
        headings = listed([header[column] for column in layout.pair])
        diagnostics.warn(f"{headings} were read as nodes. Is the header repeated?")
    if totals := set(filter(sanity_checks.is_total, edges.ids)):
        rows = [(line, node) for line, *ends in edges for node in ends if node in totals]
        sanity_checks.warn_of_totals(rows, edges.origin, diagnostics)
    way_out = f"Places come from a node table ({option('nodes')})."
    warn_of_unused_places(list(filter(hints_at_place, header)), edges.origin, diagnostics, way_out)
