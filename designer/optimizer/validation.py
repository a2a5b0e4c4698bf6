"""Scoring plans on the way, so that a search can tell which is the best so far."""

from typing import NamedTuple

import numpy as np

from designer.cascade import Model
from designer.optimizer.trials import Known, Trials
from designer.runtime.seeds import stream
from designer.topology import Floats, Ints, Plan

MOST_TRIALS = 1_000
BRIEF = 8  # Steps of a search for `worst`.
_JUDGING_NODES = 2_000_000  # Nodes times trials in one exact score.


class Layout(NamedTuple):
    """New links, what to call the plan that has them, and its figure under each attack."""

    name: str
    pairs: Ints
    figures: Floats


class ValidationSet:
    """Has `count` trials that are the same for every plan, and that no step learns from."""

    def __init__(self, trials: Trials, size: int, seed: int) -> None:
        self.trials, self.seed = trials, seed
        self.count = int(np.clip(_JUDGING_NODES // (size * len(trials.attacks)), 12, MOST_TRIALS))
        self._own_seed = int(stream(seed, "judging").integers(2**63))
        self._seen: dict[str, Floats] = {}

    def figures(self, model: Model, known: Known) -> Floats:
        """Give a plan's mean figure under each attack. `worst` takes the harshest order `known` for it."""
        return np.asarray(self.trials.figures(model, self._own_seed, self.count, known)[1].mean(axis=1))

    def at_first_sight(self, plan: Plan) -> Floats:
        """Give the same after a brief search for `worst`."""
        if plan.fingerprint not in self._seen:
            model = self.trials.model(plan)
            self._seen[plan.fingerprint] = self.figures(
                model, self.trials.pursued(model, {}, self.seed, BRIEF)
            )
        return self._seen[plan.fingerprint]
