"""How the end of a cascade is scored, for every ranking and search."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from designer.topology import Floats, Mask, Plan


class Feed(NamedTuple):
    """The sources and demands of both layers, over their nodes in one row. A source has some generation."""

    has_sources: Mask  # By layer. One that has none keeps its largest component.
    load: Floats
    generation: Floats


@dataclass(frozen=True)
class Scoring:
    """An *outcome* is a row of amounts: each layer's number of survivors, and perhaps the MW served.

    Attributes:
        totals: The whole of each amount, of which an outcome is a share.
        weights: Each share's part in the score. They add up to one.
    """

    totals: Floats
    weights: Floats

    @classmethod
    def by_load(cls, plan: Plan, load: float) -> "Scoring":
        """Count only the share of all `load` that is served."""
        return cls(np.array([len(plan.cyber), len(plan.physical), load]), np.array([0.0, 0.0, 1.0]))

    def score(self, shares: Floats) -> Floats:
        """Score outcomes that are given as shares of the totals, along the last axis."""
        return shares @ self.weights

    def exact_score(self, amounts: Floats) -> Floats:
        """Score amounts, kept or lost. It divides last, so that equal scores tie exactly."""
        common = float(self.totals[self.weights > 0].prod())
        return amounts @ (self.weights * (common / self.totals)) / common
