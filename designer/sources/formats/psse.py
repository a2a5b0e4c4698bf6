"""PSS/E RAW, versions 30 to 36: the buses in service, joined by the equipment in service.

It is parsed here because no kept library reads all these versions.
"""

import re
from collections.abc import Callable
from itertools import compress

from designer.errors import counted, listed, quoted
from designer.sources.case_builder import PowerCase
from designer.sources.diagnostics import Diagnostics
from designer.sources.document import Document
from designer.sources.draft import Draft
from designer.sources.formats.psse_quantities import RawQuantities
from designer.sources.formats.psse_records import RawFile, Record
from designer.sources.formats.psse_substations import BusSections

_ISOLATED = 4  # The type of a bus that is out of service.
_WINDINGS_IN_SERVICE = {0: (0, 0, 0), 1: (1, 1, 1), 2: (1, 0, 1), 3: (1, 1, 0), 4: (0, 1, 1)}  # By STAT.
_PASSED_OVER = {  # The warning for each section whose records would change the quantities.
    "impedance correction": "Did not apply the tables of impedance correction to the reactances.",
    "induction machine": "Did not count the induction machines as loads.",
}


def read_psse(document: Document) -> Draft:
    """Read a case. Buses have coordinates if it has substation data, as it may from version 34 on."""
    reader = _RawReader(document, BusSections(), document.diagnostics)
    found = reader.read()
    if found.sections:  # Substations come last, so their equipment is placed by a second reading.
        document.diagnostics.raise_faults()
        reader = _RawReader(document, found, Diagnostics())
        reader.read()
        ids = [section.id for each in found.sections.values() for section in each]
        document.diagnostics.note(
            f"Open switches in substations split off {counted(len(ids), 'bus', 'buses')}: {listed(ids)}. "
            "One with a single terminal is out of service."
        )
    return reader.case.draft()


