"""Means, 95% intervals and thresholds from the outcomes of trials."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from designer.results.metrics import SHARE, Metric
from designer.results.ranking import Lead
from designer.results.values import Estimate, Interval
from designer.topology import Floats

_DIGITS = 12  # Values that differ only beyond these decimals are sums of the same terms in another order.
_SCORE = Metric("score", "score", SHARE, higher_is_better=True)


class Means(NamedTuple):
    """Means over trials, and half the width of their intervals: NaN if there are too few trials."""

    mean: Floats
    margin: Floats

    def interval(self, *index: int, low: float = 0, high: float = 1) -> Interval | None:
        """Return the interval of one element, cut to the possible values from `low` to `high`."""
        mean, margin = float(self.mean[index]), float(self.margin[index])
        return None if np.isnan(margin) else (max(mean - margin, low), min(mean + margin, high))


class Distribution(NamedTuple):
    """Values, and the probability of each. The probabilities add up to one."""

    values: Floats
    weights: Floats


@dataclass(frozen=True)
class Sample:
    """One plan's value of a metric in each trial. All plans get the same trials, so samples can be paired.

    Attributes:
        values: Shape (trials,). If the threat is a list, each is the weighted mean over the whole list.
        layouts: The number of random layouts of the plan. Trial t used layout t mod `layouts`.
        is_exact: Whether nothing was sampled, so that the mean has no error.
        states: The values of the single states, where `values` are means over several.
        metric: What the values are. By default they are the model's score, a share.
    """

    values: Floats
    layouts: int = 1
    is_exact: bool = False
    states: Distribution | None = None
    metric: Metric = _SCORE

    @classmethod
    def pooled(cls, samples: Sequence["Sample"]) -> "Sample":
        """Return the mean, trial by trial, of one plan's samples under several attacks."""
        parts = [sample.distribution for sample in samples]
        weights = np.concatenate([part.weights for part in parts]) / len(parts)
        states = Distribution(np.concatenate([part.values for part in parts]), weights)
        values = np.mean([sample.values for sample in samples], axis=0)
        is_exact = all(sample.is_exact for sample in samples)
        return cls(values, samples[0].layouts, is_exact, states, samples[0].metric)

    @property
    def distribution(self) -> Distribution:
        """The value of each listed state or of each trial, with its probability."""
        return self.states or Distribution(self.values, np.full(len(self.values), 1 / len(self.values)))

    @property
    def merit(self) -> float:
        """The mean, negated if lower is better, and rounded so that equal plans tie."""
        return float(self.metric.sign * self.values.mean().round(_DIGITS))

    def mean(self, low: float = 0) -> Estimate:
        """Return the mean with its 95% interval. A share's interval is cut to the range from `low` to 1."""
        means = Means(self.values[0], np.zeros(())) if self.is_exact else estimate(self.values, self.layouts)
        low, high = (low, 1.0) if self.metric.unit == SHARE else (-np.inf, np.inf)
        return Estimate(float(means.mean), means.interval(low=low, high=high))

    def lead(self, other: "Sample", its_name: str = "") -> Lead:
        """Return by how much this sample is better than another. Pairing the trials reduces the noise."""
        gaps = self.metric.sign * (self.values - other.values)
        gaps[gaps.round(_DIGITS) == 0] = 0
        layouts, is_exact = max(self.layouts, other.layouts), self.is_exact and other.is_exact
        gap = Sample(gaps, layouts, is_exact, metric=self.metric).mean(low=-1)
        return Lead(its_name, gap.value, gap.interval, bool(gap.interval and gap.interval[0] > 0))


def estimate(values: Floats, layouts: int = 1, risk: float = 0.05) -> Means:
    """Return the mean over the first axis, which runs over trials, with its margin by Student's t.

    `risk` is the chance that the margin misses the true mean.
    With several layouts, trial t used layout t mod `layouts`. Trials that share a layout are not
    independent, so the error comes from the spread between layouts, which holds that of the attacks too.

    >>> mean, margin = estimate(np.array([1.0, 2.0, 3.0]))
    >>> float(mean), round(float(margin), 3)
    (2.0, 2.484)
    """
    from scipy.special import stdtrit  # Slow to import, and a single cascade needs none.

    mean = np.asarray(values.mean(axis=0))
    residuals = values - mean
    if layouts > 1:
        residuals = np.stack([residuals[layout::layouts].sum(axis=0) for layout in range(layouts)])
    groups = len(residuals)
    if groups < 2:
        return Means(mean, np.full_like(mean, np.nan))
    error = np.sqrt(np.square(residuals).sum(axis=0) * groups / (groups - 1)) / len(values)
    return Means(mean, np.asarray(stdtrit(groups - 1, 1 - risk / 2) * error))


def chance(share: float, trials: int) -> Estimate:
    """Return a share of trials with Wilson's interval, which has a width even if all trials ended alike.

    >>> [round(end, 3) for end in chance(1.0, 200).interval]
    [0.981, 1.0]
    """
    spread = NormalDist().inv_cdf(0.975) ** 2 / trials
    middle, margin = share + spread / 2, np.sqrt(spread * (share * (1 - share) + spread / 4))
    ends = np.clip((middle + np.array([-margin, margin])) / (1 + spread), [0, share], [share, 1])
    return Estimate(share, (float(ends[0]), float(ends[1])))


def areas(scores: Floats) -> Floats:
    """Return each trial's robustness: the trapezoid area under its scores, of shape (trials, points)."""
    return np.asarray(np.trapezoid(scores, dx=1 / (scores.shape[-1] - 1)))


def threshold(p_inf: Floats) -> float | None:
    """Return the p at which `p_inf`, shape (points,), first falls below 0.5 as p goes down from 1.

    The points are evenly spaced. Return None if `p_inf` is below 0.5 at p = 1, and 0 if it never is.

    >>> threshold(np.array([0, 0.9, 0.25, 0.75, 1]))
    0.625
    """
    below = np.flatnonzero(p_inf < 0.5)
    if not len(below):
        return 0.0
    last = below[-1]
    if last == len(p_inf) - 1:
        return None
    return float((last + (0.5 - p_inf[last]) / (p_inf[last + 1] - p_inf[last])) / (len(p_inf) - 1))


def threshold_estimate(p_inf: Means) -> Estimate | None:
    """Return the collapse threshold. Its interval spans the p at which the interval of `p_inf` holds 0.5."""
    if (p_c := threshold(p_inf.mean)) is None:
        return None
    if np.isnan(p_inf.margin).any():
        return Estimate(p_c, None)
    low, high = (threshold(p_inf.mean + sign * p_inf.margin) for sign in (1, -1))
    return Estimate(p_c, (1.0 if low is None else low, 1.0 if high is None else high))
