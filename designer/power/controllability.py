"""Controllability: which routers have power, and at which buses the operator can still act."""

import numpy as np

from designer.power.islands import islands_of
from designer.topology import Ints, Mask
from designer.topology.parts import Parts


class Controllability:
    """The communication network of a plan after an attack. `intact` marks the parts that were not hit."""

    working: Mask  # The intact routers that have a battery or have never lost power.
    online: Mask  # The working routers with a path to a control centre; with none, the largest component.
    controlled: Mask  # The energised buses that an online router supports.

    def __init__(self, parts: Parts, centres: Ints, intact: Mask) -> None:
        plan = parts.plan
        has_cuts = len(intact) > plan.size  # Edges and links are numbered after the nodes.
        intact_links = intact[parts.of_links] if has_cuts else True
        self._power_links = plan.support("cyber", intact_links)
        self._control_links = plan.support("physical", intact_links)
        self._centres = centres
        self._batteries = plan.autonomous["cyber"]
        self._edges = plan.cyber.edges.astype(np.uint32)
        self._intact_edges = intact[parts.span("cyber-edges")] if has_cuts else True
        self._intact_routers = self.working = intact[plan.span("cyber")]

    def update(self, energised: Mask) -> None:
        """Switch off the routers that no `energised` bus feeds, then set `online` and `controlled`."""
        routers, feeders = self._power_links
        has_power = np.zeros_like(self.working)
        has_power[routers[energised[feeders]]] = has_power[self._batteries] = True
        self.working = working = self.working & has_power
        usable_edges = working[self._edges[:, 0]] & working[self._edges[:, 1]] & self._intact_edges
        components = islands_of(len(working), self._edges, usable_edges)
        is_online = np.zeros_like(working)  # By the label of a component.
        if len(self._centres):
            is_online[components[self._centres]] = True
        else:
            is_online[np.bincount(components, working).argmax()] = True
        self.online = working & is_online[components]
        buses, gateways = self._control_links
        self.controlled = np.zeros_like(energised)
        self.controlled[buses[self.online[gateways]]] = True
        self.controlled &= energised

    def online_if_powered(self) -> Mask:
        """Return a mask of the routers that are online, or would be if that one router had power."""
        reachable = self.online.copy()
        reachable[self._centres] = True
        for routers, neighbours in (self._edges.T, self._edges.T[::-1]):
            reachable[routers[self.online[neighbours] & self._intact_edges]] = True
        return reachable & self._intact_routers
