"""Edge tables, alone or with a node table."""

import unicodedata
from collections.abc import Collection, Sequence

import numpy as np

from designer.errors import counted, listed, quoted
from designer.sources.attributes import plain
from designer.sources.draft import Draft
from designer.sources.findings import Findings
from designer.sources.records import Edges
from designer.sources.tables.ends import find_ends
from designer.sources.tables.headings import IDLE
from designer.sources.tables.nodes import read_nodes
from designer.sources.tables.table import Body, Pair, Table


def read_edges(
    tables: Sequence[Table], nodes: Table | None, columns: Sequence[str] | None, findings: Findings
) -> Draft:
    """Read one edge a row. A node table fixes the nodes and their order; else they come as they appear."""
    parts, headings = [], []
    for table in tables:
        body, pair = find_ends(table, columns, findings)
        parts.append(edges := _edges(body, pair, findings))
        headings = [body.header[column] for column in pair] if body.header else []
        findings.notes.append(
            f"Read {counted(len(edges), 'edge')} from columns {body.title(pair[0])} and "
            f"{body.title(pair[1])} of {table.origin.name}."
        )
    named = parts[0].ids if len(parts) == 1 else dict.fromkeys(node for part in parts for node in part.ids)
    if nodes is None:
        _warn_of_slips(named, headings, findings)
        if len(parts) == 1:
            return Draft(list(named), parts[0].ends)
        positions = {node: position for position, node in enumerate(named)}
        return Draft(list(named), np.concatenate([part.resolve(positions, "", findings) for part in parts]))
    declared = read_nodes(nodes, named, findings)
    ends = [part.resolve(declared.positions, nodes.origin.name, findings) for part in parts]
    return Draft(list(declared.positions), np.concatenate(ends), declared.labels, declared.coordinates)


def _edges(body: Body, pair: Pair, findings: Findings) -> Edges:
    origin, size, (first, second) = body.table.origin, body.table.stated_size, pair
    edges = Edges(origin)
    states = {at: IDLE[name] for at, name in enumerate(map(plain, body.header or ())) if name in IDLE}
    idle = dict.fromkeys(states, 0)
    for line, cells in body.rows(findings):
        one, other = cells[first], cells[second]
        if one and other:
            edges.add(line, one, other)
        else:
            empty = body.title(second if one else first)
            findings.fault(origin, line, f"column {empty} is empty, but an edge needs two ends.")
        for column in states:
            idle[column] += cells[column].lower() in states[column]
    if any(found < stated for found, stated in zip((len(edges.ids), len(edges)), size, strict=True)):
        findings.warnings.append(
            f"{origin.name} states {size[0]:,} nodes and {size[1]:,} edges, but its {len(edges):,} rows name "
            f"{len(edges.ids):,} nodes. Was it cut short? Nodes with no edge need a node table (--nodes)."
        )
    findings.warnings += [
        f"Kept {counted(count, 'row')} of {origin.name} that column {body.title(column)} marks as not in "
        "service. To leave such edges out, delete their rows."
        for column, count in idle.items()
        if count
    ]
    return edges


def _warn_of_slips(ids: Collection[str], headings: list[str], findings: Findings) -> None:
    """With no node table to check against, any slip makes a node. Point out the likely ones."""
    if headings and all(heading in ids for heading in headings):
        findings.warnings.append(f"{listed(headings)} were read as nodes. Is the header repeated?")
    if marked := [node for node in ids if node[0] in "#%"]:
        findings.warnings.append(f'Read {listed(marked, 3)} as ids. A comment starts with "# ".')
    if broken := next((node for node in ids if "\n" in node), None):
        findings.warnings.append(f"The id {quoted(broken[:60])} holds a line break. Is a quote misplaced?")
    spellings: dict[str, str] = {}
    for node in ids:
        twin = spellings.setdefault(unicodedata.normalize("NFKC", node).casefold().removesuffix(".0"), node)
        if twin != node:
            findings.warnings.append(f"Ids are text, so {quoted(twin)} and {quoted(node)} are two nodes.")
            break
