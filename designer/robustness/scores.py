"""From the outcomes of each plan's trials to the rows of a ranking."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import zip_longest

from designer.cascade import Model
from designer.model import Floats, Plan
from designer.results.ranking import CurvePoint, Lead, Placing, RankedPlan
from designer.results.values import Costs
from designer.robustness.estimates import Means, areas, estimate, threshold_estimate


@dataclass(frozen=True)
class Score:
    """What trials showed of one plan. Only each trial's area is kept, for the paired differences."""

    plan: Plan
    layouts: int
    areas: Floats
    shares: Means  # Over points and the amounts of an outcome.
    p_inf: Means

    @classmethod
    def of(cls, model: Model, layouts: int, shares: Floats, standing: Floats) -> "Score":
        """Reduce the outcomes as shares, and whether the pair was left standing, of every trial and point."""
        robustness = areas(model.scoring.score(shares))
        return cls(model.plan, layouts, robustness, estimate(shares, layouts), estimate(standing, layouts))

    def placing(self, behind: "Score | None") -> Placing:
        """Give the robustness, the threshold, and the lead over the plan that comes next."""
        robustness, lead = estimate(self.areas, self.layouts).single(), self._lead(behind) if behind else None
        return Placing(self.plan.name, robustness, threshold_estimate(self.p_inf), lead)

    def row(self, behind: "Score | None") -> RankedPlan:
        """Give those with the costs and the curve."""
        plan, own = self.plan, self.placing(behind)
        curve = tuple(map(self._point, range(len(self.p_inf.mean))))
        return RankedPlan(
            plan.name, plan.strategy, Costs.of(plan), own.robustness, own.p_c, own.lead, self.layouts, curve
        )

    def _point(self, point: int) -> CurvePoint:
        return CurvePoint(
            p=point / (len(self.p_inf.mean) - 1),
            cyber=float(self.shares.mean[point, 0]),
            physical=float(self.shares.mean[point, 1]),
            p_inf=float(self.p_inf.mean[point]),
            cyber_interval=self.shares.interval(point, 0),
            physical_interval=self.shares.interval(point, 1),
            p_inf_interval=self.p_inf.interval(point),
        )

    def _lead(self, other: "Score") -> Lead:
        """Compare robustness trial by trial, which cancels the luck of the attacks that both met."""
        lead = estimate(self.areas - other.areas, max(self.layouts, other.layouts))
        return Lead(other.plan.name, float(lead.mean), lead.interval(low=-1), bool(lead.mean > lead.margin))


def ranked(scores: Iterable[Score]) -> list[tuple[Score, Score | None]]:
    """Sort scores, best first, each with the one that comes next."""
    order = sorted(scores, key=lambda score: -score.areas.mean())
    return list(zip_longest(order, order[1:]))
