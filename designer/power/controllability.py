"""Controllability: which routers have power, and at which buses the operator can still act."""

from typing import NamedTuple

import numpy as np

from designer.power.islands import islands_of
from designer.runtime.compiled import helper
from designer.topology import Direction, Ints, Mask
from designer.topology.parts import Parts

_FEEDS, _CONTROLS = Direction.towards("cyber").value, Direction.towards("physical").value


class Controllability(NamedTuple):
    """The communication network of a plan after an attack. `update` changes the last three fields."""

    links: Ints  # The router and the bus of each link.
    directions: Ints  # The `Direction` of each link, or 0 if it was hit.
    edges: Ints  # The two routers of each intact edge.
    centres: Ints
    batteries: Ints
    intact: Mask  # The routers that were not hit.
    working: Mask  # The intact routers that have a battery or have never lost power.
    online: Mask  # The working routers with a path to a control centre; with none, the largest component.
    controlled: Mask  # The energised buses that an online router supports.

    @classmethod
    def of(cls, parts: Parts, centres: Ints, intact: Mask) -> "Controllability":
        """Return the network in which only the `intact` parts are left. It has no power before `update`."""
        plan, directions, edges = parts.plan, parts.plan.directions, parts.plan.cyber.edges
        if len(intact) > plan.size:  # Edges and links are numbered after the nodes.
            directions, edges = directions * intact[parts.of_links], edges[intact[parts.span("cyber-edges")]]
        routers, batteries = intact[: len(plan.cyber)], plan.autonomous["cyber"]
        fixed = [each.astype(np.uint32) for each in (plan.links, directions, edges, centres, batteries)]
        buses = np.zeros(len(plan.physical), dtype=bool)
        return cls._make([*fixed, routers, routers.copy(), routers.copy(), buses])

    def online_if_powered(self) -> Mask:
        """Return a mask of the routers that are online, or would be if that one router had power."""
        reachable = self.online.copy()
        reachable[self.centres] = True
        for routers, neighbours in (self.edges.T, self.edges.T[::-1]):
            reachable[routers[self.online[neighbours]]] = True
        return reachable & self.intact


@helper
def update(cyber: Controllability, energised: Mask) -> None:
    """Switch off the routers that no `energised` bus feeds, then set `online` and `controlled`."""
    links, edges, working = cyber.links, cyber.edges, cyber.working
    has_power, is_usable = np.zeros(len(working), dtype=np.bool_), np.empty(len(edges), dtype=np.bool_)
    for router in cyber.batteries:
        has_power[router] = True
    for link in range(len(links)):
        if cyber.directions[link] & _FEEDS and energised[links[link, 1]]:
            has_power[links[link, 0]] = True
    working &= has_power
    for edge in range(len(edges)):
        is_usable[edge] = working[edges[edge, 0]] and working[edges[edge, 1]]
    components, sizes = islands_of(len(working), edges, is_usable), np.zeros(len(working))
    for router in range(len(working)):
        sizes[components[router]] += working[router]
    is_online = np.zeros(len(working), dtype=np.bool_)  # By the label of a component.
    is_online[sizes.argmax()] = not len(cyber.centres)
    for router in cyber.centres:
        is_online[components[router]] = True
    for router in range(len(working)):
        cyber.online[router] = working[router] and is_online[components[router]]
    cyber.controlled.fill(False)
    for link in range(len(links)):
        if cyber.directions[link] & _CONTROLS and cyber.online[links[link, 0]]:
            cyber.controlled[links[link, 1]] = energised[links[link, 1]]
