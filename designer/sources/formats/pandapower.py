"""pandapower's JSON and workbooks, read as plain data: its own loader imports and calls what a file names."""

from collections.abc import Collection, Mapping
from functools import partial
from typing import Any

from designer.errors import InputError, quoted
from designer.sources.attributes import YES, as_text
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.document import Document
from designer.sources.draft import Draft
from designer.sources.formats.equipment import Equipment, Frame, RowId, has_table
from designer.sources.formats.pandapower_quantities import DC, OPTIMISED, POWERS, enter_quantities
from designer.sources.json_text import Object, members, parse_json
from designer.sources.tables.table import Table

_EQUIPMENT = {  # For each table: what it holds, the type of a switch on that, and the columns of its buses.
    "line": ("line", "l", ("from_bus", "to_bus")),
    "trafo": ("transformer", "t", ("hv_bus", "lv_bus")),
    "trafo3w": ("three-winding transformer", "t3", ("hv_bus", "mv_bus", "lv_bus")),
    "impedance": ("impedance", None, ("from_bus", "to_bus")),
    "tcsc": ("series capacitor", None, ("from_bus", "to_bus")),
    "dcline": ("DC line", None, ("from_bus", "to_bus")),
    "line_dc": ("DC line", None, ("from_bus_dc", "to_bus_dc")),
    "vsc": ("converter", None, ("bus", "bus_dc")),
    **dict.fromkeys(
        ("vsc_stacked", "vsc_bipolar", "b2b_vsc", "bi_vsc"),
        ("converter", None, ("bus", "bus_dc_plus", "bus_dc_minus")),
    ),
}
_READ = (*_EQUIPMENT, "bus", "bus_dc", "bus_geodata", "switch")


def is_pandapower(top: Object) -> bool:
    """Tell a network by its class or, as version 1 saved none, by its tables."""
    return top.get("_class") == "pandapowerNet" or {"bus", "line", "trafo"} <= top.keys()


def are_pandapower_tables(tables: list[Table]) -> bool:
    """Tell its sheets or files by the buses, and by some equipment under its own name."""
    has_equipment = any(table.name in _EQUIPMENT for table in tables)
    return has_table(tables, "bus", "vn_kv", "in_service") and has_equipment


def read_pandapower(document: Document) -> Draft:
    """Read JSON of any version, in which each table is a DataFrame that was written as JSON inside JSON."""
    origin = document.origin
    tables = members(_unwrapped(document.json, "the network", origin))
    if "bus" not in tables:
        raise origin.error('there is no table "bus". Is this a pandapower network?')
    wanted = _wanted(tables, tables.get("OPF_converged") is True, document.diagnostics)
    names = [name for name in wanted if name in (*_READ, *POWERS) or _is_frame(tables[name])]
    frames = {name: partial(_frame, name, tables[name], origin) for name in names}
    return _read(Equipment(frames, origin, Origin(origin.name, "bus"), document.diagnostics))


def read_pandapower_object(net: Mapping[str, object], diagnostics: Diagnostics) -> Draft:
    """Read a live network, whose tables are DataFrames. It is not changed."""
    import pandas as pd

    def frame(name: str, table: pd.DataFrame, _: Diagnostics) -> Frame:
        cells = table.astype(object).where(table.notna(), None).to_numpy().tolist()
        return _keyed(Origin(origin.name, name), list(table.columns), table.index.tolist(), cells)

    origin = Origin("the pandapower network")
    wanted = _wanted(net, bool(net.get("OPF_converged")), diagnostics)
    frames = {
        name: partial(frame, name, each) for name in wanted if isinstance(each := net[name], pd.DataFrame)
    }
    return _read(Equipment(frames, origin, Origin(origin.name, "bus"), diagnostics))


def read_pandapower_tables(tables: list[Table], origin: Origin, diagnostics: Diagnostics) -> Draft:
    """Read what `to_excel` writes, or a folder with a CSV file for each sheet."""
    whole = Equipment.of_tables(tables, "bus", origin, Diagnostics())
    settings = whole.rows("parameters", optional=["OPF_converged"])
    is_optimised = any(as_text(flag).lower() in YES for _, (flag,) in settings)
    wanted = _wanted([table.name for table in tables], is_optimised, diagnostics)
    tables = [table for table in tables if table.name in wanted]
    return _read(Equipment.of_tables(tables, "bus", origin, diagnostics))


