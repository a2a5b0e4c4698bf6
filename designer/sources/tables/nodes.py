"""A node table: ids in order, with labels, coordinates and quantities."""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import islice

import numpy as np

from designer.errors import InputError, counted, listed
from designer.errors.options import option
from designer.sources.attributes import ATTRIBUTES, LABELS, UNKNOWN, hints_at_place, plain, stem
from designer.sources.diagnostics import Diagnostics
from designer.sources.draft import Draft
from designer.sources.node_data import warn_of_unused_places, with_node_data
from designer.sources.node_quantities import Found, is_quantity, overlaid, read_quantities
from designer.sources.records import number_nodes
from designer.sources.tables.headings import IDS
from designer.sources.tables.table import HEAD_ROWS, Body, Table
from designer.topology.ids import find_node
from designer.topology.node_columns import BATTERY

_FINE = re.compile(r"-?(?:1?\d?\d[.,]\d{4,}|\d{6,7}[.,]\d+)")


def read_nodes(table: Table, ends: Collection[str], diagnostics: Diagnostics) -> Draft:
    """Read a node table. The `ends` that the edges name settle where it starts and which column is the id."""
    body = _body(table, ends, diagnostics)
    header = body.header or []
    names = [plain(name) for name in header]
    candidates = [names.index(name) for name in IDS + LABELS if name in names]
    if not any(name in names for name in IDS):
        candidates += [column for column, name in enumerate(names[:2]) if name not in ATTRIBUTES]
    candidates = candidates or [0]
    attributes = [column for column, name in enumerate(names) if name in ATTRIBUTES]
    amounts = [column for column, name in enumerate(names) if is_quantity(name)]

    lines: list[int] = []
    cells: dict[int, list[str]] = {column: [] for column in (*candidates, *attributes, *amounts)}
    for line, row in body.rows(diagnostics):
        lines.append(line)
        for column, values in cells.items():
            values.append(row[column])

    key = max(candidates, key=lambda column: len({node for node in cells[column] if node in ends}))
    diagnostics.note(f"Nodes come from column {body.title(key)} of {table.origin.name}.")
    ids = list(number_nodes(zip(lines, cells[key], strict=True), table.origin, diagnostics))
    columns = {header[column]: cells[column] for column in attributes if column != key}
    if len(columns) < len(set(attributes) - {key}):
        raise table.origin.error(f"a heading is repeated among {listed(header)}. Rename one of the two.")
    draft = with_node_data(Draft(ids, np.empty((0, 2), np.int32)), columns, lines, table.origin, diagnostics)
    if draft.coordinates is None:
        unused = (at for at in range(len(header)) if at not in (key, *amounts) and names[at] not in LABELS)
        suspects = [header[at] for at in unused if _may_be_place(body, at, header[at])]
        warn_of_unused_places(suspects, table.origin, diagnostics, _way_out())
    quantities = [(header[column], cells[column]) for column in amounts if column != key]
    found = read_quantities(quantities, ids, lines, table.origin, diagnostics)
    return replace(draft, quantities=found)


def described(draft: Draft, nodes: Draft, table: Table, diagnostics: Diagnostics) -> Draft:
    """Give the nodes of a graph file the labels, coordinates and quantities of a table's `nodes`."""
    labels = list(draft.labels or [""] * len(draft.ids))
    places = np.full((len(labels), 2), np.nan) if draft.coordinates is None else draft.coordinates.copy()
    rows, unused = {node: row for row, node in enumerate(nodes.ids)}, dict(enumerate(nodes.ids))
    at = [-1] * len(nodes.ids)
    for position, node in enumerate(draft.ids):
        if (row := find_node(node, rows)) is None:
            continue
        unused.pop(row, None)
        at[row] = position
        if nodes.labels and nodes.labels[row]:
            labels[position] = nodes.labels[row]
        if nodes.coordinates is not None and not np.isnan(nodes.coordinates[row]).any():
            places[position] = nodes.coordinates[row]
    if len(unused) == len(rows):
        raise table.origin.error(f"no row names a node of the graph, whose ids are {listed(draft.ids, 3)}.")
    if unused:
        what = f"{counted(len(unused), 'row')} of {table.origin.name}"
        diagnostics.warn(f"Skipped {what} that the graph has no node for: {listed([*unused.values()], 3)}.")
    is_storage = "branches" in draft.quantities and table.find(lambda row: BATTERY in "".join(row)) is None
    if is_storage and nodes.quantities.pop(BATTERY, None) is not None:
        diagnostics.warn(f"Left out the battery times as grid storage. To use them, head them {BATTERY}.")
    quantities = overlaid(draft.quantities, nodes.quantities, at, len(labels))
    return Draft(draft.ids, draft.ends, labels, places, quantities=quantities)


def with_quantities_of(own: Table, draft: Draft, diagnostics: Diagnostics) -> Draft:
    """Return `draft` with the quantities of a source's `own` node table wherever it states none itself."""
    if own.find(lambda cells: any(map(is_quantity, cells))) is None:
        return draft
    positions = {node: position for position, node in enumerate(draft.ids)}
    try:
        nodes = read_nodes(own, positions, found := Diagnostics())
        found.raise_faults()
    except InputError as error:
        diagnostics.warn(f"Left out the quantities of {own.origin.name}: {error}")
        return draft
    diagnostics.note(f"Quantities that the node table does not state come from {own.origin.name}.")
    diagnostics.warnings += found.warnings
    return with_fallback(draft, nodes.quantities, [find_node(node, positions) for node in nodes.ids])


def with_fallback(draft: Draft, found: Found, matches: list[int | None]) -> Draft:
    """Return `draft` with `found` wherever it states no quantity. `matches` has each row's node, or None."""
    size = len(draft.ids)
    kept = overlaid({}, found, [-1 if at is None else at for at in matches], size)
    return replace(draft, quantities=draft.quantities | overlaid(kept, draft.quantities, range(size), size))


def _way_out() -> str:
    in_order = option("node_columns", ["id", "latitude", "longitude"])
    by_heading = option("node_columns", ["x=HEADING", "y=HEADING"])
    return f"Give the roles of its columns, as in {in_order} or {by_heading}."


def _may_be_place(body: Body, column: int, heading: str) -> bool:
    """Go by a column's heading, or by its having the digits of degrees or of metres on a map."""
    cells = [cell for cell in islice(body.column(column), HEAD_ROWS) if cell.lower() not in UNKNOWN]
    is_named = hints_at_place(heading) or plain(heading) in ATTRIBUTES
    return bool(cells) and (is_named or all(map(_FINE.fullmatch, cells)))


def _body(table: Table, ends: Collection[str], diagnostics: Diagnostics) -> Body:
    def headings(cells: list[str]) -> int:
        return sum(plain(cell) in ATTRIBUTES or plain(cell) in IDS for cell in cells)

    def is_header(cells: list[str]) -> bool:
        return headings(cells) > (cells[0] in ends)

    start = table.find(lambda cells: is_header(cells) or cells[0] in ends)
    if table.headed or (start is not None and is_header(table.head[start][1])):
        return table.body(start or 0, diagnostics, header=True)

    first = table.head[0][1]
    series = {stem(cells[0]) for _, cells in table.head[1:]}
    header = start != 0 and stem(first[0]) not in series
    if header:
        diagnostics.warn(f"Took {listed(first)} as the header of {table.origin.name}, not as a node.")
    elif any(first[1:]):
        diagnostics.warn(f"Only the first column of {table.origin.name} was read. {_way_out()}")
    return table.body(0, diagnostics, header=header)
