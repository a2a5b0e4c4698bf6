"""Tables of outages: scenarios of what fails together, a hazard with chances, or events with repair times."""

import json
import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from designer.errors import listed, quoted
from designer.errors.limits import MAX_EVENT_ROWS, MAX_SCENARIOS
from designer.sources.attributes import plain
from designer.sources.columns import Columns
from designer.sources.diagnostics import Origin
from designer.sources.tables.roles import (
    BUSES,
    FREQUENCY,
    HOURS,
    PART,
    PROBABILITY,
    ROUTERS,
    SCENARIO,
    WEIGHT,
    split_unit,
)
from designer.sources.tables.table import TableSource
from designer.topology.arrays import Floats, Ints, digest
from designer.topology.parts import GROUPS, JOINT, SPELLINGS

_ROLES = {
    "scenarios": {"scenario": SCENARIO, **PART, "weight": WEIGHT},
    "hazard": {**PART, "probability": PROBABILITY},
    "events": {
        "event": SCENARIO._replace(is_needed=False),
        **PART,
        "hours": HOURS,
        "frequency": FREQUENCY,
        "probability": PROBABILITY._replace(is_needed=False),
    },
}
_NUMBERS = {"scenarios": "weight", "hazard": "probability", "events": "time, frequency or probability"}
_LAYER_OF_HEADING = dict.fromkeys(ROUTERS, "cyber") | dict.fromkeys(BUSES, "physical")
_LAYERS = {plain(word): group for word, group in SPELLINGS.items()}


class OutageRow(NamedTuple):
    """One row. With a `to`, it is the edge or link between `id` and that."""

    line: int
    layer: str  # `any`, if the id is to tell it.
    id: str
    to: str
    scenario: str  # Or the event. Empty in a hazard.
    probability: float  # 1 if none is given.
    hours: float  # The time until its repair, in an event. Otherwise 1.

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
    weights: Mapping[str, float] = field(repr=False, hash=False)  # Or, for events, their frequencies.

    @cached_property
    def numbers(self) -> Ints:
        """The number of each row's scenario or event, in the order of `weights`."""
        numbers = {name: number for number, name in enumerate(self.weights)}
        return np.array([numbers[row.scenario] for row in self.rows])

    @cached_property
    def probabilities(self) -> Floats:
        """The probability of each row."""
        return np.array([row.probability for row in self.rows])

    @cached_property
    def first_rows(self) -> Ints:
        """For each row, the number of the first row that names its part in the same words."""
        first: dict[tuple[str, str, str], int] = {}
        return np.array(
            [first.setdefault((row.layer, row.id, row.to), at) for at, row in enumerate(self.rows)]
        )

    @cached_property
    def durations(self) -> Floats:
        """The longest repair time of each event, in hours. It is 1 for a scenario, which has no time."""
        longest = np.ones(len(self.weights))
        longest[self.numbers] = 0
        np.maximum.at(longest, self.numbers, [row.hours for row in self.rows])
        return longest


def read_outages(kind: str, source: TableSource, encoding: str | None = None, layer: str = "any") -> Outages:
    """Read a table of `scenarios`, a `hazard` or `events`. Every bad row is listed, with its place and cause.

    `layer` is that of the rows which name none. If it is no single layer, the heading or the ids tell.
    """
    table = Columns(source, kind, _ROLES[kind], encoding)
    table.warn_of_unused()
    reader, diagnostics = _OutageReader(table, layer, kind == "events"), table.diagnostics
    for line, cells in table:
        reader.add(line, cells)
    weights = reader.weights()
    diagnostics.raise_faults()
    if not any(row.probability and row.hours and weights[row.scenario] for row in reader.rows):
        cause = f"every {_NUMBERS[kind]} of an outage is 0"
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
    content = json.dumps([[row[1:] if kind == "events" else row[1:-1] for row in reader.rows], weights])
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
            yield f"{listed(names)} of {origin.name} are counted apart. If that is wrong, spell them alike."


