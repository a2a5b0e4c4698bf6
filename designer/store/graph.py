"""The two questions that the Cypher engine puts to a stored plan. Both only read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from designer.model import Direction, Ints, Layer, Mask
from designer.model.parts import EDGES, Group
from designer.store.connection import Connection


@dataclass(frozen=True)
class PlanGraph:
    """The keys under which a plan and its two networks lie in the database."""

    connection: Connection
    plan_key: str
    network_keys: Mapping[Layer, str]
    cut: Mapping[Group, Mapping[str, list[int]]] = field(default_factory=dict)  # As the queries take it.

    def without(self, ends: Mapping[Group, Ints]) -> "PlanGraph":
        """Give a view that ignores the edges and links between these pairs of positions."""
        cut: dict[Group, dict[str, list[int]]] = {group: {} for group in ends}
        for group, pairs in ends.items():
            for start, end in pairs.tolist():
                cut[group].setdefault(str(start), []).append(end)
        return replace(self, cut=cut)

    def supported(self, layer: Layer, supporters: Mask) -> list[int]:
        """List the positions in `layer` that get support from one of the other layer's `supporters`."""
        rows = self.connection.read(
            "cascade/supported",
            plan=self.plan_key,
            layer=layer,
            directions=[Direction.BOTH.text, Direction.towards(layer).text],
            functioning=supporters.tolist(),
            cut=self.cut.get("links") or None,
        )
        return list(rows[0]["positions"])

    def components(self, layer: Layer, among: Mask, seeds: Ints) -> list[list[int]]:
        """List, for each seed, the positions that it reaches without leaving the nodes in `among`."""
        rows = self.connection.read(
            "cascade/components",
            network=self.network_keys[layer],
            seeds=seeds.tolist(),
            among=among.tolist(),
            cut=self.cut.get(EDGES[layer]) or None,
        )
        return list(rows[0]["components"])
