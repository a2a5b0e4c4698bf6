"""Tables that name nodes, such as outages, links and ports: their columns, numbers and ids."""

import math
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache, partial
from itertools import chain, product
from pathlib import Path
from unicodedata import normalize

from designer.errors import InputError, listed, quoted
from designer.sources.attributes import PERCENT, NumberReader, as_number
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.document import Document, open_document
from designer.sources.formats import read_table
from designer.sources.tables.roles import Roles, find_columns, is_header, split_unit
from designer.sources.tables.table import Table, TableSource
from designer.topology import Layer, Network
from designer.topology.ids import by_label, find_node


class Columns:
    """Finds the columns for the `roles` that a reader declares, and gathers the faults of the rows.

    Attributes:
        name: The path as it was given, or what messages call a DataFrame.
        origin: How messages name the table.
        lookup: Finds the nodes of the `networks`.
        headings: The heading of each role that the table has.
    """

    def __init__(
        self, source: TableSource, what: str, roles: Roles, encoding: str | None, **networks: Network
    ) -> None:
        self.diagnostics = Diagnostics()
        if isinstance(source, str | os.PathLike):
            table = table_with(open_document(Path(source), self.diagnostics, encoding), what, roles)
        else:
            table = Table.from_frame(source, f"the {what} table")
        self.origin, self.lookup = table.origin, Lookup(networks, table.origin, self.diagnostics)
        self.name = str(source) if isinstance(source, str | os.PathLike) else table.origin.name
        usual = table.find(partial(is_header, roles=roles))
        start = table.top if usual is None else usual  # Under other headings, the ids tell the columns.
        self._header_line, header = table.head[start]
        self._roles, self._body = roles, table.body(start, self.diagnostics, header=True)
        self._columns = find_columns(self._body, roles, self.lookup.is_id)
        self.headings = {role: header[at] for role, at in self._columns.items()}
        headings = self.headings.values()
        if usual is None and networks and any(self.lookup.is_id("any", heading) for heading in headings):
            raise self.origin.error(f"the header is missing. Add one, with {', '.join(roles)}.")
        self._numbers = cache(self._number_reader)

    def __iter__(self) -> Iterator[tuple[int, dict[str, str]]]:
        """Yield each row's line, and its cells by role."""
        for line, cells in self._body.rows(self.diagnostics):
            yield line, {role: cells[column] for role, column in self._columns.items()}

    def warn_of_unused(self) -> None:
        """Name the columns that have no role, since a heading may be misspelt."""
        header = enumerate(self._body.header or ())
        if unused := [name for at, name in header if name and at not in self._columns.values()]:
            left_out = f"Left out the columns {listed(unused)} of {self.origin.name}"
            self.diagnostics.warn(f"{left_out}: it may have {', '.join(self._roles)}.")

    def fault(self, line: int, cause: str) -> None:
        """Record a bad row."""
        self.diagnostics.fault(self.origin, line, cause)

    def number(self, line: int, role: str, cell: str) -> float:
        """Return a cell's number, from 0 to the most of its role. Anything else is a fault, and returns 0."""
        reader = self._numbers(role)
        try:
            if 0 <= (number := reader.read(cell)) <= reader.most and math.isfinite(number):
                return number
            ranges = {math.inf: "0 or more", 1: "from 0 to 1, or 0% to 100%"}
            allowed = ranges.get(reader.most, f"from 0 to {reader.most:,.0f}")
            hint = " Write it with no currency and no thousands separator." if number == math.inf else ""
            cause = f"must be a number, {allowed}.{hint}"
        except InputError as error:
            cause = str(error)
        self.fault(line, f"the {role} {quoted(cell)} {cause}")
        return 0

    def _number_reader(self, name: str) -> NumberReader:
        role, heading, table = self._roles[name], self.headings[name], self._body.table
        (_, unit), cells = split_unit(heading), partial(self._body.column, self._columns[name])
        if unit and unit not in role.units and not re.fullmatch(role.other_units, unit):
            cause = f"the unit of {quoted(heading)} does not fit. Convert its numbers, and head it {name}."
            raise self.origin.error(cause, self._header_line)
        if unit in PERCENT and table.has_percent_format and not any(as_number(cell) > 1 for cell in cells()):
            cause = f"under {quoted(heading)}, 0.05 may be 5% or 0.05%, as the workbook has percent formats."
            raise self.origin.error(f"{cause} If its cells show %, head it {name}. If not, save it as CSV.")
        return NumberReader(cells, role.units, unit, table.separator, role.most)


def table_with(document: Document, what: str, *layouts: Roles) -> Table:
    """Return a file's table. Of a workbook's sheets, take the one with the headings of one of `layouts`."""

    def has_header(sheet: Table, groups: int | None = None) -> bool:
        return any(is_header(cells, roles, groups) for (_, cells), roles in product(sheet.head, layouts))

    with suppress(InputError):  # A sheet with the likeliest headings comes first.
        return read_table(document, what, partial(has_header, groups=1))
    return read_table(document, what, has_header)


class Lookup:
    """Turns ids and unique labels into positions, and explains those that are missing."""

    def __init__(self, networks: Mapping[str, Network], origin: Origin, diagnostics: Diagnostics) -> None:
        self._networks, self._origin, self._diagnostics = networks, origin, diagnostics
        self._labelled = cache(lambda layer: by_label(networks[layer].labels))

    def is_id(self, layer: str, cell: str) -> bool:
        """Tell whether a cell names a node of a layer, or of `any`. With no networks, every cell may."""
        layers = [each for each in self._networks if layer in (each, "any")]
        return not layers or any(self.matches(each, cell) for each in layers)

    def matches(self, layer: str, node: str) -> list[int]:
        """Return the node that has an id, or else all that have it as their label."""
        if (position := find_node(node, self._networks[layer].positions)) is not None:
            return [position]
        return self._labelled(layer).get(normalize("NFC", node), [])

    def position(self, line: int, layer: Layer, node: str) -> int:
        """Return a node's position. One that is missing is a fault, and returns -1."""
        network, found = self._networks[layer], self.matches(layer, node)
        where = f"network {quoted(network.name)}"
        if found and network.labels[found[0]] == node != network.ids[found[0]]:
            note = f"Labels stand for ids of {where} in {self._origin.name}."
            if note not in self._diagnostics.notes:
                self._diagnostics.note(note)
        if len(found) == 1:
            return found[0]
        if found:
            hint = f"That is the label of {listed([network.ids[each] for each in found], 3)}; write an id."
        elif any(node in other.positions for other in self._networks.values()):
            hint = "The other layer has it. Are the columns swapped?"
        else:
            known = chain(network.ids, filter(None, network.labels))
            self._diagnostics.unknown_node(self._origin, line, node, where, known)
            return -1
        self._diagnostics.fault(self._origin, line, f"no node {quoted(node)} in {where}. {hint}")
        return -1
