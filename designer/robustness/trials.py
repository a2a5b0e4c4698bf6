"""Running trials: each is one order of attack, cut off at every value of p."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from designer.attacks import Attack, Attacker, removed_counts
from designer.cascade import ModelSpec, open_engine
from designer.runtime.threads import in_threads
from designer.topology import Floats, Ints, Plan

if TYPE_CHECKING:
    from designer.store import Store

_BATCH_NODES = 50_000  # Small batches keep memory flat, the bar moving and Ctrl-C prompt.
_SHARING = 5  # But fresh memory is slow, so this many trials share theirs.
_QUERY_NODES = 200_000


class Experiment(NamedTuple):
    """One attack on one plan, at `points` even values of p from 0 to 1."""

    plan: Plan
    attack: Attack
    points: int
    seed: int
    model: ModelSpec


# Runs the trials with the given numbers. It yields, in order, batches of outcomes: arrays over trials, points
# and the amounts that the model measures.
Runner = Callable[[Experiment, range], Iterator[Floats]]


class Sweeper:
    """An experiment made ready for the compiled engine. Threads may share it."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment
        self._model = experiment.model(experiment.plan)
        self._attacker = Attacker(experiment.attack, experiment.plan)

    def outcomes(self, trials: range) -> Floats:
        """Run a batch of trials."""
        _, _, points, seed, _ = self._experiment
        levels = attack_levels(self._attacker, seed, trials, points)
        return self._model.sweep(levels, points)


def attack_levels(attacker: Attacker, seed: int, trials: range, points: int) -> Ints:
    """Give, for each trial and part, the first point at which the attack spares the part."""
    levels = np.zeros((len(trials), attacker.width), dtype=np.uint16)
    for row, trial in zip(levels, trials, strict=True):
        order = attacker.order(seed, trial)
        row[order] = _level_by_rank(len(order), points)
    return levels


@lru_cache(maxsize=8)
def _level_by_rank(size: int, points: int) -> Ints:
    """Give the number of points at which the first, second, ... node of an order is removed."""
    removed = removed_counts(size, points)
    return (points - np.searchsorted(removed, np.arange(size), side="right")).astype(np.uint16)


def split(trials: range, size: int, most: int | None = None) -> list[range]:
    """Cut trials of `size` nodes into batches of at `most` so many, or as suits the compiled engine."""
    most = most or min(max(_BATCH_NODES, _SHARING * size), 1_000_000)
    step = min(max(most // size, 1), 32)
    return [trials[start : start + step] for start in range(0, len(trials), step)]


def run_on_threads(threads: int, experiment: Experiment, trials: range) -> Iterator[Floats]:
    """Run trials on the compiled engine."""
    return in_threads(Sweeper(experiment).outcomes, split(trials, experiment.plan.size), threads)


def run_in_database(
    store: Store | None, threads: int, experiment: Experiment, trials: range
) -> Iterator[Floats]:
    """Run trials on the Cypher engine. The cascades of a few share their queries."""
    plan, attack, points, seed, model = experiment
    attacker, ready = Attacker(attack, plan), model(plan)
    with open_engine(plan, "cypher", store) as engine:

        def outcomes(batch: range) -> Floats:
            return ready.sweep_by_stages(engine, attack_levels(attacker, seed, batch, points), points)

        yield from in_threads(outcomes, split(trials, plan.size * points, _QUERY_NODES), threads)
