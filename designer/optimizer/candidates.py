"""Which pairs of nodes may be linked, and at what price.

Nodes are numbered over both layers, the cyber nodes first. `pairs` always has shape (links, 2), and holds
the cyber end and the physical end of each link.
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
    """The new links that are possible. A link's price is its cost if costs are given, or else its km."""

    kept: Plan  # The networks, the autonomous nodes and the links that stay.
    places: Floats | None  # Each node's longitude and latitude, shape (nodes, 2), if all are known.
    max_km: float = math.inf  # The longest new link.
    listed: Ints | None = None  # The sorted codes of the only pairs that are allowed; None allows any pair.
    costs: Floats | None = None  # The cost of each pair in `listed`; None prices links by length.

    @classmethod
    def of(cls, kept: Plan, max_km: float | None, needs_places: bool, estimate: bool) -> "CandidateLinks":
        """Return all pairs up to `max_km`. Missing coordinates are an error only if lengths are needed."""
        networks = [kept.network(layer) for layer in LAYERS]
        has_places = all(each.located.any() if estimate else each.located.all() for each in networks)
        if not (has_places or needs_places or max_km is not None):
            return cls(kept, None)
        check_range("the longest link in km", max_km or 0, 0, geography.HALF_EQUATOR_KM)
        places = np.concatenate([geography.full_coordinates(each, estimate) for each in networks])
        if max_km is None:
            return cls(kept, places)
        if too_long := np.count_nonzero(geography.link_kilometres(kept) > max_km):
            _log.info("%d kept links are longer than %g km. The limit is for new links.", too_long, max_km)
        return cls(kept, places, max_km)

    def among(self, candidates: Candidates, by_cost: bool) -> "CandidateLinks":
        """Return a copy that allows only the pairs in a table of candidates, with its costs if `by_cost`."""
        pairs = candidates.links + np.array([0, len(self.kept.cyber)])
        if too_long := np.count_nonzero(self.kilometres(pairs) > self.max_km):
            _log.info("Left out %s longer than %g km.", counted(int(too_long), "candidate"), self.max_km)
        usable = self.allows(pairs)
        costs = candidates.costs[usable] if by_cost and candidates.costs is not None else None
        return replace(self, listed=self.codes(pairs[usable]), costs=costs)

    @property
    def is_limited(self) -> bool:
        """Whether a list of candidates or a maximum length rules out some pairs."""
        return self.listed is not None or self.max_km < math.inf

    @property
    def scope(self) -> str:
        """The limits on partners as words for a message, such as " within 50 km"; empty with no limits."""
        within = f" within {self.max_km:g} km" if self.max_km < math.inf else ""
        return within if self.listed is None else f" among the candidates{within}"

    def pairs_of(self, plan: Plan) -> Ints:
        """Return the links of `plan` as pairs."""
        return np.asarray(plan.links + np.array([0, len(plan.cyber)]))

    def plan_with(self, pairs: Ints, name: str = "optimized") -> Plan:
        """Return the kept plan with `pairs` added as two-way links."""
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
        """Return the code of each pair: one number, by which pairs can be sorted and looked up."""
        return pairs[:, 0].astype(np.int64) * self.kept.size + pairs[:, 1]

    def pairs_at(self, codes: Ints) -> Ints:
        """Return the pair that each code stands for."""
        return np.column_stack(np.divmod(codes, self.kept.size))

    def kilometres(self, pairs: Ints) -> Floats:
        """Return each pair's great-circle length in km, or zeros if the coordinates are not known."""
        if self.places is None:
            return np.zeros(len(pairs))
        return geography.kilometres(self.places[pairs[:, 0]], self.places[pairs[:, 1]])

    def prices(self, pairs: Ints) -> Floats:
        """Return the price of each pair. All the pairs must be allowed."""
        if self.listed is None or self.costs is None:
            return self.kilometres(pairs)
        return self.costs[np.searchsorted(self.listed, self.codes(pairs))]

    def allows(self, pairs: Ints) -> Mask:
        """Return a mask of the pairs that may be linked, and are not among the kept links."""
        codes = self.codes(pairs)
        usable = ~np.isin(codes, self.codes(self.pairs_of(self.kept)))
        if self.listed is not None:
            return usable & np.isin(codes, self.listed)
        return usable & (self.kilometres(pairs) <= self.max_km) if self.is_limited else usable

    def cheapest_pairs(self, side: int, per_node: int, random: np.random.Generator) -> tuple[Ints, bool]:
        """Return the allowed pairs among each node's `per_node` cheapest, and whether no others are allowed.

        The nodes are those of one layer: `side` is 0 for cyber and 1 for physical.
        """
        if self.listed is not None:
            pairs = self.pairs_at(self.listed)
            pairs = pairs[np.argsort(self.prices(pairs), kind="stable")]
            is_cheap = occurrence(pairs[:, side]) < per_node
            return pairs[is_cheap], bool(is_cheap.all())
        own, other = self.kept.span(LAYERS[side]), self.kept.span(LAYERS[1 - side])
        other_size = other.stop - other.start
        per_node = min(per_node, other_size)
        if self.places is None:  # All pairs cost the same, so spread them at random.
            partners = (random.permutation(own.stop - own.start)[:, None] + np.arange(per_node)) % other_size
        else:
            partners = geography.nearest(self.places[own], self.places[other], per_node)
        ends = [np.arange(own.start, own.stop).repeat(per_node), partners.ravel() + other.start]
        pairs = np.column_stack(ends[::-1] if side else ends)
        farthest = pairs[per_node - 1 :: per_node]
        has_all = per_node == other_size or (self.kilometres(farthest) > self.max_km).all()
        return pairs[self.allows(pairs)], bool(has_all)
