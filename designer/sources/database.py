"""A network from a graph that is in Neo4j already: by its labels and types, or by a query."""

import csv
import os
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from designer.errors import InputError, counted, listed, quoted
from designer.errors.options import option
from designer.sources.assembly import Assembly
from designer.sources.attributes import as_text
from designer.sources.contents import Contents
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.document import open_document
from designer.sources.draft import Draft, check_size
from designer.sources.given_nodes import GivenNodes
from designer.sources.tables.ends import find_ends
from designer.sources.tables.table import Row, Table

SCHEMES = ("neo4j:", "cypher:")

Nodes = dict[str, dict[str, Any]]  # The properties under each element id.

_QueryRow = tuple[int, list[Any]]  # A row's number, from 1, and its values.
_QUERY = Origin("the query", "row")
_ELEMENT = "element_id"
_FORM = "Write it as neo4j:label=Bus,type=LINE,type=CABLE. An item with a comma goes in double quotes."


class Node(dict[str, Any]):
    """A node in JSON values: `element_id`, `labels` and `properties`."""


class Relationship(dict[str, Any]):
    """A relationship: `element_id`, `type`, the element ids `start` and `end`, and `properties`."""


class SpatialPoint(dict[str, Any]):
    """A point: `srid`, and either `longitude` and `latitude` or `x` and `y`; perhaps a third axis."""


class Database(Protocol):
    """What a source needs of a store. Both only read, and fetch their rows in pages."""

    def rows(self, cypher: str) -> Generator[list[Any]]:
        """Yield the names of a query's columns, and then each row."""

    def subgraph(self, labels: Sequence[str], types: Sequence[str]) -> Generator[Node | Relationship]:
        """Yield the nodes with one of the labels, and then their relationships of one of the types."""


def query_in(text: str, encoding: str | None = None) -> str:
    """Return a query that is written out, or else the content of the file that it names."""
    looks_so = text.lower().endswith((".cypher", ".cql")) and len(text.split()) == 1
    if looks_so or os.path.isfile(text):  # noqa: PTH113 (Path.is_file can raise.)
        text = open_document(Path(text), diagnostics := Diagnostics(), encoding).text
        diagnostics.log()
    return text


def read_database(source: str, database: Database, assembly: Assembly) -> Contents | Draft:
    """Return the graph that a source selects; or the table, if it is a query that returns no graph."""
    scheme, _, rest = source.partition(":")
    if scheme == "neo4j":
        with closing(database.subgraph(*_selection(rest))) as elements:
            return _graph(elements, Origin(source, "node"), assembly)
    with closing(database.rows(query_in(rest, assembly.encoding))) as found:
        header = next(found)
        rows = _filled_rows(found, assembly.diagnostics)
        if (first := next(rows, None)) is None:
            raise _QUERY.error("it returns no rows.")
        if any(_elements(first[1])):
            return _graph(_graph_elements(chain([first], rows)), Origin("the query", "node"), assembly)
        table = _edge_table(header, chain([first], rows), assembly.columns)
    return Contents("cypher", _QUERY, tables=[table])


def _selection(text: str) -> tuple[list[str], list[str]]:
    """Split the items of a source into its labels and its types.

    >>> _selection('label=Bus,"type=a,b",label=x=y')
    (['Bus', 'x=y'], ['a,b'])
    """
    if text.startswith("//"):
        raise InputError(f"a server's address goes in NEO4J_SOURCE_URI, not in the source. {_FORM}")
    try:
        items = [item.partition("=") for item in next(csv.reader([text], skipinitialspace=True, strict=True))]
    except csv.Error:
        items = []
    if not items or not all(role in ("label", "type") and name for role, _, name in items):
        raise InputError(f"cannot read the source {quoted('neo4j:' + text)}. {_FORM}")
    labels, types = ([name for role, _, name in items if role == wanted] for wanted in ("label", "type"))
    return labels, types


