"""Degree distributions, in the one form that the equations use: their *reach*, `u -> 1 - G(1 - u)`.

`G` is the generating function. If each of a node's links is good with probability u, the reach is the
probability that the node has a good one.
"""

from collections.abc import Callable

import numpy as np

from designer.topology import Floats

Reach = Callable[[Floats], Floats]

_EXACT_DEGREES = 1_000
_BIN_WIDTH = 0.005


def poisson(mean: float) -> Reach:
    """Return the reach of a Poisson degree."""
    return lambda u: -np.expm1(-mean * u)


def even(mean: float) -> Reach:
    """Return the reach of degrees that differ by one at most: the whole numbers on either side of `mean`.

    >>> even(1.5)(np.array([0, 0.5, 1])).tolist()
    [0.0, 0.625, 1.0]
    """
    whole, part = divmod(mean, 1)
    return lambda u: 1 - (1 - u) ** whole * (1 - part * u)


def weighted(probabilities: Floats) -> Reach:
    """Return the reach of a degree that is j with probability `probabilities[j]`.

    >>> weighted(np.array([0.5, 0, 0.5]))(np.array([0, 0.5, 1])).tolist()
    [0.0, 0.375, 0.5]
    """
    degrees, weights = _terms(probabilities)

    def reach(u: Floats) -> Floats:
        with np.errstate(divide="ignore"):  # The logarithm is -inf at u = 1, which gives the right answer.
            each = -np.expm1(np.multiply.outer(np.log1p(-u), degrees))
        return np.asarray(np.minimum(np.einsum("...j,j", each, weights), 1))

    return reach


def pooled(reach: Reach, draws: float) -> Reach:
    """Return the reach of a sum of independent degrees, `draws` of them on average and spread evenly."""
    any_of = even(draws)
    return lambda u: any_of(reach(u))


def _terms(probabilities: Floats) -> tuple[Floats, Floats]:
    """List the degrees above 0 that occur, and their weights.

    A power law may have a million. Those of a long tail are merged into narrow bins, each at its mean, which
    moves the reach by less than 1e-6.
    """
    degrees = np.flatnonzero(probabilities[1:]) + 1
    weights = probabilities[degrees]
    in_tail = np.log(np.maximum(degrees / _EXACT_DEGREES, 1)) / _BIN_WIDTH
    bins = np.minimum(degrees, _EXACT_DEGREES) + np.ceil(in_tail).astype(np.int64)
    totals, moments = np.bincount(bins, weights), np.bincount(bins, weights * degrees)
    used = totals > 0
    return moments[used] / totals[used], totals[used].astype(np.float64)
