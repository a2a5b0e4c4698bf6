"""Small tables whose columns have fixed roles, such as outages, candidate links and ports."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from designer.errors import listed, quoted
from designer.sources.attributes import as_number, plain
from designer.sources.diagnostics import Diagnostics
from designer.sources.document import open_document
from designer.sources.formats import read_table
from designer.sources.tables.table import Table, TableSource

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
        self,
        source: TableSource,
        what: str,
        headings: Mapping[str, Sequence[str]],
        needed: Sequence[str],
        encoding: str | None,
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