def _filled_rows(rows: Iterable[list[Any]], diagnostics: Diagnostics) -> Iterator[_QueryRow]:
    """Number the rows from 1. Rows with only nulls and empty lists are skipped, and counted in a note."""
    empty = 0
    for number, row in enumerate(rows, 1):
        if all(value in (None, []) for value in row):
            empty += 1
        else:
            yield number, row
    if empty:
        diagnostics.note(f"Skipped {counted(empty, 'empty row')} of the query.")


def _edge_table(header: list[str], rows: Iterable[_QueryRow], columns: Sequence[str] | None) -> Table:
    """Return rows of plain values as a table. A node in a row is refused, and so is a list as an end."""
    cells: list[Row] = [(0, header)]
    first_lists: dict[int, int] = {}  # For each column that has a list or a map, the first such row.
    for number, row in rows:
        for column, value in enumerate(row):
            if isinstance(value, list | dict):
                first_lists.setdefault(column, number)
        if first_lists and any(_elements(row)):
            cause = "it has a node or a relationship, but the rows before it have only values."
            raise _QUERY.error(f"{cause} Return a node in every row, or in none.", number)
        cells.append((number, list(map(as_text, row))))
    table = Table(_QUERY, lambda: iter(cells), headed=True)
    ends: Sequence[int] = ()
    with suppress(InputError):  # If the ends are not clear, the reader of the table says so.
        ends = find_ends(table, columns, Diagnostics()).pair
    for column in filter(first_lists.__contains__, ends):
        cause = f"{quoted(header[column])} is a list or a map, but the end of an edge is one id."
        way_out = "Return a row for each edge, or the nodes themselves, as in RETURN a, collect(b)."
        raise _QUERY.error(f"{cause} {way_out}", first_lists[column])
    return table


def _graph_elements(rows: Iterable[_QueryRow]) -> Iterator[Node | Relationship]:
    """Yield the nodes and relationships of all rows, and the edges that rows of nodes alone stand for."""
    has_relationships = False
    first_pair = None  # The number of the first row that joins two nodes with no relationship.
    for number, row in rows:
        found = list(_elements(row))
        if not found:
            cause = "it has only values, but the rows before it have nodes or relationships."
            raise _QUERY.error(f"{cause} Return a node in every row, or in none.", number)
        yield from found
        if any(isinstance(element, Relationship) for element in found):
            has_relationships = True
        elif len(found) > 1:
            for start, end in _pairs(number, row):
                yield Relationship(element_id=f"{start} {end}", type="pair", start=start, end=end)
                if start != end:
                    first_pair = first_pair or number
        if has_relationships and first_pair:
            cause = "it has several nodes and no relationship, but other rows have one. Is it an edge?"
            way_out = "If so, return no relationships. If not, return its nodes in rows of their own."
            raise _QUERY.error(f"{cause} {way_out}", first_pair)


def _pairs(number: int, row: list[Any]) -> list[tuple[str, str]]:
    """Return the edges, as element ids, of a row with two nodes, or a node and a list of its neighbours."""
    ids = [node[_ELEMENT] for node in _elements(row)]
    match [value for value in _columns(row) if any(_elements([value]))]:
        case [Node(), Node()]:
            return [(ids[0], ids[1])]
        case [Node() as node, list(items)] | [list(items), Node() as node]:
            if all(len(list(_elements([item]))) < 2 for item in items):
                return [(node[_ELEMENT], neighbour[_ELEMENT]) for neighbour in _elements(items)]
    if len(set(ids)) == 1:  # As in a path of length 0.
        return []
    forms = "two nodes (RETURN a, b), or a node and its neighbours (RETURN a, collect(b))"
    way_out = f"Return the relationships too (RETURN a, r, b), {forms}."
    raise _QUERY.error(f"cannot tell which of its {len(ids):,} nodes are joined. {way_out}", number)


def _columns(values: Iterable[Any]) -> Iterator[Any]:
    """Yield the values of a row, with the values of a map in place of that map."""
    for value in values:
        if type(value) is dict:
            yield from _columns(value.values())
        else:
            yield value


