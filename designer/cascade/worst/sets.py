"""The most harmful set of a given size: by trying all, if they fit the time, or else by annealing."""

import math
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, combinations, count, islice
from typing import NamedTuple

import numpy as np

from designer.attacks import Attack
from designer.cascade.models import Model
from designer.cascade.worst.annealing import ISLANDS, ROUNDS, Scored, anneal, scored
from designer.cascade.worst.moves import Ground, moved_sets
from designer.cascade.worst.orders import POINTS, Orders, steps_of
from designer.cascade.worst.separators import separators
from designer.cascade.worst.starts import joined, starts
from designer.runtime import progress
from designer.runtime.seeds import stream
from designer.runtime.threads import in_threads
from designer.topology import Floats, Ints

_ROUND_PARTS = 2_500
_MOST_CHAINS = 32
_SAMPLE_SECONDS = 0.03
_BLOCK_STEPS = 16  # Sets are tried in blocks of as many as these steps would try.
_LONGEST_RUN = 64
_LARGE = 12  # From this size on, moving one member at a time is too slow to find a new shape.
_ORDER_SHARE = 4  # Of the default search for an order, such a set takes one step in so many.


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
    began, problem = time.monotonic(), _Sets(model, target, size)
    total, a_step = math.comb(len(problem.targets), size), problem.chains * ISLANDS * ROUNDS
    needed = min(total, 10**100) * problem.seconds_each(threads)
    if total <= a_step or (needed <= seconds and (steps is None or total <= steps * a_step)):
        return Found(_try_all(problem, total, threads), True, -(-total // a_step), needed)
    search = _annealed(problem, seed, threads)
    with progress.task("Finding where to start"):
        best, done = next(search), 0
        problem.moved(*best, stream(0, "sample"))  # Compiling it is not to take from the search.
    deadline = max(began + seconds, time.monotonic() + seconds / 2)
    with progress.task("Searching for the worst set", 1) as advance, suppress(KeyboardInterrupt):
        while best.scores[0] and done != steps and (now := time.monotonic()) < deadline:
            best, done = next(search), done + 1
            advance(max((time.monotonic() - now) / seconds, 1 / steps if steps else 0))
    return Found(np.sort(best.worst), not best.scores[0], done, needed)


def _annealed(problem: "_Sets", seed: int, threads: int) -> Iterator[Scored]:
    """Yield the best sets at the start, and after each step. A large set begins as the start of an order."""
    plan, target, size = problem.model.plan, problem.target, problem.size
    orders = list(starts(problem.model, target, seed))
    best = scored(problem, (order[:size] for order in orders))
    filled = [joined(cut, best.worst)[:size] for cut in separators(plan, target, size, seed)]
    yield (best := scored(problem, [*best.attacks, *filled]))
    if size >= _LARGE and not problem.model.is_slow:
        whole = Orders(problem.model, target, POINTS)
        steps = steps_of(Attack("worst", target), plan) // _ORDER_SHARE
        for order in anneal(whole, scored(whole, orders), [steps], seed, threads):
            yield (best := best.joined(scored(problem, [order.worst[:size]])).best(problem.chains))
    yield from anneal(problem, best, (min(2**run, _LONGEST_RUN) for run in count(4)), seed, threads)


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
        self.model, self.target, self._ground = model, target, Ground.of(model, target)
        self.size, self.targets = size, np.arange(self._ground.first, self._ground.stop)
        self.chains = min(max(_ROUND_PARTS // size, 1), _MOST_CHAINS)

    def scores(self, attacks: Ints) -> Floats:
        return self.model.scoring.exact_score(self.model.contingencies(attacks))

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
