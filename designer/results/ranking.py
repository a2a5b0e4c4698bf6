"""The rows of a ranking."""

from dataclasses import dataclass, field
from enum import Enum
from typing import Annotated, Literal

from designer.results.codec import INLINE, Key
from designer.results.values import Costs, Estimate, Interval, Shares


@dataclass(frozen=True)
class Lead:
    """How far a plan is ahead of the next, trial by trial. It is beyond noise if the interval is above 0."""

    over: str
    difference: float
    interval: Interval | None
    beyond_noise: bool


@dataclass(frozen=True)
class CurvePoint(Shares):
    """The mean survival at one value of p, and the share of the trials that left the pair standing."""

    p_inf: float
    cyber_interval: Interval | None
    physical_interval: Interval | None
    p_inf_interval: Interval | None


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
class RankedPlan:
    """One plan's figures in a comparison. docs/model.md defines them."""

    name: str
    strategy: str
    costs: Annotated[Costs, INLINE]
    robustness: Estimate
    p_c: Estimate | None  # None if the pair collapses with no attack.
    lead: Lead | None  # None for the last plan.
    layouts: int
    curve: tuple[CurvePoint, ...] = field(repr=False)
    theory: Predicted | Theory | None = Theory.NOT_ASKED  # None where theory does not apply.


@dataclass(frozen=True)
class Placing:
    """One plan's figures under one of the attacks."""

    name: str
    robustness: Estimate
    p_c: Estimate | None
    lead: Lead | None


@dataclass(frozen=True)
class AttackRanking:
    """The plans under one attack alone, best first."""

    attack: str
    ranking: Annotated[tuple[Placing, ...], Key("plans")]
