"""Means, 95% intervals and thresholds from the outcomes of trials."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from designer.results.values import Estimate, Interval
from designer.topology import Floats


class Means(NamedTuple):
    """Means over trials, and half the width of their intervals: NaN if there was too little to tell."""

    mean: Floats
    margin: Floats

    def interval(self, *index: int, low: float = 0, high: float = 1) -> Interval | None:
        """Give the interval of one element, cut to the values that are possible."""
        mean, margin = float(self.mean[index]), float(self.margin[index])
        return None if np.isnan(margin) else (max(mean - margin, low), min(mean + margin, high))

    def single(self, low: float = 0) -> Estimate:
        """Give the only mean, with its interval."""
        return Estimate(float(self.mean), self.interval(low=low))


def estimate(values: Floats, layouts: int = 1) -> Means:
    """Estimate the mean over the first axis, which runs over trials, with Student's t.

    With several layouts, trial t used layout t mod `layouts`. Trials that share a layout are not
    independent, so the error comes from the spread between layouts, which holds that of the attacks too.

    >>> mean, margin = estimate(np.array([1.0, 2.0, 3.0]))
    >>> float(mean), round(float(margin), 3)
    (2.0, 2.484)
    """
    mean = np.asarray(values.mean(axis=0))
    residuals = values - mean
    if layouts > 1:
        residuals = np.stack([residuals[layout::layouts].sum(axis=0) for layout in range(layouts)])
    groups = len(residuals)
    if groups < 2:
        return Means(mean, np.full_like(mean, np.nan))
    error = np.sqrt(np.square(residuals).sum(axis=0) * groups / (groups - 1)) / len(values)
    return Means(mean, np.asarray(stdtrit(groups - 1, 0.975) * error))


def chance(share: float, trials: int) -> Estimate:
    """Give a share of trials Wilson's interval, which is no point even if all trials ended alike.

    >>> [round(end, 3) for end in chance(1.0, 200).interval]
    [0.981, 1.0]
    """
    doubt = ndtri(0.975) ** 2 / trials
    middle, margin = share + doubt / 2, np.sqrt(doubt * (share * (1 - share) + doubt / 4))
    ends = np.clip((middle + np.array([-margin, margin])) / (1 + doubt), [0, share], [share, 1])
    return Estimate(share, (float(ends[0]), float(ends[1])))


def areas(scores: Floats) -> Floats:
    """Give each trial's robustness: the trapezoid area under its scores at even values of p."""
    return np.asarray(np.trapezoid(scores, dx=1 / (scores.shape[-1] - 1)))


def threshold(p_inf: Floats) -> float | None:
    """Find where a curve over even points, coming down from p = 1, first falls below one half.

    It is None if the curve starts below, and 0 if it never gets there.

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
    """Give the threshold, between the values of p at which one half lies inside the interval of `p_inf`."""
    if (p_c := threshold(p_inf.mean)) is None:
        return None
    if np.isnan(p_inf.margin).any():
        return Estimate(p_c, None)
    low, high = (threshold(p_inf.mean + sign * p_inf.margin) for sign in (1, -1))
    return Estimate(p_c, (1.0 if low is None else low, 1.0 if high is None else high))
