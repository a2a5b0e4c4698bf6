"""PSS/E RAW, versions 30 to 36: the buses in service, joined by the equipment in service.

It is parsed here because no kept library reads all these versions.
"""

import re
from collections.abc import Callable
from itertools import compress

from designer.errors import quoted
from designer.sources.case_builder import PowerCase
from designer.sources.document import Document
from designer.sources.draft import Draft
from designer.sources.formats.psse_quantities import RawQuantities
from designer.sources.formats.psse_records import RawFile, Record

_ISOLATED = 4  # The type of a bus that is out of service.
_WINDINGS_IN_SERVICE = {0: (0, 0, 0), 1: (1, 1, 1), 2: (1, 0, 1), 3: (1, 1, 0), 4: (0, 1, 1)}  # By STAT.
_PASSED_OVER = {  # The warning for each section whose records would change the quantities.
    "impedance correction": "Did not apply the tables of impedance correction to the reactances.",
    "induction machine": "Did not count the induction machines as loads.",
}


def read_psse(document: Document) -> Draft:
    """Read a case. Buses have coordinates if it has substation data, as it may from version 34 on."""
    return _RawReader(document).read()


class _RawReader:
    """One method for each section that matters, given the first line of a record."""

    def __init__(self, document: Document) -> None:
        self._origin, self._diagnostics = document.origin, document.diagnostics
        self._file = RawFile(document)
        self._case = PowerCase(document.origin, document.diagnostics)
        self._positions: dict[str, int] = {}
        self._quantities = RawQuantities(self._file, self._case, document.origin)

    def read(self) -> Draft:
        readers: dict[str, Callable[[Record], None]] = {
            "bus": self._bus,
            "load": self._quantities.load,
            "fixed shunt": self._quantities.shunt,
            "generator": self._quantities.generator,
            "branch": self._branch,
            "switching device": self._switch,
            "transformer": self._transformer,
            "two-terminal DC": self._dc_line,
            "VSC DC": self._vsc_line,
            "multi-terminal DC": self._multi_terminal_line,
            "FACTS": self._facts_device,
            "GNE": self._modelled_device,
            "substation": self._substation,
        }
        self._diagnostics.note(f"Read as RAW version {self._file.version}.")
        for section, records in self._file.sections():
            if read := readers.get(section):
                for record in records:
                    read(record)
            elif section in _PASSED_OVER and next(records, None):
                self._diagnostics.warn(_PASSED_OVER[section])
        self._quantities.bus_shunts()
        return self._case.draft()

    def _bus(self, record: Record) -> None:
        kind, name = self._number(record, 3, "IDE", default=1, most=4), record.field(1)
        name = name[1:-1].strip() if name.startswith(("'", '"')) else name
        bus = self._bus_at(record, 0, "I")
        self._case.add_bus(record.line, bus, kind != _ISOLATED, {"NAME": name})
        self._quantities.bus(bus, record)

    def _branch(self, record: Record) -> None:
        """Version 34 put a name before the ratings, and has twelve for three. Not every writer followed."""
        rating = re.fullmatch(r"[-+.\dEe]*", record.field(6))
        named = not rating or (self._file.version >= 34 and (not rating[0] or len(record.fields) > 25))
        status = self._number(record, 23 if named else 13, "ST", default=1, most=1)
        self._quantities.branch(record, self._join(record, "branch", status), 4, 7 if named else 6)

    def _switch(self, record: Record) -> None:
        """Version 36 has the name of a set of ratings in place of twelve."""
        is_short = self._file.version >= 36 and len(record.fields) < 13
        is_named = is_short or record.field(4).startswith(("'", '"'))
        status = self._number(record, 5 if is_named else 16, "STAT", default=1, most=2)
        self._quantities.branch(record, self._join(record, "switch", status), 3, None if is_named else 4)

    def _join(self, record: Record, kind: str, status: int) -> tuple[str, ...]:
        buses = self._bus_at(record, 0, "I"), self._bus_at(record, 1, "J")
        self._case.connect(record.line, kind, *(buses if status else ()))
        return buses if status else ()

    def _transformer(self, record: Record) -> None:
        status = self._number(record, 11, "STAT", default=1, most=4)
        if third := self._number(record, 2, "K", default=0):
            buses = self._bus_at(record, 0, "I"), self._bus_at(record, 1, "J"), str(third)
            live = tuple(compress(buses, _WINDINGS_IN_SERVICE[status]))
            self._case.connect(record.line, "three-winding transformer", *live)
        else:
            live = self._join(record, "transformer", status)
        others = [self._file.record("transformer") for _ in range(4 if third else 3)]
        self._quantities.transformer(record, others, live)

    def _dc_line(self, record: Record) -> None:
        mode = self._number(record, 1, "MDC", default=0, most=2)
        buses = [self._bus_at(self._file.record("two-terminal DC"), 0, name) for name in ("IPR", "IPI")]
        self._case.connect(record.line, "DC line", *(buses if mode else ()))

    def _vsc_line(self, record: Record) -> None:
        mode = self._number(record, 1, "MDC", default=1, most=1)
        converters = [self._file.record("VSC DC") for _ in range(2)]
        live = [each for each in converters if mode and self._number(each, 1, "TYPE", default=1)]
        self._case.connect(record.line, "DC line", *(self._bus_at(end, 0, "IBUS") for end in live))

    def _multi_terminal_line(self, record: Record) -> None:
        if record.field(4) not in ("", "0"):
            self._left_out(record, "a multi-terminal DC line")
        counts = [int(count) for count in record.fields[1:4] if count.isdecimal() and len(count) < 4]
        for _ in range(sum(counts)):
            self._file.record("multi-terminal DC")

    def _facts_device(self, record: Record) -> None:
        if record.field(2) not in ("", "0") and record.field(3) != "0":
            self._left_out(record, "a series FACTS device")

    def _modelled_device(self, record: Record) -> None:
        if record.field(1).startswith(("'", '"')) and record.field(2) not in ("", "0", "1"):
            self._left_out(record, "a GNE device with several terminals")

    def _left_out(self, record: Record, what: str) -> None:
        self._diagnostics.warn(f"{self._origin.at(record.line)} is {what}, which makes no edge.")

    def _substation(self, record: Record) -> None:
        records, place = self._case.records, {"latitude": record.field(2), "longitude": record.field(3)}
        self._positions = self._positions or {bus: position for position, bus in enumerate(records.ids)}
        located = any(value.strip("+-0.") for value in place.values())
        for node in self._file.block("substation"):
            if located and node.field(2) in self._positions:
                for name, value in place.items():
                    records.describe(self._positions[node.field(2)], name, value)
        for _switches_then_terminals in range(2):
            list(self._file.block("substation"))

    def _bus_at(self, record: Record, index: int, name: str) -> str:
        return str(self._number(record, index, name, default=None))

    def _number(self, record: Record, index: int, name: str, default: int | None, most: int = 10**9) -> int:
        """Read a whole number without its sign, which on a bus only marks the metered end."""
        text = record.field(index)
        digits = text.lstrip("+-")
        if digits.isdecimal() and len(digits) < 20 and int(digits) <= most:
            return int(digits)
        if text or default is None:
            wanted = f"a whole number up to {most}" if most < 10 else "a number"
            cause = f"{name} must be {wanted}, not {quoted(text[:40])}. Is the version in the header right?"
            self._diagnostics.fault(self._origin, record.line, cause)
        return default or 0
