"""Which pairs of nodes may be linked, and at what price.

Nodes are numbered over both layers, the cyber ones first, and a *pair* is the two ends of a link.
"""

import logging
import math
from dataclasses import dataclass, replace

import numpy as np

from designer.errors import counted
from designer.errors.limits import check_range
from designer.sources.buildable import Candidates
from designer.topology import LAYERS, Direction, Floats, Ints, Mask, Plan, geography
from designer.topology.arrays import occurrence

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class CandidateLinks:
    """The new links that are possible. The price of one is its cost if that is given, or else its length.

    Attributes:
        kept: The networks, the autonomous nodes and the links that stay.
        places: Each node's longitude and latitude, if all are known.
        max_km: The longest new link, or infinity.
        listed: The codes of the only pairs that are allowed, sorted; None if any is.
        costs: The price of each of those, if it is not the length.
    """

    kept: Plan
    places: Floats | None
    max_km: float = math.inf
    listed: Ints | None = None
    costs: Floats | None = None

    @classmethod
    def of(cls, kept: Plan, max_km: float | None, needs_places: bool, estimate: bool) -> "CandidateLinks":
        """Allow every pair up to a length. Missing coordinates are refused only if lengths are needed."""
        networks = [kept.network(layer) for layer in LAYERS]
        has_places = all(each.located.any() if estimate else each.located.all() for each in networks)
        if not (has_places or needs_places or max_km is not None):
            return cls(kept, None)
        check_range("the longest link in km", max_km or 0, 0, geography.HALF_EQUATOR_KM)
        places = np.concatenate([geography.full_coordinates(each, estimate) for each in networks])
        if max_km is None:
            return cls(kept, places)
        if overlong := np.count_nonzero(geography.link_kilometres(kept) > max_km):
            _log.info("%d kept links are longer than %g km. The limit is for new links.", overlong, max_km)
        return cls(kept, places, max_km)

    def among(self, candidates: Candidates, by_cost: bool) -> "CandidateLinks":
        """Allow only the candidates."""
        pairs = candidates.links + np.array([0, len(self.kept.cyber)])
        if far := np.count_nonzero(self.kilometres(pairs) > self.max_km):
            _log.info("Left out %s longer than %g km.", counted(int(far), "candidate"), self.max_km)
        usable = self.allows(pairs)
        costs = candidates.costs[usable] if by_cost and candidates.costs is not None else None
        return replace(self, listed=self.codes(pairs[usable]), costs=costs)

    @property
    def is_limited(self) -> bool:
        """Whether some pairs that are not linked yet are ruled out."""
        return self.listed is not None or self.max_km < math.inf

    @property
    def scope(self) -> str:
        """Words for a message, with a space before them, that say which partners a node may have."""
        within = f" within {self.max_km:g} km" if self.max_km < math.inf else ""
        return " among the candidates" * (self.listed is not None) + within

    def pairs_of(self, plan: Plan) -> Ints:
        """Number the ends of a plan's links over both layers."""
        return np.asarray(plan.links + np.array([0, len(plan.cyber)]))

    def plan_with(self, pairs: Ints, name: str = "optimized") -> Plan:
        """Give the kept plan with more links, which are two-way."""
        kept = self.kept
        return Plan(
            kept.cyber,
            kept.physical,
            np.concatenate([kept.links, pairs - np.array([0, len(kept.cyber)])]),
            directions=np.concatenate([kept.directions, np.full(len(pairs), Direction.BOTH)]),
            autonomous=kept.autonomous,
            name=name,
        )

    def codes(self, pairs: Ints) -> Ints:
        """Give each pair one number."""
        return pairs[:, 0].astype(np.int64) * self.kept.size + pairs[:, 1]

    def pairs_at(self, codes: Ints) -> Ints:
        """Undo `codes`."""
        return np.column_stack(np.divmod(codes, self.kept.size))

    def kilometres(self, pairs: Ints) -> Floats:
        """Give each pair's length, or zeros if the places are not known."""
        if self.places is None:
            return np.zeros(len(pairs))
        return geography.kilometres(self.places[pairs[:, 0]], self.places[pairs[:, 1]])

    def prices(self, pairs: Ints) -> Floats:
        """Give the price of pairs that are allowed."""
        if self.listed is None or self.costs is None:
            return self.kilometres(pairs)
        return self.costs[np.searchsorted(self.listed, self.codes(pairs))]

    def allows(self, pairs: Ints) -> Mask:
        """Mark the pairs that may be linked, and are not yet."""
        codes = self.codes(pairs)
        usable = ~np.isin(codes, self.codes(self.pairs_of(self.kept)))
        if self.listed is not None:
            return usable & np.isin(codes, self.listed)
        return usable & (self.kilometres(pairs) <= self.max_km) if self.is_limited else usable

    def offers(self, index: int, width: int, random: np.random.Generator) -> tuple[Ints, bool]:
        """Pair each node of layer `index` with its `width` cheapest partners, less those not allowed.

        Also tell whether that leaves out no pair that is allowed.
        """
        if self.listed is not None:
            pairs = self.pairs_at(self.listed)
            pairs = pairs[np.argsort(self.prices(pairs), kind="stable")]
            is_among = occurrence(pairs[:, index]) < width
            return pairs[is_among], bool(is_among.all())
        own, other = self.kept.span(LAYERS[index]), self.kept.span(LAYERS[1 - index])
        width = min(width, size := other.stop - other.start)
        if self.places is None:
            partners = (random.permutation(own.stop - own.start)[:, None] + np.arange(width)) % size
        else:
            partners = geography.nearest(self.places[own], self.places[other], width)
        ends = [np.arange(own.start, own.stop).repeat(width), partners.ravel() + other.start]
        pairs = np.column_stack(ends[::-1] if index else ends)
        is_all = width == size or (self.kilometres(pairs[width - 1 :: width]) > self.max_km).all()
        return pairs[self.allows(pairs)], bool(is_all)
