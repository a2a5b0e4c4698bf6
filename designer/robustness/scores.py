"""From the outcomes of each plan's trials to the rows of a ranking."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np

from designer.cascade import Model
from designer.results.ranking import CurvePoint, Lead, Placing, RankedPlan, Scenario
from designer.results.values import Basis, Costs, Estimate, Unattacked
from designer.robustness.estimates import Means, areas, estimate, threshold_estimate
from designer.topology import Floats, Plan

_DIGITS = 12  # Figures that differ only beyond these are sums of the same terms in another order.


@dataclass(frozen=True)
class Score:
    """What trials showed of one plan. A few figures of each trial are kept, for the paired differences."""

    plan: Plan
    basis: Basis | None
    layouts: int
    areas: Floats
    shares: Means  # Over points and the amounts of an outcome.
    p_inf: Means
    has_curve: bool  # With none there is no threshold, and the outcome stands in for the area.
    ends: Floats | None = None  # Under bounded attacks, the score when all targets fail.
    mixed: Floats | None = None  # If some of several attacks are bounded, the mean of their `figures`.
    is_exact: bool = False
    worst_scenario: Scenario | None = None
    listed: Floats | None = None  # Two rows, if `ends` do not show the spread: outcomes, and their chances.

    @classmethod
    def of(cls, model: Model, layouts: int, shares: Floats, standing: Floats) -> "Score":
        """Reduce the outcomes as shares, and whether the pair was left standing, of every trial and point."""
        robustness = areas(model.scoring.score(shares))
        return cls(
            model.plan,
            model.basis,
            layouts,
            robustness,
            estimate(shares, layouts),
            estimate(standing, layouts),
            has_curve=model.default_p is None,
        )

    def pooling(self, separate: Sequence["Score"]) -> "Score":
        """Add what the scores under each attack say of the bounded ones."""
        if not (ends := [score.ends for score in separate if score.ends is not None]):
            return self
        mixed, is_exact = np.mean([s.figures for s in separate], axis=0), all(s.is_exact for s in separate)
        listed = np.hstack([score.spread for score in separate]) / [[1], [len(separate)]]
        return replace(self, ends=np.mean(ends, axis=0), mixed=mixed, is_exact=is_exact, listed=listed)

    @property
    def spread(self) -> Floats:
        """Two rows: the figure of each trial or scenario, and its chance."""
        figures = self.figures
        return (
            np.array([figures, np.full(len(figures), 1 / len(figures))])
            if self.listed is None
            else self.listed
        )

    @property
    def figures(self) -> Floats:
        """What plans are ranked by, in each trial."""
        return next(each for each in (self.mixed, self.ends, self.areas) if each is not None)

    @property
    def figure(self) -> Estimate:
        """Their mean."""
        return means(self.figures, self.layouts, self.is_exact).single()

    def placing(self, behind: "Score | None", best: "Score") -> Placing:
        """Give the figures, the lead over the plan that comes next, and the best plan's lead over this."""
        return Placing(
            self.plan.name,
            estimate(self.areas, self.layouts).single() if self.has_curve else self.figure,
            threshold_estimate(self.p_inf) if self.has_curve else None,
            self.lead(behind) if behind else None,
            outcome=self._estimate(self.ends),
            exact=self.is_exact,
            worst_scenario=self.worst_scenario,
            gap=None if best is self else best.lead(self),
        )

    def row(self, behind: "Score | None", unattacked: Unattacked | None) -> RankedPlan:
        """Give those with the costs and the curve."""
        plan, own = self.plan, self.placing(behind, self)
        curve = tuple(map(self._point, range(len(self.p_inf.mean))))
        return RankedPlan(
            *(
                plan.name,
                plan.strategy,
                Costs.of(plan),
                own.robustness,
                own.p_c,
                own.lead,
                self.layouts,
                curve,
            ),
            outcome=own.outcome,
            score=self._estimate(self.mixed),
            exact=own.exact,
            unattacked=unattacked,
            served_mw=self.basis.megawatts(float(self.figures.mean())) if self.basis else None,
            basis=self.basis,
        )

    def _estimate(self, values: Floats | None) -> Estimate | None:
        return None if values is None else means(values, self.layouts, self.is_exact).single()

    def _point(self, point: int) -> CurvePoint:
        return CurvePoint(
            p=point / (len(self.p_inf.mean) - 1),
            cyber=float(self.shares.mean[point, 0]),
            physical=float(self.shares.mean[point, 1]),
            p_inf=float(self.p_inf.mean[point]),
            cyber_interval=self.shares.interval(point, 0),
            physical_interval=self.shares.interval(point, 1),
            p_inf_interval=self.p_inf.interval(point),
            served=float(self.shares.mean[point, -1]) if self.basis else None,
            served_interval=self.shares.interval(point, -1) if self.basis else None,
        )

    def lead(self, other: "Score") -> Lead:
        """Compare trial by trial, which cancels the luck of the attacks that both met."""
        gaps = self.figures - other.figures
        gaps[gaps.round(_DIGITS) == 0] = 0
        lead = means(gaps, max(self.layouts, other.layouts), self.is_exact and other.is_exact)
        return Lead(other.plan.name, float(lead.mean), lead.interval(low=-1), bool(lead.mean > lead.margin))


def means(values: Floats, layouts: int, is_exact: bool) -> Means:
    """Estimate a mean over trials, unless no luck went into them."""
    return Means(np.asarray(values[0]), np.zeros(())) if is_exact else estimate(values, layouts)


def ranked(scores: Iterable[Score]) -> list[tuple[Score, Score | None]]:
    """Sort scores, best first, each with the one that comes next."""
    order = sorted(scores, key=lambda score: -score.figures.mean().round(_DIGITS))
    return list(zip_longest(order, order[1:]))


def placings(scores: Iterable[Score]) -> tuple[Placing, ...]:
    """Rank the plans under one attack."""
    order = ranked(scores)
    return tuple(score.placing(behind, order[0][0]) for score, behind in order)
