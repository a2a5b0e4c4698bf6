"""Finding the nodes that a table names in a pair of networks."""

from collections.abc import Mapping
from functools import cache
from itertools import chain
from unicodedata import normalize

from designer.errors import listed, quoted
from designer.sources.diagnostics import Diagnostics, Origin
from designer.topology import Layer, Network
from designer.topology.ids import find_node


class Lookup:
    """Turns ids and unique labels into positions, and explains those that are missing."""

    def __init__(self, networks: Mapping[Layer, Network], origin: Origin, diagnostics: Diagnostics) -> None:
        self._networks, self._origin, self._diagnostics = networks, origin, diagnostics
        self._labelled = cache(self._by_label)

    def matches(self, layer: Layer, node: str) -> list[int]:
        """Give the node that has an id, or else all that have it as their label."""
        if (position := find_node(node, self._networks[layer].positions)) is not None:
            return [position]
        return self._labelled(layer).get(normalize("NFC", node), [])

    def position(self, line: int, layer: Layer, node: str) -> int:
        """Find a node. One that is missing is a fault, which stops the reading before -1 can be used."""
        network, found = self._networks[layer], self.matches(layer, node)
        where = f"network {quoted(network.name)}"
        if found and network.labels[found[0]] == node != network.ids[found[0]]:
            note = f"Labels stand for ids of {where} in {self._origin.name}."
            self._diagnostics.notes += [note] * (note not in self._diagnostics.notes)
        if len(found) == 1:
            return found[0]
        if found:
            hint = f"That is the label of {listed([network.ids[each] for each in found], 3)}; write an id."
        elif any(node in other.positions for other in self._networks.values()):
            hint = "The other layer has it. Are the columns swapped?"
        else:
            known = chain(network.ids, filter(None, network.labels))
            self._diagnostics.unknown_node(self._origin, line, node, where, known)
            return -1
        self._diagnostics.fault(self._origin, line, f"no node {quoted(node)} in {where}. {hint}")
        return -1

    def _by_label(self, layer: Layer) -> dict[str, list[int]]:
        labelled: dict[str, list[int]] = {}
        for position, label in enumerate(self._networks[layer].labels):
            if label:
                labelled.setdefault(normalize("NFC", label), []).append(position)
        return labelled
