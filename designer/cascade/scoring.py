"""How the end of a cascade is scored, for every ranking and search."""

from dataclasses import dataclass
from typing import NamedTuple

from designer.model import Floats, Mask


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

    def score(self, shares: Floats) -> Floats:
        """Score outcomes that are given as shares of the totals, along the last axis."""
        return shares @ self.weights

    def exact_score(self, amounts: Floats) -> Floats:
        """Score amounts, kept or lost. It divides last, so that equal scores tie exactly."""
        common = float(self.totals[self.weights > 0].prod())
        return amounts @ (self.weights * (common / self.totals)) / common
