"""Running trials: each is one order of attack, cut off at every value of p."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from designer.attacks import Attack, Attacker, removed_count
from designer.cascade import Engine, propagate
from designer.cascade.sweep import sweep
from designer.model import LAYERS, Ints, Plan
from designer.model.wiring import Wiring
from designer.runtime.threads import in_threads

_BATCH_NODES = 50_000  # Small batches keep memory flat, the bar moving and Ctrl-C prompt.


@dataclass(frozen=True)
class Experiment:
    """One attack on one plan, at `points` even values of p from 0 to 1."""

    plan: Plan
    attack: Attack
    points: int
    seed: int


# Runs the trials with the given numbers. It yields, in order, batches of survivor counts: arrays over
# trials, points and the two layers.
Runner = Callable[[Experiment, range], Iterator[Ints]]


class Sweeper:
    """An experiment made ready for the compiled engine. Threads may share it."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment
        self._wiring = Wiring.of(experiment.plan)
        self._attacker = Attacker(experiment.attack, experiment.plan)

    def survivors(self, trials: range) -> Ints:
        """Count the survivors in a batch of trials."""
        experiment = self._experiment
        levels = attack_levels(
            self._attacker, experiment.seed, trials, experiment.points, experiment.plan.size
        )
        return sweep(self._wiring, levels, experiment.points)


def attack_levels(attacker: Attacker, seed: int, trials: range, points: int, size: int) -> Ints:
    """Give, for each trial and node, the first point at which the attack spares the node."""
    levels = np.zeros((len(trials), size), dtype=np.uint16)
    for row, trial in zip(levels, trials, strict=True):
        order = attacker.order(seed, trial)
        row[order] = _level_by_rank(len(order), points)
    return levels


@lru_cache(maxsize=8)
def _level_by_rank(size: int, points: int) -> Ints:
    """Give the number of points at which the first, second, ... node of an order is removed."""
    steps = points - 1
    removed = (2 * size * np.arange(points) + steps) // (2 * steps)  # `removed_count`, from p = 1 down.
    return (points - np.searchsorted(removed, np.arange(size), side="right")).astype(np.uint16)


def split(trials: range, size: int) -> list[range]:
    """Cut trials into batches that suit a plan of `size` nodes."""
    step = min(max(_BATCH_NODES // size, 1), 32)
    return [trials[start : start + step] for start in range(0, len(trials), step)]


def run_on_threads(threads: int, experiment: Experiment, trials: range) -> Iterator[Ints]:
    """Run trials on the compiled engine."""
    return in_threads(Sweeper(experiment).survivors, split(trials, experiment.plan.size), threads)


def run_by_stages(engine: Engine, experiment: Experiment, trials: range) -> Iterator[Ints]:
    """Run trials on any engine, one cascade for each distinct attack."""
    plan, points = experiment.plan, experiment.points
    attacker = Attacker(experiment.attack, plan)
    for trial in trials:
        order = attacker.order(experiment.seed, trial)
        counts = [removed_count(point / (points - 1), len(order)) for point in range(points)]
        left = {count: propagate(plan, order[:count], engine).survivors for count in set(counts)}
        yield np.array([[[len(left[count][layer]) for layer in LAYERS] for count in counts]])
