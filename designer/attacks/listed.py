"""The attacks that list their targets: by name, in scenarios, or with a probability each."""

from __future__ import annotations

from functools import cache, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from designer.attacks.attack import Attack
from designer.attacks.naming import UNBUILT, Finder
from designer.errors import quoted
from designer.runtime.seeds import stream
from designer.topology import Ints, Plan
from designer.topology.plan_arrays import Csr

if TYPE_CHECKING:
    from designer.sources.outages import Outages

_EXPLAINED = 10  # Each fault that is explained costs a search through the ids.
_GOLDEN = (5**0.5 - 1) / 2  # Its multiples spread over a circle more evenly than any others.


def listed_parts(attack: Attack, plan: Plan) -> Ints:
    """Return the part number of each name or row of an attack, or `UNBUILT`. Refuse unknown names."""
    finder = Finder(plan)
    if not (table := attack.outages):
        return np.unique([finder.named(name, attack.layer) for name in attack.nodes])
    from designer.sources.diagnostics import Diagnostics  # The readers are slow to import.

    diagnostics, numbers, faults = Diagnostics(), [], 0
    lines: dict[int, int] = {}
    matches = cache(finder.matches)  # Scenarios name the same parts again and again.
    for line, layer, name, to, scenario, _ in table.rows:
        if len(found := matches(name, layer, to)) != 1:
            faults += 1
            cause = finder.fault(name, layer, to) if faults <= _EXPLAINED else f"cannot find {quoted(name)}."
            diagnostics.fault(table.origin, line, cause)
        elif not scenario and found[0] != UNBUILT and lines.setdefault(found[0], line) != line:
            where = f"{table.origin.unit} {lines[found[0]]}"
            diagnostics.fault(table.origin, line, f"{where} names the same. Give it one probability.")
        numbers += found
    diagnostics.raise_faults()
    return np.array(numbers)


class Draws:
    """Which rows of a table fail in each trial, for every plan. `shares` are the scenarios' probabilities."""

    def __init__(self, table: Outages) -> None:
        scenarios = {name: index for index, name in enumerate(table.weights)}
        owners = np.array([scenarios[row.scenario] for row in table.rows])
        self._rows = Csr.of(owners, np.arange(len(owners)), len(scenarios))
        self._chances = np.array([row.probability for row in table.rows])
        weights = np.array(list(table.weights.values())) / max(table.weights.values())
        self.shares = weights / weights.sum()

    def rows(self, seed: int, trial: int) -> Ints:
        """Take a scenario's rows, each with its probability, in a random order. A hazard is one scenario."""
        random = stream(seed, "attack", trial)
        rows = random.permutation(self._rows_of(self.scenario(seed, trial)))
        return np.asarray(rows[random.random(len(rows)) < self._chances[rows]])

    def certain_rows(self, scenario: int) -> Ints:
        """Return the rows of a scenario, given by its number, that fail with probability 1."""
        rows = self._rows_of(scenario)
        return np.asarray(rows[self._chances[rows] == 1])

    def _rows_of(self, scenario: int) -> Ints:
        start, items = self._rows
        return items[start[scenario] : start[scenario + 1]]

    def scenario(self, seed: int, trial: int) -> int:
        """Take scenarios of equal weight in turn, and others as often as their weights say."""
        if not np.ptp(self.shares):
            return int(_scenario_order(seed, len(self.shares))[trial % len(self.shares)])
        spot = (stream(seed, "scenarios").random() + trial * _GOLDEN) % 1
        return int(np.searchsorted(self.shares.cumsum(), spot * self.shares.sum(), side="right"))


def first_scenario(attack: Attack, seed: int) -> str | None:
    """Name the scenario of the first trial, if the attack has any."""
    names = list(attack.scenarios)
    return names[Draws(attack.outages).scenario(seed, 0)] if attack.outages and names else None


@lru_cache(maxsize=4)
def _scenario_order(seed: int, count: int) -> Ints:
    """Return the order in which trials take scenarios of equal weight."""
    return stream(seed, "scenarios").permutation(count)