def _elements(values: Iterable[Any]) -> Iterator[Node | Relationship]:
    """Find the nodes and relationships at any depth, which includes those of paths."""
    for value in values:
        if isinstance(value, Node | Relationship):
            yield value
        elif isinstance(value, list | dict):
            yield from _elements(value.values() if isinstance(value, dict) else value)


def _graph(elements: Iterable[Node | Relationship], origin: Origin, assembly: Assembly) -> Draft:
    """Read the nodes as a node table, whose columns are their properties."""
    assembly.refuse("nodes and relationships", "columns", "snap")
    diagnostics = assembly.diagnostics
    nodes: Nodes = {}
    pairs: dict[str, tuple[str, str, str]] = {}
    for element in elements:
        if isinstance(element, Node):
            kept = {name: each for name, each in element["properties"].items() if not isinstance(each, list)}
            nodes.setdefault(element[_ELEMENT], kept)
        else:
            pairs[element[_ELEMENT]] = element["start"], element["end"], element["type"]
        check_size(origin, len(nodes), len(pairs))
    if not nodes:
        raise origin.error("there are no nodes in it. A query must return them too, as in RETURN a, r, b.")
    at = {element: position for position, element in enumerate(nodes)}
    within = [(one, other, kind) for one, other, kind in pairs.values() if one in at and other in at]
    ends, types = [(at[one], at[other]) for one, other, _ in within], sorted({kind for *_, kind in within})
    diagnostics.note(f"Read {counted(len(ends), 'relationship')}: {listed(types) or 'none'}.")
    if outside := len(pairs) - len(ends):
        diagnostics.warn(f"Left out {counted(outside, 'relationship')} with an end among other nodes.")
    given = _node_table(nodes, origin, assembly)
    try:
        draft = given.listed(given.as_table(), ())
        diagnostics.raise_faults()
    except InputError as error:
        example = option("node_columns", ["id=code", "label=name"])
        error.add_note(f"Choose other properties, as in {example}. Each node also has an {_ELEMENT}.")
        raise
    draft = replace(draft, ends=np.array(ends, dtype=np.int32).reshape(-1, 2))
    more = assembly.open_nodes(roles=None)  # The roles that the user gave are those of the properties.
    return assembly.described(draft, more, origin) if more else draft


def _node_table(nodes: Nodes, origin: Origin, assembly: Assembly) -> GivenNodes:
    """Give each row the number that Neo4j Browser shows for its node."""
    roles = _spread_point(nodes, assembly.node_columns or (), assembly.diagnostics)
    names = sorted({name for data in nodes.values() for name in data} - {_ELEMENT})

    def rows() -> Iterator[Row]:
        yield 0, [_ELEMENT, *names]
        for row, (element, data) in enumerate(nodes.items(), 1):
            number = element.rpartition(":")[2]
            cells = [element, *(as_text(data.get(name)) for name in names)]
            yield int(number) if number.isdecimal() else row, cells

    return GivenNodes(Table(origin, rows, headed=True), roles or None, assembly.system, assembly.diagnostics)


def _spread_point(nodes: Nodes, roles: Sequence[str], diagnostics: Diagnostics) -> list[str]:
    """Split the point that `roles` name, or else the only one, into its axes. Give the other roles."""
    properties = (item for data in nodes.values() for item in data.items())
    points = sorted({name for name, value in properties if isinstance(value, SpatialPoint)})
    named = {role: name for role in roles for name in points if role.strip() == f"geometry={name}"}
    chosen = list(named.values()) or points
    if len(chosen) > 1:
        example = option("node_columns", ["geometry=NAME"])
        diagnostics.warn(f"Left out the points {listed(chosen)}. Choose with {example}.")
    elif chosen:
        diagnostics.note(f"Took the axes of the point {quoted(chosen[0])} as properties.")
    axes: dict[str, Any] = {}
    for data in nodes.values():
        found = {name: data.pop(name) for name in points if name in data}
        if len(chosen) == 1 and isinstance(point := found.get(chosen[0]), SpatialPoint):
            data.update(axes := dict(list(point.items())[1:3]))
    return [role for role in roles if role not in named] + [f"{axis}={axis}" for axis in axes if named]
