"""Small tables that name the nodes of networks, such as outages, links and ports: their columns and ids."""

import math
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import chain
from pathlib import Path
from unicodedata import normalize

from designer.errors import listed, quoted
from designer.sources.attributes import as_number, plain
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.document import open_document
from designer.sources.formats import read_table
from designer.sources.tables.table import Table, TableSource
from designer.topology import Layer, Network
from designer.topology.ids import find_node

_Headings = Mapping[str, Sequence[str]]  # The spellings of each role.
_TWO_READINGS = re.compile(r"\s*[1-9]\d{0,2},\d{3}\s*")


class Columns:
    """Finds a table's columns by their headings, and gathers the faults of its rows.

    Attributes:
        name: The path as it was given, or what messages call a DataFrame.
        origin: How messages name the table.
        roles: The column of each role that the table has.
        unused: The other headings.
    """

    def __init__(
        self, source: TableSource, what: str, headings: _Headings, needed: Sequence[str], encoding: str | None
    ) -> None:
        def columns(cells: list[str], role: str) -> list[int]:
            return [column for column, name in enumerate(cells) if plain(name) in headings[role]]

        def header_at(table: Table) -> int | None:
            return table.find(lambda cells: all(columns(cells, role) for role in needed))

        self.diagnostics = Diagnostics()
        if isinstance(source, str | os.PathLike):
            document = open_document(Path(source), self.diagnostics, encoding)
            table = read_table(document, what, lambda sheet: header_at(sheet) is not None)
        else:
            table = Table.from_frame(source, f"the {what} table")
        self.origin = table.origin
        self.name = str(source) if isinstance(source, str | os.PathLike) else table.origin.name
        if (start := header_at(table)) is None:
            first = listed(table.head[0][1])
            raise self.origin.error(f"the header must have {','.join(needed)}; not {first}.")
        line, header = table.head[start]
        self.roles: dict[str, int] = {}
        for role in headings:
            if len(found := columns(header, role)) > 1:
                names = listed([header[column] for column in found])
                raise self.origin.error(f"each of the columns {names} could be the {role}. Keep one.", line)
            if found:
                self.roles[role] = found[0]
        self.unused = [name for at, name in enumerate(header) if name and at not in self.roles.values()]
        self._known, self._body = ", ".join(headings), table.body(start, self.diagnostics, header=True)

    def __iter__(self) -> Iterator[tuple[int, dict[str, str]]]:
        """Go through the rows: each one's line, and its cells by role."""
        for line, cells in self._body.rows(self.diagnostics):
            yield line, {role: cells[column] for role, column in self.roles.items()}

    def warn_of_unused(self) -> None:
        """Name the columns that have no role, since a heading may be misspelt."""
        if self.unused:
            left_out = f"Left out the columns {listed(self.unused)} of {self.origin.name}"
            self.diagnostics.warn(f"{left_out}: it may have {self._known}.")

    def fault(self, line: int, cause: str) -> None:
        """Record a bad row."""
        self.diagnostics.fault(self.origin, line, cause)

    def number(self, line: int, what: str, cell: str, most: float = math.inf, percent: bool = False) -> float:
        """Read a number from 0 to `most`, perhaps as a `percent`. Anything else is a fault, and gives 0."""
        is_percent = percent and cell.strip().endswith("%")
        number = as_number(cell.strip()[:-1]) / 100 if is_percent else as_number(cell)
        if _TWO_READINGS.fullmatch(cell) and number <= most:
            self.fault(line, f"the {what} {quoted(cell)} can be read in two ways. Write it with no comma.")
        elif not (0 <= number <= most and math.isfinite(number)):
            allowed = "0 or more" if math.isinf(most) else f"from 0 to {most}, or a percentage such as 5%"
            self.fault(line, f"the {what} {quoted(cell)} must be a number, {allowed}.")
            return 0
        return number


class Lookup:
    """Turns ids and unique labels into positions, and explains those that are missing."""

    def __init__(self, networks: Mapping[Layer, Network], origin: Origin, diagnostics: Diagnostics) -> None:
        self._networks, self._origin, self._diagnostics = networks, origin, diagnostics
        self._labelled = cache(self._by_label)

    def matches(self, layer: Layer, node: str) -> list[int]:
        """Give the node that has an id, or else all that have it as their label."""
        if (position := find_node(node, self._networks[layer].positions)) is not None:
            return [position]
        return self._labelled(layer).get(normalize("NFC", node), [])

    def position(self, line: int, layer: Layer, node: str) -> int:
        """Find a node. One that is missing is a fault, which stops the reading before -1 can be used."""
        network, found = self._networks[layer], self.matches(layer, node)
        where = f"network {quoted(network.name)}"
        if found and network.labels[found[0]] == node != network.ids[found[0]]:
            note = f"Labels stand for ids of {where} in {self._origin.name}."
            self._diagnostics.notes += [note] * (note not in self._diagnostics.notes)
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

    def _by_label(self, layer: Layer) -> dict[str, list[int]]:
        labelled: dict[str, list[int]] = {}
        for position, label in enumerate(self._networks[layer].labels):
            if label:
                labelled.setdefault(normalize("NFC", label), []).append(position)
        return labelled
