"""What a plan must keep to: a budget, ports, a longest link, and the links that are built already.

Nodes are numbered over both layers, the cyber ones first, and a *pair* is the two ends of a link.
"""

import logging
import math
from dataclasses import dataclass

import numpy as np

from designer.errors import InputError, listed, quoted
from designer.errors.limits import MAX_LINKS, check_count, check_range
from designer.model import LAYERS, Direction, Floats, Ints, Mask, Plan, geography

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Constraints:
    """The room that is left for new links, all of which are two-way.

    Attributes:
        kept: The networks, the autonomous nodes and the links that stay.
        wanted: How many links to add.
        spare_ports: For each node, how many new links it can take.
        places: Each node's longitude and latitude, if lengths are limited.
        max_km: That limit, or infinity.
    """

    kept: Plan
    wanted: int
    spare_ports: Ints
    places: Floats | None
    max_km: float

    @classmethod
    def of(
        cls,
        kept: Plan,
        wanted: int,
        ports: tuple[int | None, int | None],
        max_km: float | None,
        estimate_coordinates: bool,
    ) -> "Constraints":
        """Check the limits against the kept links and the budget."""
        spare = np.concatenate([_spare_ports(kept, wanted, index, most) for index, most in enumerate(ports)])
        if max_km is None:
            return cls(kept, wanted, spare, None, math.inf)
        check_range("the longest link in km", max_km, 0, geography.HALF_EQUATOR_KM)
        places = [geography.full_coordinates(kept.network(layer), estimate_coordinates) for layer in LAYERS]
        if overlong := np.count_nonzero(geography.link_kilometres(kept) > max_km):
            _log.info("%d kept links are longer than %g km. The limit is for new links.", overlong, max_km)
        return cls(kept, wanted, spare, np.concatenate(places), max_km)

    def pairs_of(self, plan: Plan) -> Ints:
        """Number the ends of a plan's links over both layers."""
        return np.asarray(plan.links + np.array([0, len(plan.cyber)]))

    def plan_with(self, pairs: Ints, name: str = "optimized") -> Plan:
        """Give the kept plan with more links."""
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

    def in_reach(self, pairs: Ints) -> Mask:
        """Mark the pairs that are close enough to be linked."""
        if self.places is None:
            return np.ones(len(pairs), dtype=bool)
        return geography.kilometres(self.places[pairs[:, 0]], self.places[pairs[:, 1]]) <= self.max_km

    def allowed(self, pairs: Ints) -> Ints:
        """Leave out the pairs that are too far apart or linked already."""
        return pairs[self.in_reach(pairs) & ~np.isin(self.codes(pairs), self.codes(self.pairs_of(self.kept)))]

    def nearest(self, index: int, count: int) -> Ints:
        """Pair each node of layer `index` with those of its `count` nearest partners that are in reach."""
        assert self.places is not None
        own, other = self.kept.span(LAYERS[index]), self.kept.span(LAYERS[1 - index])
        found = geography.nearest(self.places[own], self.places[other], min(count, other.stop - other.start))
        ends = [np.arange(own.start, own.stop).repeat(found.shape[1]), found.ravel() + other.start]
        pairs = np.column_stack(ends[::-1] if index else ends)
        return pairs[self.in_reach(pairs)]

    def served(self) -> Mask:
        """Mark the nodes that can function with no new link: autonomous ones, and those with kept support."""
        served = np.zeros(self.kept.size, dtype=bool)
        for layer in LAYERS:
            served[self.kept.span(layer)][[*self.kept.support(layer)[0], *self.kept.autonomous[layer]]] = True
        return served

    def out_of_reach(self) -> Mask:
        """Mark the nodes that have no node of the other layer in reach."""
        lonely = np.full(self.kept.size, self.places is not None)
        for index in range(2) if self.places is not None else ():
            lonely[self.nearest(index, 1).ravel()] = False
        return lonely

    def warn_of_lonely_nodes(self) -> None:
        """Name the nodes that need a link and cannot have one."""
        if (lonely := self.out_of_reach() & ~self.served()).any():
            _log.warning(
                "these nodes have no partner within %g km, so they get no link and always fail: %s.",
                self.max_km,
                self.named(lonely),
            )

    def named(self, nodes: Mask) -> str:
        """Name some nodes, layer by layer, for a message."""
        chosen = {layer: np.flatnonzero(nodes[self.kept.span(layer)]) for layer in LAYERS}
        return "; ".join(
            f"{layer} {listed(self.kept.network(layer).ids_at(positions))}"
            for layer, positions in chosen.items()
            if len(positions)
        )


def _spare_ports(kept: Plan, wanted: int, index: int, most: int | None) -> Ints:
    layer, partners = LAYERS[index], len(kept.network(LAYERS[1 - index]))
    network, used = kept.network(layer), kept.inter_degrees(layer)
    if most is None:
        return np.maximum(partners - used, 0)
    check_count(f"the number of {layer} ports", most, 1, MAX_LINKS)
    if len(over := np.flatnonzero(used > most)):
        raise InputError(
            f"plan {quoted(kept.name)} already has more than {most:,} links on these {layer} nodes: "
            f"{listed(network.ids_at(over))}. Raise --{layer}-ports to {used.max():,}."
        )
    if (room := most * len(network) - int(used.sum())) < wanted:
        raise InputError(
            f"{wanted:,} new links do not fit: at {most:,} ports each, the {layer} nodes "
            f"({listed(network.ids, most=3)}) have room for {room:,}. Raise --{layer}-ports to "
            f"{math.ceil((wanted + used.sum()) / len(network)):,}, or lower the budget."
        )
    return np.maximum(min(most, partners) - used, 0)
