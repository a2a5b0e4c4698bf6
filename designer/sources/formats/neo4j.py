"""Neo4j's files for `neo4j-admin import`, and APOC's exports as CSV and JSON, as plain tables."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from designer.errors import listed
from designer.sources.attributes import as_text, words
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.document import Document
from designer.sources.formats.unread import APOC
from designer.sources.json_text import Object, members, stream_json
from designer.sources.records import is_of_use
from designer.sources.tables.table import Row, Table

_HEADING = re.compile(r"(.*?):(\w+)(?:\[\])?(?:\((.*)\))?(?:\{.*\})?")
_APOC = {"_id": ":ID", "_labels": ":LABEL", "_start": ":START_ID", "_end": ":END_ID", "_type": ":TYPE"}
_AXIS = re.compile(r"""\b(longitude|latitude|x|y)['"]?\s*:\s*([-+.\deE]+)""")

_Item = tuple[int, dict[str, str]]


def is_neo4j_table(table: Table) -> bool:
    """Tell a table by the roles in its headings."""
    roles = {role for _, role, _ in map(_parsed, table.header)}
    has_nodes = "ID" in roles and ("_id" not in table.header or "LABEL" in roles)
    return has_nodes or {"START_ID", "END_ID"} <= roles


def with_headers(tables: list[Table]) -> list[Table]:
    """Put a header that has a file to itself, `x_header.csv`, above the rows of `x.csv` or `x_part1.csv`."""

    def family(table: Table) -> list[str]:
        return [word for word in words(table.name) if word not in ("header", "part") and not word.isdecimal()]

    def with_header(table: Table) -> Table:
        header = next((each for each in headers if family(each) == family(table)), None)
        if header is None or is_neo4j_table(table):
            return table
        return replace(table, rows=lambda: chain(header.rows(), table.rows()))

    headers = [table for table in tables if len(table.head) == 1 and is_neo4j_table(table)]
    return list(map(with_header, tables))


def neo4j_tables(tables: list[Table], diagnostics: Diagnostics) -> tuple[list[Table], list[Table]]:
    """Return relationships and nodes under plain headings. With several id spaces, an id is SPACE:ID."""
    headings = [_parsed(heading) for table in tables for heading in table.header]
    spaces = {space for _, role, space in headings if role.endswith("ID")}
    kinds: dict[str, Counter[str]] = {"LABEL": Counter(), "TYPE": Counter()}
    edges, nodes = [], []
    for table in tables:
        own_edges: list[Row] = []
        own_nodes: list[_Item] = []
        for line, item in _items(table, len(spaces) > 1, diagnostics):
            if item.get(":ID") or ":START_ID" not in item:
                own_nodes.append((line, {"id": item.get(":ID", ""), **_node_data(item)}))
            else:
                own_edges.append((line, [item[":START_ID"], item.get(":END_ID", "")]))
            for role, counts in kinds.items():
                counts[item.get(f":{role}", "").strip(":")] += 1
        edges += [_table(table.origin, ["start", "end"], own_edges)] * bool(own_edges)
        nodes += [(table.origin, own_nodes)] * bool(own_nodes)
    for noun, counts in zip(("labels", "relationship types"), kinds.values(), strict=True):
        if len(found := [name for name, _ in counts.most_common() if name]) > 1:
            diagnostics.warn(f"Took {len(found)} {noun} as one network: {listed(found)}.")
    if not nodes:
        return edges, []
    items = [item for _, own in nodes for item in own]
    header = list(dict.fromkeys(name for _, data in items for name in data))
    rows = [(line, [data.get(name, "") for name in header]) for line, data in items]
    return edges, [_table(Origin.either([origin for origin, _ in nodes]), header, rows)]


def read_apoc_json(document: Document) -> list[Table]:
    """View APOC's JSON, with an item a line or lists `nodes` and `rels`, as its CSV."""
    rows: list[Object] = []

    def take(_: int, value: object) -> None:
        item = members(value)
        if "start" in item:
            ends = {f"_{end}": members(item.get(end)).get("id") for end in ("start", "end")}
            rows.append({**ends, "_type": item.get("label")})
        elif "id" not in item:
            raise APOC.refusal(document)
        else:
            data = _kept(members(item.get("properties")))
            rows.append({**data, "_id": item.get("id"), "_labels": as_text(item.get("labels")).strip("[']")})

    for top in stream_json(document.text, document.origin, "nodes", take):
        for item in top["rels"] if isinstance(top.get("rels"), list) else [top]:
            take(0, item)
    header = list(dict.fromkeys(chain(_APOC, *rows)))
    cells = ([as_text(row.get(name)) for name in header] for row in rows)
    return [_table(Origin(document.origin.name, "item"), header, list(enumerate(cells, 1)))]


def _parsed(heading: str) -> tuple[str, str, str]:
    """Split a heading into its property, its role or type, and its id space."""
    found = _HEADING.fullmatch(_APOC.get(heading.lower(), heading))
    return (found[1], found[2].upper(), found[3] or "") if found else (heading, "", "")


def _items(table: Table, with_space: bool, diagnostics: Diagnostics) -> Iterator[_Item]:
    headings = list(map(_parsed, table.header))
    for line, cells in table.under_header(diagnostics):
        item = {}
        for (name, role, space), cell in zip(headings, cells, strict=False):
            if role in ("ID", "START_ID", "END_ID", "LABEL", "TYPE"):
                item[f":{role}"] = f"{space}:{cell}" if with_space and space and cell else cell
            elif role != "IGNORE" and cell:
                item[name] = cell
        yield line, item


def _node_data(item: dict[str, str]) -> dict[str, str]:
    """Keep what may be a label, a place or a quantity, and spread a point over its axes."""
    points = {name: dict(_AXIS.findall(cell)) for name, cell in item.items() if cell.endswith(("}", "})"))}
    plain = {name: cell for name, cell in item.items() if name[:1] != ":" and not points.get(name)}
    return {axis: value for point in points.values() for axis, value in point.items()} | _kept(plain)


def _kept(properties: Object) -> Object:
    return {name: each for name, each in properties.items() if isinstance(each, dict) or is_of_use(name)}


def _table(origin: Origin, header: list[str], rows: list[Row]) -> Table:
    return Table(origin, lambda: chain([(0, header)], rows), headed=True)
