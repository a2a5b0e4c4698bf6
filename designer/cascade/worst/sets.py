"""The worst N-k contingency: by trying all sets of k parts if there is time, or else by annealing."""

import math
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from designer.attacks import Attack
from designer.cascade.models import Model
from designer.cascade.worst.annealing import MOVES_PER_STEP, POPULATIONS, ScoredAttacks, anneal, best_starts
from designer.cascade.worst.moves import TargetGraph, mutate_sets
from designer.cascade.worst.orders import POINTS, OrderProblem, search_steps
from designer.cascade.worst.separators import separators
from designer.cascade.worst.small_sets import all_sets
from designer.cascade.worst.starts import dismantling_orders, joined, starts
from designer.runtime import progress
from designer.runtime.seeds import stream
from designer.runtime.threads import in_threads
from designer.topology import Floats, Ints
from designer.topology.parts import groups_named

_PARTS_PER_POPULATION = 2_500
_MAX_CHAINS, _FEW_CHAINS = 128, 32  # Few keep a step short with a slow model, or beyond `_MANY_NODES`.
_MANY_NODES = 10_000
_CROSSOVER_SHARE = 0.2  # The share of moves that take several members from another chain.
_START_NODES, _MAX_START_ROUNDS = 20_000, 30  # A small plan gets many rounds of varied starts.
_START_PARTS = 3_000  # Parts times orders, in one such round.
_SAMPLE_SECONDS = 0.03
_BLOCK_STEPS = 16  # When all sets are tried, a block holds as many as this number of steps would try.
_MAX_RUN_STEPS = 64
_LARGE_SET = 12  # From this size on, moving one member at a time is too slow to find a new shape.
_ORDER_STEPS_DIVISOR = 4  # A large set first gets the default steps for an order, divided by this.


class WorstSet(NamedTuple):
    """The most harmful set of parts that a search found."""

    parts: Ints
    proved: bool  # Whether no other set can do more harm.
    steps: int  # A search with this number of steps finds the same set again.
    proof_seconds: float  # About how long trying all sets would take.


