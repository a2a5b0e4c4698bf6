"""Simulated annealing of many attacks at once. A *chain* is one attack that is changed move by move.

What a step does depends on the seed, and never on the clock.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, Protocol

import numpy as np

from designer.runtime.seeds import stream
from designer.runtime.threads import in_threads
from designer.topology import Floats, Ints

POPULATIONS = 2  # Independent groups of chains. Each can run on its own thread.
MOVES_PER_STEP = 8  # For each chain.
_HOT, _COLD = 0.4, 0.04  # Temperatures, as shares of the median rise in score of the bad moves.
_REPLACE_ONE_IN = 8  # After each step, one chain in this many is replaced by a copy of a more harmful one.


class AttackProblem(Protocol):
    """A kind of attack to search for. Attacks are the rows of an array; a lower score is more harm."""

    chains: int  # The number of chains in one population.

    def scores(self, attacks: Ints) -> Floats:
        """Return the score of each attack, shape (attacks,)."""

    def mutate(self, attacks: Ints, scores: Floats, random: np.random.Generator) -> Ints:
        """Return a copy of `attacks` in which each has one small random change."""


class ScoredAttacks(NamedTuple):
    """Attacks as rows of part numbers, shape (attacks, parts), and their scores. Lower is more harmful."""

    attacks: Ints
    scores: Floats

    def best(self, count: int = 1) -> "ScoredAttacks":
        """Return the `count` most harmful attacks, in a stable order. If there are too few, they repeat."""
        rows = np.resize(np.argsort(self.scores, kind="stable"), count)
        return ScoredAttacks(self.attacks[rows], self.scores[rows])

    @property
    def worst(self) -> Ints:
        """The most harmful attack."""
        return np.asarray(self.attacks[self.scores.argmin()])

    def joined(self, *others: "ScoredAttacks") -> "ScoredAttacks":
        """Return these attacks, followed by those of `others`."""
        return ScoredAttacks(*map(np.concatenate, zip(self, *others, strict=True)))


def best_starts(problem: AttackProblem, starts: Iterable[Ints]) -> ScoredAttacks:
    """Score the `starts` one by one, and return the most harmful: at most one for each chain."""
    candidates = (ScoredAttacks(attack[None], problem.scores(attack[None])) for attack in starts)
    kept = next(candidates)
    for candidate in candidates:
        kept = kept.joined(candidate).best(min(len(kept.scores) + 1, problem.chains))
    return kept


def anneal(
    problem: AttackProblem,
    starts: ScoredAttacks,
    runs: Iterable[int],
    seed: int,
    threads: int,
    others: ScoredAttacks | None = None,
) -> Iterator[ScoredAttacks]:
    """Anneal from `starts` once for each number of steps in `runs`. Yield the best attack after each step.

    If `others` are given, the second population starts from those.
    """
    own_starts = (starts, others or starts)
    best = ScoredAttacks.joined(*own_starts).best()
    for run, steps in enumerate(runs):
        heats = np.geomspace(_COLD, _HOT, steps)[::-1]
        streams = (stream(seed, f"island {n}", run) for n in range(POPULATIONS))
        populations = [
            _population_steps(problem, own, heats, random)
            for own, random in zip(own_starts, streams, strict=True)
        ]
        for _ in range(steps):
            best = best.joined(*in_threads(next, populations, threads)).best()
            yield best


def _population_steps(
    problem: AttackProblem, starts: ScoredAttacks, heats: Floats, random: np.random.Generator
) -> Iterator[ScoredAttacks]:
    """At each heat, move each chain and replace the least harmful. Yield the most harmful attack seen."""
    current = starts.best(problem.chains)
    for heat in heats:
        attacks, scores = current
        best = current.best()
        for _ in range(MOVES_PER_STEP):
            mutated = problem.mutate(attacks, scores, random)
            tried = ScoredAttacks(mutated, problem.scores(mutated))
            rises = tried.scores - scores
            temperature = heat * np.median(rises[rises > 0]) if (rises > 0).any() else 0
            accepted = rises <= temperature * random.exponential(size=len(rises))
            attacks[accepted], scores[accepted] = mutated[accepted], tried.scores[accepted]
            best = tried.best() if tried.scores.min() < best.scores[0] else best
        current = current.best(len(scores) - len(scores) // _REPLACE_ONE_IN).best(len(scores))
        yield best
