"""What a comparison under a power flow adds: the bad trials, and each plan's place between two bounds."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from designer.attacks import Attack
from designer.cascade import ModelSpec
from designer.results.ranking import RankedPlan
from designer.results.values import Estimate
from designer.robustness.estimates import chance
from designer.robustness.measuring import Bench
from designer.robustness.scores import Score, means
from designer.topology import Floats, Plan

_TAIL = 0.05


class Bounds:
    """The scores with no control and with ideal control. Plans that meet the same failures share them."""

    def __init__(self, plans: Sequence[Plan], attacks: Sequence[Attack], spec: ModelSpec) -> None:
        self._rules = spec
        # Which buses and lines a list takes does not depend on the links, and neither bound uses those.
        self._is_own = any(each.follows_links and not (each.nodes or each.outages) for each in attacks)
        are_wanted = spec.kind.has_power_flow and spec.control == "plan"
        self._plans = {self._key(plan): plan for plan in plans if are_wanted}
        self._scores: dict[object, list[Score]] = {}

    def __len__(self) -> int:
        return 2 * len(self._plans)

    def measure(self, bench: Bench) -> None:
        """Run their trials."""
        bench = bench if self._is_own else replace(bench, options=replace(bench.options, layouts=1))
        for key, plan in self._plans.items():
            models = (self._rules._replace(control=control)(plan) for control in ("none", "ideal"))
            self._scores[key] = [bench.measure(model).pooled for model in models]

    def of(self, plan: Plan) -> list[Score]:
        """Give a plan's two, or none."""
        return self._scores.get(self._key(plan), [])

    def _key(self, plan: Plan) -> object:
        return plan if self._is_own else (plan.cyber, plan.physical)


def with_service(row: RankedPlan, own: Score, bounds: Bounds) -> RankedPlan:
    """Add the figures to a plan's row."""
    shares, chances = own.spread[:, np.argsort(own.spread[0], kind="stable")]
    shares, chances = shares[chances > 0], chances[chances > 0]
    often = float(chances[shares > 0.5].sum() / chances.sum())
    row = replace(
        row,
        served=own.figure,
        more_than_half=Estimate(often, (often, often)) if own.is_exact else chance(often, len(own.figures)),
        worst_5_percent=_tail_mean(shares, chances),
        percentiles=tuple(np.percentile(shares, range(101), weights=chances, method="inverted_cdf").tolist()),
    )
    if not bounds.of(own.plan):
        return row
    none, ideal = bounds.of(own.plan)
    share = _share_of_gap(own, none, ideal) if ideal.lead(none).beyond_noise else None
    return replace(row, no_control=none.figure, ideal_control=ideal.figure, share_of_gap=share)


def _tail_mean(ascending: Floats, chances: Floats) -> float:
    """Average the worst outcomes, up to a chance of `_TAIL`.

    >>> round(_tail_mean(np.array([0.2, 0.7, 1.0]), np.array([0.01, 0.5, 0.49])), 9)
    0.6
    """
    return float(np.average(ascending, weights=np.diff(np.minimum(chances.cumsum(), _TAIL), prepend=0)))


def _share_of_gap(own: Score, none: Score, ideal: Score) -> Estimate:
    """Divide two paired means. The interval is that of the ratio's linear part."""
    gained, gap = own.figures - none.figures, ideal.figures - none.figures
    share = gained.mean() / gap.mean()
    linear = share + (gained - share * gap) / gap.mean()
    found = means(linear, own.layouts, own.is_exact and none.is_exact)
    return Estimate(float(share), found.interval(low=-np.inf, high=np.inf))
