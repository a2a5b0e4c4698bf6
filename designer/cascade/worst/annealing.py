"""Simulated annealing of many attacks at once. What a step does depends on the seed, never on the clock."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from designer.runtime.seeds import stream
from designer.runtime.threads import in_threads
from designer.topology import Floats, Ints

ISLANDS = 2  # Populations that never meet, each on a thread if there is one.
ROUNDS = 8  # In a step.
_HOT, _COLD = 0.4, 0.04  # Temperatures, as shares of the median rise in score of the bad moves.
_CULL = 8  # One chain in so many is replaced after each step.


class Problem(Protocol):
    """A kind of attack to search for. Attacks are the rows of an array; a lower score is more harm."""

    chains: int  # How many an island holds.

    def scores(self, attacks: Ints) -> Floats:
        """Score each attack."""

    def moved(self, attacks: Ints, scores: Floats, random: np.random.Generator) -> Ints:
        """Give a slightly changed copy of each."""


class Scored(NamedTuple):
    """Some attacks and their scores."""

    attacks: Ints
    scores: Floats

    def best(self, count: int = 1) -> "Scored":
        """Keep the most harmful, in order; of equals, the first. Repeat them if they are too few."""
        rows = np.resize(np.argsort(self.scores, kind="stable"), count)
        return Scored(self.attacks[rows], self.scores[rows])

    @property
    def worst(self) -> Ints:
        """The most harmful attack."""
        return np.asarray(self.attacks[self.scores.argmin()])

    def joined(self, *others: "Scored") -> "Scored":
        """Put more attacks behind these."""
        return Scored(*map(np.concatenate, zip(self, *others, strict=True)))


def scored(problem: Problem, starts: Iterable[Ints]) -> Scored:
    """Score attacks one by one, and keep as many of the best as an island holds."""
    found = (Scored(each[None], problem.scores(each[None])) for each in starts)
    kept = next(found)
    for each in found:
        kept = kept.joined(each).best(min(len(kept.scores) + 1, problem.chains))
    return kept


def anneal(
    problem: Problem, starts: Scored, runs: Iterable[int], seed: int, threads: int
) -> Iterator[Scored]:
    """Cool from the `starts` again and again, in `runs` of so many steps. Yield the best after each step."""
    best = starts.best()
    for run, steps in enumerate(runs):
        islands = [_Island(problem, starts, stream(seed, f"island {n}", run)) for n in range(ISLANDS)]
        for heat in np.geomspace(_COLD, _HOT, steps)[::-1]:
            best = best.joined(*in_threads(partial(_Island.step, heat=heat), islands, threads)).best()
            yield best


class _Island:
    def __init__(self, problem: Problem, starts: Scored, random: np.random.Generator) -> None:
        self._problem, self._random = problem, random
        self._now = starts.best(problem.chains)

    def step(self, heat: float) -> Scored:
        """Try some rounds of moves, and then let copies of the best chains replace the worst."""
        problem, (attacks, scores), best = self._problem, self._now, self._now.best()
        for _ in range(ROUNDS):
            moved = problem.moved(attacks, scores, self._random)
            tried = Scored(moved, problem.scores(moved))
            rises = tried.scores - scores
            temperature = heat * np.median(rises[rises > 0]) if (rises > 0).any() else 0
            taken = rises <= temperature * self._random.exponential(size=len(rises))
            attacks[taken], scores[taken] = moved[taken], tried.scores[taken]
            best = tried.best() if tried.scores.min() < best.scores[0] else best
        self._now = self._now.best(len(scores) - len(scores) // _CULL).best(len(scores))
        return best
