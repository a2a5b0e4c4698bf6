"""pandapower's JSON, read as plain data: its own loader imports and calls what a file names."""

from collections.abc import Iterator
from typing import Any

from designer.errors import InputError, listed, quoted
from designer.sources.attributes import as_text
from designer.sources.document import Document
from designer.sources.draft import Draft
from designer.sources.findings import Findings, Origin
from designer.sources.formats.power_case import PowerCase
from designer.sources.json_text import Object, members, parse_json

_EQUIPMENT = {  # For each table: what it holds, the type of a switch on that, and the columns of its buses.
    "line": ("line", "l", ("from_bus", "to_bus")),
    "trafo": ("transformer", "t", ("hv_bus", "lv_bus")),
    "trafo3w": ("three-winding transformer", "t3", ("hv_bus", "mv_bus", "lv_bus")),
    "impedance": ("impedance", None, ("from_bus", "to_bus")),
    "tcsc": ("series capacitor", None, ("from_bus", "to_bus")),
    "dcline": ("DC line", None, ("from_bus", "to_bus")),
    "line_dc": ("DC line", None, ("from_bus_dc", "to_bus_dc")),
    "vsc": ("converter", None, ("bus", "bus_dc")),
    "vsc_stacked": ("converter", None, ("bus", "bus_dc_plus", "bus_dc_minus")),
    "vsc_bipolar": ("converter", None, ("bus", "bus_dc_plus", "bus_dc_minus")),
}
_DC = "dc"  # Goes before the index of a DC bus, since AC buses have the same indices.


def is_pandapower(top: Object) -> bool:
    """Tell a network by its class or, as version 1 saved none, by its tables."""
    return top.get("_class") == "pandapowerNet" or {"bus", "line", "trafo"} <= top.keys()


def read_pandapower(document: Document, findings: Findings) -> Draft:
    """Read a network of any version. A bus is known by its index; an open switch cuts what it sits on."""
    net = _Net(document, findings)
    case = PowerCase(Origin(document.origin.name, "bus row"), findings)
    places = {
        index: {"x": as_text(x), "y": as_text(y)} for index, (x, y) in net.rows("bus_geodata", "x", "y")
    }
    for table, prefix in (("bus", ""), ("bus_dc", _DC)):
        rows = net.rows(table, "in_service", optional=("name", "geo"))
        for number, (index, (in_service, name, geo)) in enumerate(rows, 1):
            point = members(geo).get("coordinates", geo)
            attributes = {"name": as_text(name), "geo": as_text(point), **places.get(prefix + index, {})}
            case.add_bus(number, prefix + index, net.flag(table, index, in_service), attributes)
    net.buses.update(case.records.ids)

    cuts: dict[tuple[str | None, str], set[str]] = {}  # The buses at which an element is switched off.
    for index, (bus, element, kind, closed) in net.rows("switch", "bus", "element", "et", "closed"):
        is_closed = net.flag("switch", index, closed)
        if kind == "b":
            buses = net.ends("switch", index, {"bus": bus, "element": element})
            case.connect(0, "bus-to-bus switch", *(buses if is_closed else ()))
        elif not is_closed:
            cuts.setdefault((as_text(kind), as_text(element)), set()).add(as_text(bus))
    for table, (equipment, switch, columns) in _EQUIPMENT.items():
        for index, (in_service, *ends) in net.rows(table, "in_service", *columns):
            buses = net.ends(table, index, dict(zip(columns, ends, strict=True)))
            if cut := cuts.get((switch, index)):
                buses = [bus for bus in buses if len(buses) > 2 and bus not in cut]
            case.connect(0, equipment, *(buses if net.flag(table, index, in_service) else ()))
    return case.draft()


class _Net:
    """The tables of a network, each a DataFrame that was written as JSON inside JSON."""

    def __init__(self, document: Document, findings: Findings) -> None:
        self.buses: set[str] = set()
        self._origin, self._findings = document.origin, findings
        self._tables = members(self._unwrapped(document.json, "the network"))
        if "bus" not in self._tables:
            raise self._origin.error('there is no table "bus". Is this a pandapower network?')

    def rows(
        self, name: str, *columns: str, optional: tuple[str, ...] = ()
    ) -> Iterator[tuple[str, list[Any]]]:
        """Give each row's index and some of its cells. A table that is absent has no rows."""
        header, index, data = self._frame(name)
        if data and (missing := [column for column in columns if column not in header]):
            raise self._origin.error(f"table {quoted(name)} has no column {listed(missing)}.")
        places = [header.index(column) if column in header else None for column in (*columns, *optional)]
        for key, row in zip(index, data, strict=True):
            yield as_text(key), [None if place is None else row[place] for place in places]

    def flag(self, table: str, index: str, value: object) -> bool:
        """Read a cell that is true or false."""
        if value not in (True, False):
            self._fault(table, index, f"its state must be true or false, not {quoted(as_text(value))}.")
        return bool(value)

    def ends(self, table: str, index: str, cells: Object) -> list[str]:
        """Give the buses that a row names. One that does not exist is a fault, and is left out."""
        buses = [_DC * ("bus_dc" in column) + as_text(cell) for column, cell in cells.items()]
        if self.buses.issuperset(buses):
            return buses
        self._fault(table, index, f"no bus {listed([bus for bus in buses if bus not in self.buses])}.")
        return []

    def _fault(self, table: str, index: str, cause: str) -> None:
        number = int(index[:18]) if index.isdecimal() else 0
        self._findings.fault(Origin(self._origin.name, table), number, cause)

    def _frame(self, name: str) -> tuple[list[Any], list[Any], list[Any]]:
        match self._unwrapped(self._tables.get(name, {}), f"table {quoted(name)}"):
            case {"columns": list(header), "index": list(index), "data": list(data)}:
                rectangular = all(isinstance(row, list) and len(row) == len(header) for row in data)
                if rectangular and len(index) == len(data):
                    return header, index, data
            case dict(columns) if all(isinstance(column, dict) for column in columns.values()):
                index = list(next(iter(columns.values()), {}))
                return list(columns), index, [[cells.get(key) for cells in columns.values()] for key in index]
        raise self._damaged(f"table {quoted(name)}")

    def _unwrapped(self, value: object, what: str) -> object:
        content = members(value).get("_object", value)
        try:
            return parse_json(content, self._origin) if isinstance(content, str) else content
        except InputError as error:
            raise self._damaged(what) from error

    def _damaged(self, what: str) -> InputError:
        return self._origin.error(f"{what} is damaged. Save it again with pandapower.to_json, unencrypted.")
