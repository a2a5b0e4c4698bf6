"""Survival curves: what is left at each size of attack, as means over the trials."""

from dataclasses import dataclass

import numpy as np

from designer.cascade import Model
from designer.results.estimates import Means, Sample, areas, estimate, threshold_estimate
from designer.results.ranking import CurvePoint, SizeRange
from designer.results.values import Estimate
from designer.topology import LAYERS, Floats
from designer.topology.standing import least_standing

_MOST_SCORES = 500_000  # Trials times points that are kept of one attack, to pair them with another plan's.
_LEAST_TRIALS = 10  # Fewer may all differ in the same way by luck, at one of the many sizes.


@dataclass(frozen=True)
class SurvivalCurves:
    """The curves of one plan. A model that judges one size of attack has no `robustness` and no `p_c`.

    Attributes:
        shares: The surviving share of each amount, shape (points, amounts).
        standing: The share of the trials in which both networks are left standing, shape (points,).
        robustness: The area under the curve of the score.
        p_c: The collapse threshold; None also if the networks collapse with no attack.
        first_trial: The outcomes of trial 0, shape (points, amounts), which a check can run again.
        scores: The scores of the first trials, shape (trials, points).
    """

    shares: Means
    standing: Means
    robustness: Estimate | None
    p_c: Estimate | None
    first_trial: Floats
    scores: Floats

    def ahead_of(self, other: "SurvivalCurves", attack: str, layouts: int) -> list[SizeRange]:
        """Return the first and the widest range of sizes at which these curves are higher, beyond noise.

        Trials are paired. A range is an unbroken lead, between sizes at which the 95% interval is above zero.
        It counts only if one size passes the stricter test that allows for their number (Bonferroni).
        """
        trials, points = min(len(self.scores), len(other.scores)), self.scores.shape[1]
        gaps = (self.scores[:trials] - other.scores[:trials]).round(12)[:, ::-1]  # The smallest size first.
        usual, strict = estimate(gaps, layouts), estimate(gaps, layouts, risk=0.05 / points)
        ranges, runs = [], np.cumsum(usual.mean < 0)  # The sizes of an unbroken lead share a number.
        for run in np.unique(runs[(strict.mean > strict.margin) & (trials >= _LEAST_TRIALS)]):
            sizes = np.flatnonzero((runs == run) & (usual.mean > usual.margin)) / (points - 1)
            ranges.append(SizeRange(attack, float(sizes[0]), float(sizes[-1])))
        widest = sorted(ranges, key=lambda each: each.least - each.most)
        return list(dict.fromkeys(ranges[:1] + widest[:1]))

    def points(self, counts_load: bool) -> tuple[CurvePoint, ...]:
        """Return the curves as the points of a result. If the model counts load, that is the last amount."""
        shares, count = self.shares, len(self.standing.mean)
        return tuple(
            CurvePoint(
                p=point / (count - 1),
                cyber=float(shares.mean[point, 0]),
                physical=float(shares.mean[point, 1]),
                p_inf=float(self.standing.mean[point]),
                cyber_interval=shares.interval(point, 0),
                physical_interval=shares.interval(point, 1),
                p_inf_interval=self.standing.interval(point),
                served=float(shares.mean[point, -1]) if counts_load else None,
                served_interval=shares.interval(point, -1) if counts_load else None,
            )
            for point in range(count)
        )


class CurveCollector:
    """Takes one plan's trials attack by attack, and keeps little but their sum, so memory stays bounded."""

    def __init__(self, model: Model, layouts: int, min_share: float, has_area: bool) -> None:
        self._model, self._layouts, self._has_area = model, layouts, has_area
        self._least = [least_standing(len(model.plan.network(layer)), min_share) for layer in LAYERS]
        self._shares: Floats = np.zeros(())
        self._standing: Floats = np.zeros(())
        self.by_attack: list[SurvivalCurves] = []

    def add(self, amounts: Floats) -> None:
        """Add the outcomes under one attack, shape (trials, points, amounts). They are overwritten."""
        first_trial = amounts[0].copy()
        standing = np.asarray((amounts[..., : len(LAYERS)] >= self._least).all(axis=2), dtype=np.float64)
        shares = np.divide(amounts, self._model.scoring.totals, out=amounts)
        self.by_attack.append(self._curves(shares, standing, first_trial))
        self._shares = np.add(shares, self._shares, out=shares)
        self._standing = np.add(standing, self._standing, out=standing)

    def mean(self) -> SurvivalCurves:
        """Return the mean of the curves over the attacks."""
        first, count = self.by_attack[0], len(self.by_attack)
        if count == 1:
            return first
        return self._curves(self._shares / count, self._standing / count, first.first_trial)

    def _curves(self, shares: Floats, standing: Floats, first_trial: Floats) -> SurvivalCurves:
        means, p_inf = estimate(shares, self._layouts), estimate(standing, self._layouts)
        scores = self._model.scoring.score(shares)
        kept = scores[: max(_MOST_SCORES // scores.shape[1], self._layouts)].copy()
        if not self._has_area:
            return SurvivalCurves(means, p_inf, None, None, first_trial, kept)
        robustness = Sample(areas(scores), self._layouts).mean()
        return SurvivalCurves(means, p_inf, robustness, threshold_estimate(p_inf), first_trial, kept)
