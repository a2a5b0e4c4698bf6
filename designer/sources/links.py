"""A user's own links between two networks."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from designer.errors import InputError, counted, listed, quoted, suggestion
from designer.errors.options import option
from designer.sources.along import AlongReader
from designer.sources.attributes import plain
from designer.sources.columns import Lookup, table_with
from designer.sources.diagnostics import Diagnostics
from designer.sources.document import open_document
from designer.sources.exported_plans import links_table
from designer.sources.sanity_checks import warn_of_idle
from designer.sources.tables.conventions import AUTONOMOUS, FIBRE
from designer.sources.tables.roles import ALONG, DEPENDENCY, LINK, find_columns, is_header
from designer.sources.tables.table import Body, Row, Table, TableSource, headed, is_wide, numbered
from designer.topology import LAYERS, Direction, Layer, Network, Plan

_DIRECTIONS = Direction.by_text()
_TWO_WAY = ("", "two-way", "twoway", "2-way", "bidirectional", "bi-directional", "mutual", "<->", "<=>", "↔")
_ARROWS = {**dict.fromkeys(("->", "-->", "=>", "→"), 1), **dict.fromkeys(("<-", "<--", "<=", "←"), -1)}


def read_plan(
    cyber: Network,
    physical: Network,
    links: TableSource,
    *,
    name: str = "plan",
    encoding: str | None = None,
    columns: Sequence[str] | None = None,
    layers: Sequence[str] | None = None,
) -> Plan:
    """Read a table with the columns `cyber, physical, direction`, or a plan exported as GraphML or GeoJSON.

    A node is given by its id or by a unique label. An empty or absent direction is `both`. A row with one
    node and the direction `autonomous` marks that node as needing no support. Repeated links are merged, with
    a logged warning. A column `along` may name a line that the link runs along, with a row for each line. A
    row with the direction `fibre` says the same of the fibre `A--B` in its column `cyber`.

    Args:
        cyber: The communication network.
        physical: The network that it serves.
        links: A file or a DataFrame.
        name: The plan's name.
        encoding: The file's encoding, if it has no byte-order mark.
        columns: By name or by number from 1: the cyber node, the physical node and perhaps the direction. Or
            four, for one-way links: the supporter, the dependent, and the layer of each.
        layers: What a table with four columns calls the cyber and the physical layer.

    Raises:
        InputError: The links cannot be read. Every bad row is listed, with its place and cause.

    >>> import pandas as pd
    >>> pair = Network(["a", "b"], [(0, 1)])
    >>> read_plan(pair, pair, pd.DataFrame({"cyber": ["a", "b"], "physical": ["b", "a"]}))
    <Plan "plan": imported, 2 links>
    """
    diagnostics = Diagnostics()
    if isinstance(links, str | os.PathLike):
        document = open_document(Path(links), diagnostics, encoding)
        table = links_table(document) or table_with(document, "links", LINK, DEPENDENCY)
    else:
        table = Table.from_frame(links, "the links table")
    rows = _Rows({"cyber": cyber, "physical": physical}, table, diagnostics)
    rows.read(columns, layers)
    diagnostics.raise_faults()
    plan = Plan(cyber, physical, rows.links, directions=rows.directions, autonomous=rows.autonomous)
    if repeats := len(rows.links) - len(plan.links) - sum(len(lines) - 1 for lines in rows.lines.values()):
        diagnostics.warn(f"Merged {counted(repeats, 'repeated link')} in {table.origin.name}.")
    if not rows.links:
        diagnostics.warn(f"There are no links in {table.origin.name}.")
    diagnostics.log()
    return replace(plan, along=np.array(rows.along.rows), name=name, strategy="imported")


def direction_word(cell: str) -> str:
    """Return a cell of the column `direction` as we spell it. All words for two-way become `both`."""
    word = re.sub(r"[\s_]+", "-", cell.strip().lower())
    return Direction.BOTH.text if word in _TWO_WAY else word


class _Rows:
    """The rows of a links table, as node positions."""

    def __init__(self, networks: dict[str, Network], table: Table, diagnostics: Diagnostics) -> None:
        self.links: list[list[int]] = []
        self.directions: list[Direction] = []
        self.autonomous: dict[Layer, list[int]] = {layer: [] for layer in LAYERS}
        self._networks = networks
        self._table, self._origin = table, table.origin
        self._diagnostics = diagnostics
        self._fault = partial(diagnostics.fault, table.origin)
        self._lookup = Lookup(networks, table.origin, diagnostics)
        self.along = AlongReader(Plan(networks["cyber"], networks["physical"], []), self._fault)
        self.lines: dict[tuple[int, ...], set[int]] = {}  # Those along which each link runs, by direction.

    def read(self, given: Sequence[str] | None, layers: Sequence[str] | None) -> None:
        body, columns = _link_columns(self._table, given, self._lookup, self._diagnostics)
        titles = ", ".join(body.title(column) for column in columns)
        self._diagnostics.note(f"Links come from columns {titles} of {self._origin.name}.")
        along = find_columns(body, {"along": ALONG}, self._lookup.is_id).get("along")
        rows = [
            (line, [*(cells[column] for column in columns), "" if along is None else cells[along]])
            for line, cells in body.rows(self._diagnostics)
        ]
        by_heading = ((name, body.column(at)) for at, name in enumerate(body.header or ()))
        warn_of_idle(by_heading, self._origin, self._diagnostics)
        if len(columns) == 4 and rows:
            return self._add_dependencies(rows, layers)
        if layers and rows:
            raise InputError(f"{option('layers')} is for a table that gives each node's layer. Leave it out.")
        others = [name for at, name in enumerate(body.header or ()) if name and at not in (*columns, along)]
        if len(columns) == 2 and others and not given:
            self._diagnostics.warn(f"Every link is two-way: no column of {listed(others)} is direction.")
        return self._add_links(rows, 1 if columns[0] < columns[1] else -1)

    def _add_links(self, rows: list[Row], order: int) -> None:
        arrows = 0
        for line, (cyber, physical, *cells, along) in rows:
            direction = "".join(cells)
            if way := _ARROWS.get(direction):
                direction, arrows = Direction.towards(LAYERS[way == order]).text, arrows + 1
            self._add(line, {"cyber": cyber, "physical": physical}, direction, along)
        if arrows:
            what = f"{counted(arrows, 'arrow')} in {self._origin.name}"
            self._diagnostics.warn(f"Read {what} as pointing from the supporter's column.")

    def _add_dependencies(self, rows: list[Row], given: Sequence[str] | None) -> None:
        found = list(dict.fromkeys(word for _, cells in rows for word in cells[2:4]))
        names = [network.name for network in self._networks.values()]
        spellings = [LAYERS, names] if given is None else [given]
        used = set(map(plain, found))
        words = next((pair for pair in spellings if len(used.intersection(map(plain, pair))) == 2), ())
        if len(words) != 2:
            question = f"which of {listed(found)} are the cyber and the physical layer?"
            raise self._origin.error(f"{question} Say with {option('layers', ['CYBER', 'PHYSICAL'])}.")
        layers, skipped = dict(zip(map(plain, words), LAYERS, strict=True)), 0
        for line, (supporter, dependent, *cells, along) in rows:
            giving, taking = (layers.get(plain(cell)) for cell in cells)
            if giving and taking and giving != taking:
                ids = {layer: supporter if layer == giving else dependent for layer in LAYERS}
                self._add(line, ids, Direction.towards(taking).text, along)
            else:
                skipped += 1
        if skipped:
            what = f"{counted(skipped, 'row')} of {self._origin.name}"
            self._diagnostics.warn(f"Skipped {what} not between {listed(words)}.")

    def _add(self, line: int, ids: dict[Layer, str], direction: str, along: str) -> None:
        word = direction_word(direction)
        if word == FIBRE and not ids["physical"]:
            self.along.add(line, "cyber-edges", ids["cyber"], along)
            return
        ends = {layer: self._lookup.position(line, layer, node) for layer, node in ids.items() if node}
        if word == AUTONOMOUS and along:
            self._fault(line, "a node runs along no line. Empty the cell under along.")
        elif word == AUTONOMOUS and len(ends) == 1:
            ((layer, position),) = ends.items()
            self.autonomous[layer].append(position)
        elif word == AUTONOMOUS:
            self._fault(line, "an autonomous row names one node. Empty the other cell.")
        elif word not in _DIRECTIONS:
            words = [*_DIRECTIONS, AUTONOMOUS]
            hint = suggestion(word, words) or f" Choose from: {', '.join(words)}."
            self._fault(line, f"no direction {quoted(direction)}.{hint}")
        elif len(ends) < 2:
            self._fault(line, "a link needs both a cyber and a physical node.")
        else:
            self.links.append(list(ends.values()))
            self.directions.append(_DIRECTIONS[word])
            if along and (edge := self.along.line_row(line, along)) is not None:
                self.along.rows.append([1, *ends.values(), edge])
                self.lines.setdefault((*ends.values(), _DIRECTIONS[word]), set()).add(edge)


def _link_columns(
    table: Table, given: Sequence[str] | None, lookup: Lookup, diagnostics: Diagnostics
) -> tuple[Body, list[int]]:
    """Go by the user's columns, else by the usual headings, else by the layers in which the ids are.

    Two or three columns are the cyber node, the physical node and the direction. Four are a supporter, its
    dependent, and the layer of each.
    """
    wanted = [str(column).strip() for column in given or ()]
    if given is not None and (isinstance(given, str) or not 2 <= len(set(wanted)) == len(wanted) <= 4):
        raise InputError(
            f"{option('columns')} takes a list of different columns: the cyber node, the physical node and "
            "perhaps a direction; or the supporter, the dependent and the layer of each."
        )
    if wanted and not numbered(wanted):
        start, columns = headed(table, wanted)
        return table.body(start, diagnostics, header=True), columns
    hint = f" Or say which they are, with {option('columns', ['CYBER', 'PHYSICAL'])}."
    for at, (_, cells) in enumerate([] if wanted else table.head):
        for roles in (LINK, DEPENDENCY):
            if is_header(cells, roles):
                body = table.body(at, diagnostics, header=True)
                return body, list(find_columns(body, roles, lookup.is_id, hint).values())
    start = 0 if table.headed else table.find(is_wide) or 0
    first = table.head[start][1]
    has_header = table.headed or not any(lookup.is_id("any", cell) for cell in first)
    body = table.body(start, diagnostics, header=has_header)
    if numbers := wanted and numbered(wanted):
        return replace(body, width=max(body.width, max(numbers) + 1)), numbers
    if not has_header and any(lookup.matches(*end) for end in zip(LAYERS, first, strict=False)):
        return replace(body, width=max(body.width, 3)), [0, 1, 2]
    return body, list(find_columns(body, LINK, lookup.is_id, hint).values())
