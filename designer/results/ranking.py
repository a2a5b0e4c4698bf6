"""The rows of a ranking."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Annotated, Literal

from designer.results.codec import INLINE, OTHERS, Key
from designer.results.risk import EventRisk, Exceedance, Risk
from designer.results.values import Basis, Costs, Estimate, Interval, Shares, Unattacked


@dataclass(frozen=True)
class Lead:
    """By how much a plan is better than another. The lead is beyond noise if its interval is above 0."""

    over: str
    difference: float
    interval: Interval | None
    beyond_noise: bool

    @property
    def is_sure(self) -> bool:
        """Whether the lead was the same in all trials."""
        return Estimate(self.difference, self.interval).is_point


@dataclass(frozen=True)
class CurvePoint(Shares):
    """The mean survival at one value of p, and the share `p_inf` of the trials with no collapse."""

    p_inf: float
    cyber_interval: Interval | None
    physical_interval: Interval | None
    p_inf_interval: Interval | None
    served: float | None = None  # A share of all load, under a model that counts it.
    served_interval: Interval | None = None


@dataclass(frozen=True)
class Predicted:
    """What theory says of a plan. `giant` names the form of P(x), or both layers' as in `er/measured`."""

    robustness: float
    p_c: float | None
    curve: tuple[Shares, ...] = field(repr=False)
    giant: str


class Theory(Enum):
    """Stands in for a prediction that was not asked for. Like None, it is false."""

    NOT_ASKED = "not asked"

    def __bool__(self) -> Literal[False]:
        return False


@dataclass(frozen=True)
class Contingency:
    """The set of `size` parts whose failure costs a plan the most."""

    size: int
    worst_loss: float  # The fall in the model's score from the plan's intact state, as a share.
    parts: tuple[str, ...]  # As an attack on the same layer names them.
    proved: bool  # Whether no other set is worse. If not, this is the worst set that was found.
    share: float  # The score that is left.
    worst_loss_mw: float | None = None  # Under a model that counts load.
    physical_lost: int | None = None  # Under any other: the most physical nodes that a set of this size cost.


@dataclass(frozen=True)
class SizeRange:
    """Sizes of one attack, from the `least` to the `most` share of its targets that fail."""

    attack: str
    least: float
    most: float

    def __str__(self) -> str:
        least, most = f"{100 * self.least:.3g}%", f"{100 * self.most:.3g}%"
        span = most if least == most else f"{least} to {most}"
        return f"up to {most}" if self.least <= 0.02 else span


@dataclass(frozen=True)
class RankedPlan:
    """One plan's metrics in a comparison. docs/model.md defines them."""

    name: str
    strategy: str
    costs: Annotated[Costs, INLINE]
    robustness: Estimate
    p_c: Estimate | None  # None if the pair collapses with no attack.
    lead: Lead | None  # None for the last plan.
    layouts: int
    curve: tuple[CurvePoint, ...] = field(repr=False)
    theory: Predicted | Theory | None = Theory.NOT_ASKED  # None where theory does not apply.
    outcome: Estimate | None = None  # The mean over the bounded attacks, if there are any.
    score: Estimate | None = None  # The value of the first metric, unless that is the robustness.
    exact: bool = False  # Whether the score is exact, because nothing was sampled.
    unattacked: Unattacked | None = None  # None if nothing is lost with no attack.
    served_mw: float | None = None  # The mean load served; under several attacks, the lowest of their means.
    basis: Basis | None = None
    # Under a power flow. docs/flow.md defines these.
    served: Estimate | None = None
    more_than_half: Estimate | None = None
    worst_5_percent: float | None = None
    percentiles: tuple[float, ...] = field(default=(), repr=False)  # Of the share served, from 0 to 100.
    no_control: Estimate | None = None  # The two bounds are None unless the control is the plan's.
    ideal_control: Estimate | None = None
    share_of_gap: Estimate | None = None  # None if the gap between them is within noise.
    other_metrics: Annotated[Mapping[str, Estimate], OTHERS] = field(default_factory=dict, hash=False)
    contingencies: tuple[Contingency, ...] = ()  # By size, from 1. Version 0.2 stored none.
    ahead_at: tuple[SizeRange, ...] = ()  # Where it is ahead of the best plan, beyond noise.
    # Under events. The first three are those of the first `Risk`, which is under the comparison's own model.
    unserved_mwh: Estimate | None = None
    ideal_mwh: Estimate | None = None
    unserved_cost: Estimate | None = None
    by_model: tuple[Risk, ...] = ()
    events: tuple[EventRisk, ...] = field(default=(), repr=False)  # The largest risk first.
    exceedance: tuple[Exceedance, ...] = field(default=(), repr=False)  # The smallest loss first.

    @property
    def figure(self) -> Estimate:
        """The value by which the plan is ranked. Its lead is in the same unit."""
        return self.score or self.robustness


@dataclass(frozen=True)
class Scenario:
    """A scenario's name, and the share that survives it."""

    name: str
    share: float


@dataclass(frozen=True)
class Placing:
    """One plan's metrics under one of the attacks."""

    name: str
    robustness: Estimate
    p_c: Estimate | None
    lead: Lead | None
    outcome: Estimate | None = None  # If the attack is bounded.
    exact: bool = False
    worst_scenario: Scenario | None = None
    gap: Lead | None = None  # The best plan's lead over this one.
    score: Estimate | None = None  # The value of the first metric, if that is no share.
    served_mw: float | None = None
    curve: tuple[CurvePoint, ...] = field(default=(), repr=False)  # Only if there are several attacks.

    @property
    def figure(self) -> Estimate:
        """The value by which the plan is ranked under this attack."""
        return self.score or self.outcome or self.robustness


@dataclass(frozen=True)
class AttackRanking:
    """The plans under one attack alone, best first."""

    attack: str
    ranking: Annotated[tuple[Placing, ...], Key("plans")]

    def of(self, name: str) -> Placing:
        """Return the row of the plan with this name."""
        return next(plan for plan in self.ranking if plan.name == name)

    def is_best(self, plan: Placing) -> bool:
        """Tell whether no other plan is ahead of `plan`."""
        return plan.gap.difference <= 0 if plan.gap else plan.figure.value == self.ranking[0].figure.value
