"""The evaluator's unit of work: a batch of states. A *state* is a set of failed parts."""

from functools import lru_cache
from typing import Protocol

import numpy as np

from designer.attacks import Attacker, removed_counts
from designer.attacks.events import OutagePeriods
from designer.topology import Ints


class StateSource(Protocol):
    """The states of one attack on one plan. A row depends on its number alone, so any worker can make it.

    A row is one state, or one trial's curve: `points` states with ever fewer failures.
    """

    points: int

    def batch(self, rows: range) -> Ints:
        """Return the levels of some rows, shape (rows, parts): a part fails in so many states of a row."""


class ListedStates:
    """Every state of an attack that is a list, or of some periods of events, once."""

    points = 1

    def __init__(self, states: Attacker | OutagePeriods) -> None:
        self._states = states

    def batch(self, rows: range) -> Ints:
        """Return the states with these numbers in the list."""
        levels = np.zeros((len(rows), self._states.width), dtype=np.uint16)
        for level, row in zip(levels, rows, strict=True):
            level[self._states.listed(row)] = 1
        return levels


class SampledStates:
    """Trials of equal weight. Each is one order of attack, cut off at `points` even values of p."""

    def __init__(self, attacker: Attacker, seed: int, points: int, remembers: bool) -> None:
        self._attacker, self._seed, self.points = attacker, seed, points
        self._drawn: dict[range, Ints] | None = {} if remembers else None

    def batch(self, rows: range) -> Ints:
        """Return the trials with these numbers. The caller may overwrite them."""
        if self._drawn is None:
            return attack_levels(self._attacker, self._seed, rows, self.points)
        if rows not in self._drawn:
            self._drawn[rows] = attack_levels(self._attacker, self._seed, rows, self.points)
        return self._drawn[rows].copy()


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
