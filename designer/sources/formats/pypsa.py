"""The loads, units and branches of PyPSA's tables. Their buses and edges are read as any tables are."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache

import numpy as np

from designer.errors import counted, quoted
from designer.sources.case_builder import CaseBuilder, Cells
from designer.sources.catalogues import DATA
from designer.sources.diagnostics import Diagnostics
from designer.sources.formats.pypsa_snapshot import BRANCHES, LINKS, Snapshot
from designer.sources.node_quantities import Found

_BALANCED = 1e-3  # MW


class PypsaReader:
    """Reads the quantities of a network, for its `buses` in their order."""

    def __init__(self, snapshot: Snapshot, buses: list[str], diagnostics: Diagnostics) -> None:
        self._snapshot, self._diagnostics = snapshot, diagnostics
        self._builder = CaseBuilder(buses, set(), diagnostics)
        self._power = "p" if snapshot.is_solved else "p_set"
        self._injections: defaultdict[str, float] = defaultdict(float)  # MW by bus, without generators.
        self._fed: set[str] = set()  # The buses with storage or a link.
        self._others = 0  # Loads and generators of heat, gas and the like.

    def read(self) -> Found:
        """Return the quantities as PyPSA solved them, or else as its linear power flow starts."""
        builder = self._builder
        if self._snapshot.fault:
            builder.leave_out("loads", self._snapshot.fault)
        with builder.reading("loads"):
            self._loads_and_storage()
        with builder.reading("shunts"):
            for row, bus, is_on in self._electric("shunt_impedances"):
                nominal = row.number("g", 0) * self._bus(row, "bus").number("v_nom", 1) ** 2
                power = row.number("p", 0) if self._snapshot.is_solved else nominal  # optimize has no shunts.
                output = self._inject(bus, row.number("sign", -1) * power, is_on)
                builder.draw("shunts", row, bus, -output, is_on)
        with builder.reading("DC lines"):
            for table, row in self._snapshot.in_service(*LINKS):
                self._link(table, row)
        with builder.reading("generators"):
            self._generators()
        with builder.reading("branches"):
            for table, row in self._snapshot.in_service(*BRANCHES):
                self._branch(table, self._with_type(table, row) if row.text("type") else row)
        if self._others:
            what = counted(self._others, "load or generator", "loads and generators")
            self._diagnostics.warn(f"Left out {what} at buses whose carrier is not electricity.")
        found = builder.close()
        if "units" in found and not (self._snapshot.is_solved or found["units"][:, 1].any()):
            way_out = "In PyPSA, n.optimize() gives one."
            self._diagnostics.warn(f"The network has no dispatch, so the slack supplies all load. {way_out}")
        return found

    def _loads_and_storage(self) -> None:
        for row, bus, is_on in self._electric("loads"):
            output = row.number("sign", -1) * row.number(self._snapshot.load_column, 0)
            self._builder.draw("loads", row, bus, -self._inject(bus, output, is_on), is_on)
        for table in ("storage_units", "stores"):
            for row, bus, is_on in self._electric(table):
                output = row.number("sign", 1) * row.number(self._power, 0)
                self._builder.storage(row, bus, self._inject(bus, output, is_on), is_on)
                self._fed.add(bus)

    def _link(self, table: str, row: Cells) -> None:
        """Add a link or a process: a DC line between electric buses, and a unit or a load at any other."""
        ports = (name.removeprefix("bus") for name in row.columns if re.fullmatch(r"bus\d+", name))
        buses = {port: row.text(f"bus{port}") for port in sorted(ports, key=int)}
        electric = (port for port, bus in buses.items() if bus and self._snapshot.is_electric(bus))
        rates = {port: _rate(table, row, port) for port in electric}
        outputs = {}
        for port, rate in rates.items():
            output = -row.number(f"p{port}", 0) if self._snapshot.is_solved else rate * row.number("p_set", 0)
            outputs[port] = self._inject(buses[port], output)
            self._fed.add(buses[port])
        opposite = (port for port in rates if rates[port] * rates.get("0", 0) < 0)
        if far := next((port for port in opposite if buses[port] != buses["0"]), None):
            sent, received = -outputs.pop("0"), outputs.pop(far)
            if sent or received:
                self._builder.dc_line(row, (buses["0"], buses[far]), sent, received)
        for port, output in outputs.items():
            least, most = self._limits(table, row, rates[port])
            if most > 0 and output > -_BALANCED:
                self._builder.unit(row, buses[port], output, max(least, 0), most, True)
            else:
                self._builder.storage(row, buses[port], output, True)

    def _generators(self) -> None:
        """Add the generators. The slack of a sub-network is its first with control Slack, else its first."""
        snapshot, generators = self._snapshot, list(self._electric("generators"))
        slacks: dict[str, Cells] = {}
        for row, bus, is_on in sorted(generators, key=lambda each: each[0].text("control") != "Slack"):
            if is_on:
                slacks.setdefault(snapshot.first_bus(bus), row)
        for row, bus, is_on in generators:
            sign = row.number("sign", 1)
            # pf leaves the result of a slack empty if it has no p_set.
            has_result = snapshot.is_solved and ("p" not in row.columns or row.text("p"))
            angle = 0.0 if not has_result and slacks.get(snapshot.first_bus(bus)) is row else None
            least, most = self._limits("generators", row, sign)
            self._builder.unit(row, bus, sign * row.number(self._power, 0), least, most, is_on, angle)
        if not snapshot.is_optimised:
            self._balance(set(map(snapshot.first_bus, self._fed)) - set(slacks))

    def _balance(self, first_buses: set[str]) -> None:
        """Balance sub-networks that have no generator at their first buses, as PyPSA's power flow does."""
        missing = dict.fromkeys(sorted(first_buses & set(self._snapshot.buses)), 0.0)
        for bus, injection in self._injections.items():
            if (first := self._snapshot.first_bus(bus)) in missing:
                missing[first] -= injection
        for bus, output in missing.items():
            if abs(output) > _BALANCED:
                self._builder.unit(self._snapshot.buses[bus], bus, output, 0, 0, True)
                self._diagnostics.warn(
                    f"Bus {quoted(bus)} gives {output:,.6g} MW as PyPSA's slack, but has no generator. "
                    "Check p_set of the links and the storage."
                )

    def _limits(self, table: str, row: Cells, scale: float) -> list[float]:
        """Return the least and the most output in MW, where 1 MW of dispatch gives `scale` MW."""
        shares = row.number("p_min_pu", 0) * row.number("status", 1), row.number("p_max_pu", 1)
        return sorted(share and scale and scale * self._snapshot.size(table, row) * share for share in shares)

    def _branch(self, table: str, row: Cells) -> None:
        """Add a line or a transformer. Between DC buses, its resistance takes the place of its reactance."""
        impedance, shift = row.number(self._impedance_column(row)), 0.0
        if table == "lines":
            impedance /= self._bus(row, "bus0").number("v_nom", 1) ** 2
        else:
            impedance *= row.number("tap_ratio", 1) / row.number("s_nom")
            shift = row.number("phase_shift_opt", self._fixed_shift(row, impedance))
        rating = self._snapshot.size(table, row) * (row.number("s_max_pu", 1) or 1e-9)  # 0 would be no limit.
        self._builder.branch(row, (row.text("bus0"), row.text("bus1")), impedance, rating, shift)

    def _impedance_column(self, row: Cells) -> str:
        return "r" if self._bus(row, "bus0").text("carrier") == "DC" else "x"

    def _bus(self, row: Cells, column: str) -> Cells:
        return self._snapshot.buses.get(row.text(column), row)  # The builder reports an unknown bus.

    def _fixed_shift(self, row: Cells, reactance: float) -> float:
        """Return `phase_shift`, or 0 if the solved angles show none: optimize ignores it in PyPSA 1.2."""
        shift = row.number("phase_shift", 0)
        one, other = (self._bus(row, end).number("v_ang", 0) for end in ("bus0", "bus1"))
        solved = np.degrees(one - other - row.number("p0", 0) * reactance)
        return 0 if self._snapshot.is_optimised and abs(solved) < 0.01 * abs(shift) else shift

    def _with_type(self, table: str, row: Cells) -> Cells:
        """Return a row with the values of its type: the network's own, or else a standard one of PyPSA."""
        what, name = table.removesuffix("s"), row.text("type")
        if not (kind := self._snapshot.types.get((what, name))):
            if name not in _standard_types()[what]:
                raise row.error(f"there is no {what} type {quoted(name)}.")
            kind = row.updated(_standard_types()[what][name])
        parallel, column = row.number("num_parallel", 1), self._impedance_column(row)
        if table == "lines":
            ohms = kind.number(f"{column}_per_length") * row.number("length", 0) / parallel
            return row.updated({column: ohms})
        steps = row.number("tap_position", 0) - kind.number("tap_neutral", 0)
        values = {
            "x": np.sqrt(kind.number("vsc") ** 2 - kind.number("vscr", 0) ** 2) / 100 / parallel,
            "tap_ratio": 1 + steps * kind.number("tap_step", 0) / 100,
            "s_nom": kind.number("s_nom"),
            "phase_shift": kind.number("phase_shift", 0),
        }
        return row.updated(values)

    def _inject(self, bus: str, megawatts: float, is_on: bool = True) -> float:
        """Count `megawatts` in the balance of a bus, and return them."""
        if is_on:
            self._injections[bus] += megawatts
        return megawatts

    def _electric(self, table: str) -> Iterator[tuple[Cells, str, bool]]:
        """Yield the rows at electric buses, each with its bus and whether it is in service."""
        for row in self._snapshot.rows(table):
            if self._snapshot.is_electric(bus := row.text("bus")):
                yield row, bus, self._snapshot.is_on(table, row)
            elif table != "stores":
                self._others += 1


def _rate(table: str, row: Cells, port: str) -> float:
    """Return the MW that a link or a process gives to the bus at a `port`, for each MW of its dispatch."""
    if table == "processes":
        return row.number(f"rate{port}", -1 if port == "0" else 1)
    return -1 if port == "0" else row.number("efficiency" if port == "1" else f"efficiency{port}", 1)


@cache
def _standard_types() -> dict[str, dict[str, dict[str, float]]]:
    return dict(json.loads((DATA / "pypsa-types.json").read_bytes()))