class _OutageReader:
    """Gathers the rows, and each scenario's weight or each event's frequency."""

    def __init__(self, table: Columns, layer: str, has_events: bool) -> None:
        self.rows: list[OutageRow] = []
        self.lacks_layers = self.has_probabilities = False
        self._table, self._fault, self._number = table, table.fault, table.number
        self._has_events = has_events
        self._group, self._weight = ("event", "frequency") if has_events else ("scenario", "weight")
        key, _ = split_unit(table.headings["id"])
        self._layer = layer if layer in GROUPS else _LAYER_OF_HEADING.get(key, "any")
        self._lines: dict[str, int] = {}  # Where each scenario begins.
        self._weights: dict[str, float] = {}

    def add(self, line: int, cells: dict[str, str]) -> None:
        layer, node, to = cells.get("layer", ""), cells["id"], cells.get("to", "")
        scenario = normalize("NFC", cells.get(self._group, ""))
        if self._group in cells and not scenario:
            return self._fault(line, f"the row names no {self._group}. Repeat the name on every row.")
        if self._has_events and not scenario:  # The row is an event of its own, named after its part.
            scenario = f"{node}{JOINT}{to}" if to else node
            if scenario in self._lines:
                scenario += f" ({self._table.origin.unit} {line})"
        self._lines.setdefault(scenario, line)
        self._check_size(line)
        if cell := cells.get(self._weight):
            self._add_weight(line, scenario, cell)
        if scenario and not (layer or node or to or self._has_events):  # A scenario in which nothing fails.
            return None
        if layer and plain(layer) not in _LAYERS:
            hint = f"Write cyber, physical or link. A line is physical, with the id A{JOINT}B."
            return self._fault(line, f"no layer {quoted(layer)}. {hint}")
        if not node:
            return self._fault(line, "the row has no id.")
        if self._has_events and not cells["hours"]:
            return self._fault(line, "the row has no hours. Give the time until the repair ends.")
        self.lacks_layers |= not layer
        is_certain = "probability" not in cells or (self._has_events and not cells["probability"])
        chance = 1.0 if is_certain else self._number(line, "probability", cells["probability"])
        hours = self._number(line, "hours", cells["hours"]) if self._has_events else 1.0
        layer = _LAYERS.get(plain(layer), self._layer)
        return self.rows.append(OutageRow(line, layer, node, to, scenario, chance, hours))

    def weights(self) -> dict[str, float]:
        advice = "Give it on one of its rows" if self._has_events else "Give all one, or none"
        for scenario, line in self._lines.items():
            if (self._weights or self._has_events) and scenario not in self._weights:
                self._fault(line, f"{self._group} {quoted(scenario)} has no {self._weight}. {advice}.")
        return {scenario: self._weights.get(scenario, 1.0) for scenario in self._lines}

    def _add_weight(self, line: int, scenario: str, cell: str) -> None:
        weight, heading = self._number(line, self._weight, cell), self._table.headings[self._weight]
        if not self._has_events:
            self.has_probabilities |= plain(heading) != "weight" or "%" in heading + cell
        if (first := self._weights.setdefault(scenario, weight)) != weight:
            other = f"has another {self._weight} above, {first:.12g}"
            self._fault(line, f"{self._group} {quoted(scenario)} {other}. Give it one.")

    def _check_size(self, line: int) -> None:
        if len(self._lines) > MAX_SCENARIOS or (self._has_events and len(self.rows) >= MAX_EVENT_ROWS):
            most, advice = f"{MAX_SCENARIOS:,} scenarios", "or give a hazard"
            if self._has_events:
                most = f"{MAX_SCENARIOS:,} events and {MAX_EVENT_ROWS:,} rows"
                advice = "and raise their frequencies to match"
            cause = f"a table may have {most} at most, since each is run"
            raise self._table.origin.error(f"{cause}. Keep a random sample of them, {advice}.", line)
