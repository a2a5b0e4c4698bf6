"""The loads, generators, branches and DC lines of a RAW file, at nominal voltage."""

from functools import cached_property

import numpy as np

from designer.errors import listed
from designer.sources.case_builder import Cells, PowerCase, Winding
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.formats.psse_records import RawFile, Record

_LOAD = {"STATUS": 2, "PL": 5, "IP": 7, "YP": 9, "DGENP": 14, "DGENF": 16}
_WINDING = {"WINDV": 0, "NOMV": 1, "ANG": 2, "RATEA": 3, "RATEB": 4}
_CONVERTER = {"TYPE": 1, "DCSET": 3, "ALOSS": 5, "BLOSS": 6, "MINLOSS": 7}
_Buses = tuple[str, ...]
_NO_LIMIT = 9_999  # What PSS/E takes for a limit that is left blank.
_THRSHZ = 0.0001  # Per unit. By default PSS/E ignores a reactance up to this, on a line with no resistance.
_LOAD_BUS, _SWING_BUS = 1, 3  # Types of bus.


class RawQuantities:
    """One method for each kind of record. Fields go by PSS/E's names, and blank ones take its defaults."""

    def __init__(self, file: RawFile, case: PowerCase, origin: Origin) -> None:
        self._file, self._case, self._origin = file, case, origin
        self._buses: dict[str, Record] = {}
        self._types: dict[str, int] = {}
        self._machines: list[tuple[Cells, str, bool]] = []  # Each with its bus, and whether it is in service.
        self.swing_outputs: dict[str, float] = {}  # The largest MW of a machine, for each swing bus with any.

    def bus(self, bus: str, kind: int, record: Record) -> None:
        """Keep a bus's type, its voltage and angle, and the shunt that it has in version 30."""
        self._buses[bus], self._types[bus] = Record(record.line, ["", "", *record.fields[2:10]]), kind

    def load(self, record: Record, bus: str) -> None:
        """Add up constant power, current and admittance, less the generation behind the meter."""
        with self._case.builder.reading("loads"):
            row = self._cells(record, **_LOAD)
            drawn = sum(row.number(part, 0) for part in ("PL", "IP", "YP"))
            behind = row.number("DGENP", 0) * (row.number("DGENF", 0) == 1)
            self._case.builder.draw("loads", row, bus, drawn - behind, row.number("STATUS", 1) > 0)

    def shunt(self, record: Record, bus: str) -> None:
        """Add a fixed shunt."""
        with self._case.builder.reading("shunts"):
            row = self._cells(record, STATUS=2, GL=3)
            is_on = row.number("STATUS", 1) > 0
            self._case.builder.draw("shunts", row, bus, row.number("GL", 0), is_on)

    def generator(self, record: Record, bus: str) -> None:
        """Version 35 put a field before the status. Not every writer followed, so a status settles it."""
        usual = 15 if self._file.version >= 35 else 14
        at = next((at for at in (usual, 29 - usual) if record.field(at) in ("", "0", "1")), usual)
        with self._case.builder.reading("generators"):
            row = self._cells(record, PG=2, STAT=at, PT=at + 2, PB=at + 3)
            if row.number("STAT", 1) not in (0, 1):
                raise row.error("STAT is neither 0 nor 1.")
            self._machines.append((row, bus, is_on := row.number("STAT", 1) == 1))
            if is_on and self._types.get(bus) == _SWING_BUS:
                self.swing_outputs[bus] = max(abs(row.number("PG", 0)), self.swing_outputs.get(bus, 0))

    def branch(self, record: Record, ends: _Buses, ratings: int | None, is_switch: bool) -> None:
        """Add a line or a switch, given the place of its first rating."""
        with self._case.builder.reading("branches"):
            limits = {"RATEA": ratings, "RATEB": ratings + 1} if ratings else {}
            row = self._cells(record, R=3, X=4, **limits)
            if ends:
                is_ideal = is_switch or (abs(row.number("X")) <= _THRSHZ and not row.number("R", 0))
                reactance = 0 if is_ideal else row.number("X") / self._base
                self._case.builder.branch(row, ends, reactance, _rating(row))

    def transformer(self, first: Record, others: list[Record], buses: _Buses, live: _Buses) -> None:
        """Add the windings whose buses are `live`. The impedance lies between their ideal ratios."""
        with self._case.builder.reading("branches"):
            head, (impedances, *lines) = self._cells(first, CW=4, CZ=5), others
            rows = [self._cells(line, **_WINDING) for line in lines]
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

    def dc_line(self, record: Record, ends: _Buses) -> None:
        """Add a two-terminal line. SETVL is amperes, or MW at the rectifier (if negative, the inverter)."""
        with self._case.builder.reading("DC lines"):
            row = self._cells(record, MDC=1, RDC=2, SETVL=3, VSCHD=4, RCOMP=6)
            setting, voltage, ohms = row.number("SETVL"), row.number("VSCHD"), row.number("RDC", 0)
            to_inverter = row.number("RCOMP", 0)  # The ohms from where the voltage is VSCHD.
            if row.number("MDC") == 2:
                current = abs(setting) / 1e3  # In kA.
                sent = (voltage + (ohms - to_inverter) * current) * current
            else:  # Solve |SETVL| = (VSCHD + slope * current) * current. With no voltage there is no loss.
                slope = ohms - to_inverter if setting > 0 else -to_inverter
                root = np.sqrt(voltage**2 + 4 * slope * abs(setting))
                current = 2 * abs(setting) / (voltage + root) if voltage else 0
                sent = setting if setting > 0 else ohms * current**2 - setting
            self._case.builder.dc_line(row, ends, sent, sent - ohms * current**2)

    def vsc_line(self, record: Record, converters: list[Record], ends: _Buses) -> None:
        """Add a VSC line. The converter of TYPE 2 feeds DCSET MW into its bus; the other holds DCSET kV."""
        with self._case.builder.reading("DC lines"):
            row, rows = self._cells(record, RDC=2), [self._cells(each, **_CONVERTER) for each in converters]
            if rows[0].number("TYPE") == 2:
                rows, ends = rows[::-1], ends[::-1]
            voltage, power = (each.number("DCSET") for each in rows)
            if rows[1].number("TYPE") != 2:
                raise row.error("neither converter has TYPE 2, so the line has no set point.")
            if rows[0].number("TYPE") == 2:  # PowSyBl writes the MW of both ends.
                self._case.builder.dc_line(row, ends, -rows[0].number("DCSET"), power)
                return
            current = abs(power / voltage) if voltage else 0  # In kA.
            loss = row.number("RDC", 0) * current**2
            for each in rows:
                kilowatts = each.number("ALOSS", 0) + each.number("BLOSS", 0) * current * 1e3
                loss += max(kilowatts, each.number("MINLOSS", 0)) / 1e3
            self._case.builder.dc_line(row, ends, power + loss, power)

    def close(self, diagnostics: Diagnostics) -> None:
        """Add the machines, and the shunts that the bus records have in version 30."""
        idle = {bus: None for _, bus, is_on in self._machines if is_on and self._types.get(bus) == _LOAD_BUS}
        if idle:
            diagnostics.warn(f"The machines at buses of type 1 are out of service: {listed(list(idle))}.")
        with self._case.builder.reading("generators"):
            for row, bus, is_on in self._machines:
                powers = row.number("PG", 0), row.number("PB", -_NO_LIMIT), row.number("PT", _NO_LIMIT)
                angle = self._angle(bus) if self.swing_outputs.get(bus) == 0 else None
                self._case.builder.unit(row, bus, *powers, is_on and bus not in idle, angle)
        with self._case.builder.reading("shunts"):
            for bus, record in self._buses.items() if self._file.version < 31 else ():
                row = self._cells(record, GL=4)
                self._case.builder.draw("shunts", row, bus, row.number("GL", 0))

    def _angle(self, bus: str) -> float:
        return self._cells(self._buses[bus], VA=9 if self._file.version < 31 else 8).number("VA", 0)

    def _ratio(self, row: Cells, bus: str, code: float) -> float:
        """Return a winding's ratio per unit of its bus's voltage. `code` 2 has it in kV, and 3 of its own."""
        if code == 1 or (code == 3 and not row.number("NOMV", 0)):
            return row.number("WINDV", 1)
        voltage = self._cells(self._buses.get(bus, Record(row.line, [])), BASKV=2).number("BASKV")
        if code == 2:
            return row.number("WINDV", voltage) / voltage
        return row.number("WINDV", 1) * row.number("NOMV") / voltage

    def _reactance(self, record: Record, pair: int, code: float) -> float:
        """Return X between two windings. `code` 2 has it on their own base, and 3 as losses and |Z|."""
        row = self._cells(record, R=3 * pair, X=3 * pair + 1, SBASE=3 * pair + 2)
        base = self._base if code == 1 else row.number("SBASE", self._base)
        resistance = row.number("R", 0) / 1e6 / base
        return float(np.sqrt(row.number("X") ** 2 - resistance**2) if code == 3 else row.number("X")) / base

    @cached_property
    def _base(self) -> float:
        return self._cells(self._file.header, SBASE=1).number("SBASE", 100)

    def _cells(self, record: Record, **columns: int) -> Cells:
        return Cells(self._origin, record.line, record.fields, columns)


def _rating(row: Cells) -> float:
    return row.number("RATEB", 0) or row.number("RATEA", 0)
