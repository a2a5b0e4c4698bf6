"""How the end of a cascade is scored, for every ranking and search."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from designer.topology import Floats, Mask, Plan


class Feed(NamedTuple):
    """The load and the generation in MW at each node of both layers, cyber nodes first.

    A source is a node with generation. A control centre counts as a source without limit.
    """

    has_sources: Mask  # Shape (layers,). A layer without sources keeps its largest component.
    load: Floats
    generation: Floats


@dataclass(frozen=True)
class Scoring:
    """Turns the outcome of a cascade into a *score*: a share that is 1 if nothing is lost.

    An *outcome* is a row of amounts: the number of survivors in each layer, and perhaps the MW served.

    Attributes:
        totals: The value of each amount when nothing is lost.
        weights: The weight of each amount's share in the score. They add up to one.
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
        """Score amounts, kept or lost, along the last axis. Dividing last makes equal scores tie exactly."""
        common = float(self.totals[self.weights > 0].prod())
        return amounts @ (self.weights * (common / self.totals)) / common