def _read(net: Equipment) -> Draft:
    """Know a bus by its index, and let an open switch cut what it sits on."""
    geodata = net.rows("bus_geodata", "x", "y")
    places = {item.key: {"x": as_text(x), "y": as_text(y)} for item, (x, y) in geodata}
    for table, prefix in (("bus", ""), ("bus_dc", DC)):
        for item, (in_service, name, geo) in net.rows(table, "in_service", optional=("name", "geo")):
            bus, point = prefix + item.key, members(geo).get("coordinates", geo)
            attributes = {"name": as_text(name), "geo": as_text(point), **places.get(bus, {})}
            net.case.add_bus(item.line, bus, net.flag(item, in_service), attributes)

    joined: dict[str, list[list[str]]] = {table: [] for table in ("switch", *_EQUIPMENT)}  # By each row.
    cuts: dict[tuple[str | None, str], set[str]] = {}  # The buses at which an element is switched off.
    for item, (*cells, kind, closed) in net.rows("switch", "bus", "element", "et", "closed"):
        bus, element = (as_text(cell).removesuffix(".0") for cell in cells)
        is_closed = net.flag(item, closed)
        buses = net.ends(item, (bus, element)) if kind == "b" else []
        joined["switch"].append(buses if is_closed else [])
        if kind == "b":
            net.case.connect(0, "bus-to-bus switch", *joined["switch"][-1])
        elif not is_closed:
            cuts.setdefault((as_text(kind), element), set()).add(bus)
    for table, (equipment, switch, columns) in _EQUIPMENT.items():
        prefixes = [DC if "bus_dc" in column else "" for column in columns]
        for item, (in_service, *ends) in net.rows(table, "in_service", *columns):
            named = [prefix + as_text(end) for prefix, end in zip(prefixes, ends, strict=True)]
            buses = net.ends(item, named)
            if cut := cuts.get((switch, item.key)):
                buses = [bus for bus in buses if len(buses) > 2 and bus not in cut]
            joined[table].append(buses if net.flag(item, in_service) else [])
            net.case.connect(0, equipment, *joined[table][-1])
    enter_quantities(net, joined)
    net.warn_of_unread(r"(?:\w+_)?bus(?:\d|_\w+)?", besides=POWERS)
    return net.case.draft()


def _wanted(names: Collection[str], is_optimised: bool, diagnostics: Diagnostics) -> list[str]:
    """Return the names of the inputs, and of the dispatch if the last run was an optimal power flow."""
    results = [f"res_{table}" for table in OPTIMISED if is_optimised]
    if results:
        diagnostics.note("The dispatch is that of the optimal power flow whose results the network holds.")
    return [name for name in names if name in results or not name.startswith(("res_", "_"))]


def _is_frame(table: object) -> bool:
    return members(table).get("_class") == "DataFrame"


def _frame(name: str, content: object, origin: Origin, _: Diagnostics) -> Frame:
    match _unwrapped(content, what := f"table {quoted(name)}", origin):
        case {"columns": list(header), "index": list(index), "data": list(data)}:
            are_full = all(isinstance(row, list) and len(row) == len(header) for row in data)
            if len(index) != len(data) or not are_full:
                raise _damaged(what, origin)
        case dict(columns) if all(isinstance(column, dict) for column in columns.values()):
            header, index = list(columns), list(next(iter(columns.values()), {}))
            data = [[cells.get(key) for cells in columns.values()] for key in index]
        case _ if name in _READ:
            raise _damaged(what, origin)
        case _:
            header = index = data = []
    return _keyed(Origin(origin.name, name), header, index, data)


def _keyed(table: Origin, header: list[Any], index: list[Any], data: list[Any]) -> Frame:
    items = (RowId(table, int(key[:18]) if key.isdecimal() else 0, key) for key in map(as_text, index))
    return Frame(header, zip(items, data, strict=True))


def _unwrapped(value: object, what: str, origin: Origin) -> object:
    content = members(value).get("_object", value)
    try:
        return parse_json(content, origin) if isinstance(content, str) else content
    except InputError as error:
        raise _damaged(what, origin) from error


def _damaged(what: str, origin: Origin) -> InputError:
    return origin.error(f"{what} is damaged. Save it again with pandapower.to_json, unencrypted.")
