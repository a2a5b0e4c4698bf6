"""The result of a search for a plan."""

from dataclasses import dataclass
from typing import Annotated, Any

from designer.results.build_list import Link
from designer.results.codec import INLINE, OMITTED, to_json
from designer.results.metrics import Metric
from designer.results.ranking import Contingency, Lead, SizeRange
from designer.results.risk import Risk
from designer.results.values import Basis, Costs, Estimate
from designer.topology import Plan


@dataclass(frozen=True)
class Rival:
    """A plan that the search was to beat, and the `gain` over it, trial by trial."""

    name: str
    costs: Annotated[Costs, INLINE]
    robustness: Estimate
    gain: Estimate
    beyond_noise: bool
    score: Estimate | None = None
    served_mw: float | None = None
    contingencies: tuple[Contingency, ...] = ()
    ahead_at: tuple[SizeRange, ...] = ()  # Where it is ahead of the plan that was found, beyond noise.
    by_model: tuple[Risk, ...] = ()

    @property
    def figure(self) -> Estimate:
        """The value by which plans are ranked. The gain is in the same unit."""
        return self.score or self.robustness


@dataclass(frozen=True)
class Standing:
    """A plan's value under one attack, and its `lead`, perhaps negative, over the best strategy."""

    attack: str
    figure: Estimate
    lead: Lead


@dataclass(frozen=True, repr=False)
class Optimization:
    """What a search found, measured on `trials` of the `attacks` that the search did not use."""

    plan: Annotated[Plan, OMITTED]  # Its `parameters` hold all that `optimize` needs to find it again.
    name: str
    costs: Annotated[Costs, INLINE]
    robustness: Estimate
    baseline: str  # The best strategy, over which the gain is.
    gain: Estimate
    beyond_noise: bool
    against: tuple[Rival, ...]  # The baseline first.
    trials: int
    attacks: tuple[str, ...]
    steps: int
    seconds: float
    interrupted: bool
    score: Estimate | None = None  # The value of the first metric, unless that is the robustness.
    by_attack: tuple[Standing, ...] = ()  # If there are several.
    out_of_time: bool = False  # Whether there was no time for a step.
    cost: float | None = None  # Of the new links, if the candidates have costs.
    added: tuple[Link, ...] = ()  # The new links, if some were kept.
    served_mw: float | None = None  # The mean load served; under several attacks, the lowest of their means.
    basis: Basis | None = None
    exact: bool = False  # Whether the score is exact, because nothing was sampled.
    model: str = "giant"
    metrics: tuple[Metric, ...] = ()  # The search improves the first.
    contingencies: tuple[Contingency, ...] = ()  # By size, from 1.
    contingency_layer: str = "cyber"  # The parts of which the contingencies are sets.
    secure: int = 0  # Plans were ranked first by their worst losses up to this size.
    by_model: tuple[Risk, ...] = ()  # Under events.

    @property
    def figure(self) -> Estimate:
        """The value by which plans are ranked. The gains are in the same unit."""
        return self.score or self.robustness

    def __repr__(self) -> str:
        return f"<Optimization: {self.figure.value:.3f}, {self.gain.value:+.3f} over {self.baseline}>"

    def to_dict(self) -> dict[str, Any]:
        """Return the plan's robustness, costs and gains as JSON values."""
        return dict(to_json(self))
