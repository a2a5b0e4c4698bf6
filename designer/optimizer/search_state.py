"""What the compiled moves are given: the constraints, the links and the terms of one step, as arrays."""

import math
from typing import NamedTuple

import numpy as np

from designer.optimizer.constraints import Constraints
from designer.runtime.seeds import stream
from designer.topology import Floats, Ints, Mask, geography
from designer.topology.plan_arrays import Csr

_NEARBY = (8, 32)  # How many partners of each node are listed; a large plan has the fewer.
_NEARBY_NODES = 2_000_000
_FAR = 0.4  # For a small plan. Among the many far partners of a large one, the best-looking is only lucky.
_TRIES_A_LINK = 20
_TRIES = (3_000, 1_200_000)
_MOVING_SHARE = 0.25
_CUSHION = 0.002  # Of the plan's price.
_THRIFT = 0.0005  # With no budget too, the plan's price weighs this share of all that is at stake.


class LinkLimits(NamedTuple):
    """The constraints."""

    spare_ports: Ints
    is_served: Mask  # Autonomous, or with a kept link.
    kept_codes: Ints
    points: Floats  # On the unit sphere.
    max_km: float
    is_listed: bool
    listed: Ints  # Then the codes of the pairs that are allowed, and their prices.
    prices: Floats
    nearby: Csr  # Some partners that each node may have, the cheapest first.
    far: float  # The share of new partners that are taken from the whole layer instead.

    @classmethod
    def of(cls, constraints: Constraints) -> "LinkLimits":
        """Lay out the constraints."""
        candidates, size = constraints.candidates, constraints.kept.size
        listed = np.empty(0, dtype=np.int64) if candidates.listed is None else candidates.listed
        width = size if len(listed) else int(np.clip(_NEARBY_NODES // size, *_NEARBY))
        cyber, physical = (candidates.offers(index, width, stream(0, "fitting"))[0] for index in range(2))
        arcs = np.concatenate([cyber, physical[:, ::-1]])
        return cls(
            constraints.spare_ports,
            constraints.served,
            candidates.codes(candidates.pairs_of(candidates.kept)),
            np.zeros((size, 3)) if candidates.places is None else geography.unit_vectors(candidates.places),
            candidates.max_km * (1 + 1e-12),  # So that rounding never rules out a link that is there.
            candidates.listed is not None,
            listed,
            candidates.prices(candidates.pairs_at(listed)),
            Csr.of(arcs[:, 0], arcs[:, 1], size),
            0.0
            if len(listed)
            else 1.0
            if candidates.places is None
            else _FAR * max(1 - doubt_at(size) / 2.5, 0),
        )


class SearchState(NamedTuple):
    """The new links, which are changed in place, and what is known of them."""

    pairs: Ints  # If the number of links is open, some rows are empty: both their ends are -1.
    links_at: Csr  # Where each node's links were in `pairs` at first.
    counts: Ints  # How many each node has now.
    stakes: Ints  # Over nodes and cascades.

    @classmethod
    def of(cls, pairs: Ints, stakes: Ints, is_open: bool) -> "SearchState":
        """Lay out a copy of some links."""
        size, empty = len(stakes) - 1, np.full((len(pairs) // 2 + 1 if is_open else 0, 2), -1)
        links_at = Csr.of(pairs.ravel(), np.arange(len(pairs)).repeat(2), size)
        return cls(
            np.concatenate([pairs, empty]).astype(np.int64),
            links_at,
            np.bincount(pairs.ravel(), minlength=size),
            stakes,
        )


class StepLimits(NamedTuple):
    """How much a step may try, change and spend."""

    tries: int
    most: int  # Links to move.
    doubt: float  # The standard errors by which a move must gain.
    is_open: bool  # Whether the number of links may change.
    slack: float  # What is left of the budget.
    cushion: float  # What the search aims to leave of it, so that there is always room for a move.
    scale: float  # All that is at stake, for each unit of the plan's price.
    rate: float  # The share of that which a unit must secure, while just the cushion is left.
    least_rate: float

    @classmethod
    def of(cls, constraints: Constraints, pairs: Ints, stakes: Ints, rate: float) -> "StepLimits":
        """Set the terms."""
        doubt = doubt_at(constraints.kept.size)
        links, spent = max(len(pairs), 1), float(constraints.candidates.prices(pairs).sum()) or 1.0
        return cls(
            tries=int(np.clip(_TRIES_A_LINK * links, *_TRIES)),
            most=math.ceil(_MOVING_SHARE * links),
            doubt=doubt,
            is_open=constraints.wanted is None,
            slack=max(constraints.slack(pairs), 0.0),
            cushion=spent * max(_CUSHION, 0.5 / links),
            scale=float(stakes.sum() or 1) / spent,
            rate=rate,
            least_rate=0.0 if doubt else _THRIFT,  # With few cascades, most links would look spare.
        )


def doubt_at(size: int) -> float:
    """Give the `doubt` for a plan of so many nodes. A large one gets too few steps for noise to be undone."""
    return float(np.clip(1.3 * math.log10(size / 2_000), 0, 3))
