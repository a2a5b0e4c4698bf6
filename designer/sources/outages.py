"""Tables of outages: scenarios, each a list of what fails together, or a hazard, with a chance for each."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple
from unicodedata import normalize

from designer.errors import listed, quoted
from designer.sources.attributes import plain
from designer.sources.columns import Columns
from designer.sources.diagnostics import Origin
from designer.sources.tables.headings import OUTAGES
from designer.sources.tables.table import TableSource
from designer.topology.arrays import digest
from designer.topology.parts import JOINT, SPELLINGS, Group

_COLUMNS = {  # Those that are needed, and those that may be there.
    "scenarios": (("scenario", "layer", "id"), ("weight", "to")),
    "hazard": (("layer", "id", "probability"), ("to",)),
}
_LAYERS = {plain(word): group for word, group in SPELLINGS.items()}


class OutageRow(NamedTuple):
    """One row. With a `to`, it is the edge or link between `id` and that."""

    line: int
    layer: Group
    id: str
    to: str
    scenario: str  # Empty in a hazard.
    probability: float  # 1 in a scenario.

    @property
    def name(self) -> str:
        """The name of the part that fails, such as `physical:A--B`."""
        return f"{self.layer}:{self.id}{JOINT if self.to else ''}{self.to}"


@dataclass(frozen=True)
class Outages:
    """A table as it was read. Its ids are looked up when it meets a plan."""

    source: str  # As it was given.
    origin: Origin
    fingerprint: str
    rows: tuple[OutageRow, ...] = field(repr=False, compare=False)
    weights: Mapping[str, float] = field(repr=False, hash=False)  # Of each scenario, in the table's order.


def read_outages(kind: str, source: TableSource, encoding: str | None = None) -> Outages:
    """Read a table of `scenarios` or of a `hazard`. Every bad row is listed, with its place and cause."""
    needed, optional = _COLUMNS[kind]
    table = Columns(source, kind, {role: OUTAGES[role] for role in needed + optional}, needed, encoding)
    table.warn_of_unused()
    reader, diagnostics = _OutageReader(table), table.diagnostics
    for line, cells in table:
        reader.add(line, cells)
    weights = reader.weights()
    diagnostics.raise_faults()
    if not any(row.probability and weights[row.scenario] for row in reader.rows):
        cause = f"every {'weight' if kind == 'scenarios' else 'probability'} of an outage is 0"
        raise table.origin.error(f"nothing can fail, since {cause if reader.rows else 'it has no outage'}.")
    diagnostics.warnings += _doubts(table.origin, reader.rows, weights)
    diagnostics.log()
    content = json.dumps([[row[1:] for row in reader.rows], weights])
    return Outages(table.name, table.origin, digest(content.encode()), tuple(reader.rows), weights)


def _doubts(origin: Origin, rows: list[OutageRow], scenarios: Collection[str]) -> Iterator[str]:
    """Warn of likely mistakes that make the mean milder: a row of totals, or a scenario split in two."""
    harmful, spellings = {row.scenario for row in rows}, defaultdict(list)
    if calm := [name for name in scenarios if name not in harmful]:
        yield f"Nothing fails in {listed(calm)} of {origin.name}, which counts towards the mean."
    for name in scenarios:
        spellings[normalize("NFKC", name).casefold().rstrip(".")].append(name)
    for names in spellings.values():
        if len(names) > 1:
            yield f"{listed(names)} of {origin.name} are separate scenarios. If not, spell them alike."


class _OutageReader:
    """Gathers the rows and each scenario's weight."""

    def __init__(self, table: Columns) -> None:
        self.rows: list[OutageRow] = []
        self._fault, self._number = table.fault, partial(table.number, percent=True)
        self._lines: dict[str, int] = {}  # Where each scenario begins.
        self._weights: dict[str, float] = {}

    def add(self, line: int, cells: dict[str, str]) -> None:
        scenario, layer, node = normalize("NFC", cells.get("scenario", "")), cells["layer"], cells["id"]
        if "scenario" in cells and not scenario:
            return self._fault(line, "the row names no scenario. Repeat the name on every row.")
        self._lines.setdefault(scenario, line)
        if cells.get("weight"):
            weight = self._number(line, "weight", cells["weight"])
            if self._weights.setdefault(scenario, weight) != weight:
                self._fault(line, f"scenario {quoted(scenario)} has another weight above. Give it one.")
        if scenario and not (layer or node or cells.get("to")):  # A scenario in which nothing fails.
            return None
        if plain(layer) not in _LAYERS:
            hint = f"Write cyber, physical or link. A line is physical, with the id A{JOINT}B."
            return self._fault(line, f"no layer {quoted(layer)}. {hint}")
        if not node:
            return self._fault(line, "the row has no id.")
        chance = self._number(line, "probability", cells.get("probability", "1"), 1)
        row = OutageRow(line, _LAYERS[plain(layer)], node, cells.get("to", ""), scenario, chance)
        return self.rows.append(row)

    def weights(self) -> dict[str, float]:
        for scenario, line in self._lines.items():
            if self._weights and scenario not in self._weights:
                self._fault(line, f"scenario {quoted(scenario)} has no weight. Give all one, or none.")
        return {scenario: self._weights.get(scenario, 1.0) for scenario in self._lines}
