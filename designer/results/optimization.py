"""The result of a search for a plan."""

from dataclasses import dataclass
from typing import Annotated, Any

from designer.model import Plan
from designer.results.codec import INLINE, OMITTED, to_json
from designer.results.values import Costs, Estimate


@dataclass(frozen=True)
class Rival:
    """A plan that the search was to beat, and the `gain` over it, trial by trial."""

    name: str
    costs: Annotated[Costs, INLINE]
    robustness: Estimate
    gain: Estimate
    beyond_noise: bool
    score: Estimate | None = None


@dataclass(frozen=True, repr=False)
class Optimization:
    """What a search found, measured on `trials` of the `attacks` that it never saw."""

    plan: Annotated[Plan, OMITTED]  # Its `parameters` hold all that `optimize` needs to find it again.
    name: str
    costs: Annotated[Costs, INLINE]
    robustness: Estimate
    baseline: str  # The best strategy, over which the gain is.
    gain: Estimate
    beyond_noise: bool
    against: tuple[Rival, ...]  # The baseline, then `regular` and the kept plan.
    trials: int
    attacks: tuple[str, ...]
    steps: int
    seconds: float
    interrupted: bool
    score: Estimate | None = None  # If an attack is bounded: as in a ranking, and then what the gains are in.

    def __repr__(self) -> str:
        return f"<Optimization: {self.robustness.value:.3f}, {self.gain.value:+.3f} over {self.baseline}>"

    def to_dict(self) -> dict[str, Any]:
        """Give the plan's robustness, costs and gains as JSON values."""
        return dict(to_json(self))
