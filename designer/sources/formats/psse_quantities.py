"""The loads, generators and branches of a RAW file, at nominal voltage."""

from functools import cached_property

import numpy as np

from designer.sources.case_builder import Cells, PowerCase, Winding
from designer.sources.diagnostics import Origin
from designer.sources.formats.psse_records import RawFile, Record

_LOAD = {"STATUS": 2, "PL": 5, "IP": 7, "YP": 9, "DGENP": 14, "DGENF": 16}
_WINDING = {"WINDV": 0, "NOMV": 1, "ANG": 2, "RATEA": 3, "RATEB": 4}
_NO_LIMIT = 9_999  # What PSS/E takes for a limit that is left blank.


class RawQuantities:
    """One method for each kind of record. Fields go by PSS/E's names, and blank ones take its defaults."""

    def __init__(self, file: RawFile, case: PowerCase, origin: Origin) -> None:
        self._file, self._case, self._origin = file, case, origin
        self._buses: dict[str, Record] = {}

    def bus(self, bus: str, record: Record) -> None:
        """Keep a bus's voltage, and the shunt that it has in version 30."""
        self._buses[bus] = Record(record.line, ["", "", *record.fields[2:5]])

    def load(self, record: Record) -> None:
        """Add up constant power, current and admittance, less the generation behind the meter."""
        with self._case.builder.reading("loads"):
            row = self._cells(record, **_LOAD)
            drawn = sum(row.number(part, 0) for part in ("PL", "IP", "YP"))
            behind = row.number("DGENP", 0) * (row.number("DGENF", 0) == 1)
            self._case.builder.draw("loads", row, _bus(record), drawn - behind, row.number("STATUS", 1) > 0)

    def shunt(self, record: Record) -> None:
        """Add a fixed shunt."""
        with self._case.builder.reading("shunts"):
            row = self._cells(record, STATUS=2, GL=3)
            is_on = row.number("STATUS", 1) > 0
            self._case.builder.draw("shunts", row, _bus(record), row.number("GL", 0), is_on)

    def generator(self, record: Record) -> None:
        """Version 35 put a field before the status. Not every writer followed, so a status settles it."""
        usual = 15 if self._file.version >= 35 else 14
        at = next((at for at in (usual, 29 - usual) if record.field(at) in ("", "0", "1")), usual)
        with self._case.builder.reading("generators"):
            row = self._cells(record, PG=2, STAT=at, PT=at + 2, PB=at + 3)
            if row.number("STAT", 1) not in (0, 1):
                raise row.error("STAT is neither 0 nor 1.")
            powers = row.number("PG", 0), row.number("PB", -_NO_LIMIT), row.number("PT", _NO_LIMIT)
            self._case.builder.unit(row, _bus(record), *powers, row.number("STAT", 1) == 1)

    def branch(self, record: Record, ends: tuple[str, ...], reactance: int, ratings: int | None) -> None:
        """Add a line or a switch, given the places of those fields."""
        with self._case.builder.reading("branches"):
            limits = {"RATEA": ratings, "RATEB": ratings + 1} if ratings else {}
            row = self._cells(record, X=reactance, **limits)
            if ends:
                self._case.builder.branch(row, ends, row.number("X") / self._base, _rating(row))

    def transformer(self, first: Record, others: list[Record], live: tuple[str, ...]) -> None:
        """Add the windings whose buses are `live`. The impedance lies between their ideal ratios."""
        with self._case.builder.reading("branches"):
            head, (impedances, *lines) = self._cells(first, CW=4, CZ=5), others
            buses = [_bus(first, at) for at in range(len(lines))]
            rows = [self._cells(line, **_WINDING) for line in lines]
            if len(live) < 2:
                return
            ratio_code, impedance_code = head.number("CW", 1), head.number("CZ", 1)
            ratios = [self._ratio(row, bus, ratio_code) for row, bus in zip(rows, buses, strict=True)]
            pairs = [self._reactance(impedances, at, impedance_code) for at in range(2 * len(lines) - 3)]
            if len(lines) == 2:
                reactance = pairs[0] * ratios[0] * ratios[1]
                self._case.builder.branch(head, buses, reactance, _rating(rows[0]), rows[0].number("ANG", 0))
                return
            windings = []
            for at, (bus, ratio, row) in enumerate(zip(buses, ratios, rows, strict=True)):
                reactance = (sum(pairs) / 2 - pairs[(at + 1) % 3]) * ratio
                windings.append(Winding(bus, reactance, _rating(row), row.number("ANG", 0)))
            self._case.builder.star(head, [each for each in windings if each.bus in live])

    def bus_shunts(self) -> None:
        """Add the shunts that the bus records have in version 30. All buses must have been added."""
        with self._case.builder.reading("shunts"):
            for bus, record in self._buses.items() if self._file.version < 31 else ():
                row = self._cells(record, GL=4)
                self._case.builder.draw("shunts", row, bus, row.number("GL", 0))

    def _ratio(self, row: Cells, bus: str, code: float) -> float:
        """Give a winding's ratio per unit of its bus's voltage. `code` 2 has it in kV, and 3 of its own."""
        if code == 1 or (code == 3 and not row.number("NOMV", 0)):
            return row.number("WINDV", 1)
        voltage = self._cells(self._buses.get(bus, Record(row.line, [])), BASKV=2).number("BASKV")
        if code == 2:
            return row.number("WINDV", voltage) / voltage
        return row.number("WINDV", 1) * row.number("NOMV") / voltage

    def _reactance(self, record: Record, pair: int, code: float) -> float:
        """Give that between two windings. `code` 2 has it on their own base, and 3 as losses and |Z|."""
        row = self._cells(record, R=3 * pair, X=3 * pair + 1, SBASE=3 * pair + 2)
        base = self._base if code == 1 else row.number("SBASE", self._base)
        resistance = row.number("R", 0) / 1e6 / base
        return float(np.sqrt(row.number("X") ** 2 - resistance**2) if code == 3 else row.number("X")) / base

    @cached_property
    def _base(self) -> float:
        return self._cells(self._file.header, SBASE=1).number("SBASE", 100)

    def _cells(self, record: Record, **columns: int) -> Cells:
        return Cells(self._origin, record.line, record.fields, columns)


def _bus(record: Record, index: int = 0) -> str:
    return record.field(index).lstrip("+-0") or "0"


def _rating(row: Cells) -> float:
    return row.number("RATEB", 0) or row.number("RATEA", 0)
