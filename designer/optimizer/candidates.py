"""Which links may be built, and at what price.

Nodes are numbered over both layers, the cyber nodes first. `links` always has shape (links, 3), and holds
the cyber end, the physical end and the `Direction` of each link.
"""

import logging
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from designer.allocator.feeders import with_feeders
from designer.errors import counted
from designer.errors.limits import check_range
from designer.sources.buildable import Candidates
from designer.topology import LAYERS, Direction, Floats, Ints, Mask, Plan, geography
from designer.topology.arrays import occurrence

DATA_LINK, FEEDER, TWO_WAY = map(int, Direction)
NO_LINKS: Ints = np.empty((0, 3), dtype=np.int64)

_log = logging.getLogger(__name__)


def port_ends(links: Ints) -> Ints:
    """Return each node once for each port that `links` take at it. Feeders take none."""
    return np.asarray(links[links[:, 2] != FEEDER, :2].ravel())


def supported_ends(links: Ints) -> Ints:
    """Return each node once for each of `links` that supports it."""
    return np.concatenate([links[links[:, 2] != DATA_LINK, 0], links[links[:, 2] != FEEDER, 1]])


@dataclass(frozen=True)
class CandidateLinks:
    """The new links that are possible. A link's price is its cost if costs are given, or else its km."""

    kept: Plan  # The networks, the autonomous nodes and the links that are built already.
    base: Plan  # The same with the `feeders`. Every plan of the search holds it.
    along: Ints  # As `Plan.along`, also for links that are yet to be built.
    feeders: int | None  # If given, each router is fed by so many buses, and new links are data links.
    places: Floats | None  # Each node's longitude and latitude, shape (nodes, 2), if all are known.
    max_km: float = math.inf  # The longest new link.
    listed: Ints | None = None  # The sorted codes of the only links that are allowed; None allows any pair.
    costs: Floats | None = None  # The cost of each link in `listed`; None prices links by length.
    listed_along: Ints | None = None  # As `Candidates.along`.

    @classmethod
    def of(
        cls,
        kept: Plan,
        along: Ints,
        max_km: float | None,
        needs_places: bool,
        estimate: bool,
        feeders: int | None = None,
    ) -> "CandidateLinks":
        """Return all pairs up to `max_km`. Missing coordinates are an error only if lengths are needed."""
        networks, base = (
            [kept.network(layer) for layer in LAYERS],
            replace(with_feeders(kept, feeders, estimate), along=along),
        )
        has_places = all(each.located.any() if estimate else each.located.all() for each in networks)
        if not (has_places or needs_places or max_km is not None):
            return cls(kept, base, along, feeders, None)
        check_range("the longest link in km", max_km or 0, 0, geography.HALF_EQUATOR_KM)
        places = np.concatenate([geography.full_coordinates(each, estimate) for each in networks])
        if max_km is None:
            return cls(kept, base, along, feeders, places)
        if too_long := np.count_nonzero(geography.link_kilometres(kept) > max_km):
            _log.info("%d kept links are longer than %g km. The limit is for new links.", too_long, max_km)
        return cls(kept, base, along, feeders, places, max_km)

    def among(self, candidates: Candidates, by_cost: bool) -> "CandidateLinks":
        """Return a copy that allows only the links in a table of candidates, with its costs if `by_cost`."""
        links = self.links_of(candidates)
        is_short = self.kilometres(links) <= self.max_km
        if too_long := np.count_nonzero(~is_short):
            _log.info("Left out %s longer than %g km.", counted(int(too_long), "candidate"), self.max_km)
        usable = is_short & ~self.overlap(links, self.links_of(self.base))
        costs = candidates.costs[usable] if by_cost and candidates.costs is not None else None
        return replace(self, listed=self.codes(links[usable]), costs=costs, listed_along=candidates.along)

    @property
    def direction(self) -> int:
        """The direction of a new link, unless candidates are listed."""
        return DATA_LINK if self.feeders else TWO_WAY

    @property
    def is_limited(self) -> bool:
        """Whether a list of candidates or a maximum length rules out some pairs."""
        return self.listed is not None or self.max_km < math.inf

    @property
    def scope(self) -> str:
        """The limits on partners as words for a message, such as " within 50 km"; empty with no limits."""
        within = f" within {self.max_km:g} km" if self.max_km < math.inf else ""
        return within if self.listed is None else f" among the candidates{within}"

    def links_of(self, given: Plan | Candidates) -> Ints:
        """Return the links of a plan or of a table, in the form that the search uses."""
        return np.column_stack([given.links + np.array([0, len(self.kept.cyber)]), given.directions])

    def plan_with(self, links: Ints, name: str = "optimized") -> Plan:
        """Return the base plan with `links` added."""
        base, first_bus = self.base, np.array([0, len(self.base.cyber), 0])
        ends = np.concatenate([base.links, (links - first_bus)[:, :2]])
        directions, along = np.concatenate([base.directions, links[:, 2]]), self.along
        if (listed := self.listed_along) is not None:
            rows = listed[np.isin(self.codes(listed[:, :3] + first_bus), self.codes(links))]
            along = np.concatenate([along, np.insert(rows[:, [0, 1, 3]], 0, 1, axis=1)])
        rest: dict[str, Any] = {
            "autonomous": base.autonomous,
            "parameters": {"feeders": self.feeders} if self.feeders else {},
        }
        return Plan(base.cyber, base.physical, ends, directions=directions, along=along, name=name, **rest)

    def codes(self, links: Ints) -> Ints:
        """Return the code of each link: one number, by which links can be sorted and looked up."""
        return (links[:, 0].astype(np.int64) * self.kept.size + links[:, 1]) * 4 + links[:, 2]

    def decoded(self, codes: Ints) -> Ints:
        """Return the link that each code stands for."""
        return np.column_stack([*np.divmod(codes // 4, self.kept.size), codes % 4])

    def kilometres(self, links: Ints) -> Floats:
        """Return each link's great-circle length in km, or zeros if the coordinates are not known."""
        if self.places is None:
            return np.zeros(len(links))
        return geography.kilometres(self.places[links[:, 0]], self.places[links[:, 1]])

    def prices(self, links: Ints) -> Floats:
        """Return the price of each link. All the links must be allowed."""
        if self.listed is None or self.costs is None:
            return self.kilometres(links)
        return self.costs[np.searchsorted(self.listed, self.codes(links))]

    def overlap(self, links: Ints, others: Ints) -> Mask:
        """Return a mask of the `links` of which one of `others` gives some of the same support."""
        codes, taken = self.codes(links), self.codes(others)
        same_way = (np.isin(codes // 4, taken[taken & way > 0] // 4) & (codes & way > 0) for way in (1, 2))
        return np.asarray(np.logical_or(*same_way))

    def without_overlaps(self, links: Ints) -> Ints:
        """Return `links` less those that repeat some support of an earlier one."""
        codes = self.codes(links)
        is_first = ((occurrence(codes // 4 * 4 + (codes & way)) == 0) | (codes & way == 0) for way in (1, 2))
        return np.asarray(links[np.logical_and(*is_first)])

    def allows(self, links: Ints) -> Mask:
        """Return a mask of the links that may be built, and that the base plan does not have already."""
        if self.listed is not None:
            return np.isin(self.codes(links), self.listed)
        usable = (links[:, 2] == self.direction) & ~self.overlap(links, self.links_of(self.base))
        return np.asarray(usable & (self.kilometres(links) <= self.max_km) if self.is_limited else usable)

    def between(self, ends: Ints) -> Ints:
        """Return the allowed links that carry data between pairs of `ends`, the two-way ones first."""
        links = np.concatenate([np.insert(ends, 2, way, axis=1) for way in (TWO_WAY, DATA_LINK)])
        return np.asarray(links[self.allows(links)])

    def cheapest_links(self, side: int, per_node: int, random: np.random.Generator) -> tuple[Ints, bool]:
        """Return the allowed links among each node's `per_node` cheapest, and whether no others are allowed.

        The nodes are those of one layer: `side` is 0 for cyber and 1 for physical.
        Listed links of each direction are counted apart.
        """
        if self.listed is not None:
            links = self.decoded(self.listed)
            links = links[np.argsort(self.prices(links), kind="stable")]
            is_cheap = occurrence(links[:, side] * 4 + links[:, 2]) < per_node
            return links[is_cheap], bool(is_cheap.all())
        own, other = self.kept.span(LAYERS[side]), self.kept.span(LAYERS[1 - side])
        other_size = other.stop - other.start
        per_node = min(per_node, other_size)
        if self.places is None:  # All pairs cost the same, so spread them at random.
            partners = (random.permutation(own.stop - own.start)[:, None] + np.arange(per_node)) % other_size
        else:
            partners = geography.nearest(self.places[own], self.places[other], per_node)
        ends = [np.arange(own.start, own.stop).repeat(per_node), partners.ravel() + other.start]
        links = np.insert(np.column_stack(ends[::-1] if side else ends), 2, self.direction, axis=1)
        farthest = links[per_node - 1 :: per_node]
        has_all = per_node == other_size or (self.kilometres(farthest) > self.max_km).all()
        return links[self.allows(links)], bool(has_all)
