"""The substation data of a RAW file, in which open switches can split a bus into sections."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from designer.sources.formats.psse_records import Record

_OTHER_BUSES = {"B": 1, "3": 2}  # How many a terminal's record lists, by its type of equipment.


class BusSection(NamedTuple):
    """A part of a bus whose nodes are joined by closed switches."""

    id: str
    in_service: bool


class BusSections:
    """Knows the `sections` that were cut off from each bus, and the section of each piece of equipment."""

    def __init__(self) -> None:
        self.sections: dict[str, list[BusSection]] = defaultdict(list)
        self._moved: dict[tuple[str, ...], str] = {}

    def add_substation(self, nodes: list[Record], switches: list[Record], terminals: list[Record]) -> None:
        """Split the buses of a substation. A section with only one terminal is out of service."""
        from scipy.cluster.hierarchy import DisjointSet  # Slow to import, and few files need it.

        buses = {node.bus(0): node.bus(2) for node in nodes}
        dead = {node.bus(0) for node in nodes if node.field(3) == "0"}
        joined, opened = DisjointSet(buses), {buses[node] for node in dead}
        for switch in switches:
            if (ends := {switch.bus(0), switch.bus(1)}) <= buses.keys():
                if switch.field(5) == "0" or ends & dead:
                    opened.update(buses[node] for node in ends)
                else:
                    joined.merge(switch.bus(0), switch.bus(1))
        names = {node: part[0] for part in map(_in_order, joined.subsets()) for node in part}
        parts: dict[str, dict[str, list[Record]]] = defaultdict(lambda: defaultdict(list))
        for terminal in terminals:
            if terminal.bus(0) in opened and terminal.bus(1) in names:
                parts[terminal.bus(0)][names[terminal.bus(1)]].append(terminal)
        for bus, by_node in parts.items():
            order = sorted(_in_order(by_node), key=lambda node: len(by_node[node]) < 2)
            kept = next((node for node in order if node not in dead), None)
            for node in (node for node in order if node != kept):
                section = BusSection(f"{bus}_node{node}", len(by_node[node]) > 1 and node not in dead)
                self.sections[bus].append(section)
                self._moved.update((_key_of(terminal), section.id) for terminal in by_node[node])

    def of(self, bus: str) -> list[BusSection]:
        """Return all sections of a bus. The first has the id of the bus itself."""
        return [BusSection(bus, True), *self.sections.get(bus, ())]

    def locate(self, kind: str, name: str, *buses: str) -> tuple[str, ...]:
        """Return the buses or sections of a piece of equipment. `kind` is PSS/E's letter for its type."""
        if not self._moved:
            return buses
        ends = buses if kind in _OTHER_BUSES else ()
        return tuple(self._moved.get((bus, kind, name or "1", *sorted(ends)), bus) for bus in buses)


def _key_of(terminal: Record) -> tuple[str, ...]:
    bus, kind = terminal.bus(0), terminal.text(2).upper().replace("2", "B")
    others = [terminal.bus(3 + at) for at in range(_OTHER_BUSES.get(kind, 0))]
    ends = [bus, *others] if others else []
    return bus, kind, terminal.text(3 + len(others)) or "1", *sorted(ends)


def _in_order(nodes: Iterable[str]) -> list[str]:
    return sorted(nodes, key=lambda number: (len(number), number))
