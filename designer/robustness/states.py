"""The evaluator's unit of work: a batch of weighted states. A *state* is a set of failed parts."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from designer.attacks import Attacker, removed_counts
from designer.attacks.events import OutagePeriods
from designer.topology import Floats, Ints


class Outcomes(NamedTuple):
    """What a model makes of a batch of states."""

    amounts: Floats  # Shape (rows, points, amounts).
    weights: Floats  # Shape (rows,).


class States(NamedTuple):
    """A batch of rows. A row is one state, or one trial's curve: `points` states with ever fewer failures.

    Attributes:
        levels: Shape (rows, parts). A part fails in the first `levels[row, part]` states of a row.
        points: The number of states in a row.
        weights: Shape (rows,). The probability of each row; over all batches of a threat they add up to one.
    """

    levels: Ints
    points: int
    weights: Floats

    def judged_by(self, sweep: Callable[[Ints, int], Floats]) -> Outcomes:
        """Return the outcomes that a model's `sweep` gives. That overwrites `levels`."""
        return Outcomes(sweep(self.levels, self.points), self.weights)


class StateSource(Protocol):
    """The states of one attack on one plan. A row depends on its number alone, so any worker can make it."""

    points: int

    def batch(self, rows: range) -> States:
        """Return the rows with these numbers."""


class ListedStates:
    """Every state of an attack that is a list, or of some periods of events, with its own weight."""

    points = 1

    def __init__(self, attacker: Attacker | OutagePeriods) -> None:
        self._attacker, self._weights = attacker, attacker.weights

    def __len__(self) -> int:
        return len(self._weights)

    def batch(self, rows: range) -> States:
        """Return the states with these numbers in the list."""
        levels = np.zeros((len(rows), self._attacker.width), dtype=np.uint16)
        for level, row in zip(levels, rows, strict=True):
            level[self._attacker.listed(row)] = 1
        return States(levels, 1, self._weights[rows])


class SampledStates:
    """Trials of equal weight. Each is one order of attack, cut off at `points` even values of p."""

    def __init__(self, attacker: Attacker, seed: int, trials: int, points: int, remembers: bool) -> None:
        self._attacker, self._seed, self._trials, self.points = attacker, seed, trials, points
        self._drawn: dict[range, Ints] | None = {} if remembers else None

    def batch(self, rows: range) -> States:
        """Return the trials with these numbers."""
        levels = self._drawn.get(rows) if self._drawn else None
        if levels is None:
            levels = attack_levels(self._attacker, self._seed, rows, self.points)
        if self._drawn is not None:
            self._drawn[rows], levels = levels, levels.copy()
        return States(levels, self.points, np.full(len(rows), 1 / self._trials))


def attack_levels(attacker: Attacker, seed: int, trials: range, points: int) -> Ints:
    """Return the first point of the curve at which each part is not attacked, shape (trials, parts)."""
    levels = np.zeros((len(trials), attacker.width), dtype=np.uint16)
    for row, trial in zip(levels, trials, strict=True):
        order = attacker.order(seed, trial)
        row[order] = _level_by_rank(len(order), points)
    return levels


@lru_cache(maxsize=8)
def _level_by_rank(size: int, points: int) -> Ints:
    """Return the number of points at which the first, second, ... part of an order is removed."""
    removed = removed_counts(size, points)
    return (points - np.searchsorted(removed, np.arange(size), side="right")).astype(np.uint16)
