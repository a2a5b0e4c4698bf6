"""What a search maximises: the mean score over the attacks, or the least lead over the simple strategies."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from designer.optimizer.validation import Solution
from designer.topology import Floats

OBJECTIVES = ("mean", "regret")

# In regret the least lead weighs 1, or `_BEHIND` while it is negative. The mean lead counts too, since
# the least may be near a ceiling, where it would take much from the others and gain nothing.
_BEHIND, _MEAN = 20, 1.5
_LEARNING_RATE = 25  # At each validation, the logarithm of an attack's weight falls by this times its lead.


class Objective(NamedTuple):
    """Turns a plan's scores under the attacks, shape (attacks,), into one number."""

    to_beat: Floats | None = None  # For regret, the score of the best simple strategy under each attack.

    @classmethod
    def named(cls, name: str, simple: Sequence[Solution]) -> "Objective":
        """Return `mean`, or `regret` against the `simple` strategies."""
        return cls(np.max([each.scores for each in simple], axis=0) if name == "regret" else None)

    def best(self, solutions: Iterable[Solution]) -> Solution:
        """Return the most secure solution; of equals, that with the best scores, and then the first."""
        return max(solutions, key=lambda solution: (solution.security, self._value(solution.scores)))

    def reweighted(self, weights: Floats, scores: Floats) -> Floats:
        """Shift weight to the attacks under which the plan leads least, by multiplicative weights."""
        if self.to_beat is None:
            return weights
        weights = np.maximum(weights * np.exp(-_LEARNING_RATE * (scores - self.to_beat)), 0.01)
        return np.asarray(weights * np.clip(weights.sum(), 1, _BEHIND) / weights.sum())

    @staticmethod
    def shares(weights: Floats) -> Floats:
        """Return the share of a step's cascades that each attack gets."""
        return (weights + _MEAN / len(weights)) / (float(weights.sum()) + _MEAN)

    def _value(self, scores: Floats) -> float:
        if self.to_beat is None:
            return float(scores.mean())
        leads = scores - self.to_beat
        return float(min(leads.min(), _BEHIND * leads.min()) + _MEAN * leads.mean())
