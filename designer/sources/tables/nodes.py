"""A node table: ids in order, with labels and coordinates."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from designer.errors import counted, listed
from designer.model import Floats
from designer.model.ids import find_node
from designer.sources.attributes import ATTRIBUTES, LABELS, plain, read_attributes
from designer.sources.draft import Draft
from designer.sources.findings import Findings
from designer.sources.records import number_nodes
from designer.sources.tables.ends import stem
from designer.sources.tables.headings import IDS
from designer.sources.tables.table import Body, Table


@dataclass(frozen=True)
class Nodes:
    """The position of each id, and the attributes in that order."""

    positions: dict[str, int]
    labels: list[str] | None
    coordinates: Floats | None


def read_nodes(table: Table, ends: Collection[str], findings: Findings) -> Nodes:
    """Read a node table. The `ends` that the edges name settle where it starts and which column is the id."""
    body = _body(table, ends, findings)
    names = [plain(name) for name in body.header or ()]
    candidates = [names.index(name) for name in IDS + LABELS if name in names]
    if names and not any(name in names for name in IDS) and names[0] not in ATTRIBUTES:
        candidates.append(0)
    candidates = candidates or [0]
    attributes = [column for column, name in enumerate(names) if name in ATTRIBUTES]

    lines: list[int] = []
    cells: dict[int, list[str]] = {column: [] for column in (*candidates, *attributes)}
    for line, row in body.rows(findings):
        lines.append(line)
        for column, values in cells.items():
            values.append(row[column])

    key = max(candidates, key=lambda column: len({node for node in cells[column] if node in ends}))
    findings.notes.append(f"Nodes come from column {body.title(key)} of {table.origin.name}.")
    positions = number_nodes(zip(lines, cells[key], strict=True), table.origin, findings)
    header = body.header or []
    columns = {header[column]: cells[column] for column in attributes if column != key}
    if len(columns) < len(set(attributes) - {key}):
        raise table.origin.error(f"a heading is repeated among {listed(header)}. Rename one of the two.")
    return Nodes(positions, *read_attributes(columns, lines, table.origin, findings))


def described(draft: Draft, table: Table, findings: Findings) -> Draft:
    """Give the nodes of a graph file the labels and coordinates that a node table has for them."""
    nodes = read_nodes(table, set(draft.ids), findings)
    findings.raise_faults()
    labels = list(draft.labels or [""] * len(draft.ids))
    places = np.full((len(labels), 2), np.nan) if draft.coordinates is None else draft.coordinates.copy()
    unused = dict(enumerate(nodes.positions))
    for position, node in enumerate(draft.ids):
        if (row := find_node(node, nodes.positions)) is None:
            continue
        unused.pop(row, None)
        if nodes.labels and nodes.labels[row]:
            labels[position] = nodes.labels[row]
        if nodes.coordinates is not None and not np.isnan(nodes.coordinates[row]).any():
            places[position] = nodes.coordinates[row]
    if len(unused) == len(nodes.positions):
        raise table.origin.error(f"no row names a node of the graph, whose ids are {listed(draft.ids, 3)}.")
    if unused:
        findings.warnings.append(
            f"Skipped {counted(len(unused), 'row')} of {table.origin.name} that the graph has no node for: "
            f"{listed(list(unused.values()), 3)}."
        )
    return Draft(draft.ids, draft.ends, labels, places)


def _body(table: Table, ends: Collection[str], findings: Findings) -> Body:
    def headings(cells: list[str]) -> int:
        return sum(plain(cell) in ATTRIBUTES or plain(cell) in IDS for cell in cells)

    def is_header(cells: list[str]) -> bool:
        return headings(cells) > (cells[0] in ends)

    start = table.find(lambda cells: is_header(cells) or cells[0] in ends)
    if table.headed or (start is not None and is_header(table.head[start][1])):
        return table.body(start or 0, findings, header=True)

    first = table.head[0][1]
    series = {stem(cells[0]) for _, cells in table.head[1:]}
    header = start != 0 and stem(first[0]) not in series
    if header:
        findings.warnings.append(f"Took {listed(first)} as the header of {table.origin.name}, not as a node.")
    if any(first[1:]):
        findings.warnings.append(
            f"Only the first column of {table.origin.name} was read. "
            "To keep more, head the columns id, label, longitude and latitude."
        )
    return table.body(0, findings, header=header)
