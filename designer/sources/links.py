"""A user's own links between two networks."""

from __future__ import annotations

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from designer.errors import counted, listed, quoted, suggestion
from designer.model import LAYERS, Direction, Layer, Network, Plan
from designer.sources.attributes import plain
from designer.sources.document import open_document
from designer.sources.exported_plans import links_table
from designer.sources.findings import Findings
from designer.sources.formats import read_table
from designer.sources.lookup import Lookup
from designer.sources.tables.conventions import AUTONOMOUS
from designer.sources.tables.headings import LINKS
from designer.sources.tables.table import Body, Table

if TYPE_CHECKING:
    from designer.sources.read import TableSource

_DIRECTIONS = Direction.by_text()


def read_plan(
    cyber: Network, physical: Network, links: TableSource, *, name: str = "plan", encoding: str | None = None
) -> Plan:
    """Read a table with the columns `cyber, physical, direction`, or a plan exported as GraphML or GeoJSON.

    An empty or absent direction is `both`. A row with one node and the direction `autonomous` marks that
    node as needing no support. Repeated links are merged, with a logged warning.

    Raises:
        InputError: The links cannot be read. Every bad row is listed, with its place and cause.

    >>> import pandas as pd
    >>> pair = Network(["a", "b"], [(0, 1)])
    >>> read_plan(pair, pair, pd.DataFrame({"cyber": ["a", "b"], "physical": ["b", "a"]}))
    <Plan "plan": imported, 2 links>
    """
    findings = Findings()
    if isinstance(links, str | os.PathLike):
        document = open_document(Path(links), findings, encoding)
        table = links_table(document) or read_table(document, "links", _has_links)
    else:
        table = Table.from_frame(links, "the links table")
    rows = _Rows({"cyber": cyber, "physical": physical}, table, findings)
    findings.raise_faults()
    plan = Plan(
        cyber,
        physical,
        rows.links,
        directions=rows.directions,
        autonomous=dict(rows.autonomous),
        name=name,
        strategy="imported",
    )
    if repeats := len(rows.links) - len(plan.links):
        findings.warnings.append(f"Merged {counted(repeats, 'repeated link')} in {table.origin.name}.")
    if not rows.links:
        findings.warnings.append(f"There are no links in {table.origin.name}.")
    findings.log()
    return plan


class _Rows:
    """The rows of a links table, as node positions."""

    def __init__(self, networks: dict[Layer, Network], table: Table, findings: Findings) -> None:
        self.links: list[list[int]] = []
        self.directions: list[Direction] = []
        self.autonomous: dict[Layer, list[int]] = {layer: [] for layer in LAYERS}
        self._networks, self._origin, self._findings = networks, table.origin, findings
        self._lookup = Lookup(networks, table.origin, findings)
        body, columns = self._layout(table)
        titles = ", ".join(body.title(column) for column in columns)
        findings.notes.append(f"Links come from columns {titles} of {table.origin.name}.")
        for line, cells in body.rows(findings):
            cyber, physical, *direction = (cells[column] for column in columns)
            self._add(line, {"cyber": cyber, "physical": physical}, "".join(direction))

    def _layout(self, table: Table) -> tuple[Body, list[int]]:
        start = table.find(_is_header)
        if start is None:
            start = None if table.headed else table.find(lambda cells: sum(map(bool, cells)) > 1)
            cells = table.head[start or 0][1]
            known = (
                cell in self._networks[layer].positions for layer, cell in zip(LAYERS, cells, strict=False)
            )
            if start is None or not any(known):
                raise table.origin.error(
                    f"the header must be cyber,physical or cyber,physical,direction; not {listed(cells)}."
                )
            body = table.body(start, self._findings, header=False)
            return replace(body, width=max(body.width, 3)), [0, 1, 2]
        line, header = table.head[start]
        found = [_columns(header, role) for role in LINKS]
        if any(len(columns) > 1 for columns in found):
            raise table.origin.error(f"a column is repeated among {listed(header)}. Remove one.", line)
        used = [column for columns in found for column in columns]
        if len(used) == 2 and (others := [name for at, name in enumerate(header) if name and at not in used]):
            self._findings.warnings.append(
                f"Every link is two-way: no column of {listed(others)} is direction."
            )
        return table.body(start, self._findings, header=True), used

    def _add(self, line: int, ids: dict[Layer, str], direction: str) -> None:
        word = re.sub(r"[\s_]+", "-", direction.strip().lower()) or Direction.BOTH.text
        ends = {layer: self._lookup.position(line, layer, node) for layer, node in ids.items() if node}
        if word == AUTONOMOUS and len(ends) == 1:
            ((layer, position),) = ends.items()
            self.autonomous[layer].append(position)
        elif word == AUTONOMOUS:
            self._findings.fault(
                self._origin, line, "an autonomous row names one node. Empty the other cell."
            )
        elif word not in _DIRECTIONS:
            words = [*_DIRECTIONS, AUTONOMOUS]
            hint = suggestion(word, words) or f" Choose from: {', '.join(words)}."
            self._findings.fault(self._origin, line, f"no direction {quoted(direction)}.{hint}")
        elif len(ends) < 2:
            self._findings.fault(self._origin, line, "a link needs both a cyber and a physical node.")
        else:
            self.links.append(list(ends.values()))
            self.directions.append(_DIRECTIONS[word])


def _has_links(table: Table) -> bool:
    return table.find(_is_header) is not None


def _is_header(cells: list[str]) -> bool:
    return all(_columns(cells, layer) for layer in LAYERS)


def _columns(header: list[str], role: str) -> list[int]:
    return [column for column, name in enumerate(header) if plain(name) in LINKS[role]]
