"""What a plan must keep to: its routes, ports, a number of links and a budget."""

import logging
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from designer.errors import InputError, listed, quoted
from designer.errors.limits import MAX_LINKS, check_count
from designer.optimizer.candidates import CandidateLinks
from designer.runtime.seeds import stream
from designer.topology import LAYERS, Floats, Ints, Layer, Mask, Plan

_ROUNDING = 1e-13
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Constraints:
    """The room that is left for new links.

    Attributes:
        routes: The pairs that may be linked, and their prices.
        spare_ports: For each node, how many new links it can take.
        wanted: How many links to add; None leaves that to the search.
        budget: The most that the plan's price may come to.
        sunk: The part of that which the kept links have taken.
    """

    candidates: CandidateLinks
    spare_ports: Ints
    wanted: int | None
    budget: float = math.inf
    sunk: float = 0

    @property
    def kept(self) -> Plan:
        """The plan that is added to."""
        return self.candidates.kept

    @property
    def larger(self) -> int:
        """The index of the layer with more nodes."""
        return int(len(self.kept.physical) > len(self.kept.cyber))

    def slack(self, pairs: Ints) -> float:
        """Give what some new links leave of the budget, with a little more for the rounding of sums."""
        return self.budget * (1 + _ROUNDING) - self.sunk - float(self.candidates.prices(pairs).sum())

    def fit(self, pairs: Ints) -> bool:
        """Tell whether some new links are within the budget. It holds for any that just used up the slack."""
        return self.slack(pairs) >= -_ROUNDING * self.budget

    @cached_property
    def served(self) -> Mask:
        """The nodes that can function with no new link: autonomous ones, and those with kept support."""
        kept, served = self.kept, np.ones(self.kept.size, dtype=bool)
        for layer in LAYERS:
            served[kept.span(layer)][kept.unsupported(layer)] = False
        return served

    @cached_property
    def out_of_reach(self) -> Mask:
        """The nodes that may have no partner at all."""
        lonely = np.full(self.kept.size, self.candidates.is_limited)
        for index in range(2) if self.candidates.is_limited else ():
            lonely[self.candidates.offers(index, 1, stream(0, "fitting"))[0].ravel()] = False
        lonely[self.candidates.pairs_of(self.kept).ravel()] = False
        return lonely

    def unlinked(self, pairs: Ints) -> Mask:
        """Mark the nodes that some new links leave with no support."""
        return np.asarray(~self.served & (np.bincount(pairs.ravel(), minlength=self.kept.size) == 0))

    def warn_of_lonely_nodes(self) -> None:
        """Name the nodes that need a link and cannot have one."""
        causes = {
            f"no partner{self.candidates.scope}": self.out_of_reach,
            "no free port": self.spare_ports == 0,
        }
        for cause, nodes in causes.items():
            if names := self.named(nodes & ~self.served):
                _log.warning("these nodes have %s, so they get no link and always fail: %s.", cause, names)

    def named(self, nodes: Mask) -> str:
        """Name some nodes, layer by layer, for a message."""
        chosen = {layer: np.flatnonzero(nodes[self.kept.span(layer)]) for layer in LAYERS}
        return "; ".join(
            f"{layer} {listed(self.kept.network(layer).ids_at(positions))}"
            for layer, positions in chosen.items()
            if len(positions)
        )


def spare_ports(kept: Plan, layer: Layer, most: int | Floats | None, wanted: int) -> Ints:
    """Take the kept links off one limit for a layer, or off one for each node, and check what is left."""
    network, used = kept.network(layer), kept.inter_degrees(layer)
    partners, by_node = kept.size - len(network), isinstance(most, np.ndarray)
    if most is None:
        return np.maximum(partners - used, 0)
    if not isinstance(most, np.ndarray):
        check_count(f"the number of {layer} ports", most, 1, MAX_LINKS)
    if len(over := np.flatnonzero(used > most)):
        limit = "links than ports" if by_node else f"than {most:,} links"
        raise InputError(
            f"plan {quoted(kept.name)} already has more {limit} on these {layer} nodes: "
            f"{listed(network.ids_at(over))}. Raise --{layer}-ports to {used[over].max():,}"
            f"{' for them' * by_node}."
        )
    if (room := (most - used).sum()) < wanted:
        each = "" if by_node else f"at {most:,} ports each, "
        raise InputError(
            f"{wanted:,} new links do not fit: {each}the {layer} nodes ({listed(network.ids, most=3)}) have "
            f"room for {room:,.0f}. Raise --{layer}-ports to "
            f"{math.ceil((wanted + used.sum()) / len(network)):,}{' on average' * by_node}, "
            "or lower the budget."
        )
    return np.asarray(np.maximum(np.minimum(most, partners) - used, 0), dtype=np.int64)
