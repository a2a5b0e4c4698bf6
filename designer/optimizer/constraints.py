"""The constraints on a plan: the candidate links, the ports, the number of links and the budget."""

import logging
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from designer.errors import InputError, listed, quoted
from designer.errors.limits import MAX_LINKS, check_count
from designer.errors.options import option
from designer.optimizer.candidates import CandidateLinks, supported_ends
from designer.runtime.seeds import stream
from designer.topology import LAYERS, Floats, Ints, Layer, Mask, Plan

_ROUNDING = 1e-13  # The share of the budget that is allowed for rounding in sums of prices.
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Constraints:
    """The constraints on new links, after the kept links have taken their ports and their budget."""

    candidates: CandidateLinks
    spare_ports: Ints  # The number of new links that each node can take.
    wanted: int | None  # The number of links to add; None lets the search choose it.
    budget: float = math.inf  # The highest price of the whole plan, in km or in the unit of the costs.
    kept_price: float = 0  # The part of the budget that the kept links have taken.

    @property
    def kept(self) -> Plan:
        """The plan to which links are added."""
        return self.candidates.kept

    @property
    def larger_layer(self) -> int:
        """The layer with more nodes: 0 for cyber, 1 for physical."""
        return int(len(self.kept.physical) > len(self.kept.cyber))

    def slack(self, links: Ints) -> float:
        """Return the budget that is left after the new `links`, plus a small allowance for rounding."""
        return self.budget * (1 + _ROUNDING) - self.kept_price - float(self.candidates.prices(links).sum())

    def fit(self, links: Ints) -> bool:
        """Return whether the new `links` are within the budget, even if they use all the slack."""
        return self.slack(links) >= -_ROUNDING * self.budget

    @cached_property
    def is_supported(self) -> Mask:
        """The nodes that need no new link, because they are autonomous or a kept link supports them."""
        is_supported, base = np.ones(self.kept.size, dtype=bool), self.candidates.base
        for layer in LAYERS:
            is_supported[base.span(layer)][base.unsupported(layer)] = False
        return is_supported

    @cached_property
    def has_no_partner(self) -> Mask:
        """The nodes that neither a kept link nor an allowed one supports."""
        has_no_partner = np.full(self.kept.size, self.candidates.is_limited)
        if self.candidates.is_limited:
            for side in range(2):
                links, _ = self.candidates.cheapest_links(side, 1, stream(0, "fitting"))
                has_no_partner[supported_ends(links)] = False
        has_no_partner[supported_ends(self.candidates.links_of(self.candidates.base))] = False
        return has_no_partner

    def unlinked(self, links: Ints) -> Mask:
        """Return a mask of the nodes that still have no support with the new `links`."""
        return ~self.is_supported & ~np.isin(np.arange(self.kept.size), supported_ends(links))

    def warn_of_unlinkable_nodes(self) -> None:
        """Warn of the nodes that need a link and cannot have one."""
        no_partner = f"no partner{self.candidates.scope}"
        causes = {no_partner: self.has_no_partner, "no free port": self.spare_ports == 0}
        for cause, nodes in causes.items():
            if names := self.names_of(nodes & ~self.is_supported):
                _log.warning("these nodes have %s, so they get no link and always fail: %s.", cause, names)

    def names_of(self, nodes: Mask) -> str:
        """Return the ids of `nodes`, layer by layer, for a message."""
        chosen = {layer: np.flatnonzero(nodes[self.kept.span(layer)]) for layer in LAYERS}
        return "; ".join(
            f"{layer} {listed(self.kept.network(layer).ids_at(positions))}"
            for layer, positions in chosen.items()
            if len(positions)
        )


def spare_ports(kept: Plan, layer: Layer, ports: int | Floats | None, wanted: int) -> Ints:
    """Return how many new links each node of `layer` can take. Raise `InputError` if `wanted` cannot fit.

    `ports` is one limit for all nodes, an array with a limit for each node, or None for no limit.
    """
    network, used = kept.network(layer), kept.used_ports(layer)
    partners = kept.size - len(network)
    if ports is None:
        return np.maximum(partners - used, 0)
    by_node = isinstance(ports, np.ndarray)
    if not isinstance(ports, np.ndarray):
        check_count(f"the number of {layer} ports", ports, 1, MAX_LINKS)
    advice = f"Raise {option(f'{layer}_ports')} to"
    if len(over := np.flatnonzero(used > ports)):
        limit = "links than ports" if by_node else f"than {ports:,} links"
        raise InputError(
            f"plan {quoted(kept.name)} already has more {limit} on these {layer} nodes: "
            f"{listed(network.ids_at(over))}. {advice} {used[over].max():,}{' for them' if by_node else ''}."
        )
    if (free := (ports - used).sum()) < wanted:
        each = "" if by_node else f"at {ports:,} ports each, "
        needed = math.ceil((wanted + used.sum()) / len(network))
        raise InputError(
            f"{wanted:,} new links do not fit: {each}the {layer} nodes ({listed(network.ids, most=3)}) have "
            f"room for {free:,.0f}. {advice} {needed:,}{' on average' if by_node else ''}, "
            "or lower the budget."
        )
    return np.asarray(np.maximum(np.minimum(ports, partners) - used, 0), dtype=np.int64)
