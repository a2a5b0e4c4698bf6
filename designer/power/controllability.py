"""How far the operator's commands get: which routers have power, and which buses they still reach."""

import numpy as np

from designer.power.islands import islands_of
from designer.topology import Ints, Mask, Plan
from designer.topology.parts import Parts


class Controllability:
    """The communication of one plan after one attack.

    Attributes:
        working: The cyber nodes that have a battery or have had power all along.
        online: Those of them with a path to a working centre; with no centres, the largest component.
        controlled: The energised buses that one of those supports.
    """

    online: Mask
    controlled: Mask

    def __init__(self, parts: Parts, centres: Ints, spared: Mask) -> None:
        plan: Plan = parts.plan
        has_cuts = len(spared) > plan.size
        links = spared[parts.of_links] if has_cuts else True
        self._powered, self._commanded = plan.support("cyber", links), plan.support("physical", links)
        self._edges, self._centres = plan.cyber.edges.astype(np.uint32), centres
        self._is_whole = spared[parts.span("cyber-edges")] if has_cuts else True
        self._batteries, self._spared = plan.autonomous["cyber"], spared[plan.span("cyber")]
        self.working = self._spared

    def follow(self, energised: Mask) -> None:
        """Darken the routers that have lost their power, and find what is left within reach."""
        (routers, feeders), (buses, gateways) = self._powered, self._commanded
        has_power = np.zeros_like(self.working)
        has_power[routers[energised[feeders]]] = has_power[self._batteries] = True
        self.working = working = self.working & has_power
        ends = self._edges
        labels = islands_of(len(working), ends, working[ends[:, 0]] & working[ends[:, 1]] & self._is_whole)
        is_heard = np.zeros_like(working)
        is_heard[labels[self._centres] if len(self._centres) else np.bincount(labels, working).argmax()] = (
            True
        )
        self.online, self.controlled = working & is_heard[labels], np.zeros_like(energised)
        self.controlled[buses[self.online[gateways]]] = True
        self.controlled &= energised

    def within_reach(self) -> Mask:
        """Mark the cyber nodes that would be online if each alone were given power."""
        near = self.online.copy()
        near[self._centres] = True
        for one, other in (self._edges.T, self._edges.T[::-1]):
            near[one[self.online[other] & self._is_whole]] = True
        return near & self._spared
