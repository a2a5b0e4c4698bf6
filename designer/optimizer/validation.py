"""The validation set: fixed trials on which a search tells which of its plans is the best so far."""

from typing import NamedTuple

import numpy as np

from designer.cascade import Model
from designer.optimizer.security import Security, security_of
from designer.optimizer.training import TrainingSet, WorstOrders
from designer.runtime.seeds import stream
from designer.topology import Floats, Ints, Plan

MOST_TRIALS = 1_000
SHORT_SEARCH = 8  # Steps of a search for `worst`.
_VALIDATION_NODES = 2_000_000  # Nodes times trials in the scoring of one plan.


class Solution(NamedTuple):
    """New links, the name of the plan that has them, and its mean score under each attack."""

    name: str
    links: Ints  # Shape (links, 3).
    scores: Floats  # Shape (attacks,).
    security: Security = ()  # Empty unless the search is for a secure plan.


class ValidationSet:
    """Has `count` trials that are the same for every plan, and that no step learns from."""

    def __init__(self, training: TrainingSet, size: int, seed: int) -> None:
        self.training, self.seed = training, seed
        sampled = [each for each in training.attacks if each.has_events and not each.is_list]
        size *= max(sum(len(each.scenarios) for each in sampled), 1)  # A trial has every event.
        self.count = int(np.clip(_VALIDATION_NODES // (size * len(training.attacks)), 12, MOST_TRIALS))
        own_seed = int(stream(seed, "judging").integers(2**63))
        self._evaluator = training.evaluator(self.count, own_seed, is_reported=False)
        self._seen: dict[str, tuple[Floats, Security]] = {}

    def scores(self, model: Model, known: WorstOrders) -> Floats:
        """Return a plan's mean score under each attack. `worst` takes its worst `known` order."""
        attacks = self.training.attacks_with(known)
        return np.array([self._evaluator.score(model, attack).values.mean() for attack in attacks])

    def solution(self, name: str, links: Ints, plan: Plan) -> Solution:
        """Return the new `links` of a plan with its scores, after a short search for `worst`."""
        if plan.fingerprint not in self._seen:
            model = self.training.spec(plan)
            known = self.training.updated({}, model, self.seed, SHORT_SEARCH)
            self._seen[plan.fingerprint] = (
                self.scores(model, known),
                security_of(self.training.contingencies(model)),
            )
        return Solution(name, links, *self._seen[plan.fingerprint])
