"""How the end of a cascade is scored, for every ranking and search."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from designer.model import Floats, Mask


@dataclass(frozen=True)
class Scoring:
    """An *outcome* is a row of amounts: each layer's number of survivors, then any of the model's own.

    Attributes:
        outcome: Measures it, from the survivors of both layers.
        totals: The whole of each amount, of which an outcome is a share.
        weights: Each share's part in the score. They add up to one.
        worth: Estimates what each node adds to the score, an ordinary one counting 1, to guide a search.
    """

    outcome: Callable[[Mask], Sequence[float]]
    totals: Floats
    weights: Floats
    worth: Callable[[], Floats]

    def score(self, shares: Floats) -> Floats:
        """Score outcomes that are given as shares of the totals, along the last axis."""
        return shares @ self.weights

    def exact_score(self, amounts: Floats) -> Floats:
        """Score amounts, kept or lost. It divides last, so that equal scores tie exactly."""
        common = float(self.totals.prod())
        return amounts @ (self.weights * (common / self.totals)) / common
