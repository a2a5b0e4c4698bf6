"""A user's own distribution of inter-degrees."""

from collections.abc import Mapping, Sequence

import numpy as np

from designer.errors import InputError, quoted
from designer.errors.limits import check_count
from designer.topology import Floats

Distribution = str | Sequence[float] | Mapping[int, float]

MAX_INTER_DEGREE = 10_000


def probabilities(distribution: Distribution) -> Floats:
    """Return the probabilities of the inter-degrees 0, 1, 2 and so on.

    The weights need not add up to one. They come as a list from degree 0 on, or by degree; as text, those
    are `0,1,0,3` and `1:1,3:3`.

    >>> probabilities("1:1,3:3").tolist()
    [0.0, 0.25, 0.0, 0.75]
    """
    given = _parsed(distribution) if isinstance(distribution, str) else distribution
    by_degree = given if isinstance(given, Mapping) else dict(enumerate(given))
    for degree in by_degree:
        check_count("an inter-degree", degree, 0, MAX_INTER_DEGREE)
    weights: Floats = np.zeros(max(by_degree, default=0) + 1)
    weights[list(by_degree)] = list(by_degree.values())
    if not (weights >= 0).all() or not np.isfinite(weights).all() or not weights[1:].any():
        raise InputError(
            "a distribution's weights must be finite and not negative, and one above degree 0 positive."
        )
    weights /= weights.max()  # First, so that the sum cannot overflow.
    weights /= weights.sum()
    return np.trim_zeros(weights, "b")


def mean_of(weights: Floats) -> float:
    """Return the mean inter-degree of the result of `probabilities`."""
    return float(weights @ np.arange(len(weights)))


def _parsed(text: str) -> Mapping[int, float]:
    parts = text.split(",")
    try:
        if ":" not in text:
            return dict(enumerate(map(float, parts)))
        by_degree = {int(degree): float(weight) for degree, weight in (part.split(":") for part in parts)}
    except ValueError:
        by_degree = {}
    if len(by_degree) < len(parts):
        way_out = "Write each inter-degree once with its weight, as in 1:0.25,2:0.5,3:0.25."
        raise InputError(f"cannot read the distribution {quoted(text)}. {way_out}")
    return by_degree


def check_mean(weights: Floats, k: float, rounding: float = 0) -> None:
    """Refuse weights whose mean is not the budget `k`, to within 1% and the `rounding` of a link count."""
    if not abs((mean := mean_of(weights)) - k) <= 0.01 * mean + rounding:
        cause = f"the distribution's mean is {mean:.4g}, but the budget is {k:.4g} links a node."
        raise InputError(f"{cause} Change the weights, or leave the budget out.")