class _RawReader:
    """One method for each section that matters, given the first line of a record."""

    def __init__(self, document: Document, sections: BusSections, diagnostics: Diagnostics) -> None:
        self._origin, self._diagnostics, self._file = document.origin, diagnostics, RawFile(document)
        self.case = PowerCase(document.origin, document.diagnostics)
        self._sections, self._found = sections, BusSections()  # Those to apply, and those of this reading.
        self._positions: dict[str, int] = {}
        self._quantities = RawQuantities(self._file, self.case, document.origin)
        self._named: set[str] = set()  # The buses that equipment is at.

    def read(self) -> BusSections:
        """Fill the `case`, and return the sections into which the substation data split its buses."""
        readers: dict[str, Callable[[Record], None]] = {
            "bus": self._bus,
            "load": lambda record: self._quantities.load(record, self._bus_of(record, "L")),
            "fixed shunt": lambda record: self._quantities.shunt(record, self._bus_of(record, "F")),
            "generator": lambda record: self._quantities.generator(record, self._bus_of(record, "M")),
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
        self._quantities.close(self._diagnostics)
        if self._file.header.field(0) == "1":
            self._check_is_whole()
        return self._found

    def _check_is_whole(self) -> None:
        """Refuse a change case. Some programs write IC = 1 on a whole case too."""
        records = self.case.records
        if not (records.edges and self._quantities.swing_outputs and self._named.issubset(records.ids)):
            cause = "this file only adds to another case (IC is 1). Save the whole case from PSS/E."
            raise self._origin.error(cause, self._file.header.line)
        self._diagnostics.warn(
            "IC is 1, which marks changes to another case. It looks whole, and was read so."
        )

    def _bus(self, record: Record) -> None:
        kind, bus = self._number(record, 3, "IDE", default=1, most=4), self._bus_at(record, 0, "I")
        for section in self._sections.of(bus):
            is_on = section.in_service and kind != _ISOLATED
            self._positions[section.id] = len(self.case.records.ids)
            self.case.add_bus(record.line, section.id, is_on, {"NAME": record.text(1)})
            self._quantities.bus(section.id, kind, record)

    def _branch(self, record: Record) -> None:
        """Version 34 put a name before the ratings, and has twelve for three. Not every writer followed."""
        rating = re.fullmatch(r"[-+.\dEe]*", record.field(6))
        named = not rating or (self._file.version >= 34 and (not rating[0] or len(record.fields) > 25))
        status = self._number(record, 23 if named else 13, "ST", default=1, most=1)
        ends = self._join(record, "branch", status, record.text(2))
        self._quantities.branch(record, ends, 7 if named else 6, is_switch=False)

    def _switch(self, record: Record) -> None:
        """Version 36 has the name of a set of ratings in place of twelve."""
        is_short = self._file.version >= 36 and len(record.fields) < 13
        is_named = is_short or record.field(4).startswith(("'", '"'))
        status = self._number(record, 5 if is_named else 16, "STAT", default=1, most=2)
        ends = self._join(record, "switch", status, record.text(2))
        self._quantities.branch(record, ends, None if is_named else 4, is_switch=True)

    def _join(self, record: Record, kind: str, status: int, circuit: str) -> tuple[str, ...]:
        """Make the edge of a branch, and return its ends. One that is out of service has none."""
        buses = self._locate("B", circuit, self._bus_at(record, 0, "I"), self._bus_at(record, 1, "J"))
        self.case.connect(record.line, kind, *(buses if status else ()))
        return buses if status else ()

    def _transformer(self, record: Record) -> None:
        status = self._number(record, 11, "STAT", default=1, most=4)
        if third := self._number(record, 2, "K", default=0):
            ends = self._bus_at(record, 0, "I"), self._bus_at(record, 1, "J"), str(third)
            buses = self._locate("3", record.text(3), *ends)
            live = tuple(compress(buses, _WINDINGS_IN_SERVICE[status]))
            self.case.connect(record.line, "three-winding transformer", *live)
        else:
            buses = live = self._join(record, "transformer", status, record.text(3))
        others = [self._file.record("transformer") for _ in range(4 if third else 3)]
        if len(live) > 1:
            self._quantities.transformer(record, others, buses, live)

    def _dc_line(self, record: Record) -> None:
        mode = self._number(record, 1, "MDC", default=0, most=2)
        buses = [self._bus_at(self._file.record("two-terminal DC"), 0, name) for name in ("IPR", "IPI")]
        ends = self._locate("D", record.text(0), *buses) if mode else ()
        self.case.connect(record.line, "DC line", *ends)
        if ends:
            self._quantities.dc_line(record, ends)

    def _vsc_line(self, record: Record) -> None:
        mode = self._number(record, 1, "MDC", default=1, most=1)
        converters = [self._file.record("VSC DC") for _ in range(2)]
        live = [each for each in converters if mode and self._number(each, 1, "TYPE", default=1)]
        ends = self._locate("V", record.text(0), *(self._bus_at(end, 0, "IBUS") for end in live))
        self.case.connect(record.line, "DC line", *ends)
        if len(ends) == 2:
            self._quantities.vsc_line(record, converters, ends)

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
        nodes, switches, terminals = (list(self._file.block("substation")) for _ in range(3))
        self._found.add_substation(nodes, switches, terminals)
        place = {"latitude": record.field(2), "longitude": record.field(3)}
        if any(value.strip("+-0.") for value in place.values()):
            for bus in {node.bus(2) for node in nodes} & self._positions.keys():
                for section in self._sections.of(bus):
                    for name, value in place.items():
                        self.case.records.describe(self._positions[section.id], name, value)

    def _bus_of(self, record: Record, kind: str) -> str:
        return self._locate(kind, record.text(1), record.bus(0))[0]

    def _locate(self, kind: str, name: str, *buses: str) -> tuple[str, ...]:
        self._named.update(buses)
        return self._sections.locate(kind, name, *buses)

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
