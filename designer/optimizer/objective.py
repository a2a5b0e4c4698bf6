"""What a search raises: the mean figure over the attacks, or the least lead on the simple strategies."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from designer.optimizer.validation import Layout
from designer.topology import Floats

# In regret the least lead weighs 1, or `_BEHIND` while it is negative. The mean lead counts too, since
# the least may be near a ceiling, where it would take much from the others and gain nothing.
_BEHIND, _MEAN = 20, 1.5
_PACE = 25  # At each scoring, an attack's weight changes by this times its lead.


class Objective(NamedTuple):
    """Scores a plan from its figure under each attack."""

    bars: Floats | None = None  # For regret, the figure of the best simple strategy under each.

    @classmethod
    def named(cls, name: str, simple: Sequence[Layout]) -> "Objective":
        """Make `mean`, or `regret` against the simple strategies."""
        return cls(np.max([layout.figures for layout in simple], axis=0) if name == "regret" else None)

    def best(self, layouts: Iterable[Layout]) -> Layout:
        """Give the best of some layouts; of equals, the first."""
        return max(layouts, key=lambda layout: self._value(layout.figures))

    def reweighted(self, weights: Floats, figures: Floats) -> Floats:
        """Shift weight to the attacks under which the plan leads least, by multiplicative weights."""
        if self.bars is None:
            return weights
        leads = figures - self.bars
        weights = np.maximum(weights * np.exp(-_PACE * leads), 0.01)
        return np.asarray(weights * np.clip(weights.sum(), 1, _BEHIND) / weights.sum())

    @staticmethod
    def shares(weights: Floats) -> Floats:
        """Give the share of a step's cascades that each attack gets."""
        return (weights + _MEAN / len(weights)) / (float(weights.sum()) + _MEAN)

    def _value(self, figures: Floats) -> float:
        if self.bars is None:
            return float(figures.mean())
        least = float((figures - self.bars).min())
        return min(least, _BEHIND * least) + _MEAN * float((figures - self.bars).mean())
