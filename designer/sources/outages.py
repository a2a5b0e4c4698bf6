"""Tables of outages: scenarios, each a list of what fails together, or a hazard, with a chance for each."""

import json
import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple
from unicodedata import normalize

from designer.errors import listed, quoted
from designer.errors.limits import MAX_SCENARIOS
from designer.sources.attributes import plain
from designer.sources.columns import Columns
from designer.sources.diagnostics import Origin
from designer.sources.tables.roles import BUSES, PART, PROBABILITY, ROUTERS, SCENARIO, WEIGHT, split_unit
from designer.sources.tables.table import TableSource
from designer.topology.arrays import digest
from designer.topology.parts import GROUPS, JOINT, SPELLINGS

_ROLES = {
    "scenarios": {"scenario": SCENARIO, **PART, "weight": WEIGHT},
    "hazard": {**PART, "probability": PROBABILITY},
}
_LAYER_OF_HEADING = dict.fromkeys(ROUTERS, "cyber") | dict.fromkeys(BUSES, "physical")
_LAYERS = {plain(word): group for word, group in SPELLINGS.items()}


class OutageRow(NamedTuple):
    """One row. With a `to`, it is the edge or link between `id` and that."""

    line: int
    layer: str  # `any`, if the id is to tell it.
    id: str
    to: str
    scenario: str  # Empty in a hazard.
    probability: float  # 1 in a scenario.

    @property
    def name(self) -> str:
        """The name of the part that fails, such as `physical:A--B`."""
        name = f"{self.id}{JOINT}{self.to}" if self.to else self.id
        return name if self.layer == "any" else f"{self.layer}:{name}"


@dataclass(frozen=True)
class Outages:
    """A table as it was read. Its ids are looked up when it meets a plan."""

    source: str  # As it was given, with the layer if that was chosen for it.
    origin: Origin
    fingerprint: str
    rows: tuple[OutageRow, ...] = field(repr=False, compare=False)
    weights: Mapping[str, float] = field(repr=False, hash=False)  # Of each scenario, in the table's order.


def read_outages(kind: str, source: TableSource, encoding: str | None = None, layer: str = "any") -> Outages:
    """Read a table of `scenarios` or of a `hazard`. Every bad row is listed, with its place and cause.

    `layer` is that of the rows which name none. If it is no single layer, the heading or the ids tell.
    """
    table = Columns(source, kind, _ROLES[kind], encoding)
    table.warn_of_unused()
    reader, diagnostics = _OutageReader(table, layer), table.diagnostics
    for line, cells in table:
        reader.add(line, cells)
    weights = reader.weights()
    diagnostics.raise_faults()
    if not any(row.probability and weights[row.scenario] for row in reader.rows):
        cause = f"every {'weight' if kind == 'scenarios' else 'probability'} of an outage is 0"
        raise table.origin.error(f"nothing can fail, since {cause if reader.rows else 'it has no outage'}.")
    diagnostics.warnings += _doubts(table.origin, reader.rows, weights)
    total = sum(weights.values())
    if reader.has_probabilities and not math.isclose(total, 1, abs_tol=0.002):
        diagnostics.warn(
            f"The values of {quoted(table.headings['weight'])} in {table.origin.name} add up to {total:.6g}, "
            "not 1. Each was divided by that sum, so the results assume that one of the scenarios happens. "
            "To keep probabilities as given, add a scenario with no id that has the rest."
        )
    diagnostics.log()
    content = json.dumps([[row[1:] for row in reader.rows], weights])
    name = f"{table.name}@{layer}" if reader.lacks_layers and layer in GROUPS else table.name
    return Outages(name, table.origin, digest(content.encode()), tuple(reader.rows), weights)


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

    def __init__(self, table: Columns, layer: str) -> None:
        self.rows: list[OutageRow] = []
        self.lacks_layers = self.has_probabilities = False
        self._table, self._fault, self._number = table, table.fault, table.number
        key, _ = split_unit(table.headings["id"])
        self._layer = layer if layer in GROUPS else _LAYER_OF_HEADING.get(key, "any")
        self._lines: dict[str, int] = {}  # Where each scenario begins.
        self._weights: dict[str, float] = {}

    def add(self, line: int, cells: dict[str, str]) -> None:
        scenario = normalize("NFC", cells.get("scenario", ""))
        layer, node = cells.get("layer", ""), cells["id"]
        if "scenario" in cells and not scenario:
            return self._fault(line, "the row names no scenario. Repeat the name on every row.")
        self._lines.setdefault(scenario, line)
        if len(self._lines) > MAX_SCENARIOS:
            cause = f"a table may have {MAX_SCENARIOS:,} scenarios at most, since each is run"
            raise self._table.origin.error(f"{cause}. Keep a random sample of them, or give a hazard.", line)
        if cells.get("weight"):
            weight = self._number(line, "weight", cells["weight"])
            heading = self._table.headings["weight"]
            self.has_probabilities |= plain(heading) != "weight" or "%" in heading + cells["weight"]
            if self._weights.setdefault(scenario, weight) != weight:
                self._fault(line, f"scenario {quoted(scenario)} has another weight above. Give it one.")
        if scenario and not (layer or node or cells.get("to")):  # A scenario in which nothing fails.
            return None
        if layer and plain(layer) not in _LAYERS:
            hint = f"Write cyber, physical or link. A line is physical, with the id A{JOINT}B."
            return self._fault(line, f"no layer {quoted(layer)}. {hint}")
        if not node:
            return self._fault(line, "the row has no id.")
        self.lacks_layers |= not layer
        chance = self._number(line, "probability", cells["probability"]) if "probability" in cells else 1.0
        layer = _LAYERS.get(plain(layer), self._layer)
        return self.rows.append(OutageRow(line, layer, node, cells.get("to", ""), scenario, chance))

    def weights(self) -> dict[str, float]:
        for scenario, line in self._lines.items():
            if self._weights and scenario not in self._weights:
                self._fault(line, f"scenario {quoted(scenario)} has no weight. Give all one, or none.")
        return {scenario: self._weights.get(scenario, 1.0) for scenario in self._lines}