def worst_set(
    model: Model, target: str, size: int, seconds: float, steps: int | None, seed: int, threads: int
) -> WorstSet:
    """Return the worst set of `size` parts found within `seconds` and `steps`, or until Ctrl-C."""
    began = time.monotonic()
    problem = _SetProblem(model, target, size)
    total = math.comb(len(problem.targets), size)
    per_step = problem.chains * POPULATIONS * MOVES_PER_STEP
    needed = min(total, 10**100) * problem.seconds_per_set(threads)
    if total <= per_step or (needed <= seconds and (steps is None or total <= steps * per_step)):
        parts = _try_all(problem, total, threads)
        return WorstSet(parts, proved=True, steps=-(-total // per_step), proof_seconds=needed)
    search = _annealing_steps(problem, seed, threads)
    with progress.task("Finding where to start"):
        best, done = next(search), 0
        problem.mutate(*best, stream(0, "sample"))  # Compile now, so that it takes no search time.
    deadline = max(began + seconds, time.monotonic() + seconds / 2)
    with progress.task("Searching for the worst set", 1) as advance, suppress(KeyboardInterrupt):
        while best.scores[0] and done != steps and (now := time.monotonic()) < deadline:
            best, done = next(search), done + 1
            advance(max((time.monotonic() - now) / seconds, 1 / steps if steps else 0))
    return WorstSet(np.sort(best.worst), proved=not best.scores[0], steps=done, proof_seconds=needed)


def _annealing_steps(problem: "_SetProblem", seed: int, threads: int) -> Iterator[ScoredAttacks]:
    """Yield the best sets at the start and after each step. A large set starts as the prefix of an order."""
    plan, target, size = problem.model.plan, problem.target, problem.size
    orders = list(starts(problem.model, target, seed))
    best = best_starts(problem, (order[:size] for order in orders))
    filled = [joined(cut, best.worst)[:size] for cut in separators(plan, target, size, seed)]
    best = best_starts(problem, [*best.attacks, *filled])
    is_large, is_slow = size >= _LARGE_SET, problem.model.is_slow
    varied = None if is_large or is_slow or plan.size > _START_NODES else _varied_starts(problem, best, seed)
    yield best.joined(varied or best).best()
    if is_large and not is_slow:
        order_problem = OrderProblem(problem.model, target, POINTS)
        steps = search_steps(Attack("worst", target), plan) // _ORDER_STEPS_DIVISOR
        for order in anneal(order_problem, best_starts(order_problem, orders), [steps], seed, threads):
            best = best.joined(best_starts(problem, [order.worst[:size]])).best(problem.chains)
            yield best
    yield from anneal(problem, best, (min(2**run, _MAX_RUN_STEPS) for run in count(4)), seed, threads, varied)


def _varied_starts(problem: "_SetProblem", known: ScoredAttacks, seed: int) -> ScoredAttacks:
    """Return the best of many sets that break up a layer. Annealing seldom gets from one to another."""
    plan, size = problem.model.plan, problem.size
    rounds = min(_START_NODES // plan.size, _MAX_START_ROUNDS)
    cuts = [known.worst, *separators(plan, problem.target, size, seed, rounds)]
    for group in (each for each in groups_named(problem.target) if each != "links"):
        count = rounds * _START_PARTS // max(len(problem.targets), 50)
        cuts += [order[:size] for order in dismantling_orders(plan, group, count, seed)]
    sets = np.unique(np.sort([joined(cut, known.worst)[:size] for cut in cuts]), axis=0)
    return ScoredAttacks(sets, problem.scores(sets)).best(problem.chains)


def _try_all(problem: "_SetProblem", total: int, threads: int) -> Ints:
    """Return the worst of all `total` sets. Of equally harmful sets, that with the earliest parts wins."""
    rows = problem.chains * POPULATIONS * MOVES_PER_STEP * _BLOCK_STEPS
    blocks, best = all_sets(problem.targets, problem.size, rows), list[ScoredAttacks]()
    with progress.task("Trying every set", total) as advance:
        while batch := list(islice(blocks, 4 * threads)):
            scores = in_threads(problem.scores, batch, threads)
            best += [ScoredAttacks(*scored).best() for scored in zip(batch, scores, strict=True)]
            advance(sum(map(len, batch)))
    return ScoredAttacks.joined(*best).worst


class _SetProblem:
    """The `AttackProblem` whose attacks are sets of `size` parts, and whose score is the surviving share."""

    def __init__(self, model: Model, target: str, size: int) -> None:
        self.model, self.target, self.size = model, target, size
        self._graph = TargetGraph.of(model, target)
        self.targets = model.parts.of(target)
        most = _FEW_CHAINS if model.is_slow or model.plan.size > _MANY_NODES else _MAX_CHAINS
        self.chains = min(max(_PARTS_PER_POPULATION // size, 1), most)

    def scores(self, attacks: Ints) -> Floats:
        return self.model.scoring.exact_score(self.model.contingencies(attacks))

    def mutate(self, attacks: Ints, scores: Floats, random: np.random.Generator) -> Ints:
        """Swap members, or cross two sets: harm often adds up from groups whose members do little alone."""
        first, more = random.integers([self.size, self.size // 2 + 1], size=(len(attacks), 2)).T[..., None]
        is_taken = (np.arange(self.size) - first) % self.size <= np.maximum(more, 1)
        crossed = np.where(is_taken, random.permutation(attacks), attacks)
        is_new = np.diff(np.sort(crossed)).all(axis=1) & (crossed != attacks).any(axis=1)
        is_crossed = is_new & (random.random(len(attacks)) < _CROSSOVER_SHARE)
        return np.where(is_crossed[:, None], crossed, mutate_sets(self._graph, attacks, random))

    def seconds_per_set(self, threads: int) -> float:
        """Return the seconds to score one set, from random samples that grow until they can be timed."""
        random = stream(0, "sample")
        spare, rows = len(self.targets) - self.size, 1
        self.scores(self.targets[None, : self.size])  # The first call may compile, so it is not timed.
        while True:
            gaps = np.sort(random.integers(spare + 1, size=(threads, rows, self.size)))
            sets, began = self.targets[gaps + np.arange(self.size)], time.monotonic()
            list(in_threads(self.scores, sets, threads))
            if (took := time.monotonic() - began) > _SAMPLE_SECONDS:
                return took / (rows * threads)
            rows *= 4
