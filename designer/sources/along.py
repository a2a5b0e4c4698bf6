"""Tables that say which fibres and links run along which lines."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from designer.errors import counted, quoted
from designer.sources.attributes import plain
from designer.sources.columns import Columns
from designer.sources.tables.roles import ALONG, PART
from designer.sources.tables.table import TableSource
from designer.topology import Ints, Plan
from designer.topology.naming import UNBUILT, PartFinder
from designer.topology.parts import Group, Parts

_ROLES = {**PART, "layer": PART["layer"]._replace(is_needed=True), "along": ALONG._replace(is_needed=True)}
_FIBRES = ("cyber", "cyberedge", "cyberedges", "fibre", "fiber")
_GROUPS: dict[str, Group] = {"link": "links", "links": "links", **dict.fromkeys(_FIBRES, "cyber-edges")}


def with_along(plan: Plan, table: TableSource, *, encoding: str | None = None) -> Plan:
    """Return a plan in which the fibres and links of a table also run along lines, and fail with them.

    `table` is a file or a DataFrame with the columns `layer, id, along`, and a row for each line. The layer
    is `cyber` for a fibre, or `link`. The other two are `A--B`, by ids or unique labels. A link that the plan
    lacks is left out, with a logged warning. An `InputError` lists every bad row.
    """
    return replace(plan, along=along_rows(plan, table, encoding))


def along_rows(plan: Plan, table: TableSource, encoding: str | None, may_be_built: bool = False) -> Ints:
    """Return `plan.along` and the rows of a table. Warn of absent links, unless they `may_be_built`."""
    columns = Columns(table, "along", _ROLES, encoding)
    columns.warn_of_unused()
    reader = AlongReader(plan, columns.fault)
    for line, cells in columns:
        if group := _GROUPS.get(plain(cells["layer"])):
            reader.add(line, group, cells["id"], cells["along"], cells.get("to", ""))
        else:
            columns.fault(line, f"no layer {quoted(cells['layer'])} here. Write cyber for a fibre, or link.")
    columns.diagnostics.raise_faults()
    if reader.unbuilt and not may_be_built:
        rows = f"{counted(len(reader.unbuilt), 'row')}, from {columns.origin.at(reader.unbuilt[0])}"
        columns.diagnostics.warn(f"Left out {rows}: the plan has no such link.")
    elif not reader.rows:
        raise columns.origin.error("it lists no fibre and no link.")
    columns.diagnostics.log()
    return np.concatenate([plan.along, reader.rows])


class AlongReader:
    """Gathers `rows` for `Plan.along` from names in a table. `fault` records a bad line of the table."""

    def __init__(self, plan: Plan, fault: Callable[[int, str], None]) -> None:
        self.rows: list[list[int]] = []
        self.unbuilt: list[int] = []  # The table's lines that name a link which the plan lacks.
        self._parts, self._finder, self._fault = Parts(plan), PartFinder(plan, takes_labels=True), fault
        self._fibres = plan.cyber.edges.tolist()

    def line_row(self, line: int, cell: str) -> int | None:
        """Return the row in `physical.edges` of the line that an `along` cell names; None after a fault."""
        return self._row(line, "physical-edges", cell)

    def add(self, line: int, group: Group, name: str, along: str, to: str = "") -> None:
        """Record that the fibre or link `name`, or the one from `name` to `to`, runs `along` a line."""
        row, edge = self._row(line, group, name, to), self.line_row(line, along)
        if row is not None and edge is not None:
            ends = self._finder.link_ends(name, to) if group == "links" else self._fibres[row]
            self.rows.append([int(group == "links"), *ends, edge])

    def _row(self, line: int, group: Group, name: str, to: str = "") -> int | None:
        if len(found := self._finder.matches(name, group, to)) != 1:
            self._fault(line, self._finder.fault(name, group, to))
            return None
        if found == [UNBUILT]:
            self.unbuilt.append(line)
        return int(found[0] - self._parts.span(group).start)
