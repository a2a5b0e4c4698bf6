"""Power cases that have a table for each kind of equipment, in JSON, a workbook or a folder."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, Self

from designer.errors import listed, quoted
from designer.sources.attributes import as_text, plain
from designer.sources.case_builder import Cells, PowerCase
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.tables.table import Table

_FLAGS = {"true": True, "1": True, "1.0": True, "false": False, "0": False, "0.0": False}


class RowId(NamedTuple):
    """A row of a table: where it is, and its index."""

    origin: Origin
    line: int
    key: str


class Frame(NamedTuple):
    """A table's headings, and its rows with their cells."""

    header: Sequence[Any]
    rows: Iterator[tuple[RowId, Sequence[Any]]]


_Frames = Mapping[str, Callable[[Diagnostics], Frame]]  # What opens each table, by its name.


def has_table(tables: list[Table], name: str, *headings: str) -> bool:
    """Tell whether a table of a name has all of some headings."""
    wanted = set(map(plain, headings))
    return any(table.name == name and wanted <= set(map(plain, table.header)) for table in tables)


class Equipment:
    """Reads such tables into a `case`, and knows which it has read."""

    def __init__(self, frames: _Frames, origin: Origin, buses: Origin, diagnostics: Diagnostics) -> None:
        self.case = PowerCase(buses, diagnostics)
        self._frames, self._origin, self._diagnostics = frames, origin, diagnostics
        self._unread = dict(frames)
        self._buses: set[str] = set()

    @classmethod
    def of_tables(cls, tables: list[Table], buses: str, origin: Origin, diagnostics: Diagnostics) -> Self:
        """Take sheets or files, whose index is the column with no heading, or else the first."""

        def frame(table: Table, diagnostics: Diagnostics) -> Frame:
            rows, at = table.under_header(diagnostics), [*table.header, ""].index("") % len(table.header)
            keyed = ((RowId(table.origin, line, cells[at]), cells) for line, cells in rows)
            return Frame(table.header, keyed)

        origins = {table.name: table.origin for table in tables}
        frames = {table.name: partial(frame, table) for table in tables}
        return cls(frames, origin, origins[buses], diagnostics)

    def rows(
        self, name: str, *columns: str, optional: Sequence[str] = ()
    ) -> Iterator[tuple[RowId, list[Any]]]:
        """Yield each row with some of its cells. A table that is absent has no rows."""
        if name not in self._frames:
            return
        self._unread.pop(name, None)
        header, rows = self._frames[name](self._diagnostics)
        found = {plain(str(heading)): place for place, heading in reversed(list(enumerate(header)))}
        places = [found.get(plain(column)) for column in (*columns, *optional)]
        for item, row in rows:
            if None in places[: len(columns)]:
                missing = [column for column in columns if plain(column) not in found]
                raise self._origin.error(f"table {quoted(name)} has no column {listed(missing)}.")
            yield item, [None if place is None else row[place] for place in places]

    def cells(self, name: str) -> Iterator[tuple[str, Cells]]:
        """Yield each row's index and all its cells. A bad row is an error here, and no fault of the case."""
        if name in self._frames:
            header, rows = self._frames[name](diagnostics := Diagnostics())
            columns = {str(heading).lower(): place for place, heading in enumerate(header)}
            if not header:
                raise self._origin.error(f"table {quoted(name)} is damaged.")
            yield from ((item.key, Cells(item.origin, item.line, row, columns)) for item, row in rows)
            diagnostics.raise_faults()

    def flag(self, item: RowId, value: object) -> bool:
        """Read a cell that is true or false."""
        if (flag := _FLAGS.get(as_text(value).lower())) is None:
            cause = f"its state must be true or false, not {quoted(as_text(value))}."
            self._diagnostics.fault(item.origin, item.line, cause)
        return bool(flag)

    def ends(self, item: RowId, buses: Sequence[str]) -> list[str]:
        """Check the buses that a row names, once all are added. One that does not exist is a fault."""
        known = self._buses = self._buses or set(self.case.records.ids)
        if known.issuperset(buses):
            return list(buses)
        if known.issuperset(whole := [bus.removesuffix(".0") for bus in buses]):  # As pandas writes them.
            return whole
        for bus in buses:
            if bus not in known and bus not in self._diagnostics.unread:
                self._diagnostics.fault(item.origin, item.line, f"no bus {quoted(bus)}.")
        return []

    def warn_of_unread(self, is_end: str, besides: Collection[str] = ()) -> None:
        """Name the tables that were not read, but have rows and two headings that match `is_end`."""
        joining = []
        for name, frame in self._unread.items():
            if name not in besides:
                header, rows = frame(self._diagnostics)
                ends = [heading for heading in header if re.fullmatch(is_end, str(heading), re.IGNORECASE)]
                if len(ends) > 1 and next(rows, None):
                    joining.append(name)
        self.case.warn_of_unread(joining)
