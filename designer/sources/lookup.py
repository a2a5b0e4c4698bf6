"""Finding the nodes that a table names in a pair of networks."""

from collections.abc import Mapping
from functools import cached_property

from designer.errors import quoted
from designer.model import Layer, Network
from designer.model.ids import find_node
from designer.sources.findings import Findings, Origin


class Lookup:
    """Turns ids into positions, and explains those that are missing."""

    def __init__(self, networks: Mapping[Layer, Network], origin: Origin, findings: Findings) -> None:
        self._networks, self._origin, self._findings = networks, origin, findings

    def position(self, line: int, layer: Layer, node: str) -> int:
        """Find a node. One that is missing is a fault, which stops the reading before -1 can be used."""
        network = self._networks[layer]
        if (position := find_node(node, network.positions)) is not None:
            return position
        where = f"network {quoted(network.name)}"
        if node in self._labelled[layer]:
            hint = f"That is the label of node {quoted(self._labelled[layer][node])}; write its id."
        elif any(node in other.positions for other in self._networks.values()):
            hint = "The other layer has it. Are the columns swapped?"
        else:
            self._findings.unknown_node(self._origin, line, node, where, network.ids)
            return -1
        self._findings.fault(self._origin, line, f"no node {quoted(node)} in {where}. {hint}")
        return -1

    @cached_property
    def _labelled(self) -> dict[Layer, dict[str, str]]:
        networks = self._networks.items()
        return {layer: dict(zip(network.labels, network.ids, strict=True)) for layer, network in networks}
