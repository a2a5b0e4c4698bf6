"""What every strategy is given: a budget of links, and a way to draw inter-degrees that add up to it."""

import math
from dataclasses import dataclass

import numpy as np

from designer.errors import InputError, quoted
from designer.errors.limits import MAX_LINKS
from designer.topology import Floats, Ints, Mask, Network

_REDRAWS = 50


@dataclass(frozen=True)
class LinkRequest:
    """Two networks, a number of links that fits them, and the strategy's options."""

    cyber: Network
    physical: Network
    links: int
    random: np.random.Generator
    ordered: bool
    weights: Floats | None
    estimate_coordinates: bool

    @property
    def sizes(self) -> tuple[int, int]:
        """The number of cyber nodes and of physical nodes."""
        return len(self.cyber), len(self.physical)


def link_count(cyber: Network, physical: Network, k: float | None, links: int | None) -> int:
    """Turn a budget into a number of links: `links` itself, or `round(k x the larger size)`."""
    larger, most = max(len(cyber), len(physical)), min(len(cyber) * len(physical), MAX_LINKS)
    if k is not None and links is None:
        asked, count = f"k = {k:g}", k * larger
    elif links is not None and k is None:
        asked, count = f"{links:,} links", links
    else:
        raise InputError("give the budget either as k, the links a node, or as a number of links.")
    if not (-math.inf < count < math.inf and 1 <= round(count) <= most) or (k is None and count % 1):
        raise InputError(
            f"a budget of {asked} is not possible between {quoted(cyber.name)} ({len(cyber):,} nodes) and "
            f"{quoted(physical.name)} ({len(physical):,} nodes). They take from 1 to {most:,} links, which "
            f"is k from {1 / larger:.3g} to {most / larger:g}."
        )
    return round(count)


def draw_degrees(request: LinkRequest, size: int, most: int) -> Ints:
    """Draw an inter-degree of at most `most` for each of a layer's `size` nodes.

    Independent Poisson draws that happen to have a given total are a multinomial draw, so that is what we
    take. A user's distribution describes the larger layer. The smaller one shares out as many draws among
    its fewer nodes, which for Poisson would be the same thing.
    """
    random = request.random
    if request.weights is None:
        degrees = random.multinomial(request.links, np.full(size, 1 / size))
    else:
        draws = _with_total(request.weights, max(request.sizes), request.links, random)
        owners = random.permutation(size)[np.arange(len(draws)) % size]
        degrees = np.bincount(owners, weights=draws, minlength=size).astype(np.int64)
    return _nudged(np.minimum(degrees, most), request.links, most, random)


def repeated(codes: Ints) -> Mask:
    """Mark every occurrence of a value but the first."""
    order = np.argsort(codes, kind="stable")
    mask = np.zeros(len(codes), dtype=bool)
    mask[order[1:]] = codes[order[1:]] == codes[order[:-1]]
    return mask


def _with_total(weights: Floats, count: int, total: int, random: np.random.Generator) -> Ints:
    """Draw from `weights`, then draw some again until the sum is right, so no new degree appears."""
    draws = random.choice(len(weights), count, p=weights)
    for _ in range(_REDRAWS):
        gap = total - draws.sum()
        if not gap:
            break
        change = (random.choice(len(weights), count, p=weights) - draws) * np.sign(gap)
        helpful = random.permutation(np.flatnonzero((change > 0) & (change <= abs(gap))))
        taken = helpful[np.cumsum(change[helpful]) <= abs(gap)]
        draws[taken] += change[taken] * np.sign(gap)
    return draws


def _nudged(degrees: Ints, total: int, most: int, random: np.random.Generator) -> Ints:
    """Close what gap is left, one link a node at a time."""
    while gap := total - degrees.sum():
        able = np.flatnonzero(degrees < most if gap > 0 else degrees > 0)
        degrees[random.permutation(able)[: abs(gap)]] += np.sign(gap)
    return degrees
