"""A power case: the nodes are the buses in service, and the edges the equipment in service.

Its quantities are loads, shunts, units, branches and DC lines. A kind with one bad number is left out whole.
"""

import math
from array import array
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from itertools import combinations
from typing import Any, Literal, NamedTuple

import numpy as np

from designer.errors import InputError, counted, listed, quoted
from designer.errors.limits import MAX_MW
from designer.errors.options import option
from designer.sources.attributes import as_text
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.draft import Draft
from designer.sources.node_quantities import Found
from designer.sources.records import Records
from designer.topology import Floats
from designer.topology.quantities import tidy

Kind = Literal["loads", "generators", "shunts", "branches", "DC lines"]
KINDS: dict[Kind, tuple[str, int]] = {  # The name of each in `Quantities`, and the length of its rows here.
    "loads": ("load", 2),
    "shunts": ("shunt", 2),
    "generators": ("units", 4),
    "branches": ("branches", 5),
    "DC lines": ("dc_lines", 4),
}

_BLANK = ("", "nan", "none", "null", "<na>")
_BOUNDLESS = 9_999  # MW. No unit is as large, and many files write this or more for no limit.


def _service_note(read: str, idle: int) -> str:
    """Return the note on one kind of equipment: what was `read`, and how many were out of service."""
    return f"Read {read} in service" + (f", and dropped {idle:,} out of service." if idle else ".")


class Cells(NamedTuple):
    """A row of equipment, and the place of each of its columns by name."""

    origin: Origin
    line: int
    values: Sequence[Any]
    columns: Mapping[str, int]

    def text(self, name: str) -> str:
        """Return a cell. One that is not there is empty."""
        at = self.columns.get(name, len(self.values))
        return as_text(self.values[at]) if at < len(self.values) else ""

    def number(self, name: str, default: float | None = None) -> float:
        """Read a cell, which may be a fraction. It comes as NumPy's, so that no sum on it raises an error."""
        try:
            if (plain := float(self.values[self.columns[name]])) == plain:
                return np.float64(plain)
        except (LookupError, TypeError, ValueError, OverflowError):
            pass  # Not the usual case.
        text = self.text(name)
        if text.lower() in _BLANK:
            if default is None:
                raise self.error(f"{name} is missing.")
            return np.float64(default)
        above, _, below = text.replace(",", ".").partition("/")
        try:
            return np.float64(above) / float(below) if below else np.float64(above)
        except ValueError:
            raise self.error(f"{name} is {quoted(text[:40])}, not a plain number.") from None

    def updated(self, cells: Mapping[str, Any]) -> "Cells":
        """Return this row with more `cells`, which take the place of any that have the same names."""
        columns = {name: at for at, name in enumerate(cells, len(self.values))}
        return self._replace(values=[*self.values, *cells.values()], columns={**self.columns, **columns})

    def error(self, cause: str) -> InputError:
        """Say what is wrong with this row."""
        return self.origin.error(cause, self.line)


class Winding(NamedTuple):
    """The way from a bus to the middle of a transformer."""

    bus: str
    reactance: float
    rating: float
    shift: float


