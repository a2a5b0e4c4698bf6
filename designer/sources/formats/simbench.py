"""SimBench's folders: every node, joined by the lines, the transformers and the closed switches."""

from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.draft import Draft
from designer.sources.formats.equipment import Equipment, has_table
from designer.sources.tables.table import Table

_EQUIPMENT = {
    "Line": ("line", ("nodeA", "nodeB")),
    "Transformer": ("transformer", ("nodeHV", "nodeLV")),
    "Transformer3W": ("three-winding transformer", ("nodeHV", "nodeMV", "nodeLV")),
}


def are_simbench_tables(tables: list[Table]) -> bool:
    """Tell its files by the columns of the nodes."""
    return len(tables) > 1 and any(has_table(tables, "Node", column) for column in ("vmR", "coordID"))


def read_simbench_tables(tables: list[Table], origin: Origin, diagnostics: Diagnostics) -> Draft:
    """Read a grid. The auxiliary nodes between its switches and its branches are nodes too."""
    net = Equipment.of_tables(tables, "Node", origin, diagnostics)
    places = {key: {"x": x, "y": y} for _, (key, x, y) in net.rows("Coordinates", "id", "x", "y")}
    for item, (node, place) in net.rows("Node", "id", optional=("coordID",)):
        net.case.add_bus(item.line, node, True, places.get(place, {}))
    for table, (equipment, columns) in _EQUIPMENT.items():
        for item, ends in net.rows(table, *columns):
            net.case.connect(0, equipment, *net.ends(item, ends))
    for item, (closed, *ends) in net.rows("Switch", "cond", "nodeA", "nodeB"):
        buses = net.ends(item, ends)
        net.case.connect(0, "switch", *(buses if net.flag(item, closed) else ()))
    net.warn_of_unread(r"node\w+")
    return net.case.draft()
