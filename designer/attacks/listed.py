"""The attacks that list their targets: by name, in scenarios, or with a probability each."""

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from designer.attacks.attack import Attack
from designer.errors.options import option
from designer.runtime.seeds import stream
from designer.topology import Ints, Plan
from designer.topology.naming import UNBUILT, PartFinder
from designer.topology.plan_arrays import Csr

if TYPE_CHECKING:
    from designer.sources.outages import Outages

_GOLDEN_RATIO = (5**0.5 - 1) / 2  # Its multiples spread over a circle more evenly than any others.


def listed_parts(attack: Attack, plan: Plan) -> Ints:
    """Return the part number of each name or row of an attack, or `UNBUILT`. Refuse unknown names."""
    finder = PartFinder(plan, takes_labels=attack.layer == "any")
    if not (table := attack.outages):
        return np.unique([finder.find(name, attack.layer) for name in attack.nodes])
    from designer.sources.diagnostics import Diagnostics  # The readers are slow to import.

    numbers, causes = np.full(len(table.rows), UNBUILT), {}
    for at in np.unique(table.first_rows).tolist():  # Scenarios repeat their parts, so each is found once.
        row = table.rows[at]
        name, layer = finder.without_prefix(row.id, "any") if row.layer == "any" else (row.id, row.layer)
        if len(found := finder.matches(name, layer, row.to)) == 1:
            numbers[at] = found[0]
            continue
        causes[at] = finder.fault(name, layer, row.to)
        if found and layer == "any":
            causes[at] += f" Or add a column layer, or give {option('layer', 'physical')} for all rows."
    numbers, diagnostics = numbers[table.first_rows], Diagnostics()
    lines: dict[int, int] = {}  # The first line that names each part of a hazard.
    if causes or attack.kind == "hazard":
        for row, first, part in zip(table.rows, table.first_rows.tolist(), numbers.tolist(), strict=True):
            if first in causes:
                diagnostics.fault(table.origin, row.line, causes[first])
            elif not row.scenario and part != UNBUILT and lines.setdefault(part, row.line) != row.line:
                where = f"{table.origin.unit} {lines[part]}"
                diagnostics.fault(table.origin, row.line, f"{where} names the same. Give it one probability.")
    diagnostics.raise_faults()
    return numbers


class Draws:
    """Samples the rows of a table that fail in each trial. `shares` has each scenario's probability."""

    def __init__(self, table: "Outages") -> None:
        start, rows = Csr.of(table.numbers, np.arange(len(table.rows)), len(table.weights))
        self._rows = np.split(rows, start[1:-1])  # By scenario.
        self._probabilities = table.probabilities
        weights = np.array(list(table.weights.values())) / max(table.weights.values())
        if weights @ table.durations:  # An event counts by the hours a year that it lasts.
            weights *= table.durations
        self.shares = weights / weights.sum()

    def rows(self, seed: int, trial: int) -> Ints:
        """Return the rows that fail in one trial, in a random order. A hazard counts as one scenario."""
        random = stream(seed, "attack", trial)
        rows = random.permutation(self._rows[self.scenario(seed, trial)])
        return np.asarray(rows[random.random(len(rows)) < self._probabilities[rows]])

    def certain_rows(self, scenario: int) -> Ints:
        """Return the rows of a scenario, given by its number, that fail with probability 1."""
        rows = self._rows[scenario]
        return np.asarray(rows[self._probabilities[rows] == 1])

    def scenario(self, seed: int, trial: int) -> int:
        """Return the number of a trial's scenario. Scenarios are taken by weight, or in turn if equal."""
        if not np.ptp(self.shares):
            return int(_scenario_order(seed, len(self.shares))[trial % len(self.shares)])
        spot = (stream(seed, "scenarios").random() + trial * _GOLDEN_RATIO) % 1
        return int(np.searchsorted(self.shares.cumsum(), spot * self.shares.sum(), side="right"))


def first_scenario(attack: Attack, seed: int) -> str | None:
    """Return the name of the first trial's scenario, or None if the attack has no scenarios."""
    names = list(attack.scenarios)
    return names[Draws(attack.outages).scenario(seed, 0)] if attack.outages and names else None


@lru_cache(maxsize=4)
def _scenario_order(seed: int, count: int) -> Ints:
    """Return the order in which trials take scenarios of equal weight."""
    return stream(seed, "scenarios").permutation(count)