class CaseBuilder:
    """Takes equipment by the ids of its buses. That at a bus which is `dead` is out of service.

    Powers are in MW, shifts in degrees, and reactances per unit on 1 MVA with the tap ratio multiplied in.
    """

    def __init__(self, buses: Sequence[str], dead: set[str], diagnostics: Diagnostics) -> None:
        self._positions = {bus: at for at, bus in enumerate(bus for bus in buses if bus not in dead)}
        self._dead, self._diagnostics = dead, diagnostics
        self._rows = {kind: array("d") for kind in KINDS}
        self._idle: Counter[Kind] = Counter()
        self._faults: dict[Kind, str] = {}
        self._slacks: dict[int, float] = {}  # The angle of each slack, by its number among the units.

    @contextmanager
    def reading(self, kind: Kind) -> Iterator[None]:
        """Leave out a kind if reading it fails, and go on."""
        try:
            with np.errstate(all="ignore"):
                yield
        except InputError as error:
            self.leave_out(kind, str(error).partition("\n")[0])

    def leave_out(self, kind: Kind, why: str) -> None:
        """Give up a kind."""
        self._faults.setdefault(kind, why)

    def draw(self, kind: Kind, row: Cells, bus: str, megawatts: float, is_on: bool = True) -> None:
        """Add a load or a shunt."""
        if self._is_live(kind, is_on, bus) and megawatts:
            self._add(kind, row, abs(megawatts) <= MAX_MW, (bus,), (megawatts,))

    def unit(
        self,
        row: Cells,
        bus: str,
        output: float,
        least: float,
        most: float,
        is_on: bool,
        slack_angle: float | None = None,
    ) -> None:
        """Add a generating unit. With a `slack_angle` it gives what is missing, in place of its `output`."""
        if self._is_live("generators", is_on, bus):
            is_sound = math.isfinite(output + (slack_angle or 0)) and least < math.inf and most > -math.inf
            limit = most if most < MAX_MW else math.inf
            if slack_angle is not None:
                self._slacks[len(self._rows["generators"]) // 4] = slack_angle
            self._add("generators", row, is_sound, (bus,), (output, least, limit))

    def storage(self, row: Cells, bus: str, output: float, is_on: bool) -> None:
        """Add storage: a load while it charges, and else a unit that cannot raise its `output`."""
        if output > 0:
            self.unit(row, bus, output, 0, output, is_on)
        else:
            self.draw("loads", row, bus, -output, is_on)

    def dc_line(self, row: Cells, ends: Sequence[str], sent: float, received: float) -> None:
        """Add a DC line in service, which takes `sent` at its first end and gives `received` at its second.

        Both are negative if the power flows the other way. With no `ends`, nothing is added.
        """
        if ends and ends[0] != ends[1] and self._dead.isdisjoint(ends):
            self._add("DC lines", row, abs(sent) + abs(received) <= MAX_MW, ends, (sent, received))

    def branch(
        self, row: Cells, ends: Sequence[str], reactance: float, rating: float = 0, shift: float = 0
    ) -> None:
        """Add a circuit that is in service, or with no `ends` nothing. A rating of 0 is no limit."""
        if ends and ends[0] != ends[1] and self._dead.isdisjoint(ends):
            susceptance = 1 / reactance if reactance else math.inf
            is_sound = rating >= 0 and math.isfinite(shift) and math.isfinite(reactance)
            self._add("branches", row, is_sound, ends, (susceptance, rating or math.inf, shift))

    def star(self, row: Cells, windings: Sequence[Winding]) -> None:
        """Add the windings of a transformer that are in service, as the circuits between their buses."""
        live = [each for each in windings if each.bus not in self._dead]
        for one, other in combinations(live, 2):
            thirds = [each.reactance for each in live if each is not one and each is not other]
            if not all(thirds):  # The middle is the third bus itself, so nothing flows past it.
                continue
            product = one.reactance * other.reactance
            reactance = one.reactance + other.reactance + sum(product / third for third in thirds)
            rating = min(filter(None, (one.rating, other.rating)), default=0)
            self.branch(row, (one.bus, other.bus), reactance, rating, one.shift - other.shift)

    def close(self) -> Found:
        """Return the kinds that were sound, and warn of the others."""
        found: Found = {}
        for kind, (name, width) in KINDS.items():
            rows = np.array(self._rows[kind]).reshape(-1, width)
            if kind in self._faults:
                what = "reactances and ratings" if kind == "branches" else kind
                self._diagnostics.warn(f"Left out the {what}: {self._faults[kind]}")
                continue
            if len(rows):
                at = rows[:, 0].astype(np.int64)
                found[name] = rows if width > 2 else np.bincount(at, rows[:, 1], len(self._positions))
            if kind in ("loads", "generators") and (len(rows) or self._idle[kind]):
                self._diagnostics.note(_service_note(counted(len(rows), kind[:-1]), self._idle[kind]))
        if "units" in found:
            self._point_out(found["units"][:, 1], found["units"][:, 3])
            found |= self._with_slacks(found["units"])
        return found

    def _with_slacks(self, units: Floats) -> Found:
        """Return the slacks, one for each bus, and the `units` with each slack as the first at its bus."""
        angles: dict[float, float] = {}
        for number, angle in self._slacks.items():
            if (bus := units[number, 0]) not in angles:
                first = int(np.argmax(units[:, 0] == bus))
                units[[first, number]] = units[[number, first]]
                angles[bus] = angle
        return {"units": units, "slacks": list(angles.items())} if angles else {}

    def _point_out(self, output: Floats, most: Floats) -> None:
        """Name the units that would make the load or the generation mislead."""
        if boundless := int((most >= _BOUNDLESS).sum()):
            self._diagnostics.note(
                f"Found {counted(boundless, 'generator')} with no limit, or one of {_BOUNDLESS:,} MW or "
                f"more. A node table ({option('nodes')}) with a column generation gives truer ones."
            )
        if len(drawn := output[(most <= 0) & (output < 0)]):
            self._diagnostics.warn(
                f"The load leaves out {-tidy(drawn.sum()):,} MW at {counted(len(drawn), 'generator')} that "
                f"can only draw power. To count that, give it in a node table ({option('nodes')}) with a "
                "column load."
            )

    def _is_live(self, kind: Kind, is_on: bool, bus: str) -> bool:
        self._idle[kind] += not is_on or bus in self._dead
        return is_on and bus not in self._dead

    def _add(
        self, kind: Kind, row: Cells, is_sound: bool, buses: Sequence[str], values: Sequence[float]
    ) -> None:
        if not is_sound:
            raise row.error("its numbers are out of range.")
        try:
            self._rows[kind].fromlist([*map(self._positions.__getitem__, buses), *values])
        except KeyError as unknown:
            raise row.error(f"there is no bus {quoted(unknown.args[0])}.") from None


class PowerCase:
    """Collects the buses, and then the equipment between them, and accounts for what is out of service."""

    def __init__(self, origin: Origin, diagnostics: Diagnostics) -> None:
        self.records = Records(origin)
        self._diagnostics = diagnostics
        self._dead: set[str] = set()
        self._live: Counter[str] = Counter()
        self._idle: Counter[str] = Counter()

    def add_bus(self, line: int, bus: str, in_service: bool, attributes: Mapping[str, str]) -> None:
        """Add a bus."""
        self.records.add_node(line, bus, attributes)
        if not in_service:
            self._dead.add(bus)

    def connect(self, line: int, kind: str, *buses: str) -> None:
        """Join the buses of a piece of equipment pairwise. Give it no bus at which it is switched off."""
        if not self._dead.isdisjoint(buses):
            buses = tuple(bus for bus in buses if bus not in self._dead)
        (self._live if len(buses) > 1 else self._idle)[kind] += 1
        for one, other in combinations(buses, 2):
            self.records.edges.add(line, one, other)

    @cached_property
    def builder(self) -> CaseBuilder:
        """Takes the quantities, once all buses are added."""
        return CaseBuilder(self.records.ids, self._dead, self._diagnostics)

    def warn_of_unread(self, kinds: Sequence[str]) -> None:
        """Name equipment that makes no edges here."""
        if kinds:
            self._diagnostics.warn(f"Did not read {listed(kinds, len(kinds))}, which may join buses.")

    def draft(self) -> Draft:
        """Drop the buses out of service, and note how much of each kind was read and dropped."""
        if self._dead:
            self._diagnostics.note(f"Dropped {counted(len(self._dead), 'bus', 'buses')} out of service.")
        for kind in self._live | self._idle:
            live = counted(self._live[kind], kind, f"{kind}es" if kind.endswith("ch") else None)
            self._diagnostics.note(_service_note(live, self._idle[kind]))
        draft = self.records.draft(self._diagnostics)
        draft = draft.only(np.array([bus not in self._dead for bus in draft.ids])) if self._dead else draft
        return replace(draft, quantities=self.builder.close())
