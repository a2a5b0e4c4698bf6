"""Rows of text cells, whatever they were stored in, and finding their columns by heading or by number."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, TypeAlias

from designer.errors import InputError, counted, listed, quoted, suggestion
from designer.sources.attributes import as_text, plain
from designer.sources.diagnostics import Diagnostics, Origin

if TYPE_CHECKING:
    import os

    import pandas as pd

TableSource: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"

Row = tuple[int, list[str]]
"""A line number and that line's cells."""

Pair = tuple[int, int]

HEAD_ROWS = 100


@dataclass(frozen=True)
class Table:
    """The rows of a table, which can be gone through many times and need not all be in memory.

    Attributes:
        origin: How messages name the table.
        rows: Starts a pass over the rows that are not blank, titles and header included.
        name: The file's stem or the sheet's name, which may tell what the table holds.
        headed: Whether the first row is known to be the header.
        separator: What stood between the cells, if the table was text.
        ends_mid_line: Whether the text lacks a final line break, as a file that was cut short does.
        ends: The two end columns, if the format fixes them and has no header.
        stated_size: How many nodes and edges the file says that it has, at least.
        has_percent_format: Whether it is in a workbook in which some cells show 0.05 as 5%.
    """

    origin: Origin
    rows: Callable[[], Iterator[Row]]
    name: str = ""
    headed: bool = False
    separator: str = ""
    ends_mid_line: bool = False
    ends: Pair | None = None
    stated_size: Pair = (0, 0)
    has_percent_format: bool = False

    @classmethod
    def from_frame(cls, frame: object, name: str) -> Table:
        """View a DataFrame as a table, with rows counted from 1. Numbered columns are no header."""
        import pandas as pd

        if not isinstance(frame, pd.DataFrame):
            raise InputError(f"{name} must be a path or a DataFrame, not {type(frame).__name__}.")
        headed = any(isinstance(column, str) for column in frame.columns)

        def rows() -> Iterator[Row]:
            if headed:
                yield 0, [str(column) for column in frame.columns]
            values = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
            for number, row in enumerate(values, 1):
                if any(cells := [as_text(value) for value in row]):
                    yield number, cells

        return cls(Origin(name, "row"), rows, headed=headed)

    @cached_property
    def head(self) -> list[Row]:
        """The first rows, in which to look for the header."""
        head = list(islice(self.rows(), 1 if self.headed else HEAD_ROWS))
        if not head:
            raise self.origin.error("the table has no rows.")
        return head

    @cached_property
    def top(self) -> int:
        """The index of `header` in the head."""
        filled = [1 + sum(map(bool, cells[1:])) for _, cells in self.head[:10]]  # An index has no heading.
        return next((at for at, count in enumerate(filled) if count > max(max(filled) - 2, 1)), 0)

    @property
    def header(self) -> list[str]:
        """The first row that is about full, which is the header of any table that a program wrote."""
        return self.head[self.top][1]

    def under_header(self, diagnostics: Diagnostics) -> Iterator[Row]:
        """Go through the rows below `header`."""
        return self.body(self.top, diagnostics, header=True).rows(diagnostics)

    def find(self, is_wanted: Callable[[list[str]], object]) -> int | None:
        """Return the index of the first row of the head whose cells pass a test."""
        return next((index for index, (_, cells) in enumerate(self.head) if is_wanted(cells)), None)

    def body(self, start: int, diagnostics: Diagnostics, *, header: bool) -> Body:
        """Take the rows from index `start` on as the table proper, and report the title above them."""
        first = self.head[start][1]
        if start:
            like_data = not header or any(len(cells) >= len(first) for _, cells in self.head[:start])
            (diagnostics.warnings if like_data else diagnostics.notes).append(
                f"Skipped {counted(start, 'row')} above the table in {self.origin.name} as a title, "
                f"from {quoted(self.separator.join(self.head[0][1])[:60])}."
            )
        if header:
            return Body(self, start + 1, first, len(first))
        widths = [len(cells) for _, cells in self.head[start:]]
        return Body(self, start, None, max(widths, key=widths.count))


