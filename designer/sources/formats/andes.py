"""ANDES's workbooks and JSON: the AC buses in service, joined by the lines and jumpers in service."""

from functools import partial

from designer.sources.attributes import as_text
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.document import Document
from designer.sources.draft import Draft
from designer.sources.formats.equipment import Equipment, Frame, RowId, has_table
from designer.sources.json_text import Object, members
from designer.sources.tables.table import Table

_EQUIPMENT = {"Line": "line", "Jumper": "jumper"}


def is_andes(top: Object) -> bool:
    """Tell its JSON by the lists of buses and lines."""
    return all(isinstance(top.get(name), list) for name in ("Bus", "Line"))


def are_andes_tables(tables: list[Table]) -> bool:
    """Tell its sheets by the columns of the buses and the lines."""
    return has_table(tables, "Bus", "idx") and has_table(tables, "Line", "bus1", "bus2")


def read_andes(document: Document) -> Draft:
    """Read JSON, which has a list of objects for each model."""
    top, name = members(document.json), document.origin.name
    if not is_andes(top):
        raise document.origin.error('this is no case of ANDES: it has no lists "Bus" and "Line".')

    def frame(model: str, _: Diagnostics) -> Frame:
        rows = list(map(members, top[model]))
        header = list(dict.fromkeys(key for row in rows for key in row))
        cells = ([row.get(key) for key in header] for row in rows)
        origin = Origin(name, model)
        return Frame(header, ((RowId(origin, number, ""), row) for number, row in enumerate(cells, 1)))

    frames = {model: partial(frame, model) for model, rows in top.items() if isinstance(rows, list)}
    return _read(Equipment(frames, document.origin, Origin(name, "Bus"), document.diagnostics))


def read_andes_tables(tables: list[Table], origin: Origin, diagnostics: Diagnostics) -> Draft:
    """Read a workbook, which has a sheet for each model."""
    return _read(Equipment.of_tables(tables, "Bus", origin, diagnostics))


def _read(net: Equipment) -> Draft:
    """Know a bus by its `idx`; `uid` only counts the rows. An empty `u` means in service."""
    data = ("name", "xcoord", "ycoord")
    for item, (bus, state, *cells) in net.rows("Bus", "idx", optional=("u", *data)):
        attributes = dict(zip(data, map(as_text, cells), strict=True))
        net.case.add_bus(item.line, as_text(bus), net.flag(item, as_text(state) or 1), attributes)
    for table, equipment in _EQUIPMENT.items():
        for item, (*ends, state) in net.rows(table, "bus1", "bus2", optional=("u",)):
            buses = net.ends(item, list(map(as_text, ends)))
            net.case.connect(0, equipment, *(buses if net.flag(item, as_text(state) or 1) else ()))
    net.warn_of_unread(r"bus[\dabc]?|node\d")
    return net.case.draft()
