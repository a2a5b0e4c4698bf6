"""The most harmful set of a given size: by trying all, if they fit the time, or else by annealing."""

import math
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, combinations, count, islice
from typing import NamedTuple

import numpy as np

from designer.cascade.models import Model
from designer.cascade.worst.annealing import ISLANDS, ROUNDS, Scored, anneal, scored
from designer.cascade.worst.moves import Ground, moved_sets
from designer.cascade.worst.starts import starts
from designer.model import Floats, Ints
from designer.runtime import progress
from designer.runtime.seeds import stream
from designer.runtime.threads import in_threads

_ROUND_PARTS = 2_500
_MOST_CHAINS = 32
_SAMPLE_SECONDS = 0.03
_BLOCK_STEPS = 16  # Sets are tried in blocks of as many as these steps would try.
_LONGEST_RUN = 64


class Found(NamedTuple):
    """The worst set that was found."""

    parts: Ints
    proved: bool
    steps: int  # Asking for these gives the same set.
    proof_seconds: float  # About how long trying all sets would take.


def worst_set(
    model: Model, target: str, size: int, seconds: float, steps: int | None, seed: int, threads: int
) -> Found:
    """Search within both limits. Ctrl-C ends the annealing, and gives the worst so far."""
    problem = _Sets(model, target, size)
    total, a_step = math.comb(len(problem.targets), size), problem.chains * ISLANDS * ROUNDS
    needed = min(total, 10**100) * problem.seconds_each(threads)
    if total <= a_step or (needed <= seconds and (steps is None or total <= steps * a_step)):
        return Found(_try_all(problem, total, threads), True, -(-total // a_step), needed)
    best = first = scored(problem, (order[:size] for order in starts(model.plan, target, seed)))
    problem.moved(*first, stream(0, "sample"))  # Compiling it is not to take from the search.
    deadline, done = time.monotonic() + seconds, 0
    runs = (min(2**run, _LONGEST_RUN) for run in count(4))
    with progress.task("Searching for the worst set", 1) as advance, suppress(KeyboardInterrupt):
        search = anneal(problem, first, runs, seed, threads)
        while best.scores[0] and done != steps and (now := time.monotonic()) < deadline:
            best, done = next(search), done + 1
            advance(max((time.monotonic() - now) / seconds, 1 / steps if steps else 0))
    return Found(np.sort(best.worst), not best.scores[0], done, needed)


def _try_all(problem: "_Sets", total: int, threads: int) -> Ints:
    """Of equally bad sets, give the one with the earliest parts."""
    members = chain.from_iterable(combinations(problem.targets.tolist(), problem.size))
    length = problem.size * problem.chains * ISLANDS * ROUNDS * _BLOCK_STEPS
    best: list[Scored] = []

    def blocks() -> Iterator[Ints]:
        while len(block := np.fromiter(islice(members, length), dtype=np.int32)):
            yield block.reshape(-1, problem.size)

    with progress.task("Trying every set", total) as advance:
        while some := list(islice(blocks(), 4 * threads)):
            best += in_threads(lambda block: Scored(block, problem.scores(block)).best(), some, threads)
            advance(sum(map(len, some)))
    return Scored.joined(*best).worst


class _Sets:
    """Scores a set by what survives it."""

    def __init__(self, model: Model, target: str, size: int) -> None:
        self._model, self._ground = model, Ground.of(model, target)
        self.size, self.targets = size, np.arange(self._ground.first, self._ground.stop)
        self.chains = min(max(_ROUND_PARTS // size, 1), _MOST_CHAINS)

    def scores(self, attacks: Ints) -> Floats:
        return self._model.scoring.exact_score(self._model.after(attacks))

    def moved(self, attacks: Ints, scores: Floats, random: np.random.Generator) -> Ints:
        return moved_sets(self._ground, attacks, random)

    def seconds_each(self, threads: int) -> float:
        """Time random sets, in samples that grow until one takes long enough to tell."""
        random, spare, rows = stream(0, "sample"), len(self.targets) - self.size, 1
        self.scores(self.targets[None, : self.size])  # It may have to be compiled.
        while True:
            gaps = np.sort(random.integers(spare + 1, size=(threads, rows, self.size)))
            sets, began = self.targets[gaps + np.arange(self.size)], time.monotonic()
            list(in_threads(self.scores, sets, threads))
            if (took := time.monotonic() - began) > _SAMPLE_SECONDS:
                return took / (rows * threads)
            rows *= 4
