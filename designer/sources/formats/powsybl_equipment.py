"""The equipment in pypowsybl's tables, which are in MW, kV, ohms, amperes and degrees."""

import math
from collections.abc import Iterator
from typing import Any

from designer.errors import InputError, quoted
from designer.sources.case_builder import Cells, PowerCase, Winding
from designer.sources.diagnostics import Origin

_Terminal = tuple[str, str]  # The id of an element, and its side.
_SIDES = ("ONE", "TWO", "THREE")
_UCTE_DEFAULT = 9_999  # MW. pypowsybl puts this in place of a limit that a UCTE file leaves blank.


class _Element(Cells):
    """A row of one of pypowsybl's tables. Messages name it by its id."""

    def error(self, cause: str) -> InputError:
        return self.origin.error(f"at {quoted(self.text('id'))}, {cause}")

    def terminal(self, side: str = "NONE", column: str = "id") -> _Terminal:
        """Return a terminal of this element, or of the one that its `column` names."""
        return self.values[self.columns[column]], side


class PowsyblEquipment:
    """Adds the edges and the quantities of a pypowsybl network to a `case` that has its buses."""

    def __init__(self, network: Any, case: PowerCase, origin: Origin) -> None:
        self._network, self._case, self._builder, self._origin = network, case, case.builder, origin
        self._buses = network.get_buses(all_attributes=True)
        self._kv = self._buses["voltage_level_id"].map(network.get_voltage_levels()["nominal_v"]).to_dict()
        terminals = network.get_terminals()[["element_side", "bus_id", "connected"]].itertuples()
        self._bus_at = {(key, side or "NONE"): bus for key, side, bus, is_on in terminals if is_on and bus}
        self._stars = network.get_3_windings_transformers(all_attributes=True)
        for leg, side in enumerate(_SIDES, 1):  # The table of terminals does not tell their sides.
            buses = self._stars.loc[self._stars[f"connected{leg}"], f"bus{leg}_id"]
            self._bus_at |= {(key, side): bus for key, bus in buses.items() if bus}
        self._ratings: dict[_Terminal, float] = {}  # The least permanent limit of the selected group, in MW.
        for (key, side, kind, seconds, _), limit in network.get_loading_limits()["value"].items():
            if seconds == -1 and limit > 0 and (bus := self._bus_at.get((key, side))):
                megawatts = limit * math.sqrt(3) * self._kv[bus] / 1e3 if kind == "CURRENT" else limit
                self._ratings[key, side] = min(megawatts, self._ratings.get((key, side), math.inf))

    def read(self) -> None:
        """Add all equipment. A boundary line with no other half is a load and a unit at its bus."""
        network, builder = self._network, self._builder
        boundary_lines = network.get_boundary_lines()
        unpaired = boundary_lines[~boundary_lines["paired"]]
        with builder.reading("loads"):
            for row, bus in self._injections(network.get_loads(), unpaired):
                builder.draw("loads", row, bus, row.number("p0") if bus else 0, bool(bus))
            for row in self._rows(self._buses[self._buses["fictitious_p0"].abs() > 0]):
                builder.draw("loads", row, row.text("id"), row.number("fictitious_p0"))
        with builder.reading("shunts"):
            for row, bus in self._injections(network.get_shunt_compensators()):
                builder.draw("shunts", row, bus, row.number("g", 0) * self._kv.get(bus, 0) ** 2, bool(bus))
        with builder.reading("generators"):
            self._units(network.get_boundary_lines_generation().filter(unpaired.index, axis=0))
            for row, bus in self._injections(network.get_batteries()):
                builder.storage(row, bus, row.number("target_p", 0), bool(bus))
        for row in self._rows(network.get_lines()):
            self._branch(row, "line", [row.terminal(side) for side in _SIDES[:2]], "x")
        for row in self._rows(network.get_2_windings_transformers(all_attributes=True)):
            self._branch(row, "transformer", [row.terminal(side) for side in _SIDES[:2]], "x_at_current_tap")
        for row in self._rows(self._stars):
            self._three_windings(row)
        ties, halves = network.get_tie_lines(), ("boundary_line1_id", "boundary_line2_id")
        for row in self._rows(ties.assign(x=sum(ties[half].map(boundary_lines["x"]) for half in halves))):
            self._branch(row, "tie line", [row.terminal(column=half) for half in halves], "x")
        self._dc_lines()

    def _units(self, at_boundary: Any) -> None:
        """Add the generators. One whose limits are not in the file can give up to its present output."""
        generators = self._network.get_generators(all_attributes=True)
        slacks, is_ucte = self._slack_buses(generators), self._network.source_format == "UCTE"
        for table in (generators, at_boundary):
            for row, bus in self._injections(table):
                output, angle = row.number("target_p") if bus else 0, 0 if bus in slacks else None
                least, most = row.number("min_p", -math.inf), row.number("max_p", math.inf)
                if table is at_boundary or (is_ucte and angle is None):
                    least = least if least > -_UCTE_DEFAULT else min(output, 0)
                    most = most if most < _UCTE_DEFAULT else max(output, 0)
                self._builder.unit(row, bus, output, least, most, bool(bus), angle)

    def _slack_buses(self, generators: Any) -> set[str]:
        """Return the slack bus of each island, if it has generators and none of them has any output."""
        running = generators[generators["connected"] & (generators["bus_id"] != "")]
        idle = set(running["bus_id"]) - set(running["bus_id"][running["target_p"] != 0])
        priorities = self._network.get_extensions("referencePriorities")["priority"].sort_values()
        is_external = running.reindex(columns=["CGMES.originalClass"]).eq("ExternalNetworkInjection")
        candidates = [  # The first in an island is its slack.
            *self._network.get_extensions("slackTerminal")["bus_id"],
            *(self._bus_at.get((key, "NONE")) for key in priorities.index[priorities > 0]),
            *(bus for bus in running["bus_id"][is_external.any(axis=1)] if bus in idle),
        ]
        islands = self._buses["synchronous_component"]
        return idle & set({islands[bus]: bus for bus in reversed(candidates) if bus}.values())

    def _branch(self, row: _Element, kind: str, terminals: list[_Terminal], ohms: str) -> None:
        """Add a branch whose reactance is in the column `ohms`. `rho` and `alpha` are at the present taps."""
        if len(buses := self._connect(kind, terminals)) == 2:
            with self._builder.reading("branches"):
                ratio = row.number("rho") if kind == "transformer" else 1
                reactance = row.number(ohms) / (ratio * self._kv[buses[0]] * self._kv[buses[1]])
                rating = min((self._ratings[each] for each in terminals if each in self._ratings), default=0)
                self._builder.branch(row, buses, reactance, rating, -row.number("alpha", 0))

    def _three_windings(self, row: _Element) -> None:
        terminals, windings = [row.terminal(side) for side in _SIDES], []
        self._connect("three-winding transformer", terminals)
        with self._builder.reading("branches"):
            for leg, terminal in enumerate(terminals, 1):
                if bus := self._bus_at.get(terminal):
                    base = row.number(f"rho{leg}") * self._kv[bus] * row.number("rated_u0")
                    reactance = row.number(f"x{leg}_at_current_tap") / base
                    shift = -row.number(f"alpha{leg}", 0)
                    windings.append(Winding(bus, reactance, self._ratings.get(terminal, 0), shift))
            self._builder.star(row, windings)

    def _dc_lines(self) -> None:
        """Add the HVDC lines. The set point is what the rectifier takes, and loss factors are percentages."""
        stations = self._network.get_vsc_converter_stations(), self._network.get_lcc_converter_stations()
        kept = {key: 1 - loss / 100 for table in stations for key, loss in table["loss_factor"].items()}
        for row in self._rows(self._network.get_hvdc_lines()):
            terminals = [row.terminal(column=f"converter_station{end}_id") for end in (1, 2)]
            if row.text("converters_mode").startswith("SIDE_1_INVERTER"):
                terminals.reverse()
            if len(buses := self._connect("DC line", terminals)) == 2:
                with self._builder.reading("DC lines"):
                    rectifier, inverter = (kept[key] for key, _ in terminals)
                    on_line = row.number("target_p") * rectifier
                    loss = row.number("r") * (on_line / row.number("nominal_v")) ** 2
                    self._builder.dc_line(row, buses, row.number("target_p"), (on_line - loss) * inverter)

    def _connect(self, kind: str, terminals: list[_Terminal]) -> list[str]:
        """Join the buses of the terminals that are connected, and return those buses."""
        buses = [self._bus_at[each] for each in terminals if each in self._bus_at]
        self._case.connect(0, kind, *buses)
        return buses

    def _injections(self, *tables: Any) -> Iterator[tuple[_Element, str]]:
        """Yield each element with its bus, which is empty if the element is disconnected."""
        return ((row, self._bus_at.get(row.terminal(), "")) for table in tables for row in self._rows(table))

    def _rows(self, table: Any) -> Iterator[_Element]:
        columns = {name: at for at, name in enumerate(table.columns, 1)} | {"id": 0}
        return (_Element(self._origin, 0, row, columns) for row in table.sort_index().itertuples(name=None))