@dataclass(frozen=True)
class Body:
    """The data of a table: its rows from index `start` on, `width` cells each."""

    table: Table
    start: int
    header: list[str] | None
    width: int

    def title(self, column: int) -> str:
        """Name a column for the user: by its heading, or by its number."""
        return quoted(self.header[column]) if self.header and self.header[column] else str(column + 1)

    def rows(self, diagnostics: Diagnostics) -> Iterator[Row]:
        """Go through the rows. A short one is filled with empty cells; a long one is a fault."""
        width, line, short = self.width, 0, []
        for line, cells in islice(self.table.rows(), self.start, None):
            if len(cells) > width:
                cells = _rejoined(cells, self.table.separator)
                if any(cells[width:]):
                    diagnostics.fault(self.table.origin, line, self._too_long(cells))
                    diagnostics.unread.update(cells)
                    continue
            if len(cells) < width:
                short.append(line)
                cells += [""] * (width - len(cells))
            yield line, cells
        if self.table.ends_mid_line and short == [line]:
            diagnostics.warn(f"{self.table.origin.at(line)} ends early. Was the file cut short?")

    def column(self, at: int) -> Iterator[str]:
        """Yield the cells of one column. Bad rows are passed over in silence."""
        return (cells[at] for _, cells in self.rows(Diagnostics()))

    def _too_long(self, cells: list[str]) -> str:
        split = self.table.separator == "," and re.search(r"(?:^|,)-?\d+,\d+(?:,|$)", ",".join(cells[1:]))
        way_out = "Write decimals with a point, and quote" if split else "Quote"
        return f"the row has {len(cells)} cells, not {self.width}. {way_out} a cell that holds a separator."


def _rejoined(cells: list[str], separator: str) -> list[str]:
    """Mend a cell that was split inside brackets, as unquoted geometry is.

    >>> _rejoined(["a", "LINESTRING(0 0", "1 1)", "b"], ",")
    ['a', 'LINESTRING(0 0,1 1)', 'b']
    """
    groups: list[list[str]] = []
    depth = 0
    for cell in cells:
        if depth <= 0:
            groups.append([])
            depth = 0
        groups[-1].append(cell)
        depth += cell.count("(") + cell.count("{") - cell.count(")") - cell.count("}")
    return cells if depth > 0 else [separator.join(group) for group in groups]


def numbered(wanted: Sequence[str]) -> list[int] | None:
    """Return the columns from 0, if all were given as numbers from 1."""
    is_numbered = all(re.fullmatch(r"[1-9][0-9]{0,5}", column) for column in wanted)
    return [int(column) - 1 for column in wanted] if is_numbered else None


def matches(name: str, cells: Sequence[str]) -> list[int]:
    """List the columns that have a heading: exactly, or else as `plain` has it."""
    exact = [column for column, cell in enumerate(cells) if cell == name]
    return exact or [column for column, cell in enumerate(cells) if plain(cell) == plain(name) != ""]


def headed(table: Table, wanted: Sequence[str]) -> tuple[int, list[int]]:
    """Find the row of the head that has these headings, and their columns."""
    start = table.find(lambda cells: all(matches(name, cells) for name in wanted))
    if start is None:
        cells = table.head[table.find(is_wide) or 0][1]
        name = next(name for name in wanted if not matches(name, cells))
        cause = f"no column {quoted(name)}.{suggestion(name, cells)} The first row has {listed(cells)}."
        raise table.origin.error(cause)
    columns = [column for name in wanted for column in matches(name, table.head[start][1])]
    if not len(wanted) == len(columns) == len(set(columns)):
        raise table.origin.error(f"{listed(wanted)} do not single out one column each. Give them as numbers.")
    return start, columns


def is_wide(cells: list[str]) -> bool:
    """Tell a row with two cells or more, which a title seldom has."""
    return sum(map(bool, cells)) > 1
